"""A comparison as a map layer."""

import pandas as pd

from popdash.comparison.result import Comparison
from popdash.dataset.geopackage import geopackage

OF_A_METHOD = ["estimate", "lower", "upper", "error_pct", "cluster"]


def comparison_geopackage(comparison: Comparison) -> bytes:
    """One feature for each area, with its counts and each method's figures, such as `shift_share_error_pct`.

    Raises DatasetError if the dataset has no borders.
    """
    frame = comparison.frame
    counts = {
        f"counted_{year}": frame.areas[end] for year, end in zip(frame.base, ("first", "last"), strict=True)
    }
    people = pd.DataFrame(counts).assign(observed=comparison.observed).round().astype("Int64")
    parts = [frame.areas[["name", "state"]].assign(year=comparison.case.year), people]
    for name, rows in comparison.estimates.set_index("code").groupby("method", sort=False):
        figures = rows[OF_A_METHOD].assign(
            cluster=rows["cluster"].where(rows["cluster"] != ""),
            basis=rows["basis"].where(rows["basis"] != name),
        )
        parts.append(figures.add_prefix(f"{name}_".replace("-", "_")))
    return geopackage(frame.dataset, frame.records.areas.membership, pd.concat(parts, axis="columns"))
