"""The rules, worked out on paper for one small state."""

from dataclasses import replace

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from popdash import project_fpm

FUND = 100e9
POT = FUND * 0.864 * 0.000851  # Roraima's


def column(dataset, name, code, years, **choices):
    table = project_fpm(dataset, years=years, fund=FUND, **choices).table
    return table.loc[table["code"] == code, name].tolist()


def paid(dataset, year, **choices):
    return project_fpm(dataset, years=year, fund=FUND, **choices).payments(year)


def test_a_payment_goes_by_the_july_before_and_two_by_the_census(roraima):
    assert column(roraima, "population", "shrinker", (2018, 2019)) == [14_000, 11_000]
    assert column(roraima, "population", "dipper", (2023, 2025)) == [10_500, 10_500, 10_100]
    bases = column(roraima, "population_basis", "dipper", (2022, 2025))
    assert bases == ["published", "census", "census", "published"]


def test_the_freeze_holds_the_coefficient_of_2018(roraima):
    assert column(roraima, "band_coefficient", "shrinker", (2018, 2023)) == [1.0, 0.8, 0.8, 0.8, 0.8, 0.6]
    assert column(roraima, "coefficient", "shrinker", (2018, 2023)) == [1.0] * 6


def test_the_transition_cuts_a_tenth_of_the_gain_each_year_and_ends_in_2033(roraima):
    expected = [0.96, 0.92, 0.88, 0.84, 0.80, 0.76, 0.72, 0.68, 0.64, 0.6, 0.6]
    assert column(roraima, "coefficient", "shrinker", (2024, 2034)) == pytest.approx(expected)
    assert column(roraima, "coefficient_basis", "shrinker", (2023, 2033)) == [
        "frozen",
        *["protected"] * 9,
        "band",
    ]


def test_the_cuts_go_to_the_others_in_proportion(roraima):
    others = 0.8 + 0.8 + 3.8 + 10 * 0.6
    table = paid(roraima, 2024)
    assert table.at["grower", "coefficient"] == pytest.approx(0.8 * (1 + 0.04 / others), abs=1e-6)
    assert table.at["shrinker", "reais"] == pytest.approx(POT * 0.96 / (others + 1.0), abs=0.01)


def test_a_fall_after_the_census_earns_no_protection(roraima):
    table = paid(roraima, 2026)
    assert table.at["dipper", "coefficient"] == table.at["small0", "coefficient"]


def test_a_protected_town_that_regains_its_band_is_like_any_other(roraima):
    table = paid(roraima, 2026, populations={"shrinker": 14_000})
    assert table.loc["shrinker", ["coefficient", "coefficient_basis"]].tolist() == [1.0, "band"]


def test_2023_is_paid_half_at_the_old_coefficients(roraima):
    before, after = 0.6 / 12.2, 0.8 / 12.4
    assert paid(roraima, 2023).at["grower", "reais"] == pytest.approx(POT * (before + after) / 2, abs=0.01)


def test_one_year_alone_equals_that_year_of_a_series(roraima):
    series = project_fpm(roraima, years=(2014, 2040), fund=FUND)
    for year in (2014, 2020, 2023, 2024, 2030, 2040):
        assert series.payments(year).equals(paid(roraima, year))


def test_a_capital_is_left_out_and_a_part_is_not_called_the_whole(roraima):
    table = paid(roraima, 2026)
    assert table.loc["capital", ["band_coefficient", "coefficient", "reais"]].isna().all()
    covers = table.loc[["capital", "large", "grower"], "reais_cover"].tolist()
    assert covers == ["left-out", "without-reserve", "whole"]


def test_a_courts_coefficient_counts_as_given_and_the_others_pay(roraima):
    before, after = paid(roraima, 2026), paid(roraima, 2026, coefficients={"grower": "1,4"})
    assert after.loc["grower", ["band_coefficient", "coefficient", "coefficient_basis"]].tolist() == [
        0.8,
        1.4,
        "own",
    ]
    assert (after["reais"] < before["reais"]).drop(["grower", "capital"]).all()


def test_a_courts_coefficient_of_2018_is_frozen_and_then_protected(roraima):
    court = {"coefficients": {"small0:2018": 1.6}}
    assert column(roraima, "coefficient", "small0", (2022, 2025), **court) == pytest.approx(
        [1.6, 1.6, 1.5, 1.4]
    )


@given(st.integers(2014, 2040), st.integers(1, 200_000), st.floats(0.6, 4))
def test_the_states_money_is_all_paid_out_whatever_the_user_gives(roraima, year, people, coefficient):
    table = paid(roraima, year, populations={"shrinker": people}, coefficients={"dipper": coefficient})
    assert table["reais"].sum() == pytest.approx(POT, abs=0.1)


@pytest.mark.parametrize("year", [2016, 2021, 2023, 2027, 2035])
@pytest.mark.parametrize("code", ["shrinker", "grower", "large"])
def test_a_step_is_worth_what_crossing_the_limit_would_bring(roraima, code, year):
    now, step = (
        paid(roraima, year).loc[code],
        project_fpm(roraima, years=year, fund=FUND).steps(year).loc[code],
    )

    def gain(more):
        tried = paid(roraima, year, populations={code: now["population"] + more})
        return tried.at[code, "reais"] - now["reais"]

    assert gain(step["to_next"] - 1) == 0
    assert gain(step["to_next"]) == pytest.approx(step["step_up"], abs=0.02)
    if now["band_coefficient"] > 0.6:
        assert gain(-step["to_previous"]) == pytest.approx(step["step_down"], abs=0.02)


def test_protection_is_the_part_of_the_payment_over_the_band(roraima):
    projection = project_fpm(roraima, years=2026, fund=FUND)
    protects, reais = projection.steps(2026)["protects"], projection.payments(2026)["reais"]
    assert protects["shrinker"] == pytest.approx(reais["shrinker"] * 0.28 / 0.88, abs=0.01)
    assert protects.drop("shrinker").eq(0).all()


def test_movers_are_those_that_cross_soon(roraima):
    projection = project_fpm(roraima, years=(2021, 2030), fund=FUND)
    movers = projection.movers(2021, 3)[["move", "crosses", "becomes", "clears"]]
    assert movers.T.to_dict("list") == {
        "grower": ["rises", 2023, 0.8, 1812],
        "shrinker": ["falls", 2023, 0.6, 189],
    }
    assert projection.movers(2024, 1).at["dipper", "worth"] == pytest.approx(
        -projection.steps(2025).at["dipper", "step_up"]
    )
    assert projection.movers(2026, 3).empty


def test_a_new_municipality_is_paid_from_its_first_figure(roraima):
    areas, rows = roraima.areas, roraima.official_estimates
    grown = replace(
        roraima,
        areas=pd.concat([areas, areas.query("code == 'small0'").assign(code="new")], ignore_index=True),
        official_estimates=pd.concat(
            [rows, rows.query("code == 'small0' and year >= 2025").assign(code="new")]
        ),
    )
    assert column(grown, "year", "new", (2024, 2027)) == [2026, 2027]
    assert column(grown, "reais", "small0", 2025) == column(roraima, "reais", "small0", 2025)
    assert column(grown, "reais", "small0", 2026) < column(roraima, "reais", "small0", 2026)
