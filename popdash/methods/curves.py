"""Curves for a larger area's total, through its latest censuses (Jardim, 2003, Annex 2).

Each takes the censuses as people by time, in order, and gives the people at other times.
"""

import numpy as np
import pandas as pd

from popdash.errors import CannotRun
from popdash.i18n import msg

# Below this the three censuses lie on a geometric curve, and the logistic's ceiling is infinite.
SLOWING = 1e-9


def _latest(censuses: pd.Series, n: int) -> tuple[np.ndarray, np.ndarray]:
    if len(censuses) < n:
        raise CannotRun(msg("needs {n} censuses, and has {held}", n=n, held=len(censuses)))
    return censuses.index.to_numpy("float64")[-n:], censuses.to_numpy("float64")[-n:]


def arithmetic(censuses: pd.Series, times: np.ndarray) -> np.ndarray:
    (t0, t1), (p0, p1) = _latest(censuses, 2)
    return p1 + (p1 - p0) * (times - t1) / (t1 - t0)


def geometric(censuses: pd.Series, times: np.ndarray) -> np.ndarray:
    (t0, t1), (p0, p1) = _latest(censuses, 2)
    return p1 * (p1 / p0) ** ((times - t1) / (t1 - t0))


def logistic(censuses: pd.Series, times: np.ndarray) -> np.ndarray:
    """L / (1 + exp(-r (t - t0))) through three censuses, however they are spaced.

    Its reciprocal is 1/L + b exp(-r t), so the ratio of the reciprocal's two steps depends on r alone.
    """
    from scipy.optimize import brentq

    when, people = _latest(censuses, 3)
    gaps = np.diff(when)
    _check_logistic(np.diff(np.log(people)) / gaps)
    steps = np.diff(1 / people)

    def scaled_step(rate: float, years: np.ndarray) -> np.ndarray:
        # (1 - exp(-r y)) / r, which is y at r = 0
        return -np.expm1(-rate * years) / rate if rate else years

    def mismatch(rate: float) -> float:
        before, after = scaled_step(rate, np.array([-gaps[0], gaps[1]]))
        return float(np.log(-before / after * steps[1] / steps[0]))

    rate = brentq(mismatch, -10, 10)
    return 1 / (1 / people[1] + steps[1] * scaled_step(rate, times - when[1]) / scaled_step(rate, gaps[1]))


def _check_logistic(rates: np.ndarray) -> None:
    if rates[0] * rates[1] <= 0:
        raise CannotRun(
            msg("needs a population that rose, or fell, in both of the last two census intervals")
        )
    if rates[0] - rates[1] < SLOWING:
        raise CannotRun(
            msg(
                "needs a falling growth rate, and this went from {before:.2%} to {after:.2%} a year",
                before=np.expm1(rates[0]),
                after=np.expm1(rates[1]),
            )
        )
