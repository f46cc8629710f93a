PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
JOBS ?= 2
DATA ?= $(wildcard ../shared/brazil)
COMPILE := $(BIN)/uv pip compile --quiet --universal --python-version 3.11 --fork-strategy fewest \
	--custom-compile-command "make pins" pyproject.toml

.PHONY: run test quick lint bench pins browser

run: $(VENV)/.run  ## Open the dashboard. ARGS="--port 9000" goes to `popdash serve`.
	$(BIN)/popdash serve $(if $(DATA),--data "$(DATA)") $(ARGS)

test: $(VENV)/.dev browser  ## Run every test, in JOBS processes. ARGS goes to pytest.
	OMP_NUM_THREADS=1 $(BIN)/python -m pytest --numprocesses $(JOBS) --dist loadfile $(ARGS)

quick: $(VENV)/.dev  ## Run the tests that are not marked slow, between commits. ARGS goes to pytest.
	OMP_NUM_THREADS=1 $(BIN)/python -m pytest --numprocesses $(JOBS) --dist loadfile -m "not slow" $(ARGS)

lint: $(VENV)/.dev node_modules/.installed
	$(BIN)/ruff format --check .
	$(BIN)/ruff check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	node_modules/.bin/eslint --max-warnings 0 assets eslint.config.mjs

bench: $(VENV)/.dev browser  ## Run the benchmarks. ARGS picks cases.
	$(BIN)/python -m benchmarks $(ARGS)

pins: $(VENV)/.dev  ## Pin what pyproject.toml asks for. ARGS=--upgrade moves every pin.
	$(COMPILE) $(ARGS) --output-file requirements.txt
	$(COMPILE) $(ARGS) --extra dev --constraint requirements.txt --no-annotate --output-file requirements-dev.txt

browser: $(VENV)/.dev
	@sh scripts/install_chromium.sh $(BIN)/python

$(VENV)/.run: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("popdash needs Python 3.11 or later. Try: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --requirement requirements.txt --editable .
	@touch $@

$(VENV)/.dev: $(VENV)/.run requirements-dev.txt
	$(BIN)/python -m pip install --quiet --requirement requirements-dev.txt
	@touch $@

node_modules/.installed: package.json package-lock.json
	@command -v npm >/dev/null || { echo "Linting the scripts needs Node.js 20.19 or later, with npm." >&2; exit 1; }
	npm ci --ignore-scripts --no-audit --no-fund
	@touch $@
