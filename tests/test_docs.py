"""The examples in the README and the docs run, and their links lead somewhere.

Python blocks and `popdash` lines in `sh` blocks are run, a page at a time, on a copy of the real data, which
stands for `popdash fetch`. scripts/check_readmes.py runs the READMEs from nothing, download included.
"""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote

import pytest

import popdash
from popdash.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/**/*.md")), ROOT / "data" / "README.md"]
FENCE = re.compile(r"^ *```(\w*)\n(.*?)^ *```", re.MULTILINE | re.DOTALL)


def name_of(page):
    return str(page.relative_to(ROOT))


def examples(page):
    for language, code in FENCE.findall(page.read_text(encoding="utf-8")):
        if language == "python":
            yield language, code
        elif language == "sh":
            lines = code.replace("\\\n", " ").splitlines()
            yield from ((language, line) for line in lines if re.match(r"popdash (?!fetch| )", line))


@pytest.mark.parametrize("page", [page for page in PAGES if any(examples(page))], ids=name_of)
def test_the_examples_run(page, shared, tmp_path, monkeypatch):
    shutil.copytree(shared / "brazil", tmp_path / "shared" / "brazil", copy_function=shutil.copyfile)
    shutil.copytree(ROOT / "data", tmp_path / "work" / "data")
    monkeypatch.chdir(tmp_path / "work")
    monkeypatch.setenv("POPDASH_DATA", str(tmp_path / "shared" / "brazil"))
    monkeypatch.setenv("POPDASH_HOME", str(tmp_path / "home"))
    names = {"__name__": "example"}
    for language, code in examples(page):
        if language == "python":
            exec(compile(code, name_of(page), "exec"), names)
            continue
        assert main(shlex.split(code.partition(" > ")[0], comments=True)[1:]) == 0, code


def test_a_method_and_a_page_take_one_file_each(tmp_path):
    for folder in ("popdash", "assets", "data", "tests"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    (_, method), (_, page) = examples(ROOT / "docs" / "architecture.md")
    (tmp_path / "popdash" / "methods" / "no_change.py").write_text(method, encoding="utf-8")
    (tmp_path / "popdash" / "dashboard" / "pages" / "names.py").write_text(page, encoding="utf-8")
    visit = """
from popdash.dashboard.application import create_app
from tests.dashboard.drawing import draw
print(draw(create_app(), "/?methods=no-change").texts, draw(create_app(), "/names").texts)
"""
    shown = subprocess.check_output(
        [sys.executable, "-X", "utf8", "-c", visit], cwd=tmp_path, encoding="utf-8"
    )
    assert "No change erred by 4.39%" in shown and "Every area" in shown


def anchors(page):
    headings = re.findall(r"^#+ (.+)$", FENCE.sub("", page.read_text(encoding="utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    def broken(link):
        path, _, anchor = unquote(link).partition("#")
        target = page.parent / path if path else page
        return not target.exists() or (anchor and anchor not in anchors(target))

    links = re.findall(r"\]\(([^)\s]+)\)", FENCE.sub("", page.read_text(encoding="utf-8")))
    assert [link for link in links if "://" not in link and broken(link)] == []


@pytest.mark.parametrize("name", ["README.md", "README.pt.md"])
def test_a_readme_needs_nothing_beside_the_checkout(name):
    assert "../" not in (ROOT / name).read_text(encoding="utf-8")


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [page.name for page in ROOT.glob("docs/*.md") if f"(docs/{page.name})" not in readme] == []


@pytest.mark.parametrize("name", ["README.md", "README.pt.md"])
def test_the_headline_figures_are_those_of_the_accuracy_page(name):
    results = (ROOT / "docs" / "accuracy.md").read_text(encoding="utf-8")
    readme = (ROOT / name).read_text(encoding="utf-8")
    rows = re.findall(r"^\| (\d{4}), .*(\d{4})-(\d{4}) \| (.*) \|$", readme, re.MULTILINE)
    assert len(rows) == 2
    for target, first, last, figures in rows:
        table = results.partition(f"### Base {first}–{last}, target {target}")[2]
        both = [re.search(rf"^\| `{m}` .*", table, re.MULTILINE)[0].split("|") for m in ("blend", "official")]
        expected = [cells[column].strip() for column in (3, 7) for cells in both]
        assert figures.replace(",", ".").replace("%", "").split(" | ") == expected
    assert f" {len(popdash.registry())} m" in readme


def test_the_api_page_covers_every_public_name():
    text = (ROOT / "docs" / "python-api.md").read_text(encoding="utf-8")
    assert all(callable(getattr(popdash, name)) for name in popdash.__all__)
    assert [name for name in popdash.__all__ if not re.search(rf"[`.]{name}\b", text)] == []
