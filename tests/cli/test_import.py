import pytest

from popdash.cli import main
from popdash.dataset import read_dataset, write_dataset
from tests.sources.importing.places import SMALL


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_dataset(SMALL, tmp_path / "data")
    (tmp_path / "a.csv").write_text("Nome;Urbana;Rural\nCapital;1.500;2\nLondrina;7;-\nTotal;1.507;2\n")
    return lambda words: main(["import", *words.split(), "--data", "data"])


ANSWERS = "a.csv --variable births --year 2010 --column Urbana --column Rural --match Capital=4106902"


def test_a_preview_prints_rows_and_notes_apart(run, capsys):
    assert run(f"{ANSWERS} --preview") == 0
    printed = capsys.readouterr()
    assert printed.out == "code,year,value\n4106902,2010,1502\n4113700,2010,7\n"
    assert "Left out 1 row (totals or other levels): Total" in printed.err
    assert not read_dataset("data").symptoms


def test_import_and_undo(run):
    assert run(f"{ANSWERS} --accept") == 0
    assert read_dataset("data").symptoms["births"]["value"].sum() == 1509
    assert run("--undo") == 0
    assert not read_dataset("data").symptoms


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        ("a.csv --variable births --year 2010", '--column. The choices are "Urbana" and "Rural"'),
        ("a.csv --variable births --column Urbana", "--year"),
        ("a.csv", "--variable"),
        ("b.csv --variable births", "Cannot read b.csv"),
        ("a.csv --undo", "--undo takes no file"),
        ("a.csv --variable births --template", "ends in .xlsx"),
    ],
)
def test_a_mistake_exits_with_2_and_the_fix(run, capsys, words, advice):
    assert run(words) == 2
    assert advice in " ".join(capsys.readouterr().err.split())


def test_a_template_never_overwrites_a_file(run, tmp_path):
    assert run("t.xlsx --variable births --template") == 0
    (tmp_path / "t.xlsx").write_text("filled in")
    assert run("t.xlsx --variable births --template") == 2
    assert (tmp_path / "t.xlsx").read_text() == "filled in"
