"""The three forecasts year by year."""

import numpy as np
import pandas as pd

from popdash.cache import kept
from popdash.methods import Evidence
from popdash.methods.multiregional.census import last_matrix
from popdash.methods.multiregional.draws import quantile_bounds
from popdash.methods.multiregional.forecasts import COMMON, bayesian_draws, monte_carlo_draws
from popdash.methods.multiregional.matrix import STEP
from popdash.study import Frame

PLAIN, MONTE_CARLO, BAYESIAN = "multiregional", "multiregional-monte-carlo", "multiregional-bayesian"
FORECASTS = (PLAIN, MONTE_CARLO, BAYESIAN)
BINS = 30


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
    return _forecast(evidence, larger, method, noise_of(method, noise), draws)


def noise_of(method: str, noise: str) -> str:
    """The part of a noise rule that bears on a method: the Bayesian forecast has noise of its own."""
    return noise if method == MONTE_CARLO or (method, noise) == (BAYESIAN, COMMON) else ""


@kept(2)
def populations(evidence: Evidence, larger: str, method: str, noise: str, draws: int) -> np.ndarray:
    """By year of `horizons`, draw and area. Raises CannotRun."""
    ahead = list(horizons(evidence).values())
    if method != PLAIN:
        return (monte_carlo_draws if method == MONTE_CARLO else bayesian_draws)(
            evidence, larger, ahead, draws, noise
        )
    matrix = last_matrix(evidence, larger).matrix
    return np.array([[matrix.project(horizon)[: matrix.size]] for horizon in ahead])


@kept(128)
def _forecast(evidence: Evidence, larger: str, method: str, noise: str, draws: int) -> pd.DataFrame:
    codes = evidence.groups[larger].append(pd.Index([larger]))

    def summary(drawn: np.ndarray) -> pd.DataFrame:
        drawn = np.column_stack([drawn, drawn.sum(axis=1)])
        ranges = {} if method == PLAIN else quantile_bounds(drawn, codes)
        limits = [bounds.add_suffix(f"_{level}") for level, bounds in ranges.items()]
        return pd.concat([pd.DataFrame({"estimate": drawn.mean(axis=0)}, codes), *limits], axis="columns")

    years = map(summary, populations(evidence, larger, method, noise, draws))
    return pd.concat(dict(zip(horizons(evidence), years, strict=True)), names=["year", "code"])


def distribution(drawn: np.ndarray) -> pd.DataFrame:
    """How many `futures` lie in each of equal classes, from `lower` to `upper` people."""
    futures, edges = np.histogram(drawn, BINS)
    return pd.DataFrame({"lower": edges[:-1], "upper": edges[1:], "futures": futures})
