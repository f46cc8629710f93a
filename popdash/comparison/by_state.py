"""A back-test over all states, seen state by state."""

import time
from contextlib import suppress
from dataclasses import dataclass

import pandas as pd

from popdash.cache import Shared, cached_property, kept
from popdash.comparison.result import Comparison
from popdash.errors import CannotRun
from popdash.study import Case
from popdash.study.ranges import find_ranges

OFFICIAL = "official"
# Errors closer than this, in points, are a tie. Two methods may be the same thing but for rounding.
TIE = 1e-6


@dataclass(frozen=True, eq=False)
class ByState(Shared):
    """A state with one area gets its total from every method, so it is in none of these."""

    comparison: Comparison

    @cached_property
    def areas(self) -> pd.Series:
        counts = self.comparison.frame.areas["state"].value_counts().sort_index()
        return counts[counts > 1]

    @cached_property
    def mape(self) -> pd.DataFrame:
        """States by methods, the best method overall first. NaN where one could not run."""
        comparison = self.comparison
        by_state = comparison.errors.abs().groupby(comparison.frame.areas["state"]).mean()
        return by_state.loc[self.areas.index, comparison.ranking].dropna(how="all")

    @cached_property
    def best(self) -> pd.Series:
        """Each state's best method. A tie goes to the one that is better overall."""
        return self.mape.le(self.mape.min(axis="columns") + TIE, axis="index").idxmax(axis="columns")

    @cached_property
    def wins(self) -> pd.Series:
        return self.best.value_counts().reindex(self.mape.columns, fill_value=0)

    def ahead_of(self, other: str = OFFICIAL) -> pd.Series:
        """In how many states each method erred less than `other`. NaN for itself, or without it."""
        if other not in self.mape:
            return pd.Series(float("nan"), self.mape.columns)
        ahead = self.mape.lt(self.mape[other] - TIE, axis="index").sum()
        return ahead.where(ahead.index != other)


def advance(comparison: Comparison, seconds: float) -> int:
    """Compute the methods and their ranges, one by one, for about this long. Gives how many are done.

    It does at least one, and the results are cached, so calling it again and again shows progress.
    """
    done, methods = _done(comparison.case), comparison.study.methods or ()
    deadline = time.monotonic() + seconds
    for name in methods:
        if name not in done:
            with suppress(CannotRun):
                find_ranges(comparison.case, name)
            done.add(name)
            if time.monotonic() > deadline:
                break
    return len(done.intersection(methods))


@kept()
def _done(case: Case) -> set[str]:
    return set()
