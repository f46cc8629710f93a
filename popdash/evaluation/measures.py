"""Measures of error over a set of areas. Percentages run from 0 to 100."""

import numpy as np
import pandas as pd

# Errors whose standard deviation is under this, in points, differ only by rounding.
NO_SCATTER = 1e-9


def relative_error(estimate: pd.Series, observed: pd.Series) -> pd.Series:
    return 100 * (estimate - observed) / observed


def rank_correlation(one: pd.Series, other: pd.Series) -> float:
    """Spearman's coefficient over the areas that have both; NaN if either is constant."""
    pairs = np.array([values.to_numpy("float64") for values in one.align(other, join="inner")]).round(9)
    both = ~np.isnan(pairs).any(axis=0)
    ranks = [pd.Series(values[both]).rank().to_numpy() for values in pairs]
    if both.sum() < 2 or not all(np.ptp(rank) for rank in ranks):
        return float("nan")
    return float(np.corrcoef(*ranks)[0, 1])


def measure(estimate: pd.Series, observed: pd.Series, larger: pd.Series) -> dict[str, float]:
    """Every measure that needs only the two populations and each area's larger area."""
    gap, error = estimate - observed, relative_error(estimate, observed)
    rmse = np.sqrt((gap**2).mean())
    rescaled = (
        estimate * observed.groupby(larger).transform("sum") / estimate.groupby(larger).transform("sum")
    )
    ranked_alike = estimate.rank().equals(observed.rank())
    return {
        "areas": len(error),
        "mape": error.abs().mean(),
        "medape": error.abs().median(),
        "mpe": error.mean(),
        "rmse": rmse,
        "rmspe": np.sqrt((error**2).mean()),
        "rms_pct_total": 100 * rmse / observed.sum(),
        "distribution_error": 50 * (estimate / estimate.sum() - observed / observed.sum()).abs().sum(),
        "absolute_error": 100 * gap.abs().sum() / observed.sum(),
        "rank_error": 0.0 if ranked_alike else 100 * (1 - rank_correlation(estimate, observed)),
        "rop": (observed / estimate.where(estimate != 0)).mean(),
        "below_5": int((error < -5).sum()),
        "above_5": int((error > 5).sum()),
        "below_10": int((error < -10).sum()),
        "above_10": int((error > 10).sum()),
        "total_gap": 100 * gap.sum() / observed.sum(),
        "mape_rescaled": relative_error(rescaled, observed).abs().mean(),
        **_scatter(error),
    }


def _scatter(error: pd.Series) -> dict[str, float]:
    """Jardim's summary of the errors (2003, Tables 6 and A4.1), and Wilson and Rowe's class of large ones."""
    deviation = error.std()
    return {
        "sd_error": deviation,
        "max_error": error.max(),
        "min_error": error.min(),
        "error_span": error.max() - error.min(),
        "bias_over_sd": abs(error.mean()) / deviation if deviation > NO_SCATTER else float("nan"),
        "within_5": share_within(error, 5),
        "within_10": share_within(error, 10),
        "below_20": int((error < -20).sum()),
        "above_20": int((error > 20).sum()),
    }


def share_within(error: pd.Series, limit: float) -> float:
    """The areas that err by no more than the limit, in percent of those that have an error."""
    return 100 * (error.dropna().abs() <= limit).mean()
