"""Which projection of a state counts, where the dataset has several."""

import pandas as pd

from popdash.cache import kept
from popdash.dataset.model import Dataset, made_before, revision_year


def _latest(rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows[rows["value"] > 0]
    ordered = rows.assign(made=revision_year(rows["source"])).sort_values(["made", "source"])
    return ordered.drop_duplicates(["state", "year"], keep="last")


@kept()
def latest_projections(dataset: Dataset) -> pd.DataFrame:
    """One row per state and year, from its latest projection.

    A total whose source names no year is the user's own, and comes before any.
    """
    return _latest(dataset.state_totals)


@kept(8)
def projection_by_state(dataset: Dataset, before: int | None = None) -> dict[str, dict[int, float]]:
    """Each state's people by year, in the latest projection or the latest made `before` a year."""
    rows = (
        latest_projections(dataset) if before is None else _latest(made_before(dataset.state_totals, before))
    )
    people: dict[str, dict[int, float]] = {}
    for state, year, value in zip(*(rows[name].tolist() for name in ("state", "year", "value")), strict=True):
        people.setdefault(state, {})[year] = float(value)
    return people
