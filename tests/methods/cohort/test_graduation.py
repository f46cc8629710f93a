import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from popdash.methods.cohort.graduation import along_cohorts, five_year_groups, rake, sprague

tables = arrays("float64", (3, 2, 17), elements=st.integers(0, 10**6))


@given(tables)
def test_sprague_keeps_each_groups_total_and_nobody_is_negative(groups):
    singles = sprague(groups)
    assert singles.shape == (3, 2, 81)
    assert singles.min() >= 0
    np.testing.assert_allclose(five_year_groups(singles), groups, atol=1e-6)


def test_sprague_recovers_any_cubic_exactly():
    age = np.arange(81.0)
    singles = 9000 + 40 * age - 2.5 * age**2 + 0.01 * age**3
    np.testing.assert_allclose(sprague(five_year_groups(singles)), singles)


@given(tables, tables, st.integers(2, 12))
def test_calendar_years_have_no_negative_count_and_a_straight_total(start, end, length):
    start, end = start + np.eye(17)[-1], end + np.eye(17)[-1]
    people = along_cohorts(sprague(start), sprague(end), length, 1)
    assert people.min() >= 0
    expected = start.sum(axis=(1, 2)) + (end - start).sum(axis=(1, 2)) / length
    np.testing.assert_allclose(people.sum(axis=(1, 2)), expected)


def test_a_large_cohort_grows_a_year_older_each_year():
    start, end = np.full((2, 2, 81), 100.0)
    start[:, 20], end[:, 25] = 1000, 500
    for elapsed in range(6):
        people = along_cohorts(start, end, 5, elapsed)
        assert people[0].argmax() == 20 + elapsed
        assert people[0].max() == pytest.approx(1000 - 100 * elapsed, rel=0.005)


def test_raking_meets_both_margins_even_through_empty_cells():
    people = np.random.default_rng(0).uniform(1, 100, (6, 2, 17))
    people[:, 1, 16] = people[0, :, 5:] = 0
    totals, structure = np.array([10, 2000, 300, 0, 500, 7000.0]), np.ones((2, 17))
    raked = rake(people, totals, structure)
    np.testing.assert_allclose(raked.sum(axis=(1, 2)), totals)
    np.testing.assert_allclose(raked.sum(axis=0), totals.sum() / 34)
