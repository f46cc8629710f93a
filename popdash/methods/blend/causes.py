"""How much of one area's growth each group of terms accounts for, in the regression and the trees together."""

import numpy as np

from popdash.methods.blend.forecast import Forecast
from popdash.methods.blend.terms import PEOPLE, Key

# The state is stood for by this many of its areas, drawn by population.
STAND_INS = 100


def cause_of(term: Key) -> Key:
    kind, name = term
    if kind in ("change", "rate"):
        return "change", name
    if kind == "level":
        return term
    return ("size", "") if term == PEOPLE or kind == "constant" else (kind, "")


def attribute(forecast: Forecast, periods: float, row: int, state: np.ndarray) -> dict[Key, float]:
    """Split the gap between the growth of the area in `row` and that of the `state`'s rows, by cause.

    The state's areas are turned into this one a cause at a time, forwards and backwards, and each step's effect
    is averaged. The parts add up to the gap, and are Shapley's values wherever causes act singly or in pairs.
    """
    causes = list(dict.fromkeys(map(cause_of, forecast.terms)))
    count, others = len(causes), _stand_ins(forecast, periods, state)
    forwards = np.arange(count + 1)[:, None] > np.arange(count)
    own = np.vstack([forwards, ~forwards])  # stages by causes: whether the cause is already the area's

    def staged(values: np.ndarray, cause: Key) -> np.ndarray:
        return np.where(own[:, [causes.index(cause)]], values[row], values[others]).ravel()

    terms = {term: staged(values, cause_of(term)) for term, values in forecast.terms.items()}
    for name in (name for kind, name in forecast.terms if kind == "rate"):
        # A flow's rate is mostly its starting level, and only the rest is change.
        level = np.exp(forecast.terms["level", name])
        terms["rate", name] += staged(level, ("level", name)) - staged(level, ("change", name))
    growth = np.mean(list(forecast.growth(periods, terms).values()), axis=0)
    there, back = growth.reshape(2, count + 1, len(others)).mean(axis=2)
    return dict(zip(causes, ((np.diff(there) - np.diff(back)) / 2).tolist(), strict=True))


def _stand_ins(forecast: Forecast, periods: float, state: np.ndarray) -> np.ndarray:
    """Evenly spaced through the state's people in order of growth, so that their mean growth is the state's."""
    pool = forecast.lesson.pool
    ranked = state[np.argsort(np.mean(list(forecast.growth(periods).values()), axis=0)[state], kind="stable")]
    people = pool.people(pool.records.last_year)[ranked].cumsum()
    return ranked[np.searchsorted(people, (np.arange(STAND_INS) + 0.5) / STAND_INS * people[-1])]
