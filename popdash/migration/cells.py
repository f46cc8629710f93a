"""The matrices' cells as a whole: Muniz's Table 2 and Annex 2."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from popdash.methods.multiregional.matrix import GrowthMatrix
from popdash.methods.multiregional.transition import Transition

DIAGONAL, FLOWS = "diagonal", "flows"
STATISTICS = {"cells": "size", "mean": "mean", "sd": "std", "median": "median", "max": "max", "min": "min"}


def summary(matrices: Mapping[int, GrowthMatrix]) -> pd.DataFrame:
    """By `part` and `year`. As in the paper, flows of zero are left out, and `filled` is in percent of all cells."""
    rows = []
    for part in (DIAGONAL, FLOWS):
        for year, matrix in sorted(matrices.items()):
            values = pd.Series(matrix.diagonal if part == DIAGONAL else matrix.moves.data)
            filled = 100 * len(values) / len(matrix.codes) ** 2 if part == FLOWS else np.nan
            rows.append((part, year, *values.agg(list(STATISTICS.values())), filled))
    return pd.DataFrame(rows, columns=["part", "year", *STATISTICS, "filled"]).astype({"cells": "int64"})


def pairs(change: Transition) -> pd.DataFrame:
    """Each area's diagonal, and each route with migrants at the later census, `earlier` and `later`."""
    earlier, later = change.earlier, change.later
    diagonal = {
        "origin": later.areas,
        "destination": later.areas,
        "earlier": earlier.diagonal[: later.size],
        "later": later.diagonal[: later.size],
    }
    flows = {
        "origin": later.codes[later.origins],
        "destination": later.codes[later.destinations],
        "earlier": change.before,
        "later": later.moves.data,
    }
    parts = [pd.DataFrame(diagonal).assign(part=DIAGONAL), pd.DataFrame(flows).assign(part=FLOWS)]
    return pd.concat(parts, ignore_index=True)


def lines(paired: pd.DataFrame) -> pd.DataFrame:
    """By `part`: Pearson's `r`, and the `intercept` and `slope` of least squares. Constant cells have none."""
    rows = {}
    for part, cells in paired.groupby("part"):
        earlier, later = cells["earlier"], cells["later"]
        if min(np.ptp(earlier), np.ptp(later)) > 1e-9:
            slope = earlier.cov(later) / earlier.var()
            rows[part] = (earlier.corr(later), later.mean() - slope * earlier.mean(), slope)
    return pd.DataFrame(rows.values(), pd.Index(rows, name="part"), ["r", "intercept", "slope"])
