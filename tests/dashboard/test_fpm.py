import io

import pandas as pd
import pytest

from popdash import project_fpm
from popdash.dashboard.application import create_app
from popdash.fpm.choices import money
from tests.dashboard.drawing import draw


@pytest.fixture(scope="module")
def app():
    return create_app()


@pytest.fixture(scope="module")
def town(simulated):
    """One that the transition protects."""
    table = project_fpm(simulated, years=2026).payments(2026)
    return table.index[table["coefficient_basis"] == "protected"][0]


def test_the_first_sentence_gives_this_year_and_the_next(app, simulated, town):
    projection = project_fpm(simulated, years=(2026, 2027), fund=200e9)
    text = " ".join(draw(app, f"/fpm?data=simulated&area={town}&year=2026&fund=200+bi").texts)
    for year in projection.years:
        assert f"{money(projection.payments(year).at[town, 'reais'])} in {year}" in text
    assert f"The transition protects {money(projection.steps(2026).at[town, 'protects'])} in 2026" in text


def test_the_users_figures_move_the_state_and_go_into_every_file(app, simulated, town):
    drawn = draw(app, f"/fpm?data=simulated&area={town}&year=2026&coefficient.{town}.2026=3,2", files=True)
    tables = {
        name: pd.read_csv(io.BytesIO(file), dtype={"Code": str})
        for name, file in drawn.files.items()
        if name.endswith(".csv")
    }
    assert len(tables) >= 2
    for table in tables.values():
        assert set(table["Your own figures"]) == {f"coefficient {town}:2026=3.2"}
    expected = project_fpm(simulated, state=simulated.state_of[town], years=2026, coefficients={town: 3.2})
    shown = tables["payments.csv"].set_index("Code")["Reais"].dropna()
    assert shown.to_dict() == expected.payments(2026)["reais"].dropna().round().to_dict()
    settings = pd.read_excel(io.BytesIO(drawn.files["fpm.xlsx"]), "Settings and sources", engine="openpyxl")
    assert f"coefficient {town}:2026=3.2" in settings["Value"].tolist()


@pytest.mark.parametrize(
    ("query", "reason"),
    [
        ("fund=152", "too small"),
        ("coefficient.TOWN.2026=40", "from 0.6"),
        ("population.TOWN.1900=5000", "out of range"),
        ("population.TOWN.soon=5000", "not available"),
        ("population.0.2026=5000", "no area"),
    ],
)
def test_a_wrong_figure_in_the_link_is_dropped_with_the_reason(app, town, query, reason):
    drawn = draw(app, f"/fpm?data=simulated&area={town}&{query.replace('TOWN', town)}")
    assert [reason in str(note) for note in drawn.view.notes] == [True]
    assert drawn.refusals == [] and list(drawn.view.params) == ["data", "area"]


def test_a_dataset_without_municipalities_says_what_to_download(app):
    assert any("Download a state" in text for text in draw(app, "/fpm?data=example").texts)


@pytest.fixture(scope="module")
def brazil_app(shared):
    return create_app(shared / "brazil")


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("area=5300108", "is a capital"),
        ("area=5300108&report=1", "is a capital"),
        ("area=2605459", "gets no FPM"),
        ("area=2604106&year=2026", "plus its part of the reserve"),
        ("area=2600104&year=2014&report=1", "in 2015"),
        ("area=2600104&year=2023", "changed in July"),
        ("area=2600104&year=2040", "in 2040"),
    ],
)
def test_awkward_towns_and_years(brazil_app, query, words):
    drawn = draw(brazil_app, f"/fpm?{query}", files=True)
    assert drawn.refusals == drawn.view.notes == drawn.blemishes == []
    assert any(words in text for text in drawn.texts)
