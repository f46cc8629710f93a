"""Ages on their own page, and on the Estimate and Municipality pages."""

import io

import pandas as pd
import pytest

from popdash.ages import project_ages
from popdash.dashboard.application import create_app
from tests.dashboard.drawing import draw
from tests.server.client import values_at


@pytest.fixture(scope="module")
def app():
    return create_app()


def table(drawn, name):
    return pd.read_csv(io.BytesIO(drawn.view.downloads[name].build()))


def test_the_estimate_page_draws_the_total_by_components_beside_ibges(app, simulated):
    drawn = draw(app, "/estimate?data=simulated&state=Alvora&year=2030&method=linear")
    lines = {line.get("name"): line for figure in values_at(drawn.tree, "figure") for line in figure["data"]}
    ours = lines["Cohort-component projection"]
    people = (
        project_ages(simulated, state="Alvora", years=2030, method="linear", total="cohort-component")
        .totals[2030]
        .sum()
    )
    assert ours["y"][ours["x"].index(2030)] == pytest.approx(people, abs=1)
    assert 2030 in lines["IBGE's projection"]["x"]


def test_the_municipality_page_has_the_towns_pyramid(app, simulated):
    code = simulated.areas["code"].iloc[7]
    drawn = draw(app, f"/municipality?data=simulated&area={code}&year=2030")
    pyramid = project_ages(simulated, state="Alvora", years=2030).pyramid(2030, code, percent=True)
    women = table(drawn, "pyramid.csv")["Women, 2030 (projected) (%)"]
    assert women.tolist() == pytest.approx(pyramid["f"].tolist(), abs=0.005)


@pytest.mark.parametrize(("year", "tested"), [(2010, 2010), (2030, 2022)])
def test_the_error_by_age_is_that_of_the_chosen_census_or_else_the_last(app, year, tested):
    errors = table(draw(app, f"/ages?data=simulated&method=linear&year={year}"), "errors.csv")
    assert errors["Projected"].sum() == pytest.approx(errors[f"Counted in {tested}"].sum(), abs=len(errors))


def test_a_link_typed_by_hand_keeps_its_plus_and_its_thousands(app):
    drawn = draw(
        app, "/ages?data=simulated&method=linear&bands=0-5,65+&band=65+&migrants=-2.000&migration=constant"
    )
    assert drawn.view.notes == []
    assert any("people aged 65 and over" in text for text in drawn.texts)
    assert set(table(drawn, "assumptions.csv")["Net migrants a year"]) == {-2000}


def test_migration_that_empties_the_state_is_named_and_the_other_edits_stand(app):
    drawn = draw(app, "/ages?data=simulated&method=linear&migrants=-900000&fertility=3")
    assert ["nobody is left" in str(note) for note in drawn.view.notes] == [True]
    assert table(drawn, "assumptions.csv")["Children per woman"].iloc[-1] == 3


def test_a_ratio_that_no_area_has_still_gives_a_map(app):
    drawn = draw(app, "/ages?data=simulated&method=linear&fertility=0&by=2030&year=2070&map=ageing_index")
    assert "The map in 2070" in drawn.texts
    assert drawn.blemishes == drawn.refusals == []


def test_without_age_tables_the_page_says_what_to_add(app):
    assert any("needs an age table" in text for text in draw(app, "/ages?data=example").texts)


def test_the_page_draws_and_offers_the_ranges_of_the_api(app, simulated):
    code = simulated.areas["code"].iloc[7]
    drawn = draw(app, f"/ages?data=simulated&method=linear&area={code}&year=2030")
    ages = project_ages(simulated, state="Alvora", years=2030, method="linear")
    upper = ages.ranges("6-14", codes=[code])["upper"].item()
    traces = [trace for figure in values_at(drawn.tree, "figure") for trace in figure["data"]]
    (shade,) = (trace for trace in traces if trace.get("fill") == "tonexty")
    assert shade["y"][shade["x"].index(2030)] == pytest.approx(upper, abs=0.5)
    rows = (
        table(drawn, "ranges.csv").query("Year == 2030 and `Age band` == '6 to 14 years'").set_index("Code")
    )
    assert rows.at[int(code), "80% range: to"] == pytest.approx(upper, abs=0.51)
