import pandas as pd
import pytest

from popdash.cli import main

AGES = ["ages", "--data", "simulated", "--state", "Alvora", "--method", "linear", "--years", "2029-2030"]


def test_ages_writes_tables_that_agree_and_reads_its_own_rates(tmp_path, capsys):
    def written(folder, name):
        return next((tmp_path / folder).glob(f"*{name}.csv"))

    assert main([*AGES, "--fertility", "2.5", "--single-ages", "--check", "--out", str(tmp_path / "a")]) == 0
    printed = capsys.readouterr()
    assert "Projected from 2010 to 2022" in printed.out
    assert "-> 2.50. Births registered in" in printed.err
    ages, bands = (pd.read_csv(written("a", name)) for name in ("ages", "bands"))
    assert ",".join(ages.columns) == "code,name,state,year,sex,age,value,kind"
    pupils = ages[ages["age"].between(6, 14)].groupby(["code", "year"])["value"].sum()
    assert pupils.tolist() == pytest.approx(bands["6-14"].tolist(), abs=0.1)
    assert len(pd.read_csv(written("a", "errors"))) == 2 * 17
    ranges = pd.read_csv(written("a", "ranges")).query("band == '6-14'")
    assert ",".join(ranges.columns) == "code,year,band,value,lower,upper"
    assert ranges["value"].tolist() == pytest.approx(bands["6-14"].tolist(), abs=0.02)
    assert "80% range:" in printed.out

    assert main([*AGES, "--rates", str(written("a", "rates")), "--out", str(tmp_path / "b")]) == 0
    again = pd.read_csv(written("b", "bands"))
    assert again["0-3"].tolist() == pytest.approx(bands["0-3"].tolist(), rel=0.001)


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        (["--fertility", "-1"], "Children per woman is -1"),
        (["--rates", "nowhere.csv"], "Cannot read the rates in nowhere.csv"),
        (["--bands", "6-"], '"6-" is not an age band'),
        (["--area", "123"], 'no area "123"'),
    ],
)
def test_a_mistake_is_named(mistake, words, capsys):
    assert main([*AGES, *mistake]) == 2
    assert words in capsys.readouterr().err
