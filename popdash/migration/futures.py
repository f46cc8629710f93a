"""The three forecasts year by year, and how their ranges held in a back-test."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from popdash.cache import Shared, kept
from popdash.errors import CannotRun
from popdash.evaluation.measures import measure
from popdash.i18n import Message
from popdash.methods import Evidence
from popdash.methods.multiregional.census import last_matrix
from popdash.methods.multiregional.draws import ALL_DRAWS, LEVELS, quantile_bounds
from popdash.methods.multiregional.forecasts import NOISE, bayesian_draws, monte_carlo_draws
from popdash.methods.multiregional.matrix import STEP
from popdash.study import Frame

PLAIN, MONTE_CARLO, BAYESIAN = "multiregional", "multiregional-monte-carlo", "multiregional-bayesian"
FORECASTS = (PLAIN, MONTE_CARLO, BAYESIAN)


def larger_area(frame: Frame) -> str:
    return str(frame.larger.iloc[0])


def horizons(evidence: Evidence) -> dict[int, float]:
    """The last base year, each five-year step and the target, with how far ahead each lies."""
    years = [*range(evidence.last_year, evidence.target_year, STEP), evidence.target_year]
    return {year: float(year - evidence.last_year) for year in years}


def forecast(evidence: Evidence, larger: str, method: str, noise: str, draws: int) -> pd.DataFrame:
    """`estimate`, and `lower_80` to `upper_100` where there are draws, by year and code. Raises CannotRun.

    The larger area has a row of its own, under its label: its range is not the sum of its areas' ranges.
    """
    return _forecast(evidence, larger, method, noise if method == MONTE_CARLO else "", draws)


@kept(128)
def _forecast(evidence: Evidence, larger: str, method: str, noise: str, draws: int) -> pd.DataFrame:
    ahead, codes = horizons(evidence), evidence.groups[larger].append(pd.Index([larger]))

    def populations() -> np.ndarray:
        if method == MONTE_CARLO:
            return monte_carlo_draws(evidence, larger, list(ahead.values()), draws, by_size=noise == "size")
        if method == BAYESIAN:
            return bayesian_draws(evidence, larger, list(ahead.values()), draws)
        matrix = last_matrix(evidence, larger).matrix
        return np.array([[matrix.project(horizon)[: matrix.size]] for horizon in ahead.values()])

    def summary(drawn: np.ndarray) -> pd.DataFrame:
        drawn = np.column_stack([drawn, drawn.sum(axis=1)])
        ranges = {} if method == PLAIN else quantile_bounds(drawn, codes)
        limits = [bounds.add_suffix(f"_{level}") for level, bounds in ranges.items()]
        return pd.concat([pd.DataFrame({"estimate": drawn.mean(axis=0)}, codes), *limits], axis="columns")

    return pd.concat(dict(zip(ahead, map(summary, populations()), strict=True)), names=["year", "code"])


def interval_score(lower: pd.Series, upper: pd.Series, observed: pd.Series, level: int) -> float:
    """Width plus a penalty for each miss, in percent of the census (Gneiting and Raftery, 2007).

    Less is better, and a range cannot lower it by being wider or narrower than it should be.
    """
    missed = (lower - observed).clip(lower=0) + (observed - upper).clip(lower=0)
    return float(100 * ((upper - lower + 2 / (1 - level / 100) * missed) / observed).mean())


@dataclass(frozen=True, eq=False, repr=False)
class BackTest(Shared):
    """The forecasts, unscaled, against a census that they did not see.

    `errors` has a row for each method and noise rule, and `ranges` one for each of their levels too.
    """

    base: tuple[int, int]
    target: int
    errors: pd.DataFrame
    ranges: pd.DataFrame
    failures: Mapping[str, Message]

    def by_noise(self, level: int) -> pd.DataFrame:
        """The Monte Carlo rows of `ranges` at one level, by noise rule. Empty if it did not run."""
        rows = self.ranges[(self.ranges["method"] == MONTE_CARLO) & (self.ranges["level"] == level)]
        return rows.set_index("noise")


def back_test(frame: Frame, draws: int) -> BackTest:
    """Judge every forecast, under each noise rule, on the census that a frame holds out."""
    evidence, observed = frame.records.at(*frame.reading.held_out), frame.observed
    errors, ranges, failures = [], [], {}
    for method, noise in [(PLAIN, ""), *((MONTE_CARLO, rule) for rule in NOISE.choices), (BAYESIAN, "")]:
        try:
            figures = (
                forecast(evidence, larger_area(frame), method, noise, draws)
                .loc[evidence.target_year]
                .loc[frame.codes]
            )
        except CannotRun as error:
            failures[method] = error.message
            continue
        measures = measure(figures["estimate"], observed, evidence.larger[frame.codes])
        errors.append({"method": method, "noise": noise, **measures})
        ranges += [(method, noise, *_judge(figures, observed, level)) for level in LEVELS if method != PLAIN]
    return BackTest(
        (evidence.first_year, evidence.last_year),
        evidence.target_year,
        pd.DataFrame(
            errors, columns=["method", "noise", "areas", "mape", "mape_rescaled", "mpe", "rop", "total_gap"]
        ),
        pd.DataFrame(ranges, columns=["method", "noise", "level", "coverage", "width", "score"]),
        failures,
    )


def _judge(figures: pd.DataFrame, observed: pd.Series, level: int) -> tuple[int, float, float, float]:
    lower, upper = figures[f"lower_{level}"], figures[f"upper_{level}"]
    return (
        level,
        100 * observed.between(lower, upper).mean(),
        100 * ((upper - lower) / figures["estimate"]).mean(),
        np.nan if level == ALL_DRAWS else interval_score(lower, upper, observed, level),
    )
