import pandas as pd
import pytest

from popdash import project_fpm
from popdash.cli import main

COLUMNS = "code,name,state,year,population,population_basis,band_coefficient,coefficient,reais"


def run(*words):
    return main(["fpm", "--data", "simulated", *map(str, words)])


def test_the_files_hold_the_figures_and_the_users_own(simulated, tmp_path):
    one, other = simulated.areas.query("not capital")["code"].iloc[:2]
    own = ("--coefficient", f"{one}=2,4", "--population", f"{other}:2027=31.000")
    assert run("--state", "all", "--year", 2027, "--fund", "200 bi", *own, "--out", tmp_path) == 0
    assert (tmp_path / "simulated-fpm.csv").read_text(encoding="utf-8").startswith(COLUMNS)
    table = pd.read_csv(tmp_path / "simulated-fpm.csv", dtype={"code": str}).set_index("code")
    expected = project_fpm(
        simulated, years=2027, fund=200e9, coefficients={one: 2.4}, populations={other: 31_000}
    )
    assert table["reais"].dropna().to_dict() == pytest.approx(
        expected.payments(2027)["reais"].dropna().to_dict()
    )
    assert table.loc[other, ["population", "population_basis"]].tolist() == [31_000, "own"]
    assert table["fund_year"].isna().all()
    assert f"coefficient {one}:2027=2.4" in (tmp_path / "simulated-fpm-settings.csv").read_text(
        encoding="utf-8"
    )


def test_it_says_whose_money_it_is_and_what_is_left_out(capsys):
    assert run("--year", 2026) == 0
    printed = capsys.readouterr()
    assert "left-out" in printed.out and "nan" not in printed.out.split()
    assert "2023's money" in printed.err and "Capitals, and the reserve" in printed.err


def test_a_wrong_fund_writes_nothing(tmp_path, capsys):
    assert run("--fund", "-152", "--out", tmp_path / "out") == 2
    assert "above zero" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
