"""A state that the dataset lacks: every command and page gives the command that brings it."""

import shlex

import pytest

from popdash.cli import main
from popdash.dashboard.application import create_app
from popdash.dashboard.page import all_pages
from popdash.sources.download import fetch
from popdash.sources.simulator import simulate
from tests.dashboard.drawing import draw
from tests.standin import StandIn, as_brazilian
from tests.standin.guard import loopback_only  # noqa: F401


@pytest.fixture(autouse=True)
def empty_home(tmp_path, monkeypatch):
    monkeypatch.setenv("POPDASH_HOME", str(tmp_path / "home"))


@pytest.mark.parametrize("name", ["compare", "estimate", "ages", "migration", "fpm"])
def test_every_command_gives_it(name, capsys):
    assert main([name, "--state", "paraná"]) == 2
    assert capsys.readouterr().err.endswith("run: popdash fetch --state PR\n")


def test_the_command_as_given_brings_the_state_to_the_same_folder(tmp_path, capsys, monkeypatch):
    folder = tmp_path / "my data"
    study = ["compare", "--state", "SC", "--methods", "aibi", f"--data={folder}"]
    with StandIn(as_brazilian(simulate(states=2, areas=[12, 12]))) as standin:
        monkeypatch.setenv("POPDASH_MIRROR", standin.url)
        fetch("PR", folder, only="censuses", copies=False)
        assert main(study) == 2
        advice = shlex.split(capsys.readouterr().err.partition("run: popdash ")[2])
        assert main([*advice, "--only", "censuses,parentage"]) == 0
    assert main(study) == 0


def test_a_dataset_that_takes_no_download_names_the_one_that_does(tmp_path, capsys):
    assert main(["compare", "--state", "PR", "--data", "example"]) == 2
    assert f"Use --data {tmp_path}/home/brasil after running: popdash fetch" in capsys.readouterr().err


def test_what_is_no_state_of_brazil_gets_no_command(capsys):
    assert main(["compare", "--state", "XX"]) == 2
    assert "fetch" not in capsys.readouterr().err


@pytest.mark.parametrize("path", [path for path in all_pages() if path not in ("/methods", "/brazil")])
def test_every_page_that_shows_a_state_gives_it(path):
    notes = draw(create_app(), f"{path}?state=PR&methods=aibi").view.notes
    assert any(str(note).endswith("run: popdash fetch --state PR") for note in notes)


def test_a_read_only_server_gives_none():
    notes = " ".join(map(str, draw(create_app(read_only=True), "/?state=PR&methods=aibi").view.notes))
    assert 'no state "PR"' in notes and "fetch" not in notes
