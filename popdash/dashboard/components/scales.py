"""Colour scales for maps. The colours are ColorBrewer's (Cynthia Brewer) and, for clusters, GeoDa's."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from popdash.dashboard.components.blocks import Text
from popdash.i18n import msg, number, tr

BLUE_RED = ("#2166ac", "#67a9cf", "#d1e5f0", "#f4f4f2", "#fddbc7", "#ef8a62", "#b2182b")
BROWN_GREEN = ("#8c510a", "#d8b365", "#f6e8c3", "#f4f4f2", "#c7eae5", "#5ab4ac", "#01665e")
BLUES = ("#ffffd9", "#edf8b1", "#c7e9b4", "#7fcdbb", "#41b6c4", "#1d91c0", "#225ea8")
NO_DATA = -1

CLUSTER_COLOURS = {
    "high-high": "#ff0000",
    "low-low": "#0000ff",
    "high-low": "#f4ada8",
    "low-high": "#a7adf9",
    "not-significant": "#e6e6e6",
    "no-neighbour": "#464646",
}
CLUSTER_TITLES = {
    "high-high": msg("High among high"),
    "low-low": msg("Low among low"),
    "high-low": msg("High among low"),
    "low-high": msg("Low among high"),
    "not-significant": msg("Not significant"),
    "no-neighbour": msg("No neighbour"),
}


@dataclass(frozen=True)
class Scale:
    """Classes by `breaks` between numbers, or by `keys` for categories."""

    colours: Sequence[str]
    labels: Sequence[Text]
    breaks: Sequence[float] = ()
    keys: Sequence[str] = ()

    def classify(self, values: pd.Series) -> np.ndarray:
        if self.keys:
            return pd.Index(self.keys).get_indexer(values)
        numbers = values.to_numpy("float64")
        return np.where(np.isnan(numbers), NO_DATA, np.searchsorted(self.breaks, numbers))


def stepped(
    breaks: Sequence[float], colours: Sequence[str] = BLUES, *, digits: int = 0, unit: str = ""
) -> Scale:
    """One class more than there are breaks, with colours spread over the palette."""
    texts = [number(value, f",.{digits}f").replace("-", "−") + unit for value in breaks]
    if not texts:
        return Scale([colours[len(colours) // 2]], [tr("All areas")])
    between = [tr("{low} to {high}", low=low, high=high) for low, high in pairwise(texts)]
    labels = [tr("up to {value}", value=texts[0]), *between, tr("over {value}", value=texts[-1])]
    picked = np.linspace(0, len(colours) - 1, len(labels)).round().astype(int)
    return Scale([colours[i] for i in picked], labels, breaks=breaks)


def diverging(
    steps: Sequence[float], colours: Sequence[str] = BROWN_GREEN, *, digits: int = 0, unit: str = "%"
) -> Scale:
    """Centred on zero, with the same breaks (at most three) on both sides."""
    return stepped([*(-step for step in reversed(steps)), *steps], colours, digits=digits, unit=unit)


def quantiles(values: pd.Series, *, digits: int = 0, unit: str = "") -> Scale:
    """About as many areas in each of five classes."""
    breaks = values.quantile([0.2, 0.4, 0.6, 0.8]).dropna().round(digits).unique()
    return stepped(breaks.tolist(), digits=digits, unit=unit)


def error_scale() -> Scale:
    return diverging((5, 10, 20), BLUE_RED)


def cluster_scale(titles: Sequence[Text] = tuple(CLUSTER_TITLES.values())) -> Scale:
    return Scale(list(CLUSTER_COLOURS.values()), titles, keys=list(CLUSTER_COLOURS))
