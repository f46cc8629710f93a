"""The sentences, on four towns whose figures can be worked out on paper."""

import pytest

from popdash.migration import analyse_migration, findings
from tests.migration.test_flows import PAIRS, study


@pytest.fixture(scope="module")
def analysis():
    return study(PAIRS, target=2015)


def test_the_exchange_of_a_state_and_of_one_area(analysis):
    assert str(findings.exchange(analysis)).endswith("1 of 3 areas gained people by migration.")
    assert str(findings.newcomers(analysis)) == (
        "26.0% of the residents had lived in another area five years before. "
        "The balance with the rest of the country was +1,170 people."
    )
    assert "1,850 people arrived and 100 left, a balance of +1,750" in str(findings.exchange(analysis, "a"))
    assert "rest of the country" not in str(findings.newcomers(study(PAIRS, state="all")))


def test_a_scenario_names_who_gains_and_who_loses(analysis):
    # A has 4,000 × 1.075 + 600 + 50 + 1,440 = 6,390, and would have 4,000 × 1.125 = 4,500.
    assert "4,500 people in 2015 instead of 6,390 (-29.6%)" in str(findings.what_if(analysis, 0, "a"))
    assert str(findings.most_affected(analysis.what_if(0))) == (
        "B would gain the most people (430), and A would lose the most (1,890)."
    )
    assert findings.most_affected(analysis.what_if(1)) is None


def test_the_main_route_may_be_a_way_out(analysis):
    assert "is Rest of the country → A. " in str(findings.main_route(analysis, analysis.sensitivity()))
    said = str(findings.main_route(analysis, analysis.sensitivity("b"), "b"))
    assert "is B → A. " in said and said.endswith("would change by -6.")


def test_the_effort_is_that_of_the_chosen_area(analysis):
    said = str(findings.effort(analysis, analysis.needed_growth({"c": 600}), "c"))
    assert said.startswith("To have 600 people in 2015 instead of 500, C would have to change")
    assert f"{100 * (1.3**0.2 - 1.1**0.2):+.2f} points" in said


def test_too_few_areas_have_no_range(analysis):
    assert findings.spread(analysis) is None
    assert str(findings.outlook(analysis, "a")) == "A: if nothing changes, 6,390 people in 2015."


def test_a_counted_target_is_said_beside_the_forecast(brazil):
    analysis = analyse_migration(brazil, state="SP")
    assert str(findings.outlook(analysis)).endswith("and the census found 44,411,238.")
    assert "too narrow" in str(findings.spread(analysis))
    assert "too narrow" not in str(findings.spread(analysis, "Campinas"))


def test_a_long_run_set_by_one_small_town_is_called_out(brazil):
    assert "describe Pracinha more" in str(findings.runaway(analyse_migration(brazil, state="SP")))
    assert findings.runaway(analyse_migration(brazil, state="SP", level="mesoregion")) is None
    assert findings.runaway(analyse_migration(brazil, state="RS")) is None
