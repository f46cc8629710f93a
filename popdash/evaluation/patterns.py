"""What errors go with: size, past growth and migration."""

import numpy as np
import pandas as pd

from popdash.dataset import Areas, Dataset
from popdash.evaluation.measures import share_within

SIZE_LIMITS = (5_000, 10_000, 20_000, 50_000, 100_000, 500_000)
HISTOGRAM_EDGES = np.arange(-30, 30.1, 2.5)
# Jardim's classes (2003, Table 6), with Wilson and Rowe's large errors taken apart.
CLASS_LIMITS = (5, 10, 20)
BY_SIZE = {
    "mape": lambda error: error.abs().mean(),
    "mpe": lambda error: error.mean(),
    "within_10": lambda error: share_within(error, 10),
}


def net_migrants(dataset: Dataset, areas: Areas, codes: pd.Index, until: int) -> pd.Series:
    """Arrivals less departures in the latest table, up to `until`, that has these areas. NaN if none does."""
    flows = dataset.migration[dataset.migration["year"] <= until]
    arrived, left = (
        areas.sum(flows.assign(code=flows[side])).loc[codes] for side in ("destination", "origin")
    )
    net = arrived.sub(left, fill_value=0).dropna(axis="columns", how="all")
    return net.iloc[:, -1] if len(net.columns) else pd.Series(np.nan, codes)


def size_classes(people: pd.Series) -> pd.Series:
    """Each area's size class, as its lower limit."""
    classes = np.array([0, *SIZE_LIMITS])[np.searchsorted(SIZE_LIMITS, people, side="right")]
    return pd.Series(classes, people.index)


def errors_by_size(errors: pd.DataFrame, people: pd.Series, measure: str = "mape") -> pd.DataFrame:
    """One of BY_SIZE for each method in each size class that has `areas`, by the class's lower limit."""
    grouped = errors.groupby(size_classes(people).to_numpy())
    return grouped.agg(BY_SIZE[measure]).assign(areas=grouped.size())


def error_classes(errors: pd.DataFrame) -> pd.DataFrame:
    """Areas by method in each class of error, from `lower` to `upper`; the outer ones are open, with NaN.

    An error on a limit goes to the class nearer zero, and zero itself to the one above it.
    """
    limits = [np.nan, *(-limit for limit in reversed(CLASS_LIMITS)), 0, *CLASS_LIMITS, np.nan]
    middle, counts = len(CLASS_LIMITS), {}
    for name, column in errors.items():
        error = column.dropna().to_numpy()
        steps = np.searchsorted(CLASS_LIMITS, np.abs(error))
        place = np.where(error < 0, middle - steps, middle + 1 + steps)
        counts[name] = np.bincount(place, minlength=len(limits) - 1)
    return pd.DataFrame({"lower": limits[:-1], "upper": limits[1:], **counts})


def histogram_bins(error: pd.Series) -> pd.Series:
    """Each area's bin, as its lower edge. The outer bins take everything beyond them."""
    known = error.dropna()
    return pd.Series(
        HISTOGRAM_EDGES[np.searchsorted(HISTOGRAM_EDGES[1:-1], known, side="right")], known.index
    )


def error_histogram(errors: pd.DataFrame) -> pd.DataFrame:
    """Areas per bin and method, by the bin's lower edge."""
    edges = HISTOGRAM_EDGES[:-1]
    counts = {
        name: histogram_bins(errors[name]).value_counts().reindex(edges, fill_value=0) for name in errors
    }
    return pd.DataFrame(counts, edges)
