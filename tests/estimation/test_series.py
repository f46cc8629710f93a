"""Counted, interpolated and estimated years as one series of whole people."""

import datetime as dt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from popdash.comparison import compare
from popdash.errors import StudyError
from popdash.estimation import estimate
from popdash.methods import registry
from popdash.study.rounding import whole_people
from tests.handmade import handmade


def notes(estimation):
    return " ".join(map(str, estimation.notes))


def test_the_default_is_the_blend_for_this_year_on_the_official_total(simulated):
    plan = estimate(simulated, state=simulated.states[0]).plan
    assert (plan.method, list(plan.span), plan.total) == ("blend", [dt.date.today().year], "official")


def test_a_series_is_unbroken_and_passes_through_the_censuses(towns):
    estimation = estimate(towns, years="2000-2030")
    assert list(estimation.people.columns) == list(range(2000, 2031))
    assert estimation.people.notna().all(axis=None)
    assert estimation.people[2010].tolist() == [40_000, 10_000, 10_000]
    assert [estimation.basis(year) for year in (2019, 2020, 2021)] == ["interpolated", "census", "blend"]


def test_between_censuses_each_area_is_a_straight_line_in_the_states_total(towns):
    total = 50_000 * 1.2**0.4
    a = np.array([1, 0.1, -0.1])
    b = (np.array([70_000, 19_000, 21_000]) - a * 110_000) / 2  # Jardim's Annex 1, with b halved
    assert estimate(towns, years=2004).people[2004].tolist() == pytest.approx(a * total + b, abs=1)


def test_where_the_state_did_not_grow_the_interpolation_is_by_time():
    dataset = handmade({2000: {"A": 100, "B": 300}, 2010: {"A": 200, "B": 200}})
    assert estimate(dataset, years=2003).people[2003].tolist() == [130, 270]


@given(st.lists(st.floats(-1e3, 1e7), min_size=1, max_size=40))
def test_rounding_keeps_the_sum_and_moves_nobody_by_a_whole_person(values):
    exact = np.array(values)
    whole = whole_people(exact)
    assert (whole % 1 == 0).all()
    assert abs(whole.sum() - exact.sum()) <= 0.5001
    assert np.abs(whole - exact).max() < 1


def test_the_largest_remainders_are_rounded_up_and_a_gap_stays():
    assert whole_people(np.array([1.4, np.nan, 1.3, 1.3])).tolist() == pytest.approx(
        [2, np.nan, 1, 1], nan_ok=True
    )


@pytest.mark.parametrize("name", registry())
def test_every_method_gives_whole_people_that_add_up_exactly(simulated, name):
    table = estimate(simulated, state=simulated.states[0], years=2024, method=name, total="1.824.665").table
    assert table["estimate"].dtype == "int64"
    assert table["estimate"].sum() == 1_824_665
    assert len(table) == (simulated.state_of == simulated.states[0]).sum()


def test_every_state_adds_up_to_its_own_total_in_every_year(simulated):
    estimation = estimate(simulated, state="all", years="2023-2026", method="aibi")
    latest = simulated.state_totals.query("source == 'simulated-2024'").set_index(["state", "year"])["value"]
    assert estimation.totals.stack().tolist() == latest[estimation.totals.stack().index].round().tolist()


def test_a_year_is_the_same_alone_in_a_range_and_in_a_comparison(towns):
    alone = estimate(towns, years=2030, method="aibi").people[2030]
    assert alone.equals(estimate(towns, years=(2015, 2035), method="aibi").people[2030])
    compared = compare(towns, target=2030, methods=["aibi"]).values["aibi"]
    assert alone.tolist() == pytest.approx(compared.tolist(), abs=1)


def test_a_typed_total_is_for_the_last_year_and_is_reached_at_a_constant_rate(towns):
    estimation = estimate(towns, years="2020-2030", total="79.860")
    assert estimation.totals.loc["XX", [2020, 2025, 2030]].tolist() == [66_000, 72_600, 79_860]
    assert "Your total is for 2030" in notes(estimation)


def test_a_total_that_has_lost_a_digit_is_used_with_a_warning(towns):
    assert "Check that it was typed right" in notes(estimate(towns, years=2030, total="7.100"))
    assert "Check" not in notes(estimate(towns, years=2030, total="71.000"))


def test_without_a_projection_the_default_total_is_a_straight_line_and_says_so(towns):
    estimation = estimate(towns, years=2050)
    assert (estimation.plan.total, estimation.totals.at["XX", 2050]) == ("arithmetic", 84_000)
    assert "follows a straight line" in notes(estimation)


@pytest.fixture(scope="module")
def undercounted():
    """The projection is 5% above the census, and flat."""
    totals = {"ibge-2021": dict.fromkeys(range(2020, 2031), 10_500)}
    return handmade({2010: {"A": 4_000, "B": 5_000}, 2020: {"A": 6_000, "B": 4_000}}, totals=totals)


def test_the_people_that_a_census_missed_are_shared_by_all_and_are_not_growth(undercounted):
    estimation = estimate(undercounted, years=2025, method="aibi")
    assert estimation.people[2025].tolist() == [6_300, 4_200]
    assert estimation.growth["change"].tolist() == pytest.approx([5, 5])
    assert estimation.growth["rate"].tolist() == pytest.approx([0, 0])
    assert "5.0% above the census" in notes(estimation)


def test_scaling_the_past_takes_the_jump_out_of_a_series(undercounted):
    estimation = estimate(undercounted, years="2020-2021", method="aibi", scale_past=True)
    assert estimation.people.loc["A"].tolist() == [6_300, 6_300]
    assert "jump" not in notes(estimation)


def test_an_estimate_below_zero_is_kept_with_a_warning():
    dataset = handmade({2010: {"A": 1_000, "B": 900}, 2020: {"A": 2_000, "B": 100}})
    estimation = estimate(dataset, years=2030, method="linear")
    assert estimation.people[2030].tolist() == [3_000, -700]
    assert "below zero, which is impossible, in B" in notes(estimation)


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"years": 1999}, "The year 1999 is out of range. Choose one from 2000 to 2070"),
        ({"years": "2030-2071"}, "The year 2071 is out of range"),
        ({"years": "2030-2025"}, "not a year or a range of years"),
        ({"years": "next"}, '"next" is not a year'),
        ({"years": 2030.5}, "not a year"),
        ({"years": ()}, "not a year"),
        ({"total": 0}, "above zero"),
        ({"total": "many"}, "not a number"),
        ({"total": "observed"}, "Nobody was counted in 2030"),
        ({"total": "official", "years": 2050}, "no official total for XX in 2050"),
        (
            {"method": "vital-rates"},
            "Vital rates cannot estimate 2030: it needs births for 2020. Choose another",
        ),
    ],
)
def test_a_wrong_choice_names_its_cause(towns, choices, message):
    with pytest.raises(StudyError, match=message):
        estimate(towns, **{"years": 2030, **choices})
