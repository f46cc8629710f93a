"""Migration, as a list of pairs or as a matrix, between areas, states and "elsewhere"."""

from dataclasses import replace

import numpy as np
import pandas as pd

from popdash.dataset import Dataset
from popdash.dataset.schema import ELSEWHERE
from popdash.errors import PopdashError
from popdash.i18n import msg, some
from popdash.sources.importing.checked.ledger import NO_VALUE
from popdash.sources.importing.choices import Question
from popdash.sources.importing.matched.gazetteer import Gazetteer, Label, key
from popdash.sources.importing.matched.matching import match_labels
from popdash.sources.importing.opened.grid import Sheet
from popdash.sources.importing.understood import words
from popdash.sources.importing.understood.cells import CATEGORY, describe_rows, melt, with_values
from popdash.sources.importing.understood.choosing import choose_columns
from popdash.sources.importing.understood.columns import (
    ValueColumn,
    value_columns,
)
from popdash.sources.importing.understood.date_columns import year_column
from popdash.sources.importing.understood.identity import find_identity, read_labels, sample
from popdash.sources.importing.understood.layout import Table, find_tables
from popdash.sources.importing.understood.repeats import keep_wanted, parts_to_add
from popdash.sources.importing.understood.sums import add_up, one_row_each
from popdash.sources.importing.understood.tables import Job, choose_tables, match_rows, which_sheet
from popdash.sources.importing.variables import Variable
from popdash.text import fold

SIDES = ("origin", "destination")
_ELSEWHERE = (
    *(ELSEWHERE, "other", "others", "abroad", "exterior", "país estrangeiro", "outros", "outras", "demais"),
    *(
        "outros municípios",
        "outros estados",
        "outras UFs",
        "outros países",
        "resto do Brasil",
        "resto do país",
    ),
)
_TOP_ROWS = 30


def read_migration(sheets: list[Sheet], dataset: Dataset, variable: Variable, job: Job) -> pd.DataFrame:
    """Rows of `origin, destination, year, value`."""
    job = replace(job, places=_places(sheets, dataset, job.places))
    tables = choose_tables(sheets, job, _tables_of)
    described, chosen, sides = {}, [], set()
    for table in tables.values():
        origins, destinations = _side_columns(table.sheet)
        columns = value_columns(table, year_column(table), origins + destinations)
        rows = describe_rows(table, columns, job)
        if destinations:
            rows = _with_destinations(rows, table, destinations, job)
            rows = rows.drop(
                columns=[CATEGORY + table.heading(c) for c in origins + destinations], errors="ignore"
            )
            chosen += choose_columns(columns, job.choices.column, variable.words, job)
        else:
            chosen += _matrix_columns(table, columns, job)
        described[table] = rows
        sides.add("origin" if destinations else _rows_of_matrix(table, job))
    if len(sides) > 1:
        raise which_sheet(list(tables))
    cells, _ = melt(tables, described, chosen, job)
    cells = with_values(keep_wanted(cells.assign(when=0), job), tables, variable, job)
    return _flows(cells, sides.pop(), job)


def _places(sheets: list[Sheet], dataset: Dataset, areas: Gazetteer) -> Gazetteer:
    """The states if the file names more of them than of areas: "São Paulo" is then the state."""
    texts = {
        t for sheet in sheets for c in sheet.cells.columns[:8] for t in sample(sheet.cells[c]) if len(t) < 80
    }
    states = {areas.state(text) for text in texts if not text.isdecimal()} - {None}
    named = {
        text for text in texts if not areas.state(text) and len(text) > 2 and areas.knows(areas.split(text))
    }
    places = areas if named and len(named) * 2 >= len(states) else Gazetteer.of_states(dataset.states)
    places.others, places.outside = dict.fromkeys(map(key, _ELSEWHERE), ELSEWHERE), ELSEWHERE
    if places is areas and not words.says(words.STATE, texts):
        places.others |= {key(state): state for state in dataset.states if key(state) not in areas.by_name}
    return places


def _side_columns(sheet: Sheet) -> tuple[list[int], list[int]]:
    """The columns headed as origin and as destination, in a list of pairs. A matrix has none."""
    top = sheet.cells.iloc[:_TOP_ROWS]
    for row in top.to_numpy().tolist():
        sides: tuple[list[int], list[int]] = ([], [])
        for column, text in zip(top.columns, map(fold, row), strict=True):
            origin, destination = bool(words.ORIGIN.search(text)), bool(words.DESTINATION.search(text))
            if origin != destination:
                sides[destination].append(column)
        # In a matrix, "Destino" reaches over the last column; in a list, the values have a heading.
        if all(sides) and sum(map(bool, row)) > len(sides[0] + sides[1]):
            return sides
    return [], []


def _tables_of(sheet: Sheet, job: Job) -> list[Table]:
    origins, _ = _side_columns(sheet)
    identity = find_identity(
        sheet.cells[origins or sheet.cells.columns[:3]], job.places, any_code=bool(origins)
    )
    return find_tables(sheet, identity, job.places) if identity else []


def _with_destinations(rows: pd.DataFrame, table: Table, columns: list[int], job: Job) -> pd.DataFrame:
    identity = find_identity(table.sheet.cells[columns], job.places, any_code=True)
    if identity is None:
        raise PopdashError(msg("The column of destinations names no area of this dataset. Check it."))
    other = match_rows(table, job, *read_labels(table.body, identity, job.places))
    lost = (other["code"] == "") & (rows["code"] != "")
    return rows.assign(
        other=other["code"],
        code=rows["code"].mask(lost, ""),
        label=rows["label"] + " → " + other["label"],
        reason=rows["reason"].astype("str").mask(lost, other["reason"].astype("str")),
    )


def _matrix_columns(table: Table, columns: list[ValueColumn], job: Job) -> list[ValueColumn]:
    """The columns that are headed by a place. The series of each is "code|heading"."""
    labels = [_place_in(column.parts, job.places) for column in columns]
    if sum(map(job.places.knows, labels)) < 2:
        raise PopdashError(
            msg(
                'Found neither a matrix nor a list of pairs. Head the columns "origin" and "destination", or put '
                "the places along the header. A template shows how."
            )
        )
    matches = match_labels(
        labels, [int(table.body.index[0]) - 1] * len(labels), job.places, job.choices, job.report
    )
    if lost := [match.text for match in matches if not match.code and match.reason != "total"]:
        job.report.warn(msg("These columns name no area, and are left out: {names}.", names=some(lost)))
    return [replace(c, series=f"{m.code}|{m.text}") for c, m in zip(columns, matches, strict=True) if m.code]


def _place_in(parts: tuple[str, ...], places: Gazetteer) -> Label:
    labels = [places.split(part) for part in reversed(parts)]
    return next((x for x in labels if x.code and places.knows(x)), labels[0] if labels else Label())


def _rows_of_matrix(table: Table, job: Job) -> str:
    job.report.offered["rows"] = SIDES
    corner = fold(" ".join(part for column in table.identity.columns for part in table.header[column]))
    mentions = [
        (side.search(corner), name)
        for side, name in zip((words.ORIGIN, words.DESTINATION), SIDES, strict=True)
    ]
    # "Origem \ Destino" names the rows first.
    side = job.choices.rows or min(((at.start(), name) for at, name in mentions if at), default=(0, ""))[1]
    if side not in SIDES:
        raise Question(
            msg("Are the matrix's rows where people came from, or where they went?"), "rows", SIDES
        )
    job.report.say(msg("The rows are origins.") if side == "origin" else msg("The rows are destinations."))
    return side


def _flows(cells: pd.DataFrame, rows_are: str, job: Job) -> pd.DataFrame:
    if "other" not in cells:
        cells = cells.assign(other=cells["series"].astype("str").str.split("|").str[0])
    # Many places are "elsewhere", so their labels tell them apart until they are added up.
    outer = (cells["code"] == ELSEWHERE) | (cells["other"] == ELSEWHERE)
    cells = cells.assign(end=np.where(outer, cells["label"], ""))
    stayed = cells["code"] == cells["other"]
    if people := cells.loc[stayed & ~outer, "value"].sum():
        job.report.say(msg("{n:,.0f} people who stayed in the same place are left out.", n=people))
    if (outer & ~stayed).any():
        job.report.say(msg('Places outside the dataset count as "elsewhere".'))
    cells = job.report.keep(cells, ~stayed, msg("both ends are the same place"))
    ends = ["code", "other", "year", "end"]
    sums = add_up(parts_to_add(cells.assign(part=False), ends, job), ends, job)
    sums = job.report.keep(sums, sums["value"].notna(), NO_VALUE)
    cells = one_row_each(add_up(sums.assign(value=sums["value"].where(sums["first"], 0)), ends[:3], job), job)
    names = dict(zip(("code", "other"), SIDES if rows_are == "origin" else SIDES[::-1], strict=True))
    return cells.rename(columns=names)[[*SIDES, "year", "value"]]
