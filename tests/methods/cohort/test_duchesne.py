"""Cohort ratios, and the two methods built on them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from popdash.ages import project_ages
from popdash.comparison import compare
from popdash.methods.cohort.duchesne import fertility_index, growth_index, project_areas
from popdash.methods.cohort.graduation import five_year_groups
from popdash.methods.cohort.municipal import project_cohorts

STUDY = {"base": (2000, 2010), "target": 2022, "spatial": False}


@pytest.fixture
def censuses():
    return np.random.default_rng(3).uniform(900, 1100, (2, 4, 2, 16))


def test_five_years_apart_the_indices_are_the_papers(censuses):
    first, last = censuses
    index = growth_index(first, last, 5, prior=0)
    state = last.sum(axis=0)[:, 1:-1] / first.sum(axis=0)[:, :-2]
    np.testing.assert_allclose(index[..., 1:-1], last[..., 1:-1] / first[..., :-2] / state)
    oldest = first[..., -2:].sum(axis=-1)
    np.testing.assert_allclose(
        index[..., -1], last[..., -1] / oldest / (last[..., -1].sum(0) / oldest.sum(0))
    )
    np.testing.assert_allclose(index[..., 0], np.sqrt(index[..., 1]))
    children, women = last[:, :, 0].sum(axis=1), last[:, 0, 3:8].sum(axis=1)
    np.testing.assert_allclose(
        fertility_index(last, prior=0), children / women / (children.sum() / women.sum())
    )


def test_a_step_gives_the_papers_formulas_scaled_to_the_state(simulated):
    cohorts = project_cohorts(simulated, simulated.states[0], 2022, until=2027)
    leg, people = cohorts.state.future, cohorts.counted[2022]
    growth = np.random.default_rng(0).uniform(0.8, 1.2, people.shape)
    state, later, rates = leg.tables[2022], leg.tables[2027], leg.periods[0]
    projected, expected = project_areas(people, growth, leg)[2027], np.zeros_like(people)
    for area, (own, k, idf) in enumerate(zip(people, growth, fertility_index(people), strict=True)):
        for x in range(15):  # 4.2.1
            expected[area, :, x + 1] = own[:, x] * later[:, x + 1] / state[:, x] * k[:, x + 1]
        expected[area, :, 16] = own[:, 15:].sum(1) * later[:, 16] / state[:, 15:].sum(1) * k[:, 16]  # 4.2.3
        births = 5 * idf * rates.fertility @ (own[0, 3:10] + projected[area, 0, 3:10]) / 2  # 4.2.2
        expected[area, :, 0] = births * np.array([100, 105]) / 205 * rates.survival[:, 0] * k[:, 0]
    np.testing.assert_allclose(projected, expected * later / expected.sum(axis=0))


@pytest.mark.parametrize("length", [3, 5, 9, 10, 12, 22])
def test_the_index_is_per_five_years_whatever_the_interval(length):
    first = np.full((2, 2, 17), 1e5)
    index = growth_index(first, first * np.array([1, 1.02**length])[:, None, None], length, prior=0)
    np.testing.assert_allclose(index[1, :, 1:] / index[0, :, 1:], 1.02**5)


def test_an_inflow_of_students_shows_at_their_ages():
    first = np.full((2, 2, 17), 1e4)
    last = first.copy()
    last[0, :, 4] *= 1.5
    index = growth_index(first, last, 10)[0, 0]
    assert np.flatnonzero(index > 1.01).tolist() == [3, 4]


def test_tiny_and_empty_cohorts_stay_near_the_state(censuses):
    first, last = censuses
    first[0], last[0] = 2, 8
    first[1, 0, 5] = last[1, 1, 9] = first[:, 0, 12] = first[2] = 0
    index = growth_index(first, last, 10)
    assert (np.abs(index[0] - 1) < 0.2).all()
    assert ((index >= 0.5) & (index <= 2)).all()
    assert (index[2] == 1).all()


@pytest.mark.parametrize("tables", [(2000, 2010, 2022), (2000, 2010), (2010,)])
def test_municipalities_sum_to_the_state_in_every_age_and_sex(simulated, tables):
    dataset = replace(simulated, age_sex=simulated.age_sex[simulated.age_sex["year"].isin(tables)])
    cohorts = project_cohorts(dataset, dataset.states[0], 2022)
    for year, people in (cohorts.state.past | cohorts.state.future.tables).items():
        totals = pd.Series(cohorts.households.tables[year].sum(axis=(1, 2)), cohorts.given.codes)
        if year in cohorts.counted:
            totals[:] = cohorts.counted[year].sum(axis=(1, 2))
        spread = cohorts.spread(year, totals * people.sum() / totals.sum(), cohorts.state.singles(year))
        np.testing.assert_allclose(five_year_groups(spread).sum(axis=0), people, rtol=1e-6)
        assert spread.min() >= 0


@pytest.fixture(scope="module")
def errors_without_2022(brazil):
    """Paraíba's error if its 2022 age table were missing: with the last one carried on, and held fixed."""
    counted = project_cohorts(brazil, "PB", 2022, until=2023).counted
    hidden = replace(brazil, age_sex=brazil.age_sex[brazil.age_sex["year"] < 2022])
    carried = five_year_groups(project_ages(hidden, state="PB", years=2022).people(2022))
    totals = counted[2022].sum(axis=(1, 2), keepdims=True)
    fixed = counted[2010] / counted[2010].sum(axis=(1, 2), keepdims=True) * totals
    return [100 * np.abs(people - counted[2022]).sum() / totals.sum() for people in (carried, fixed)]


def test_a_table_carried_to_a_census_is_much_nearer_to_it_than_the_old_structure(errors_without_2022):
    carried, fixed = errors_without_2022
    assert carried < fixed / 4


@pytest.mark.parametrize("name", ["cohort-ratio", "fee-average"])
def test_a_modelled_age_table_is_owned_up_to(simulated, name):
    def notes(age_sex):
        return list(map(str, run(simulated, age_sex, methods=name).runs[name].notes))

    rows, note = (
        simulated.age_sex,
        "Part of the table by age and sex is modelled in 2000, such as some areas, or the split by sex.",
    )
    assert note in notes(rows.assign(kind=rows["kind"].mask(rows["year"] == 2000, "modelled")))
    assert note not in notes(rows)


@pytest.mark.parametrize(("target", "fifths"), [(2011, 1), (2012, 2), (2013, 3), (2014, 4), (2022, 4)])
def test_fee_average_has_the_papers_weights_and_then_keeps_the_last(simulated, target, fifths):
    methods = "fee-average,ratio-correlation,cohort-ratio"
    study = STUDY | {"target": target, "total": 1e6, "state": simulated.states[0], "methods": methods}
    values = compare(simulated, **study).values
    mixed = (fifths * values["ratio-correlation"] + (5 - fifths) * values["cohort-ratio"]) / 5
    np.testing.assert_allclose(values["fee-average"], mixed)


def run(dataset, age_sex, **choices):
    study = STUDY | {"state": dataset.states[0], "methods": "cohort-ratio"} | choices
    return compare(replace(dataset, age_sex=age_sex), **study)


@pytest.mark.parametrize(
    "choices",
    [
        {"level": "state"},
        {"level": "microregion"},
        {"base": (1991, 2000)},
        {"exact_dates": True},
        {"base": (2000, 2022), "target": 2010},
    ],
)
def test_cohort_ratios_run_at_other_levels_and_intervals(simulated, choices):
    assert run(simulated, simulated.age_sex, **choices).measures.at["cohort-ratio", "mape"] < 15


@pytest.mark.parametrize(
    ("kept", "words"),
    [
        ("year == 0", "needs age tables for 2000 and 2010"),
        ("year == 2010", "needs an age table for 2000 (without it, the Age and sex page"),
        ("not (year == 2010 and sex == 'm' and age == 35)", "needs men aged 35–39 in the 2010 age table"),
        ("age <= 50", "the 2000 age table ends at 50"),
    ],
)
def test_what_is_missing_is_named(simulated, kept, words):
    assert words in str(run(simulated, simulated.age_sex.query(kept)).failures["cohort-ratio"])


def test_a_gap_in_one_area_is_filled_and_named(simulated):
    rows, area = simulated.age_sex, simulated.areas.iloc[0]
    gap = (rows["code"] == area["code"]) & (rows["year"] == 2010) & (rows["age"] == 20)
    comparison = run(simulated, rows[~gap])
    assert f"gaps in {area['name']}, such as women aged 20–24" in str(
        comparison.runs["cohort-ratio"].notes[0]
    )
    np.testing.assert_allclose(comparison.values, run(simulated, rows).values, rtol=0.05)


def test_tables_with_finer_groups_give_the_same_result(simulated):
    rows = simulated.age_sex
    split = rows["age"].isin([0, 80]) & (rows["year"] == 2010)
    halves = rows[split].assign(value=rows["value"] / 2)
    finer = pd.concat([rows[~split], halves, halves.assign(age=halves["age"].map({0: 1, 80: 85}))])
    np.testing.assert_allclose(run(simulated, finer).values, run(simulated, rows).values)
