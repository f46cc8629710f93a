"""Some of a comparison's areas: the groups that they can be picked by, and the measures over them."""

import numpy as np
import pandas as pd

from popdash.comparison.result import Comparison
from popdash.dataset import study_areas
from popdash.evaluation.spatial import autocorrelation


def regions(comparison: Comparison, level: str) -> pd.DataFrame:
    """The `code`, `name` and `state` of each area's region. A joined area goes with the one that names it."""
    frame = comparison.frame
    coarser = study_areas(frame.dataset, level, frame.base[0])
    membership = frame.records.areas.membership
    region = coarser.membership.reindex(membership.index)
    if frame.level != frame.dataset.settings.level:
        region = region.groupby(membership).first()
    region = region.reindex(frame.codes).dropna()
    return coarser.table.loc[region, ["name", "state"]].reset_index(names="code").set_axis(region.index)


def measures_among(comparison: Comparison, codes: pd.Index) -> pd.DataFrame:
    """`error_measures` over these areas alone, for the methods that ran in any of them, by MAPE.

    Nothing is estimated again, so there is no `r2`. Moran's I takes only the neighbours among them,
    and is NaN unless most have one: on a few links it can be anything.
    """
    rows = {
        name: comparison.measure_of(name, codes) | _moran(comparison, name, codes)
        for name, run in comparison.runs.items()
        if run.values.index.isin(codes).any()
    }
    table = pd.DataFrame(rows.values(), pd.Index(rows, name="method"), comparison.error_measures.columns)
    return table.drop(columns="r2").sort_values(["areas", "mape"], ascending=[False, True], kind="stable")


def _moran(comparison: Comparison, name: str, codes: pd.Index) -> dict[str, float]:
    from libpysal.weights import w_subset

    whole = comparison.spatial.get(name)
    if whole is not None and len(places := np.flatnonzero(whole.values.index.isin(codes))):
        weights = w_subset(whole.weights, places.tolist(), silence_warnings=True)
        weights.transform = "r"
        connected = 2 * len(weights.islands) < weights.n
        if connected and (part := autocorrelation(whole.values.iloc[places], weights)):
            return {"moran_i": part.i, "moran_p": part.p}
    return {"moran_i": np.nan, "moran_p": np.nan}
