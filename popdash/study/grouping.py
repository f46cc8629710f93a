"""Sums within groups, for work that is repeated in every year, where a pandas groupby costs more than the sum."""

import numpy as np


def group_sums(values: np.ndarray, groups: np.ndarray) -> np.ndarray:
    """For each value, the sum of its group, without NaN. Groups are numbered from 0."""
    return np.bincount(groups, np.where(np.isnan(values), 0, values))[groups]
