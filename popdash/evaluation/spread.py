"""How widely a method has erred, by population size, and how that grows with the horizon."""

from dataclasses import dataclass

import numpy as np

# The central ranges that are kept, in percent. Chances between them are interpolated.
LEVELS = np.array([20, 40, 60, 70, 80, 90, 95, 99])
# With fewer errors than this, not even the largest of them would bound 95% of those to come.
MIN_ERRORS = 20
# An estimate at or below zero has no log error. It counts as a hundredfold miss, as does any worse one.
MAX_ERROR = np.log(100)
# Errors shrink with size as chance evens out. Past this many people, what is left is common to a whole city.
LARGEST = 100_000


@dataclass(frozen=True, eq=False)
class Spread:
    """Errors are |log(estimate / count)|. Their scale is a power of the population, fitted on `sizes`."""

    power: float
    sizes: tuple[float, float]
    quantiles: np.ndarray  # of error / population ** power, at LEVELS

    def half_widths(self, people: np.ndarray) -> np.ndarray:
        """In logs, areas by LEVELS. Sizes beyond those that were seen get the range of the nearest."""
        return np.outer(np.clip(people, *self.sizes) ** self.power, self.quantiles)


def log_errors(estimate: np.ndarray, counted: np.ndarray) -> np.ndarray:
    return np.abs(np.log(np.clip(estimate / counted, np.exp(-MAX_ERROR), np.exp(MAX_ERROR))))


def fit_spread(errors: np.ndarray, people: np.ndarray) -> Spread:
    """Each quantile is the ceil((n + 1) p)-th smallest scaled error, as in conformal prediction.

    The largest error bounds only n / (n + 1) of those to come. Past that, the tail is taken as exponential.
    """
    people = np.minimum(people, LARGEST)
    size, typical = np.log(people), np.median(errors)
    power = 0.0
    if typical > 0 and np.ptp(size) > 0:
        # The floor keeps a lucky error of nearly zero from pulling the line.
        power = float(np.polyfit(size, np.log(np.maximum(errors, typical / 10)), 1)[0])
    scaled = np.sort(errors / people**power)
    ranks = np.minimum(np.ceil((len(errors) + 1) * LEVELS / 100).astype(int), len(errors))
    beyond = np.maximum(np.log1p(-LEVELS / 100) / -np.log1p(len(errors)), 1)
    return Spread(power, (float(people.min()), float(people.max())), scaled[ranks - 1] * beyond)


def stretch(horizon: float, tested: float, followed: float = 0) -> float:
    """How much wider errors are at `horizon` years than at the `tested` horizon at which they were seen.

    They add up like a random walk, by the square root of time, as far as the tested horizon and for as many
    years as symptoms have `followed` the areas. Further out, a wrong trend goes on, and they grow in a line.
    """
    walked = min(horizon, max(tested, followed))
    return float(np.sqrt(walked / tested) * horizon / walked) if horizon > 0 else 0.0
