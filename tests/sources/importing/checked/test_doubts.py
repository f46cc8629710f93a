"""What is stored only on the user's word, and what is stored without."""

import pandas as pd
import pytest

from popdash.cli import main
from popdash.dataset import Dataset, Settings, SymptomInfo, read_dataset, write_dataset
from tests.sources.importing.places import asked, notes

TOWNS = pd.DataFrame({"code": [str(4100000 + 100 * n) for n in range(1, 21)], "state": "PR"})
TOWNS.insert(1, "name", [f"Vila {letter * 3}" for letter in "ABCDEFGHIJKLMNOPQRST"])


def series(**by_year):
    return TOWNS[["code"]].merge(
        pd.DataFrame({"year": [int(y[1:]) for y in by_year], "value": by_year.values()}), "cross"
    )


STATE = Dataset(
    Settings("State", symptoms={name: SymptomInfo("flow") for name in ("deaths", "dengue", "water")}),
    TOWNS,
    series(y2010=10_000, y2022=11_000).assign(kind="census"),
    symptoms={
        "deaths": series(y2018=60, y2019=62),
        "dengue": series(y2017=10, y2018=300, y2019=20),
        "water": series(y2017=900, y2018=950, y2019=990),
    },
)


def file(**by_year):
    return series(**by_year).to_csv(index=False)


@pytest.mark.parametrize(
    ("variable", "by_year", "doubt"),
    [
        (
            "deaths",
            {"y2020": 300},
            "The total for 2020 is 6,000, far from the 1,240 of the same areas in 2019",
        ),
        ("deaths", {"y2020": 15}, "far from"),
        ("births", {"y2019": 150, "y2020": 140, "y2021": 30}, "The total for 2021 is 600, far from"),
        ("water", {"y2020": 9900}, "far from"),
        ("dengue", {"y2020": 20_000}, "far from"),
        ("population", {"y2022": 11}, "far from"),
        ("official-estimates", {"y2021": 22_000}, "far from"),
        ("state-totals", {}, "far from"),
        ("births", {"y2010": 10_000}, "1,000.0 for each 1,000 residents"),
        ("voters", {"y2010": 7}, "0.7 for each 1,000 residents"),
    ],
)
def test_figures_that_cannot_well_be_right_are_doubted(variable, by_year, doubt):
    text = file(**by_year) if by_year else "UF;2030\nPR;230\n"
    assert asked(text, variable, STATE) == "accept"
    assert asked(text, variable, STATE, accept=True) is None
    assert doubt in notes(text, variable, STATE, accept=True)


@pytest.mark.parametrize(
    ("variable", "by_year"),
    [
        ("deaths", {"y2020": 75, "y2021": 110, "y2022": 70}),  # a pandemic
        ("deaths", {"y2018": 60, "y2019": 61}),
        ("dengue", {"y2020": 700}),
        ("institutions", {"y2010": 0, "y2011": 900}),
        ("population", {"y2000": 6000}),
        ("projection", {"y2030": 12_000, "y2060": 30_000}),
        ("vehicles", {"y2001": 900, "y2011": 2500, "y2021": 6000}),
    ],
)
def test_figures_that_can_be_right_are_not(variable, by_year):
    assert asked(file(**by_year), variable, STATE, source="a-2024") is None


def test_a_wrong_import_can_be_corrected_without_a_question():
    wrong = Dataset(
        STATE.settings, TOWNS, STATE.population, symptoms={**STATE.symptoms, "deaths": series(y2019=6000)}
    )
    assert asked(file(y2019=60), "deaths", wrong) is None


def test_one_absurd_area_is_named():
    text = file(y2010=100).replace("4100300,2010,100", "4100300,2010,9000")
    assert "Vila CCC (9,000 in 2010, for 10,000 residents)" in notes(text, "births", STATE, accept=True)


def test_far_fewer_areas_than_the_file_holds():
    names = TOWNS["name"].tolist()
    lost = [f"Lugar {letter * 4}" for letter in "uvwxyz"]
    text = "UF;Município;2010\n" + "".join(f"PR;{name};100\n" for name in [*names[:12], *lost])
    assert asked(text, "births", STATE) == "accept"
    assert "seems to hold 18 areas, and only 12 were read" in notes(text, "births", STATE, accept=True)
    assert asked(text + "".join(f"PR;{name};100\n" for name in names[12:]), "births", STATE) is None
    assert asked("\n".join(text.splitlines()[:4]), "births", STATE) is None


def test_a_table_cut_in_two_is_doubted():
    rows = [f"{name};100" for name in TOWNS["name"]]
    text = "\n".join(["Município;Nascidos 2010", *rows[:5], "Município;Outra 2010", *rows[5:]])
    assert asked(text, "births", STATE, column=("Nascidos",)) == "accept"


def test_the_command_stores_doubtful_figures_only_with_accept(tmp_path, capsys):
    write_dataset(STATE, tmp_path / "data")
    (tmp_path / "births.csv").write_text(file(y2010=10_000))
    words = ["import", str(tmp_path / "births.csv"), "--variable", "births", "--data", str(tmp_path / "data")]
    assert main(words) == 2
    assert "If so, add --accept" in capsys.readouterr().err
    assert "births" not in read_dataset(tmp_path / "data").symptoms
    assert main([*words, "--accept"]) == 0
    assert len(read_dataset(tmp_path / "data").symptoms["births"]) == 20


@pytest.mark.parametrize("name", ["births", "deaths", "voters", "vehicles"])
def test_real_series_are_not_doubted(brazil, name):
    rows = brazil.symptoms[name]
    rows = rows[rows["code"].str[:2].isin(["11", "14", "17"])]
    assert (
        asked(rows.to_csv(index=False), name, Dataset(Settings("Bare"), brazil.areas, brazil.population))
        is None
    )
