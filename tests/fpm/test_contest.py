"""IBGE's figure beside the blend's."""

from dataclasses import replace

import pytest

from popdash import PopdashError, estimate, project_fpm
from popdash.fpm.contest import in_doubt

YEAR = 2026


@pytest.fixture(scope="module")
def state(simulated):
    return simulated.states[0]


@pytest.fixture(scope="module")
def beside(simulated, state):
    return project_fpm(simulated, state=state, years=YEAR).against_blend(YEAR)


def test_the_blend_is_that_of_the_july_that_the_payment_goes_by(simulated, state, beside):
    blend = estimate(simulated, state=state, years=YEAR - 1)
    assert beside["blend"].tolist() == blend.people.loc[beside.index, YEAR - 1].tolist()
    assert beside["lower"].tolist() == blend.bounds().loc[beside.index, "lower"].tolist()


def test_the_chances_are_those_of_the_blends_own_ranges(simulated, state, beside):
    ranges = estimate(simulated, state=state, years=YEAR - 1).ranges()
    own_band = 100 - beside["chance_higher"] - beside["chance_lower"]
    assert own_band.tolist() == pytest.approx(ranges.chance_of_band(beside["official"]).tolist())


def test_another_state_total_is_no_reason_to_contest(simulated, state, beside):
    rows = simulated.official_estimates
    lower = replace(simulated, official_estimates=rows.assign(value=(rows["value"] * 0.9).round()))
    table = project_fpm(lower, state=state, years=YEAR).against_blend(YEAR)
    ratios = [one["blend"].sum() / one["official"].sum() for one in (table, beside)]
    assert ratios[0] == pytest.approx(ratios[1], abs=0.002)


@pytest.mark.parametrize(("factor", "verdict"), [(0.6, "higher"), (1.6, "lower")])
def test_a_town_that_ibge_has_far_off_is_found_with_its_stake(simulated, state, beside, factor, verdict):
    code = beside.loc[beside["official"].between(20_000, 60_000), "official"].idxmin()
    projection = project_fpm(simulated, state=state, years=YEAR)
    official = projection.official
    official.loc[code] = (official.loc[code] * factor).round()
    row = in_doubt(replace(projection, official=official).against_blend(YEAR)).loc[code]
    assert row["verdict"] == verdict

    def reais(people):
        tried = project_fpm(simulated, state=state, years=YEAR, populations={code: people})
        return tried.payments(YEAR).at[code, "reais"]

    change = reais(row["blend"]) - reais(row["official"])
    assert row["stake"] == pytest.approx(change, abs=0.02)
    assert (change > 0) == (verdict == "higher")


def test_a_payment_that_went_by_the_census_has_nothing_to_contest(simulated, state):
    with pytest.raises(PopdashError, match="nothing to add"):
        project_fpm(simulated, state=state, years=2024).against_blend(2024)
