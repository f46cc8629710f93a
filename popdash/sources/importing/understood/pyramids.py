"""Whole pyramids: a figure for every group, with the people of unknown age or sex spread over the others."""

import numpy as np
import pandas as pd

from popdash.i18n import msg
from popdash.sources.importing.checked.ledger import NO_VALUE
from popdash.sources.importing.understood.sums import one_row_each
from popdash.sources.importing.understood.tables import Job

UNSTATED_AGE, UNSTATED_SEX = -1, "?"
_PYRAMID = ["code", "year", "sex"]


def whole_pyramids(sums: pd.DataFrame, job: Job) -> pd.DataFrame:
    """A long list leaves out the groups with nobody in them, and a pivot table leaves them empty. A group that is
    withheld spoils its pyramid."""
    stated = (sums["age"] != UNSTATED_AGE) & (sums["sex"] != UNSTATED_SEX)
    pyramid = [sums[name] for name in _PYRAMID]
    spoilt = (sums["value"].isna() & ~sums["empty"] & stated).groupby(pyramid).transform("any")
    job.report.leave_out_rows(msg("some ages are missing"), sums[spoilt & sums["value"].notna()])
    sums = job.report.keep(sums, ~spoilt, NO_VALUE)
    rows = one_row_each(sums.assign(first=sums["first"] & stated[sums.index]), job)[
        [*_PYRAMID, "age", "value"]
    ]
    unstated = sums[sums["first"] & ~stated[sums.index] & (sums["value"] > 0)]
    full = rows[_PYRAMID].drop_duplicates().merge(rows[["year", "age"]].drop_duplicates()).merge(rows, "left")
    if absent := int(full["value"].isna().sum()):
        job.report.warn(msg("{n:,d} age {n:group has|groups have} no row, and count as zero.", n=absent))
    if full["sex"].nunique() == 1:
        job.report.warn(msg("The file has one sex only. Import the other as well."))
    full = full.fillna({"value": 0})
    return _with_unstated(full, unstated, job) if len(unstated) else full


def _with_unstated(rows: pd.DataFrame, unstated: pd.DataFrame, job: Job) -> pd.DataFrame:
    """Each goes to the groups that agree with what is known of it, in proportion to their people."""
    ageless, sexless = unstated["age"] == UNSTATED_AGE, unstated["sex"] == UNSTATED_SEX
    spread = rows["value"].copy()
    for which, within in (
        (ageless & ~sexless, _PYRAMID),
        (sexless & ~ageless, ["code", "year", "age"]),
        (ageless & sexless, ["code", "year"]),
    ):
        extra = rows[within].merge(unstated.loc[which, [*within, "value"]], "left")["value"].fillna(0)
        group = rows.groupby(within).ngroup()
        shares = (rows["value"] / rows["value"].groupby(group).transform("sum")).fillna(0)
        spread += _in_whole_people(extra * shares, group)
    placed = spread.sum() - rows["value"].sum()
    if placed:
        text = msg(
            "{n:,.0f} people of unknown age or sex are spread over the groups, in proportion.", n=placed
        )
        job.report.warn(text)
    if (lost := unstated["value"].sum() - placed) >= 1:
        job.report.warn(
            msg("{n:,.0f} people of unknown age or sex have no group to join, and are left out.", n=lost)
        )
    return rows.assign(value=spread)


def _in_whole_people(people: pd.Series, group: pd.Series) -> pd.Series:
    """Round by largest remainders, which keeps each group's sum."""
    whole = np.floor(people + 1e-9)
    remainder = people - whole
    spare = remainder.groupby(group).transform("sum").round()
    return whole + (remainder.groupby(group).rank(method="first", ascending=False) <= spare)
