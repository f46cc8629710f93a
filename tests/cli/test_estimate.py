import pandas as pd
import pytest

from popdash.cli import main
from popdash.dataset import write_dataset
from tests.handmade import handmade


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("estimate") / "data"
    censuses = {2010: {"A": 9_000, "B": 9_000}, 2020: {"A": 10_000, "B": 30_000}}
    write_dataset(
        handmade(censuses, official={2025: {"B": 27_000, "N": 3_000}}, splits=[("N", 2020, "B")]), path
    )
    return path


@pytest.fixture
def run(folder, capsys):
    def command(line, *more):
        status = main(["estimate", "--data", str(folder), *line.split(), *map(str, more)])
        return status, *capsys.readouterr()

    return command


def test_prints_the_estimates_with_their_bands_and_the_notes_apart(run):
    status, out, err = run("--year 2030 --method constant-share --total 44.000")
    assert status == 0
    assert out.splitlines()[0] == "XX, 2030: 44,000 people, from your own figure."
    assert out.splitlines()[2].split() == ["A", "A", "11,000", "0.8", "2,585"]
    assert "divided by their shares in the official estimate of 2025" in err


def test_prints_a_range_of_years_side_by_side_in_portuguese(run, monkeypatch):
    monkeypatch.setenv("POPDASH_LANG", "pt")
    lines = run("--years 2020-2021 --method constant-share --total 44.000")[1].splitlines()
    assert "44.000 habitantes" in lines[0]
    assert lines[2].split() == ["A", "A", "10.000", "11.000"]


def test_writes_files_that_add_up_and_record_the_pin_and_the_share(run, tmp_path):
    status, _, _ = run("--years 2029-2030 --total 50.001 --pin A=12.345 --share N=12,5 --out", tmp_path)
    assert status == 0
    table = pd.read_csv(tmp_path / "estimates.csv")
    assert ",".join(table.columns) == (
        "code,name,state,year,estimate,lower,upper,basis,pinned,"
        "fpm_coefficient,fpm_to_next,fpm_to_previous,fpm_chance,fpm_payment_year"
    )
    assert table.query("year == 2030")["estimate"].tolist() == [12_345, 32_949, 4_707]
    assert pd.read_csv(tmp_path / "shares.csv")["share_pct"].tolist() == [87.5, 12.5]
    assert "A:2030=12345" in (tmp_path / "settings.csv").read_text(encoding="utf-8")
    assert (tmp_path / "estimates.xlsx").read_bytes().startswith(b"PK")


def test_simulated_files_are_named_so(tmp_path):
    assert (
        main(["estimate", "--data", "simulated", "--year", "2015", "--no-workbook", "--out", str(tmp_path)])
        == 0
    )
    names = sorted(path.name for path in tmp_path.iterdir())
    assert names == ["simulated-estimates.csv", "simulated-settings.csv", "simulated-shares.csv"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("--year 2100", "out of range"),
        ("--year soon", "not a year"),
        ("--total 0", "above zero"),
        ("--total abc", "not a number"),
        ("--total logistic", "the logistic curve needs 3 censuses, and has 2"),
        ("--method blnd", "Did you mean blend?"),
        ("--pin A", "Cannot read the pin"),
        ("--share N=half", "between 0 and 100%"),
        ("--range 50", "80, 90, 95"),
    ],
)
def test_a_mistake_exits_with_2_and_one_line_and_writes_nothing(run, tmp_path, line, message):
    status, out, err = run(f"{line} --out", tmp_path / "out")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert not (tmp_path / "out").exists()
