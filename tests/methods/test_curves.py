import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from popdash.errors import CannotRun
from popdash.methods import curves


def censuses(*people, years=(2000, 2010, 2022)):
    return pd.Series(people, years[-len(people) :], dtype="float64")


def test_the_arithmetic_and_geometric_curves_go_on_from_the_last_two_censuses():
    past, times = censuses(5, 1_000, 1_200), np.array([2010, 2022, 2034])
    assert curves.arithmetic(past, times) == pytest.approx([1_000, 1_200, 1_400])
    assert curves.geometric(past, times) == pytest.approx([1_000, 1_200, 1_440])


def test_with_equal_spacing_the_logistic_is_jardims_closed_form():
    past = censuses(6_664_841, 7_773_837, 8_700_000, years=(1970, 1980, 1990))
    q1, q2, q3 = 1 / past.to_numpy()
    rate = np.log((q1 - q2) / (q2 - q3)) / 10
    inflection = 1970 + np.log((q1 - q2) ** 2 / (q1 * q3 - q2**2)) / rate
    ceiling = (q1 + q3 - 2 * q2) / (q1 * q3 - q2**2)
    times = np.array([1975, 2000, 2070])
    assert curves.logistic(past, times) == pytest.approx(ceiling / (1 + np.exp(-rate * (times - inflection))))


@given(st.floats(0.01, 0.15), st.floats(1960, 2030), st.sampled_from([1, -1]))
def test_the_logistic_is_recovered_from_censuses_that_are_unevenly_spaced(rate, inflection, direction):
    def truth(times):
        return 1e7 / (1 + np.exp(-direction * rate * (times - inflection)))

    years, times = np.array([1991.67, 2000.58, 2022.58]), np.array([1980, 2010, 2040])
    assert curves.logistic(pd.Series(truth(years), years), times) == pytest.approx(truth(times), rel=1e-5)


@pytest.mark.parametrize(
    ("people", "reason"),
    [
        ((100, 120), "needs 3 censuses, and has 2"),
        ((100, 120, 110), "rose, or fell, in both"),
        ((100, 100, 110), "rose, or fell, in both"),
        ((100, 110, 150), "needs a falling growth rate, and this went from 0.96% to 2.62% a year"),
        ((100, 100 * 1.01**10, 100 * 1.01**22), "needs a falling growth rate"),
    ],
)
def test_the_logistic_says_which_condition_fails(people, reason):
    with pytest.raises(CannotRun, match=reason):
        curves.logistic(censuses(*people), np.array([2030]))
