import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from popdash.evaluation.ranges import Ranges, around, range_measures
from popdash.evaluation.spread import LEVELS, fit_spread, stretch


def lognormal(estimates, sigma=0.1):
    values = pd.Series(estimates, [f"a{i}" for i in range(len(estimates))], dtype="float64")
    return Ranges(around(values, np.tile(sigma * norm.ppf(0.5 + LEVELS / 200), (len(values), 1))))


def test_an_estimate_on_a_limit_is_as_likely_in_either_band():
    chances = lognormal([10_188.5], 0.02).band_chances("a0")
    assert chances["coefficient"].tolist() == [0.6, 0.8]
    assert chances["chance"].tolist() == pytest.approx([50, 50])
    assert chances[["lowest", "highest"]].to_numpy().tolist() == [[0, 10_188], [10_189, 13_584]]


def test_band_chances_follow_the_distribution():
    ranges = lognormal([15_000])
    below = 100 * norm.cdf(np.log(np.array([13_584.5, 16_980.5]) / 15_000) / 0.1)
    expected = [below[0], below[1] - below[0], 100 - below[1]]
    assert ranges.band_chances("a0")["chance"].tolist() == pytest.approx(expected, abs=1)
    assert ranges.chance_of_band(pd.Series({"a0": 15_000})).item() == pytest.approx(expected[1], abs=1)


def test_chances_skip_the_quantiles_that_an_area_lacks():
    rows = [[9_000, np.nan, 12_000], [100, 200, 300], [14_000, 15_000, 16_000]]
    ranges = Ranges(pd.DataFrame(rows, list("abc"), [0.0, 50.0, 100.0]))
    chances = ranges.chance_of_band(pd.Series({"a": 10_000, "b": 200, "c": 200}))
    assert chances.tolist() == pytest.approx([100 * 1_188.5 / 3_000, 100, 0])


def test_an_impossible_estimate_has_no_range():
    ranges = lognormal([-5, 1000])
    assert ranges.bounds(80)["lower"].isna().tolist() == [True, False]
    assert ranges.chance_of_band(pd.Series({"a0": -5, "a1": 1000})).isna().tolist() == [True, False]


def test_coverage_and_width_by_hand():
    bounds = pd.DataFrame({"lower": [90, 180, np.nan], "upper": [110, 260, np.nan]})
    measures = range_measures(bounds, pd.Series([100, 200, 5]), pd.Series([110, 170, 5]))
    assert measures == pytest.approx({"coverage": 50, "width": 30})


def test_few_errors_give_a_cautious_range():
    spread = fit_spread(np.arange(1.0, 21), np.full(20, 1000.0))
    by_level = dict(zip(LEVELS, spread.half_widths(np.array([5.0]))[0], strict=True))
    assert [by_level[level] for level in (80, 90, 95)] == [17, 19, 20]


@pytest.mark.parametrize(
    ("horizon", "followed", "expected"), [(2.5, 0, 0.5), (10, 0, 1), (40, 0, 4), (40, 40, 2), (80, 40, 4)]
)
def test_stretch(horizon, followed, expected):
    assert stretch(horizon, 10, followed) == pytest.approx(expected)


def test_twenty_errors_do_not_claim_more_than_they_can_show():
    random, level = np.random.default_rng(0), list(LEVELS).index(99)
    widths = [fit_spread(random.exponential(size=20), np.ones(20)).quantiles[level] for _ in range(500)]
    assert np.mean(1 - np.exp(-np.array(widths))) == pytest.approx(0.99, abs=0.005)
