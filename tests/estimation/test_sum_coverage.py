"""The regions' ranges against the 2022 census, from a dataset that ends with that of 2010."""

from dataclasses import replace

import pytest

from popdash.estimation import estimate


def blind(brazil, *, last=2010, census=2022, **choices):
    """An estimate of a census that knows only its states' totals, and that census."""
    rows = brazil.population[brazil.population["year"].isin([last, census])]
    totals = rows.assign(state=rows["code"].map(brazil.state_of)).groupby(["state", "year"])["value"].sum()
    totals = totals.reset_index().assign(source="counts").astype(brazil.state_totals.dtypes)
    known = replace(brazil.until(last, census, back_test=True), state_totals=totals)
    assert census not in known.enumerations()
    counted = rows[rows["year"] == census].set_index("code")["value"]
    return estimate(known, state="all", years=census, **choices), counted


def coverage(sums, counted):
    people, bounds = counted.groupby(sums.membership).sum(), sums.bounds().dropna()
    return 100 * people[bounds.index].between(bounds["lower"], bounds["upper"]).mean()


@pytest.fixture(scope="module")
def tested(brazil):
    return blind(brazil)


# As in docs/estimates.md.
COVERED = {"microregion": 83, "immediate": 83, "mesoregion": 76, "intermediate": 77}


@pytest.mark.parametrize("level", COVERED)
def test_four_regions_in_five_are_inside_their_range_give_or_take_chance(tested, level):
    estimation, counted = tested
    regions = estimation.regions(level)
    standard_error = (80 * 20 / len(regions.areas)) ** 0.5
    assert coverage(regions, counted) == pytest.approx(80, abs=3 * standard_error)


def test_the_documented_coverage(tested):
    estimation, counted = tested
    assert {level: round(coverage(estimation.regions(level), counted)) for level in COVERED} == COVERED
