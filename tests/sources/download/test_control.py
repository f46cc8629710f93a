"""Cancelling, resuming, dying, and the folder that a download goes to."""

import subprocess
import sys
import time
from dataclasses import replace

import pytest

from popdash.cli import main
from popdash.dataset import read_dataset, write_dataset
from popdash.errors import PopdashError
from popdash.i18n import use_language
from popdash.sources.catalog import EXAMPLE_FOLDER, OWN, home
from popdash.sources.download import cancel_fetch, fetch, fetch_folder, fetch_status, start_fetch
from tests.standin.matching import assert_same_rows, told


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_a_cancelled_download_keeps_what_arrived_and_resumes_where_it_stopped(
    served, standin, download, folder
):
    standin.fail("munzona_2004", lambda body: cancel_fetch(folder) and body)
    status, dataset = download("censuses,voters")
    assert (status.phase, status.ready, dataset.symptoms) == ("cancelled", True, {})
    assert fetch_status(folder) == status
    assert not cancel_fetch(folder)

    standin.mend()
    status, dataset = download("censuses,voters")
    assert status.complete
    assert not standin.asked("servicodados|_1998|_2002")
    assert_same_rows(
        dataset.symptoms["voters"], served.symptoms["voters"].query("year >= 1998 and code < '42'")
    )
    assert not list(folder.glob(".download/replies/*"))


def test_cancelling_among_the_essentials_leaves_no_half_dataset(standin, download, folder):
    standin.fail("malhas", lambda body: cancel_fetch(folder) and body)
    status, dataset = download("censuses,borders,parentage")
    assert (status.ready, dataset) == (False, None)
    standin.mend()
    assert download("censuses,borders,parentage")[0].ready
    assert not standin.asked("agregados|localidades")


def test_only_what_failed_is_tried_again_unless_restarted(standin, download, folder):
    standin.fail("1685", 500)
    download("estimates,jobs")
    with use_language("pt"):
        assert "respondeu com erro" in told(fetch_status(folder), "jobs")
    standin.requests.clear()
    download("estimates,jobs")
    assert standin.asked("1685") and not standin.asked("6579")
    download("estimates,jobs", restart=True)
    assert standin.asked("6579")


def test_a_background_download_is_the_only_one_and_can_be_cancelled(standin, folder):
    standin.fail("cdn.tse", "silence")
    start_fetch("PR", folder, only="censuses,voters", mirror=standin.url)
    try:
        for moment in (lambda: True, lambda: standin.asked("cdn.tse")):
            until(moment)
            for start in (fetch, start_fetch):
                with pytest.raises(PopdashError, match="already running"):
                    start("SC", folder, mirror=standin.url)
        assert fetch_status(folder).ready
    finally:
        assert cancel_fetch(folder)
    until(lambda: fetch_status(folder).phase == "cancelled")


def test_a_killed_downloader_is_noticed_and_resumed(standin, download, folder):
    standin.fail("1685", "silence")
    options = ["--data", folder, "--state", "PR", "--only", "censuses,jobs", "--mirror", standin.url]
    with subprocess.Popen([sys.executable, "-m", "popdash", "fetch", "--no-copies", *options]) as process:
        try:
            until(lambda: standin.asked("1685"))
            assert fetch_status(folder).phase == "running"
        finally:
            process.kill()
    assert fetch_status(folder).phase == "interrupted"
    standin.mend()
    assert download("censuses,jobs")[0].complete
    assert not standin.asked("4709")


def test_a_damaged_status_is_no_status(download, folder):
    download("municipalities")
    (folder / ".download/status.json").write_text('{"sources": 1')
    assert fetch_status(folder) is None
    assert download("municipalities")[0].complete


def test_examples_and_read_only_folders_are_never_written(served, tmp_path):
    real = replace(served, settings=replace(served.settings, simulated=False), symptoms={}, boundaries=None)
    real = replace(real, settings=replace(real.settings, symptoms={}))
    for name, changes in {
        "open": {},
        "shut": {},
        "made-up": {"simulated": True},
        "own": {"level": "district"},
    }.items():
        write_dataset(replace(real, settings=replace(real.settings, **changes)), tmp_path / name)
    (tmp_path / "shut").chmod(0o555)
    for data in (
        None,
        "example",
        "simulated",
        EXAMPLE_FOLDER,
        *(tmp_path / n for n in ("shut", "made-up", "own")),
    ):
        assert fetch_folder(data) == home() / OWN
    assert fetch_folder(tmp_path / "open") == tmp_path / "open"


def test_the_command_reports_each_source_and_how_to_go_on(standin, folder, capsys, monkeypatch):
    monkeypatch.setenv("POPDASH_MIRROR", standin.url)
    command = ["fetch", "--data", str(folder), "--only", "censuses,voters", "--state", "pr", "42"]
    standin.fail("cdn.tse", "challenge")
    assert main(command) == 1
    out = capsys.readouterr().out
    assert "Censuses and counts: stored\nVoters: failed\n  cdn.tse.jus.br refuses" in out
    assert read_dataset(folder).states == ("PR", "SC")
    standin.mend()
    assert main(command) == 0


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--state", "XX"], "not a state"),
        (["--only", "cars"], "not a source"),
        (["--copies", "--only", "jobs"], "no copy of jobs"),
        ([], "turned off"),
    ],
)
def test_a_mistake_exits_with_2_and_writes_nothing(folder, capsys, words, cause):
    assert main(["fetch", "--data", str(folder), *words]) == 2
    assert cause in capsys.readouterr().err
    assert not folder.exists()


def test_a_broken_dataset_is_reported_and_left_alone(standin, download, folder):
    download("municipalities")
    (folder / "population.csv").write_text("code,year\n")
    with pytest.raises(PopdashError, match=r"population\.csv, line 1"):
        start_fetch("PR", folder, mirror=standin.url)
    assert (folder / "population.csv").read_text() == "code,year\n"


def test_ctrl_c_cancels(standin, folder):
    def interrupt(status):
        if status.active and status.sources["municipalities"].outcome == "done":
            raise KeyboardInterrupt

    assert fetch("PR", folder, only="jobs", mirror=standin.url, progress=interrupt).phase == "cancelled"
