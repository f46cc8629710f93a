"""Every method on every period that a dataset allows."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import pandas as pd

from popdash.comparison import Comparison, compare
from popdash.dataset import Dataset
from popdash.errors import StudyError
from popdash.i18n import msg
from popdash.methods import registry
from popdash.study import ALL

BLEND = "blend"

Period = tuple[int, int, int]  # the two base years and the target


@dataclass(frozen=True, eq=False)
class Score:
    """One period. `mape` is by method; `partial` are the methods that could not run in every state."""

    period: Period
    areas: int
    mape: pd.Series
    partial: frozenset[str]
    coverage: float  # of the blend's 80% ranges
    width: float
    unfair: bool  # the official estimate knew a later enumeration than the other methods

    @property
    def ranked(self) -> pd.Series:
        """The MAPEs that can be ranked: those of the methods that ran on the same areas."""
        whole = self.mape.drop(list(self.partial))
        return whole if len(whole) else self.mape

    @property
    def best(self) -> str:
        return str(self.ranked.idxmin())

    @property
    def blend_place(self) -> int | None:
        """1 if no method errs less, to two decimals. None if the blend did not run."""
        if BLEND not in self.mape:
            return None
        rivals = self.ranked.drop(BLEND, errors="ignore").round(2)
        return 1 + int((rivals < round(self.mape[BLEND], 2)).sum())


def periods(dataset: Dataset) -> list[Period]:
    """Every two enumerations and a later one, the latest first."""
    triples = sorted(combinations(dataset.enumerations(), 3), key=lambda years: years[::-1], reverse=True)
    if not triples:
        raise StudyError(
            msg(
                "Testing a method takes three censuses or counts: two to learn from, and one to check "
                "against."
            )
        )
    return triples


def score(dataset: Dataset, period: Period, methods: Sequence[str] | None = None) -> Score | None:
    """None if no area has all three years, or no method can run."""
    _, last, target = period
    try:
        comparison = back_test(dataset, period, methods)
    except StudyError:
        return None
    if not comparison.runs:
        return None
    errors = comparison.errors
    ranged = comparison.range_measures(BLEND) if BLEND in comparison.runs else {}
    return Score(
        period,
        len(errors),
        errors.abs().mean(),
        frozenset(errors.columns[errors.isna().any()]),
        ranged.get("coverage", float("nan")),
        ranged.get("width", float("nan")),
        any(last < year < target for year in dataset.enumerations()),
    )


def methods_scored(scores: Sequence[Score]) -> list[str]:
    """Those that ran in some period: in the registry's order, then any others' projections."""
    ran = dict.fromkeys(name for scored in scores for name in scored.mape.index)
    return [name for name in dict.fromkeys([*registry(), *ran]) if name in ran]


def back_test(dataset: Dataset, period: Period, methods: Sequence[str] | None) -> Comparison:
    names = methods or tuple(registry())
    return compare(dataset, state=ALL, base=period[:2], target=period[2], methods=names, spatial=False)
