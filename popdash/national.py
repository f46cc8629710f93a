"""A back-test over all states, seen state by state."""

import time
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from popdash.cache import Memo
from popdash.comparison import Comparison
from popdash.errors import CannotRun
from popdash.setting import Setting
from popdash.uncertainty import find_ranges

OFFICIAL = "official"
# Errors closer than this, in points, are a tie. Two methods may be the same thing but for rounding.
TIE = 1e-6


@dataclass(frozen=True, eq=False)
class ByState:
    """A state with one area gets its total from every method, so it is in none of these."""

    comparison: Comparison

    @cached_property
    def areas(self) -> pd.Series:
        counts = self.comparison.setting.areas["state"].value_counts().sort_index()
        return counts[counts > 1]

    @cached_property
    def mape(self) -> pd.DataFrame:
        """States by methods, the best method overall first. NaN where one could not run."""
        comparison = self.comparison
        by_state = comparison.errors.abs().groupby(comparison.setting.areas["state"]).mean()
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


def advance(setting: Setting, seconds: float) -> int:
    """Compute the study's methods and their ranges, one by one, for about this long. Gives how many are done.

    It does at least one, and the results are cached, so calling it again and again shows progress.
    """
    jobs = setting.dataset.memo("national jobs", lambda: Memo(16))
    study = setting.study
    done: set[str] = jobs((replace(study, methods=None), *study.options.items()), set)
    deadline = time.monotonic() + seconds
    for name in study.methods or ():
        if name not in done:
            with suppress(CannotRun):
                find_ranges(setting, name)
            done.add(name)
            if time.monotonic() > deadline:
                break
    return len(done.intersection(study.methods or ()))
