"""How the forecasts and their ranges did against a census."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from popdash.cache import Shared, kept
from popdash.errors import CannotRun
from popdash.evaluation.measures import measure, relative_error
from popdash.i18n import Message
from popdash.methods.multiregional.draws import ALL_DRAWS, LEVELS
from popdash.methods.multiregional.forecasts import COMMON, NOISE
from popdash.migration.futures import BAYESIAN, MONTE_CARLO, PLAIN, forecast, larger_area
from popdash.study import Frame

FORMS = [(PLAIN, ""), *((MONTE_CARLO, rule) for rule in NOISE.choices), (BAYESIAN, ""), (BAYESIAN, COMMON)]
ERRORS = [
    *("method", "noise", "areas", "mape", "mape_rescaled", "mpe", "rop", "total_gap"),
    *("sd_error", "sd_absolute_error", "sd_rop", "total"),
]
RANGES = ["method", "noise", "level", "coverage", "width", "score"]


def interval_score(lower: pd.Series, upper: pd.Series, observed: pd.Series, level: int) -> float:
    """Width plus a penalty for each miss, in percent of the census (Gneiting and Raftery, 2007).

    Less is better, and a range cannot lower it by being wider or narrower than it should be.
    """
    missed = (lower - observed).clip(lower=0) + (observed - upper).clip(lower=0)
    return float(100 * ((upper - lower + 2 / (1 - level / 100) * missed) / observed).mean())


@dataclass(frozen=True, eq=False, repr=False)
class BackTest(Shared):
    """The forecasts, unscaled, against a census that they did not see.

    `errors` has a row for each of the paper's methods and noise rules, and `ranges` one for each of their
    levels too. `forms` is `ranges` with the common shock as well, and whether each range `held_total`.
    """

    base: tuple[int, int]
    target: int
    errors: pd.DataFrame
    forms: pd.DataFrame
    failures: Mapping[str, Message]

    @property
    def ranges(self) -> pd.DataFrame:
        return self.forms.loc[self.forms["noise"] != COMMON, RANGES].reset_index(drop=True)

    def by_noise(self, level: int) -> pd.DataFrame:
        """The Monte Carlo rows of `ranges` at one level, by noise rule. Empty if it did not run."""
        rows = self.ranges[(self.ranges["method"] == MONTE_CARLO) & (self.ranges["level"] == level)]
        return rows.set_index("noise")


@kept(2)
def back_test(frame: Frame, draws: int) -> BackTest:
    """Judge every forecast, under each noise rule, on the census that a frame holds out."""
    evidence, observed, larger = frame.records.at(*frame.reading.held_out), frame.observed, larger_area(frame)
    errors, ranges, failures = [], [], {}
    for method, noise in FORMS:
        try:
            figures = forecast(evidence, larger, method, noise, draws).loc[evidence.target_year]
        except CannotRun as error:
            if noise != COMMON:
                failures[method] = error.message
            continue
        areas = figures.loc[frame.codes]
        if noise != COMMON:
            errors.append(
                {"method": method, "noise": noise, **_errors(areas["estimate"], observed, frame.larger)}
            )
        for level in LEVELS if method != PLAIN else ():
            lower, upper = figures.loc[larger, [f"lower_{level}", f"upper_{level}"]]
            ranges.append(
                (method, noise, level, *_judge(areas, observed, level), lower <= observed.sum() <= upper)
            )
    return BackTest(
        (evidence.first_year, evidence.last_year),
        evidence.target_year,
        pd.DataFrame(errors, columns=ERRORS),
        pd.DataFrame(ranges, columns=[*RANGES, "held_total"]),
        failures,
    )


def _errors(estimate: pd.Series, observed: pd.Series, larger: pd.Series) -> dict[str, float]:
    """The usual measures, and the rest of the paper's Table 5."""
    return measure(estimate, observed, larger) | {
        "sd_absolute_error": relative_error(estimate, observed).abs().std(),
        "sd_rop": (observed / estimate.where(estimate != 0)).std(),
        "total": estimate.sum(),
    }


def _judge(figures: pd.DataFrame, observed: pd.Series, level: int) -> tuple[float, float, float]:
    lower, upper = figures[f"lower_{level}"], figures[f"upper_{level}"]
    return (
        100 * observed.between(lower, upper).mean(),
        100 * ((upper - lower) / figures["estimate"]).mean(),
        np.nan if level == ALL_DRAWS else interval_score(lower, upper, observed, level),
    )


def every_period(tests: Iterable[BackTest]) -> pd.DataFrame:
    """The tests' `forms` in one table, under the `first` and `last` base year and the `target`."""
    columns = ["first", "last", "target", *RANGES, "held_total"]
    rows = [(*test.base, test.target, *row) for test in tests for row in test.forms.itertuples(index=False)]
    return pd.DataFrame(rows, columns=columns)
