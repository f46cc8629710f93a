"""What errors go with: size, past growth and migration."""

import numpy as np
import pandas as pd

from popdash.dataset import Areas, Dataset

SIZE_LIMITS = (5_000, 10_000, 20_000, 50_000, 100_000, 500_000)
HISTOGRAM_EDGES = np.arange(-30, 30.1, 2.5)


def net_migrants(dataset: Dataset, areas: Areas, codes: pd.Index, until: int) -> pd.Series:
    """Arrivals less departures in the latest table, up to `until`, that has these areas. NaN if none does."""
    flows = dataset.migration[dataset.migration["year"] <= until]
    arrived, left = (
        areas.sum(flows.assign(code=flows[side])).loc[codes] for side in ("destination", "origin")
    )
    net = arrived.sub(left, fill_value=0).dropna(axis="columns", how="all")
    return net.iloc[:, -1] if len(net.columns) else pd.Series(np.nan, codes)


def errors_by_size(errors: pd.DataFrame, people: pd.Series) -> pd.DataFrame:
    """Each method's MAPE in each size class that has areas, with the class's `areas`, by its lower limit."""
    classes = np.array([0, *SIZE_LIMITS])[np.searchsorted(SIZE_LIMITS, people, side="right")]
    grouped = errors.abs().groupby(classes)
    return grouped.mean().assign(areas=grouped.size())


def error_histogram(errors: pd.DataFrame) -> pd.DataFrame:
    """Areas per bin and method, by the bin's lower edge. The outer bins take everything beyond them."""
    edges = HISTOGRAM_EDGES
    counts = {
        name: np.histogram(errors[name].dropna().clip(edges[0], edges[-1]), edges)[0] for name in errors
    }
    return pd.DataFrame(counts, edges[:-1])
