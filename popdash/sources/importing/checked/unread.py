"""Doubt a reading that finds far fewer areas than the file seems to hold."""

from collections.abc import Collection, Mapping

import pandas as pd

from popdash.dataset.states import STATE_OF_CODE
from popdash.i18n import msg, some
from popdash.sources.importing.understood.layout import Table
from popdash.sources.importing.understood.tables import Job

_FEWEST_LOST, _SHARE_LOST = 5, 0.25


def _is_far_fewer(read: int, lost: int) -> bool:
    return lost >= _FEWEST_LOST and lost >= _SHARE_LOST * (read + lost)


def review_matches(cells: pd.DataFrame, others: pd.DataFrame, job: Job) -> None:
    """Rows that found no area, while as many areas found no row. Districts listed under their towns are no loss."""
    places = job.places
    lost = others[(others["reason"] == "not found") & others["text"].str.contains("[1-9]")]
    undated = cells[cells["year"] == 0]
    if (lost.empty and undated.empty) or places.outside:
        return
    codes_read = pd.Series(cells.loc[cells["year"] > 0, "code"].unique())
    labels = pd.Series(
        [*lost["label"].unique(), *undated.loc[~undated["code"].isin(codes_read), "label"].unique()],
        dtype="str",
    )
    homes = labels.str.extract(r"\(([A-Z]{2})\)$")[0].fillna(labels.str[:2].map(STATE_OF_CODE)).fillna("")
    states = codes_read.map(places.state_of)
    for home, names in labels.groupby(homes.where(homes.isin(list(places.by_state)), "")):
        here = codes_read[states == home] if home else codes_read
        listed = sum(len(places.by_state[state]) for state in ([str(home)] if home else states.unique()))
        if _is_far_fewer(len(here), min(len(names), listed - len(here))):
            _doubt(len(here), names.tolist(), job)
            return


def review_unread(
    tables: Mapping[str, Table], read: Collection[Table], cells: pd.DataFrame, job: Job
) -> None:
    """Areas that are only in a block which lacks the chosen column: the table may have been cut in two."""
    places, sheets = job.places, {table.place for table in read}
    unread = [table for table in tables.values() if table not in read and table.place in sheets]
    if not unread:
        return
    codes_read, lost = set(cells["code"].unique()), set()
    for label in {table.labels[at] for table in unread for at in set(table.which.tolist())}:
        codes = places.find(label)
        if codes and codes_read.isdisjoint(codes):
            lost.add(places.title(codes[0]))
    if _is_far_fewer(len(codes_read), len(lost)):
        _doubt(len(codes_read), sorted(lost), job)


def _doubt(read: int, lost: list[str], job: Job) -> None:
    text = msg(
        "The file seems to hold {n:,d} areas, and only {read:,d} were read. Missing: {names}.",
        n=read + len(lost),
        read=read,
        names=some(lost, 4),
    )
    job.report.doubt(text)
