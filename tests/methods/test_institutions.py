from dataclasses import replace

import pandas as pd
import pytest

from popdash.dataset import own_areas
from popdash.dataset.settings import SymptomInfo
from popdash.estimation import estimate
from popdash.estimation.steps import steps_of
from popdash.methods.institutions import in_institutions, in_institutions_by_age
from popdash.sources.simulator import simulate

PRISONERS = 6000


@pytest.fixture(scope="module")
def data():
    made = simulate(states=2, areas=160)
    return replace(made, official_estimates=made.official_estimates.iloc[:0])  # they know of no prison


@pytest.fixture(scope="module")
def town(data):
    people = data.population[data.population["year"] == 2022].set_index("code")["value"]
    return (people - 8000).abs().idxmin()


@pytest.fixture(scope="module")
def prison(data, town):
    """A prison for men of 25 to 34 opened there between the last two censuses."""
    people, ages = data.population, data.age_sex
    counted = (people["code"] == town) & (people["year"] == 2022)
    cells = (
        (ages["code"] == town) & (ages["year"] == 2022) & (ages["sex"] == "m") & ages["age"].isin([25, 30])
    )
    return replace(
        data,
        population=people.assign(value=people["value"] + PRISONERS * counted),
        age_sex=ages.assign(value=ages["value"] + PRISONERS // 2 * cells),
    )


def given(dataset, code, figures):
    rows = pd.DataFrame({"code": code, "year": list(figures), "value": list(figures.values())})
    kinds = {**dataset.settings.symptoms, "institutions": SymptomInfo("stock")}
    settings = replace(dataset.settings, symptoms=kinds)
    return replace(dataset, settings=settings, symptoms={**dataset.symptoms, "institutions": rows})


def inmates(dataset, year):
    return in_institutions(dataset, own_areas(dataset), year)


def test_a_surplus_of_men_is_found_where_it_is_and_nowhere_else(prison, town):
    assert inmates(prison, 2022)[town] == pytest.approx(PRISONERS, rel=0.05)
    assert inmates(prison, 2022).drop(town).sum() == inmates(prison, 2010).sum() == 0
    by_age = in_institutions_by_age(prison, own_areas(prison), 2022).loc[town]
    assert by_age["m"][[25, 30]].sum() == pytest.approx(PRISONERS, rel=0.05)


def test_it_is_interpolated_between_tables_and_held_after_the_last(prison, town):
    assert inmates(prison, 2016)[town] * 2 == pytest.approx(inmates(prison, 2022)[town])
    assert inmates(prison, 2040)[town] == inmates(prison, 2022)[town]


def test_without_age_tables_there_are_only_the_planners_figures(prison, town):
    bare = replace(prison, age_sex=prison.age_sex.iloc[:0])
    assert inmates(bare, 2022).sum() == 0
    assert inmates(given(bare, town, {2022: 900}), 2030).sum() == 900


def test_a_figure_holds_from_its_year_and_a_late_first_one_from_the_last_census(data, town):
    own = given(data, town, {2024: 500, 2028: 800})
    assert [inmates(own, year)[town] for year in (2010, 2022, 2027, 2028, 2040)] == [0, 500, 500, 800, 800]
    assert in_institutions_by_age(own, own_areas(own), 2030).loc[town].sum() == pytest.approx(800)


def test_a_prison_is_neither_growth_that_goes_on_nor_a_lack_of_births(data, prison, town):
    state = data.state_of[town]
    free, held = (estimate(dataset, state=state, years=2034) for dataset in (data, prison))
    assert held.people.at[town, 2034] - free.people.at[town, 2034] == pytest.approx(PRISONERS, rel=0.15)
    assert "people in institutions apart" in " ".join(map(str, held.notes))
    steps = {str(step.label): step.people for step in steps_of(held, town)}
    assert steps["People in institutions"] == pytest.approx(0, abs=1)
    assert abs(steps["Fitting the total"]) < 0.02 * held.people.at[town, 2034]


def test_a_planned_prison_adds_its_people_from_its_year(data, town):
    state, planned = data.state_of[town], given(data, town, {2022: 0, 2027: 1500})
    free, held = (estimate(dataset, state=state, years=(2026, 2027)) for dataset in (data, planned))
    added = (held.people - free.people).loc[town]
    assert added[2026] == 0
    assert added[2027] == pytest.approx(1500, rel=0.1)
    assert held.people[2027].sum() == free.people[2027].sum()
