"""A script written against 0.1.0 still finds its commands, flags, names, variables, files and columns."""

import csv
import socket

import pytest

import popdash
from popdash.cli import main
from popdash.methods import method_options
from tests.released.record import record

COMMANDS = record("commands")


@pytest.mark.parametrize("command", COMMANDS["flags"])
def test_commands_keep_their_flags(command, capsys):
    def refused(flag):
        main([command, "--help", flag])
        return "No such option" in capsys.readouterr().err

    assert main([command, "--help"]) == 0
    assert list(filter(refused, [*COMMANDS["flags"][command], "--none-such"])) == ["--none-such"]


@pytest.mark.parametrize("run", COMMANDS["runs"], ids=lambda run: run["command"].split()[0])
def test_files_keep_their_columns_in_order(run, tmp_path):
    assert main([*run["command"].split(), "--data", "simulated", "--out", str(tmp_path)]) == 0
    assert {*run["files"], *run.get("other_files", ())} <= {path.name for path in tmp_path.iterdir()}
    for name, header in run["files"].items():
        with (tmp_path / name).open(encoding="utf-8", newline="") as file:
            written = next(csv.reader(file))
        columns = next(csv.reader([header]))
        assert [column for column in written if column in columns] == columns, name


def test_methods_and_their_options_keep_their_names():
    assert set(COMMANDS["methods"]) <= set(popdash.registry())
    for name, choices in COMMANDS["options"].items():
        assert set(choices) <= set(method_options()[name].choices)


@pytest.mark.parametrize("total", COMMANDS["totals"])
def test_totals_keep_their_names(simulated, total):
    target = 2022 if total == "observed" else 2030
    study = popdash.Study(state="Alvora", target=target, total=total, methods=["constant-share"])
    assert popdash.compare(simulated, study).values["constant-share"].sum() > 0


def test_popdash_data_and_home_choose_the_dataset(monkeypatch, tmp_path):
    popdash.write_dataset(popdash.simulate(seed=5, areas=[3]), tmp_path / "mine")
    monkeypatch.setenv("POPDASH_HOME", str(tmp_path))
    assert len(popdash.load_dataset("mine").areas) == 3
    monkeypatch.setenv("POPDASH_DATA", "simulated")
    assert len(popdash.load_dataset().areas) == 180


def test_popdash_lang_chooses_the_language_of_a_mistake(monkeypatch, capsys):
    messages = set()
    for language in ("en", "pt"):
        monkeypatch.setenv("POPDASH_LANG", language)
        assert main(["compare", "--data", "simulated", "--methods", "none-such"]) == 2
        messages.add(capsys.readouterr().err)
    assert len(messages) == 2


def test_popdash_mirror_turns_downloads_off(monkeypatch, tmp_path):
    monkeypatch.setattr(socket, "getaddrinfo", lambda *_, **__: pytest.fail("a host was looked up"))
    monkeypatch.setenv("POPDASH_MIRROR", "off")
    with pytest.raises(popdash.PopdashError, match="POPDASH_MIRROR"):
        popdash.fetch("PR", tmp_path)
