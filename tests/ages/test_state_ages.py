from dataclasses import replace

import numpy as np
import pytest

from popdash.ages import Assumptions, check_ages, project_ages


def official(dataset, state, year):
    rows = dataset.state_age_sex.query("state == @state and year == @year")
    rows = rows[rows["source"] == rows["source"].max()]
    return rows.pivot_table("value", rows["age"].clip(upper=80), "sex", "sum").to_numpy()


def pyramid(dataset, year=2035, **choices):
    return project_ages(dataset, state=dataset.states[0], years=year, method="linear", **choices).pyramid(
        year
    )


def test_maranhaos_ages_are_ibges(brazil):
    projection = project_ages(brazil, state="MA", years=(2026, 2035), method="constant-share")
    for year in (2026, 2035):
        np.testing.assert_allclose(projection.pyramid(year), official(brazil, "MA", year), rtol=1e-4)
    assert "State's ages: IBGE's projection (2024 revision)" in str(projection.basis)


def test_an_edit_moves_the_official_ages_that_it_reaches_and_no_other(simulated):
    usual, edited = (pyramid(simulated, assumptions=given) for given in (None, Assumptions(fertility=3)))
    np.testing.assert_allclose(usual, official(simulated, simulated.states[0], 2035), rtol=1e-3)
    own = [
        pyramid(simulated, total="cohort-component", assumptions=a) for a in (None, Assumptions(fertility=3))
    ]
    effect = own[1].loc[0] / own[0].loc[0]
    assert (effect > 1.03).all()
    np.testing.assert_allclose(edited.loc[0] / usual.loc[0], effect, rtol=0.01)
    np.testing.assert_allclose(edited.loc[20:], usual.loc[20:], rtol=1e-3)


def test_no_births_leave_no_children_whatever_the_official_ages(simulated):
    assert (
        pyramid(simulated, 2060, assumptions=Assumptions(fertility=0, by=2030)).loc[:15].to_numpy().sum() < 1
    )


def test_popdashs_own_total_reads_no_official_age(simulated):
    without = replace(simulated, state_age_sex=simulated.state_age_sex[:0])
    ranges = [
        project_ages(d, state=d.states[0], years=2035, method="linear", total="cohort-component").ranges()
        for d in (simulated, without)
    ]
    assert ranges[0].equals(ranges[1])


@pytest.mark.parametrize("kept", ["year <= 2030", "age != 40", "sex == 'f'"])
def test_a_year_that_the_official_table_lacks_is_popdashs_own_and_says_so(simulated, kept):
    cut = replace(simulated, state_age_sex=simulated.state_age_sex.query(kept))
    projection = project_ages(cut, state=cut.states[0], years=2035, method="linear")
    own = pyramid(simulated, total="cohort-component")
    np.testing.assert_allclose(
        projection.pyramid(2035, percent=True), 100 * own / own.sum(axis=None), rtol=1e-6
    )
    assert "No official projection by age covers 2035" in " ".join(map(str, projection.notes()))


def test_a_back_test_reads_only_revisions_made_before_its_census(simulated):
    rows, state = simulated.state_age_sex, simulated.states[0]

    def spoilt(source):
        value = rows["value"].mask(
            (rows["source"] == source) & (rows["age"] == 30) & (rows["year"] > 2010), 1
        )
        return check_ages(replace(simulated, state_age_sex=rows.assign(value=value)), state=state).projected

    *_, earlier, later = sorted(rows["source"].unique())
    honest = check_ages(simulated, state=state).projected
    np.testing.assert_allclose(spoilt(later), honest)
    assert spoilt(earlier)[..., 6].sum() < honest[..., 6].sum() / 2
