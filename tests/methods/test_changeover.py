"""A symptomatic method goes as far as its symptoms do, and by trend from there."""

import pytest

from popdash.comparison import compare
from popdash.estimation import estimate
from popdash.methods import registry
from tests.handmade import handmade

CENSUSES = {2010: {"A": 400, "B": 600}, 2020: {"A": 500, "B": 500}}
VOTERS = {2010: {"A": 200, "B": 300}, 2020: {"A": 250, "B": 250}, 2024: {"A": 200, "B": 300}}


def proportional(target, **symptoms):
    dataset = handmade(CENSUSES, stocks=symptoms)
    run = compare(dataset, target=target, total=1_000, methods=["proportional"]).runs["proportional"]
    return run.values, [str(note) for note in run.notes]


def trend(years):
    """A's share rises by 10 points a decade, and B's falls by a sixth."""
    a, b = 0.5 + 0.01 * years, 0.5 * (5 / 6) ** (years / 10)
    return a / (a + b), b / (a + b)


def test_up_to_the_last_record_there_is_no_change_over():
    values, notes = proportional(2024, voters=VOTERS)
    assert values.tolist() == pytest.approx([400, 600])
    assert notes == []


def test_after_it_the_last_reading_moves_as_the_trend_does_and_the_year_is_named():
    values, notes = proportional(2030, voters=VOTERS)
    a, b = (share * later / then for share, later, then in zip((0.4, 0.6), trend(10), trend(4), strict=True))
    assert values["A"] == pytest.approx(1_000 * a / (a + b))
    assert notes == ["The symptoms end in 2024. From there on, each area follows its past trend."]


def test_with_no_record_after_the_census_it_is_all_trend():
    values, notes = proportional(2025, voters={year: VOTERS[year] for year in (2010, 2020)})
    assert (values / 1_000).tolist() == pytest.approx(trend(5))
    assert "end in 2020" in notes[0]


def test_a_symptom_that_ends_before_another_is_carried_on_by_its_own_trend():
    jobs = {2010: {"A": 100, "B": 100}, 2020: {"A": 200, "B": 100}}
    values, notes = proportional(2024, voters=VOTERS, jobs=jobs)
    assert values["A"] == pytest.approx((400 + 1_000 * 2**0.4 / (2**0.4 + 1)) / 2)
    assert notes == ["The records of formal jobs end in 2020, and are carried on by their own trend."]


def test_a_symptom_that_ended_before_the_census_is_no_guide():
    jobs = {2010: {"A": 100, "B": 100}, 2019: {"A": 900, "B": 100}}
    assert proportional(2024, voters=VOTERS, jobs=jobs)[0].tolist() == pytest.approx([400, 600])


def test_a_back_test_never_changes_over():
    dataset = handmade({**CENSUSES, 2030: CENSUSES[2020]}, stocks={"voters": VOTERS})
    assert "needs a symptom" in str(compare(dataset, methods=["proportional"]).failures["proportional"])


@pytest.mark.parametrize("name", [name for name, method in registry().items() if method.symptomatic])
def test_every_symptomatic_method_reaches_a_far_year_and_names_the_change_over(simulated, name):
    last = max(rows["year"].max() for rows in simulated.symptoms.values())
    estimation = estimate(simulated, state=simulated.states[0], years=2050, method=name)
    assert (estimation.people[2050] > 0).all()
    assert any(f"The symptoms end in {last}" in str(note) for note in estimation.notes)
