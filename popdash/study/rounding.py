"""Whole people that add up."""

import numpy as np


def whole_people(values: np.ndarray) -> np.ndarray:
    """Round so that the sum is the rounded sum: down, then up for the largest remainders. NaN stays."""
    exact = values.round(6)  # so that a whole number spoilt by arithmetic is whole again
    floor = np.floor(exact)
    spare = int(np.floor(np.nansum(exact) + 0.5) - np.nansum(floor))
    floor[np.argsort(floor - exact, kind="stable")[:spare]] += 1
    return floor
