import numpy as np
import pytest

from popdash.evaluation.together import Together, fit_together, shared_parts

FINE, COARSE = np.arange(4000) // 10, np.arange(4000) // 40
REGIONS = np.array([FINE, COARSE])


def errors(seed, fine, coarse):
    draw = np.random.default_rng(seed).normal
    own = np.sqrt(1 - fine - coarse) * draw(size=4000)
    return own + np.sqrt(fine) * draw(size=400)[FINE] + np.sqrt(coarse) * draw(size=100)[COARSE]


@pytest.mark.parametrize("parts", [(0, 0), (0.3, 0), (0.2, 0.3)])
def test_the_shared_parts_are_recovered(parts):
    assert shared_parts(errors(1, *parts), REGIONS) == pytest.approx(parts, abs=0.06)


def test_a_variance_is_that_of_the_covariance_matrix_on_the_surer_side():
    rng = np.random.default_rng(2)
    spreads, regions = rng.uniform(1, 9, 30), rng.integers(4, size=(2, 30))
    place = rng.choice([-1, 0, 1], 30, p=[0.1, 0.2, 0.7])
    shared = 0.2 * (regions[0] == regions[0][:, None]) + 0.1 * (regions[1] == regions[1][:, None])
    covariance = np.outer(spreads, spreads) * (0.7 * np.eye(30) + shared)
    small, rest_of_large = place == 0, place != 1
    expected = [side @ covariance @ side for side in (small, rest_of_large)]
    assert Together(np.array([0.2, 0.1])).variances(spreads, regions, place, 2) == pytest.approx(expected)


def test_a_whole_state_cannot_err():
    together = Together(np.array([0.2, 0.1]), 0.3)
    assert together.variances(np.linspace(0.1, 7, 4000), REGIONS, np.zeros(4000, int), 1) == 0


def test_ranges_learned_from_one_census_cover_the_regions_of_the_next():
    spreads = np.full(4000, 1.2816)
    together = fit_together(errors(3, 0.2, 0.2), spreads, REGIONS, np.zeros(4000))
    missed = np.abs(np.bincount(FINE, errors(4, 0.2, 0.2)))

    def covered(model):
        return np.mean(missed <= np.sqrt(model.variances(spreads, REGIONS, FINE, 400)))

    assert covered(together) == pytest.approx(0.8, abs=0.07)
    assert covered(Together(np.zeros(2))) < 0.55


def test_sums_that_erred_beyond_the_shared_parts_widen_the_ranges():
    """Wild regions are clipped out of the correlations, but not out of the coverage."""
    wild = errors(5, 0, 0) + np.where(FINE % 3 == 0, 30, 0) * (-1) ** FINE
    spreads, state = np.full(4000, 1.2816), np.zeros(4000)
    assert fit_together(wild, spreads, REGIONS, state).in_step > 0.5
    assert fit_together(errors(5, 0, 0), spreads, REGIONS, state).in_step < 0.03
