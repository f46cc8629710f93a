"""Fertility, mortality and migration, against the paper's tables and IBGE's."""

import numpy as np
import pytest

from popdash.methods.cohort import fertility, migrants, mortality
from popdash.methods.cohort.graduation import five_year_groups
from tests.methods.cohort import jardim


def test_the_logistic_gives_the_papers_fertility_path():
    path = fertility.fertility_path(np.array([0, 5, 10, 15]), (0, 2.13), (15, 1.89))
    assert path.round(2).tolist() == jardim.TFR
    assert [round(fertility.at_usual_pace(0, 2.13, year), 2) for year in (0, 5, 10, 15)] == jardim.TFR


@pytest.mark.parametrize(
    ("start", "end"), [(1.5, 1.2), (1.5, 2.1), (2.4, 1.5), (1.6, 1.6), (2.0, 0), (2.0, 7)]
)
def test_a_fertility_path_outside_the_papers_asymptotes_still_joins_its_points(start, end):
    path = fertility.fertility_path(np.arange(2025, 2071), (2025, start), (2050, end))
    assert path[[0, 25, -1]] == pytest.approx([start, end, end])
    assert (np.diff(path) * np.sign(end - start) >= -1e-12).all()


def test_relational_gompertz_gives_table_2():
    for rates, level in zip(jardim.FERTILITY, jardim.TFR, strict=True):
        pattern = fertility.pattern_at((2.13 - level) / (2.13 - 1.71))
        np.testing.assert_allclose(pattern * level / 5, rates, atol=0.0002)


@pytest.mark.parametrize("age", [22, 28.8, 35])
def test_the_pattern_reaches_a_chosen_mean_age(age):
    pattern = fertility.pattern_at(1, age)
    assert fertility.mean_age(pattern) == pytest.approx(age, abs=0.02)
    assert pattern.min() >= 0
    assert pattern.sum() == pytest.approx(1)


def test_the_standard_life_table_gives_ibges_expectancies_for_2010():
    published = {
        0: (77.3, 69.7),
        5: (74.0, 66.9),
        20: (59.3, 52.6),
        40: (40.2, 35.1),
        60: (23.0, 19.6),
        70: (15.7, 13.4),
    }
    lived = mortality.standard_person_years()
    for age, expectancies in published.items():
        alive = (lived[:, age - 1] + lived[:, age]) / 2 if age else 1
        assert lived[:, age:].sum(axis=1) / alive == pytest.approx(expectancies, abs=0.1)


def test_the_ratios_of_table_3_give_its_life_expectancies():
    for ratios, printed in zip(jardim.SURVIVAL, jardim.LIFE, strict=True):
        assert mortality.expectancy_from_ratios(ratios) == pytest.approx(printed, abs=0.005)


@pytest.mark.parametrize("wanted", [(40, 40), (70, 75), (78, 71), (85.91, 79.1), (92, 92)])
def test_survivors_are_interpolated_to_the_life_expectancy_asked_for(wanted):
    ratios = mortality.survival_ratios(mortality.towards_limit(np.array([78.0, 71.0]), np.array(wanted)), 17)
    assert mortality.expectancy_from_ratios(ratios) == pytest.approx(wanted, abs=1e-6)
    assert ((ratios > 0) & (ratios <= 1)).all()


def test_a_stationary_population_has_the_life_expectancy_of_its_people_over_its_deaths():
    level = mortality.expectancy_from_deaths(np.ones((2, 17)), 1.2)
    people = 1000 * np.add.reduceat(mortality.model_table(level), np.arange(0, 81, 5), axis=1)
    assert mortality.expectancy_from_deaths(people, 2000) == pytest.approx(level, abs=0.01)


def test_life_expectancy_follows_a_logistic_that_saturates_at_100():
    path = mortality.expectancy_path(np.array([2000, 2020, 2040]), 2000, np.full(2, 50), 2020, np.full(2, 75))
    assert path[:, 0] == pytest.approx([50, 75, 90])  # the odds triple every twenty years


def stationary():
    lived = mortality.standard_person_years()
    return lived, 10_000 * np.add.reduceat(lived, np.arange(0, 81, 5), axis=1)


@pytest.mark.parametrize("length", [5, 9, 10, 12])
def test_a_closed_population_shows_no_migration(length):
    lived, people = stationary()
    assert np.abs(migrants.intercensal(people, people, length, lived, lived) / people).max() < 0.002


def test_ten_years_apart_migration_is_half_the_gap_between_the_two_projections():
    lived, first = stationary()
    last = first.copy()
    last[1, 6] += 3000  # men aged 30-34, who were 25-29 in the middle
    grouped = five_year_groups(lived[:, :81])
    gap = last[1, 6] * grouped[1, 5] / grouped[1, 6] - first[1, 4] * grouped[1, 5] / grouped[1, 4]
    net = migrants.intercensal(first, last, 10, lived, lived)
    assert net[1, 5] == pytest.approx(gap / 2, rel=0.001)


def test_migration_is_zero_constant_or_fading():
    years = np.array([2020, 2035, 2050, 2060])
    left = {
        name: migrants.remaining(name, years, 2020, 2050).tolist() for name in ("zero", "constant", "fading")
    }
    assert left == {"zero": [0, 0, 0, 0], "constant": [1, 1, 1, 1], "fading": [1, 0.5, 0, 0]}
