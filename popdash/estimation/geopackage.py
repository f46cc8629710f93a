"""An estimate, or its sums, as a map layer."""

import pandas as pd

from popdash.dataset.geopackage import geopackage
from popdash.estimation.result import Estimation
from popdash.estimation.sums import Sums

WHOLE = ("estimate", "lower", "upper", "pinned", "fpm_to_next", "fpm_to_previous", "fpm_payment_year")
EVERY_YEAR = ["estimate", "lower", "upper"]


def estimate_geopackage(estimation: Estimation, sums: Sums | None = None) -> bytes:
    """The last year's columns of estimates.csv, the growth, and in a series `estimate_2030` and so on.

    Raises DatasetError if the dataset has no borders.
    """
    figures = sums or estimation
    rows = figures.table.astype(dict.fromkeys(WHOLE, "Int64")).set_index("code")
    growth = figures.growth[["change", "rate"]].set_axis(["change_pct", "growth_pct_a_year"], axis="columns")
    parts = [rows[rows["year"] == estimation.year], growth]
    if len(years := estimation.plan.span) > 1:
        parts += [rows.loc[rows["year"] == year, EVERY_YEAR].add_suffix(f"_{year}") for year in years]
    table = pd.concat([part.reindex(parts[0].index) for part in parts], axis="columns")
    membership = sums.membership if sums else estimation.areas.index.to_series()
    return geopackage(estimation.dataset, membership, table)
