"""A copy of popdash, with a method and a page written for 0.1.0, served as 0.1.0 was deployed."""

import json
import os
import shutil
import subprocess
import sys

import pytest

import popdash
from tests.released.record import HERE

VISIT = """
import json
import app
import popdash
import popdash.server.wsgi

client = app.server.test_client()
get = lambda path, host="dados.example.org": client.get("/pop" + path, headers={"Host": host})
study = popdash.compare(popdash.load_dataset(), methods=["no-change"], base=(2000, 2010), scaled=False)
print(json.dumps({
    "one server": app.server is popdash.server.wsgi.server,
    "health": get("/health").json,
    "other host": get("/health", "other.example.org").status_code,
    "names": get("/download/names/names.csv").text,
    "no change": study.values["no-change"].sum(),
}))
"""


def python(script, folder, **variables):
    environment = os.environ | {"PYTHONPATH": str(folder)} | variables
    command = [sys.executable, "-c", script]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, encoding="utf-8")


@pytest.fixture(scope="module")
def dataset():
    return popdash.simulate(seed=3, areas=[9])


@pytest.fixture(scope="module")
def site(tmp_path_factory, dataset):
    root, copy = HERE.parents[1], tmp_path_factory.mktemp("site")
    for name in ("popdash", "assets", "data"):
        shutil.copytree(root / name, copy / name)
    shutil.copy(root / "app.py", copy)
    shutil.copy(HERE / "plugins/no_change.py", copy / "popdash/methods")
    shutil.copy(HERE / "plugins/names.py", copy / "popdash/dashboard/pages")
    popdash.write_dataset(dataset, copy / "mine")
    visit = python(
        VISIT,
        copy,
        POPDASH_DATA=str(copy / "mine"),
        POPDASH_CACHE=str(copy / "cache"),
        POPDASH_PREFIX="/pop",
        POPDASH_HOSTS="dados.example.org",
        POPDASH_WRITABLE="1",
        POPDASH_LOG="debug",
    )
    assert visit.returncode == 0, visit.stderr
    return json.loads(visit.stdout) | {"log": visit.stderr, "cached": list(copy.glob("cache/*"))}


def test_both_wsgi_entries_are_one_server(site):
    assert site["one server"]


def test_the_variables_configure_the_server(site):
    expected = {"areas": 9, "dataset": "Simulated 3", "read_only": False, "status": "ok"}
    assert site["health"].items() >= (expected | {"version": popdash.__version__}).items()
    assert site["other host"] == 403
    assert "/health 200" in site["log"]
    assert site["cached"]


def test_a_module_with_methods_is_picked_up(site, dataset):
    assert site["no change"] == pytest.approx(dataset.population.query("year == 2010")["value"].sum())


def test_a_module_with_a_page_is_picked_up_and_its_table_downloads(site, dataset):
    assert all(name in site["names"] for name in dataset.areas["name"])


@pytest.mark.parametrize(("variable", "value"), [("POPDASH_MEMORY", "plenty"), ("SCRIPT_NAME", "/a b")])
def test_the_other_variables_are_still_read(variable, value):
    started = python("import popdash.server.wsgi", HERE.parents[1], **{variable: value})
    assert f'"{value}"' in started.stderr.splitlines()[-1]
