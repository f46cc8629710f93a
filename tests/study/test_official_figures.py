"""IBGE's figure in a year that it has not published."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from popdash import compare, estimate
from popdash.errors import StudyError
from popdash.methods.official_line import LONGEST_LINE
from popdash.study.official_figures import official_figures, official_ranges, official_tests
from tests.handmade import handmade

CODES = [f"T{n:02}" for n in range(40)]
FIRST = pd.Series(np.linspace(5_000, 44_000, 40), CODES)
SLOPES = pd.Series(np.linspace(-0.01, 0.06, 40), CODES)  # they add up to 1
PROJECTION = {year: 980_000 + 9_000 * (year - 2010) - 100 * (year - 2010) ** 2 for year in range(2010, 2071)}


def aibi(year):
    return FIRST + SLOPES * (PROJECTION[year] - PROJECTION[2010])


def published(years, **more):
    """A state whose estimates are AiBi, as IBGE makes them, and whose last census missed 3% of the people."""
    censuses = {2000: FIRST * 0.9, 2010: FIRST, 2020: aibi(2020) * 0.97}
    return handmade(
        {year: people.round().to_dict() for year, people in censuses.items()},
        official={year: aibi(year).round().to_dict() for year in years},
        totals={"ibge-2021": PROJECTION},
        **more,
    )


@pytest.fixture(scope="module")
def dataset():
    return published([2019, 2022, 2023, 2025])


def people(dataset, year):
    return official_figures(dataset, year).set_index("code")["population"]


def test_each_year_says_what_it_rests_on(dataset):
    town = official_figures(dataset, range(2018, 2027)).query("code == 'T00'")
    assert town[["year", "basis", "anchor"]].to_numpy().tolist() == [
        [2019, "published", 2019],
        [2020, "census", 2020],
        [2021, "filled", 2022],
        [2022, "published", 2022],
        [2023, "published", 2023],
        [2024, "filled", 2025],
        [2025, "published", 2025],
        [2026, "anticipated", 2025],
    ]


@pytest.mark.parametrize("year", [2021, 2024, 2026, 2030])
def test_the_line_gives_what_aibi_would(dataset, year):
    np.testing.assert_allclose(people(dataset, year), aibi(year), atol=2.5)


def test_far_ahead_a_falling_projection_does_not_undo_the_growth(dataset):
    at_peak, later = people(dataset, 2055), people(dataset, 2070)
    assert later.sum() == PROJECTION[2070] < at_peak.sum()
    np.testing.assert_allclose(later / later.sum(), at_peak / at_peak.sum(), rtol=1e-3)
    assert "falls after 2055" in " ".join(map(str, estimate(dataset, years=2070, method="official").notes))


def test_a_census_newer_than_the_last_estimate_starts_a_new_line():
    dataset = published([2018, 2019])
    old = dataset.official_estimates
    revised = official_figures(
        replace(dataset, official_estimates=old.assign(value=old["value"].mean())), 2022
    )
    np.testing.assert_allclose(revised["population"], aibi(2022), atol=2)
    assert set(revised["anchor"]) == {2020}
    assert revised["lower"].isna().all()


def test_a_blind_test_sees_neither_the_year_nor_a_projection_made_in_it(dataset):
    rows = dataset.official_estimates
    moved = rows.assign(value=rows["value"].mask(rows["year"] == 2023, rows["value"] * 1.25))
    revised = dataset.state_totals.assign(source="ibge-2023")
    revised["value"] = revised["value"].mask(revised["year"] >= 2023, revised["value"] * 1.25)
    totals = pd.concat([dataset.state_totals, revised])
    tests = official_tests(replace(dataset, official_estimates=moved, state_totals=totals))
    assert tests.loc[2023, "mape"] == pytest.approx(20, abs=0.01)
    assert tests.loc[2023, "redrawn"]
    assert official_tests(dataset).loc[2023, "mape"] < 0.01


def test_ranges_come_from_the_blind_errors_and_widen_with_each_year(dataset):
    rows = dataset.official_estimates
    off = np.where(rows["year"] == 2023, np.resize([1.002, 0.998], len(rows)), 1)
    noisy = replace(dataset, official_estimates=rows.assign(value=(rows["value"] * off).round()))
    for ahead in (1, 3):
        figures = official_figures(noisy, 2025 + ahead)
        np.testing.assert_allclose(figures["upper"] / figures["population"] - 1, 0.002 * ahead, rtol=0.2)
    assert not official_ranges(noisy, 2026 + LONGEST_LINE).available


def test_estimate_and_compare_give_the_same_figures_and_label_them(dataset):
    estimation = estimate(dataset, years=(2021, 2026), method="official")
    bases = estimation.table.query("code == 'T00'")["basis"].tolist()
    assert bases == ["filled", "official", "official", "filled", "official", "anticipated"]
    own = official_figures(dataset, 2026).set_index("code")
    np.testing.assert_allclose(estimation.people[2026], own["population"], atol=1)
    np.testing.assert_allclose(estimation.bounds(), own[["lower", "upper"]], atol=2)
    compared = compare(dataset, target=2026, methods=["official", "aibi"]).estimates.set_index("method")
    assert compared["basis"].groupby("method").unique().map(list).to_dict() == {
        "aibi": ["aibi"],
        "official": ["anticipated"],
    }
    np.testing.assert_allclose(compared.loc["official", "upper"], own["upper"], atol=2)


def test_a_dataset_without_estimates_has_only_its_censuses():
    assert set(official_figures(published([]), range(2015, 2030))["basis"]) == {"census"}
    assert official_tests(published([])).empty


@pytest.mark.parametrize("years", [[], "2026", 2026.5, 20_260])
def test_what_is_no_year_is_refused(dataset, years):
    with pytest.raises(StudyError, match="whole years"):
        official_figures(dataset, years)


def test_2025_is_foreseen_from_2024_as_a_separate_implementation_found(brazil):
    test = official_tests(brazil).loc[2025]
    assert test["mape"] == pytest.approx(0.08, abs=0.005)
    assert test[["wrong_bands", "changes", "foreseen"]].tolist() == [11, 65, 56]


def test_the_blind_test_is_of_the_figures_that_users_get(brazil):
    rows = brazil.official_estimates
    estimation = estimate(
        replace(brazil, official_estimates=rows[rows["year"] < 2025]),
        state="MS",
        years=2025,
        method="official",
    )
    error = 100 * (estimation.people[2025] / people(brazil, 2025) - 1).abs().mean()
    assert error == pytest.approx(official_tests(brazil, "MS").loc[2025, "mape"], abs=0.003)


@pytest.mark.parametrize("state", ["MS", "DF"])
def test_a_new_municipality_and_a_lone_one_follow_their_own_lines(brazil, state):
    estimation = estimate(brazil, state=state, years=2030, method="official")
    np.testing.assert_allclose(estimation.people[2030], people(brazil, 2030)[estimation.areas.index], atol=1)
    assert set(estimation.table["basis"]) == {"anticipated"}
