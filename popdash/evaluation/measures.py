"""Measures of error over a set of areas. Percentages run from 0 to 100."""

import numpy as np
import pandas as pd


def relative_error(estimate: pd.Series, observed: pd.Series) -> pd.Series:
    return 100 * (estimate - observed) / observed


def rank_correlation(one: pd.Series, other: pd.Series) -> float:
    """Spearman's coefficient over the areas that have both; NaN if either is constant."""
    both = one.notna() & other.notna()
    ranks = [values[both].round(9).rank().to_numpy() for values in (one, other)]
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
    }
