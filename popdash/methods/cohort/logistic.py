"""The logistic path that both fertility and life expectancy follow (Jardim, 3.1.2.1 and 3.1.3.1)."""

import numpy as np

Point = tuple[float, float]  # a year and a level


def logit(level: float, floor: float, ceiling: float) -> float:
    return float(np.log((ceiling - level) / (level - floor)))


def from_point(years: np.ndarray, start: Point, pace: float, floor: float, ceiling: float) -> np.ndarray:
    """floor + (ceiling - floor) / (1 + exp(a + b t)) through one point, where b is the pace."""
    exponent = logit(start[1], floor, ceiling) + pace * (years - start[0])
    return floor + (ceiling - floor) / (1 + np.exp(np.clip(exponent, -50, 50)))


def pace_between(start: Point, end: Point, floor: float, ceiling: float) -> float:
    return (logit(end[1], floor, ceiling) - logit(start[1], floor, ceiling)) / (end[0] - start[0])


def through(years: np.ndarray, start: Point, end: Point, floor: float, ceiling: float) -> np.ndarray:
    """The logistic between two asymptotes that passes through two points."""
    return from_point(years, start, pace_between(start, end, floor, ceiling), floor, ceiling)
