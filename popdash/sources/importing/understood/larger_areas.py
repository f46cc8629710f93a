"""Rows that are matched to an area, and yet hold a larger one: a state, a region, or a subtotal of one's own."""

import re

import numpy as np
import pandas as pd

from popdash.i18n import msg, some
from popdash.sources.importing.matched.matching import REASONS
from popdash.sources.importing.understood.cells import categories
from popdash.sources.importing.understood.overlaps import beyond_chance
from popdash.sources.importing.understood.tables import Job
from popdash.text import fold

_GROUP_NAME = re.compile(
    r"\b(\w*regi\w+|zonas?|zone|distritos?|district|subprefeitura|setor|grupo|area|ra|rpa|ap)\b"
)
_MOST_ROWS, _MOST_MEMBERS = 20_000, 500


def without_larger_areas(cells: pd.DataFrame, key: list[str], job: Job) -> pd.DataFrame:
    return _without_regions(_without_state_totals(cells, key, job), key, job)


def without_subtotals(cells: pd.DataFrame, new: bool, job: Job) -> pd.DataFrame:
    """Leave out each row that is the sum of the rows right under it, or right above it.

    In a `new` list of areas any row may be one. Otherwise only a row may that shares its area with another, as a
    region does with the town that it is named after.
    """
    if not new and not cells["by_name"].any():
        return cells
    within = [
        "sheet",
        "year",
        "when",
        "series",
        *(c for c in categories(cells) if _varies_within_area(cells, c)),
    ]
    if not new:
        within = [name for name in within if name not in categories(cells)]
    turn = cells.groupby([*within, "code"], observed=True).cumcount()
    if turn.max() > 1 or not (new or turn.any()):
        return cells
    which = cells.assign(turn=turn).groupby(["code", "turn"], sort=False).ngroup()
    if which.max() > _MOST_ROWS:
        return cells
    table = (
        cells["value"]
        .groupby([which, cells.groupby(within, observed=True).ngroup()])
        .sum()
        .unstack(fill_value=0)
    )
    rows = cells[["code", "label"]].groupby(which).first()
    twice = rows["code"].duplicated(keep=False).to_numpy()
    named = twice | np.array([new and bool(_GROUP_NAME.search(fold(label))) for label in rows["label"]])
    values, possible = table.to_numpy()[:, :50], twice | new
    under = _subtotals(values, possible, named)
    above = [len(rows) - 1 - at for at in _subtotals(values[::-1], possible[::-1], named[::-1])]
    sums = which.isin(max(under, above, key=len))
    if sums.any():
        names = some(cells.loc[sums, "label"].unique(), 20)
        job.report.warn(
            msg("Taken for subtotals, since each is the sum of the rows beside it: {names}.", names=names)
        )
        job.report.leave_out_rows(REASONS["total"], cells[sums])
    return cells[~sums]


def _subtotals(values: np.ndarray, possible: np.ndarray, named: np.ndarray) -> list[int]:
    """The rows that sum the rows after them. One figure can be such a sum by chance, so more must speak for it:
    the row's name, its other columns, or that the sums between them take in every row."""
    sure, unsure = (
        _sums_of_following(values, possible, named, bold=False),
        _sums_of_following(values, possible, named, bold=True),
    )
    covered = sum(members + 1 for members in unsure.values()) >= len(values)
    return list(unsure if covered and len(unsure) > 1 and beyond_chance(values[list(unsure)]) else sure)


def _sums_of_following(
    values: np.ndarray, possible: np.ndarray, named: np.ndarray, *, bold: bool
) -> dict[int, int]:
    """Each such row, with its number of members. From the bottom up, so that inner subtotals are gone first."""
    subtotals: dict[int, int] = {}
    leaves: list[int] = []
    for at in reversed(range(len(values))):
        whole, members = values[at], 0
        if possible[at] and whole.any() and leaves:
            sums = values[leaves[: -_MOST_MEMBERS - 1 : -1]].cumsum(axis=0)
            equal = np.flatnonzero(np.isclose(sums, whole, rtol=1e-6).all(axis=1))
            members = int(equal[0]) + 1 if len(equal) else 0
        several_columns = np.count_nonzero(whole) > 1 and beyond_chance(whole)
        # A region of one area is known only by its name, which that area's is not like.
        alone = members == 1 and named[at] and not named[leaves[-1]] and whole.sum() >= 50
        if alone or (members > 1 and (named[at] or several_columns or bold)):
            subtotals[at] = members
        else:
            leaves.append(at)
    return subtotals if any(members > 1 for members in subtotals.values()) else {}


def _without_state_totals(cells: pd.DataFrame, key: list[str], job: Job) -> pd.DataFrame:
    """A row "São Paulo" may be the city or the state. It is the state if it holds all the other rows."""
    if not cells["statelike"].any():
        return cells
    within = [*(name for name in key if name != "code"), *categories(cells), "home"]
    within = [name for name in within if name in key or name == "home" or _varies_within_area(cells, name)]
    rows = cells.assign(home=cells["code"].map(job.places.state_of))
    groups = rows.groupby(within, observed=True)["value"]
    rest = groups.transform("sum") - rows["value"]
    twice = rows.duplicated([*within, "code"], keep=False)
    equal = np.isclose(rows["value"], rest, rtol=0.002) & (groups.transform("size") > 2)
    holds = (twice & (rows["value"] >= rest * 0.98)) | equal
    # One line is the same thing in every column, even where a column is all zeros.
    votes = holds[rows["statelike"] & (rest > 0)].groupby([rows["sheet"], rows["line"]], observed=True).mean()
    total = pd.MultiIndex.from_frame(rows[["sheet", "line"]]).isin(votes.index[votes > 0.5])
    job.report.leave_out_rows(REASONS["total"], rows[total])
    return cells[~total]


def _without_regions(cells: pd.DataFrame, key: list[str], job: Job) -> pd.DataFrame:
    """Under "Microrregiões e municípios", of the rows that share a name the smallest is the municipality."""
    rows = cells[cells["among_regions"]]
    if rows.empty:
        return cells
    within = [*key, *categories(rows)]
    rows = rows.assign(size=rows.groupby(["sheet", "line"], observed=True)["value"].transform("sum"))
    regions = rows[rows["size"] > rows.groupby(within, observed=True)["size"].transform("min")]
    job.report.leave_out_rows(REASONS["total"], regions)
    return cells.drop(regions.index)


def _varies_within_area(cells: pd.DataFrame, name: str) -> bool:
    plain = cells[~cells["statelike"]]
    return len(plain.drop_duplicates(["code", name])) > plain["code"].nunique()
