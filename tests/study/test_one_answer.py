"""One question has one answer, whichever function is asked."""

from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from popdash import Assumptions, PopdashError, compare, estimate, load_dataset, project_ages
from popdash.estimation import Plan, profile
from popdash.methods import registry
from popdash.study.total_sources import TOTAL_SOURCES

NAMED = [name for name in TOTAL_SOURCES if name != "observed"]
QUICK = [name for name in registry() if not name.startswith("multiregional-")]


def agree(dataset, state, year, method, total):
    choices = {"state": state, "total": total}
    try:
        estimation = estimate(dataset, years=year, method=method, **choices)
    except PopdashError:
        with suppress(PopdashError):
            assert not compare(dataset, target=year, methods=[method], **choices).runs
        return
    people, area = estimation.people[year], estimation.areas["area"]
    compared = compare(dataset, target=year, methods=[method], **choices).values[method]
    assert ((people.groupby(area).sum() - compared).abs() <= area.value_counts().sort_index()).all()
    ages = project_ages(dataset, years=year, method=method, **choices)
    np.testing.assert_allclose(ages.by_area(year)["total"], people, atol=1)
    with suppress(PopdashError):  # the official estimate has gaps
        series = estimate(dataset, years=(year - 2, year), method=method, **choices)
        pd.testing.assert_series_equal(series.people[year], people)


@settings(max_examples=25)
@given(
    st.integers(0, 1),
    st.integers(2023, 2045),
    st.sampled_from(QUICK),
    st.sampled_from([None, *NAMED, 1_400_000]),
)
def test_compare_estimate_and_ages_give_the_same_people(simulated, state, year, method, total):
    agree(simulated, simulated.states[state], year, method, total)


@settings(max_examples=12)
@given(
    st.sampled_from(["RJ", "RO", "SE", "MS", "DF"]),
    st.integers(2023, 2040),
    st.sampled_from(["blend", "aibi", "linear", "rate-correlation", "official"]),
    st.sampled_from([None, "national-aibi", "cohort-component", "arithmetic"]),
)
def test_they_do_on_real_data(brazil, state, year, method, total):
    agree(brazil, state, year, method, total)


def test_aibi_does_not_take_the_undercount_for_growth(brazil):
    people = compare(brazil, state="RJ", base=(2010, 2022), target=2026, methods=["aibi"]).values["aibi"]
    assert people["3304904"] == pytest.approx(950_000, rel=0.02)


def test_every_door_warns_where_aibi_magnifies(brazil):
    notes = [
        compare(brazil, state="RO", target=2030, methods=["aibi"]).runs["aibi"].notes,
        estimate(brazil, state="RO", years=2030, method="aibi").notes,
        profile(brazil, "1100205", Plan(years=2030, method="aibi")).notes,
        project_ages(brazil, state="RO", years=2030, method="aibi").notes(),
    ]
    warnings = [[str(note) for note in said if "its past pace" in str(note)] for said in notes]
    assert warnings[0] and all(warning == warnings[0] for warning in warnings)


def test_an_edited_assumption_moves_the_default_by_its_own_effect(simulated):
    def people(total, assumptions=None):
        choices = {"state": simulated.states[0], "years": 2040, "total": total, "assumptions": assumptions}
        return project_ages(simulated, **choices).people(2040).sum(axis=(1, 2))

    edit = Assumptions(fertility=2.6)
    effect = people("cohort-component", edit).sum() / people("cohort-component").sum()
    assert effect > 1.01
    np.testing.assert_allclose(people(None, edit), people(None) * effect, rtol=1e-5)


@pytest.mark.parametrize(
    "table",
    [
        lambda data, state: estimate(data, state=state, years=2030).people,
        lambda data, state: estimate(data, state=state, years=2030).censuses,
        lambda data, state: estimate(data, state=state, years=2030).ranges().quantiles,
        lambda data, state: compare(data, state=state, methods=["aibi"]).values,
        lambda data, state: compare(data, state=state, methods=["aibi"]).runs["aibi"].values,
        lambda data, state: compare(data, state=state, methods=["aibi"]).observed,
        lambda data, state: project_ages(data, state=state, years=2030).people(2030),
    ],
)
def test_changing_a_returned_table_changes_no_later_answer(table):
    data = load_dataset("simulated")
    returned = table(data, data.states[0])
    before = np.array(returned)
    returned[:] = 0
    np.testing.assert_array_equal(table(data, data.states[0]), before)
    assert np.nansum(before) > 0


def test_a_dataset_hands_out_copies_of_its_tables(simulated):
    rows = simulated.population
    rows["value"] = 0
    assert simulated.population["value"].sum() > 0
