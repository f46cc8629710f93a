from dataclasses import replace

import numpy as np
import pytest

from popdash.ages import project_ages
from popdash.methods.cohort.births import Births, allow_for_unregistered, with_birth_years
from popdash.methods.cohort.graduation import five_year_groups


@pytest.fixture(scope="module")
def town(simulated):
    """One of middling size."""
    people = simulated.population.query("year == 2022").set_index("code")["value"]
    people = people[simulated.state_of[people.index] == simulated.states[0]]
    return (people - 20_000).abs().idxmin()


def project(dataset, years):
    return project_ages(dataset, state=dataset.states[0], years=years, method="constant-share")


def with_births(dataset, town, years, factor):
    rows = dataset.symptoms["births"]
    value = rows["value"].mask((rows["code"] == town) & rows["year"].isin(years), rows["value"] * factor)
    return replace(dataset, symptoms={**dataset.symptoms, "births": rows.assign(value=value)})


def with_more(dataset, town, sexes, ages, factor):
    """More people of some ages in every age table, and so in the counts."""
    rows, counts = dataset.age_sex, dataset.population
    these = (rows["code"] == town) & rows["sex"].isin(sexes) & rows["age"].isin(ages)
    rows = rows.assign(value=rows["value"].mask(these, factor * rows["value"]))
    sums = counts["year"].map(rows[rows["code"] == town].groupby("year")["value"].sum())
    value = counts["value"].mask((counts["code"] == town) & sums.notna(), sums)
    return replace(dataset, age_sex=rows, population=counts.assign(value=value))


def test_a_dip_in_births_grows_older_with_its_cohort(simulated, town):
    usual, dipped = (
        project(d, (2025, 2031)) for d in (simulated, with_births(simulated, town, [2023, 2024], 0.6))
    )
    for year in (2025, 2028, 2031):
        ratio = dipped.people(year, town).sum(axis=0) / usual.people(year, town).sum(axis=0)
        assert ratio.argmin() == year - 2024
        assert ratio.min() < 0.8
        assert ratio[20:] == pytest.approx(1, abs=0.03)


def test_more_births_since_the_census_mean_more_children(simulated, town):
    boom = with_births(simulated, town, [2022, 2023, 2024, 2025], 1.5)
    usual, more = (project(d, 2027).by_area(2027, "2-4").at[town, "2-4"] for d in (simulated, boom))
    assert 1.1 < more / usual < 1.5


def test_a_town_that_always_registers_half_its_births_keeps_its_children(simulated, town):
    poor = with_births(simulated, town, range(1900, 2100), 0.5)
    usual, corrected = (project(d, 2026).by_area(2026, "0-3").at[town, "0-3"] for d in (simulated, poor))
    assert corrected == pytest.approx(usual, rel=0.06)


def test_the_correction_fades_as_fast_as_the_register_improved():
    counts = np.full((2, 31), 10_000.0)
    counts[0, :11], counts[0, 11:21] = 10_000 / 1.44, 10_000 / 1.2
    table = np.full((2, 2, 17), 25_000.0)
    raised = (
        allow_for_unregistered(Births(range(1990, 2021), counts), {2000: table, 2010: table}).counts / counts
    )
    gap = raised[0] / raised[1]
    assert gap[17] == pytest.approx(1.2, abs=0.005)  # 2007, when the last table's children were born
    assert gap[27:29].mean() == pytest.approx(1.2**0.5, abs=0.005)


def test_single_ages_take_the_shape_of_births_and_groups_keep_their_totals():
    counts = np.full((1, 40), 1000.0)
    counts[0, 32:34] = 800  # 2022 and 2023
    people = np.full((1, 2, 81), 500.0)
    people[..., 5:10] = 460  # the group has the dip, but not its place
    by_age = with_birth_years(people, Births(range(1990, 2030), counts), 2030)
    np.testing.assert_allclose(five_year_groups(by_age), five_year_groups(people))
    assert by_age[0, 0, 5:10] / by_age[0, 0, 5] == pytest.approx([1, 0.9, 0.8, 0.9, 1], abs=0.02)


def test_inmates_keep_their_ages_and_are_named(simulated, town):
    projection = project(with_more(simulated, town, ["m"], [25, 30], 5), (2022, 2045))
    surplus = [(p := projection.pyramid(year, town))["m"] - p["f"] for year in (2022, 2033, 2045)]
    for later in surplus[1:]:
        assert later[[25, 30]].sum() == pytest.approx(surplus[0][[25, 30]].sum(), rel=0.1)
        assert later.loc[35:].max() < 0.06 * later[25]
    other = projection.areas.index.drop(town)[0]
    named = ["live in institutions" in " ".join(map(str, projection.notes(c))) for c in (None, town, other)]
    assert named == [True, True, False]


def test_students_do_not_grow_old_in_their_university_town(simulated, town):
    usual, campus = (
        project(d, (2027, 2040)) for d in (simulated, with_more(simulated, town, ["f", "m"], [20], 1.6))
    )
    for year in (2027, 2029, 2040):
        ratio = campus.pyramid(year, town).sum(axis="columns") / usual.pyramid(year, town).sum(axis="columns")
        assert ratio[20] > 1.35 * ratio[[25, 30, 35]].max()
