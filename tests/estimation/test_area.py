"""One municipality's profile."""

import pytest

from popdash.errors import StudyError
from popdash.estimation import Pin, Plan, estimate, profile


@pytest.fixture(scope="module")
def code(simulated):
    return simulated.areas["code"].iloc[3]


def test_its_figure_and_its_path_are_those_of_the_states_estimate(simulated, code):
    town = profile(simulated, code, Plan(years=2027))
    state = estimate(simulated, state=simulated.state_of[code], years=2027)
    row = town.path.loc[2027]
    assert town.people == row["estimate"] == state.people.at[code, 2027]
    assert [row["lower_80"], row["upper_80"]] == state.bounds().loc[code].tolist()
    assert row["lower_95"] < row["lower_90"] < row["lower_80"]
    assert town.path.index[-1] == 2037


@pytest.mark.parametrize("pinned", [False, True])
def test_the_reasons_add_up_to_the_change_since_the_census(simulated, code, pinned):
    newest = simulated.splits["code"].iloc[-1]
    for area in (code, newest):
        town = profile(simulated, area, Plan(years=2027, pins=[Pin(area, 9_000)] * pinned))
        change = town.people - town.enumerations.at[2022, "value"]
        assert sum(step.people for step in town.steps) == pytest.approx(change, abs=2)
        assert ("Your pins" in [str(step.label) for step in town.steps]) == pinned


def test_only_the_blend_gives_reasons(towns):
    assert profile(towns, "B", Plan(years=2027, method="aibi")).steps == ()


def test_each_methods_path_runs_from_the_census_to_its_own_estimate(towns):
    paths = profile(towns, "B", Plan(years=2030)).methods
    assert set(paths.loc[2020]) == {10_100}
    assert paths.at[2030, "aibi"] == estimate(towns, years=2030, method="aibi").people.at["B", 2030]
    assert "vital-rates" not in paths


def test_each_methods_past_error_is_its_error_for_this_area(towns):
    year, errors = profile(towns, "B", Plan(years=2030)).past_errors
    assert (year, errors["constant-share"]) == (2020, pytest.approx(100 * (11_000 / 10_100 - 1)))


def test_the_path_stops_where_the_total_does(towns):
    assert profile(towns, "B", Plan(years=2035)).path.index[-1] == 2035


def test_a_typed_total_is_not_carried_past_its_year(towns):
    assert profile(towns, "B", Plan(years=2021, total=70_000)).path.index[-1] == 2021


def test_an_unknown_code_is_refused(towns):
    with pytest.raises(StudyError, match='no area "Z"'):
        profile(towns, "Z")
