"""Tables of any shape as one long list: a row for each value, with its area, year and categories."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from popdash.errors import PopdashError
from popdash.i18n import msg, some
from popdash.sources.importing.checked.ledger import NOT_CHOSEN, NOT_READ, row_numbers
from popdash.sources.importing.checked.unread import review_matches
from popdash.sources.importing.choices import Question
from popdash.sources.importing.matched.matching import REASONS
from popdash.sources.importing.understood.columns import ValueColumn
from popdash.sources.importing.understood.date_columns import row_dates, year_column
from popdash.sources.importing.understood.figures import (
    decimal_marks,
    is_dash,
    is_figure,
    is_missing,
    parse_numbers,
)
from popdash.sources.importing.understood.identity import IBGE_CODE
from popdash.sources.importing.understood.layout import Table
from popdash.sources.importing.understood.tables import Job, area_headings, match_rows, under_state_headings
from popdash.sources.importing.understood.years import choose_year, stated_when, stated_year
from popdash.sources.importing.variables import Variable

CATEGORY = "@"  # starts the name of a column that came from the file, such as "@Sexo"


def categories(cells: pd.DataFrame) -> list[str]:
    return [name for name in cells if name.startswith(CATEGORY)]


def describe_rows(table: Table, columns: list[ValueColumn], job: Job) -> pd.DataFrame:
    """Each row's line, area, date and categories."""
    rows = match_rows(table, job, *under_state_headings(table, job.places))
    rows["line"] = rows.index
    if headings := area_headings(table):
        job.report.say(msg("Areas: {columns}.", columns=[f'"{text}"' for text in dict.fromkeys(headings)]))
    by_year = year_column(table)
    if by_year is not None:
        job.report.say(msg('Years: "{column}".', column=table.heading(by_year)))
    for name, column in row_dates(table, by_year).items():
        rows[name] = column
    values = {column.column for column in columns}
    for column in table.body.columns.difference([*table.identity.columns, *values]):
        rows[CATEGORY + table.heading(column)] = table.body[column].astype("category")
    return rows


def melt(
    tables: Mapping[str, Table], described: Mapping[Table, pd.DataFrame], chosen: list[ValueColumn], job: Job
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The cells of the dataset's areas, and the figures in other rows, each with its `reason`."""
    parts = []
    for name, table in tables.items():
        rows, columns = described.get(table), [column for column in chosen if column.table is table]
        _leave_out_unread(table, columns, job)
        if rows is None or not columns:
            job.report.warn(msg('"{sheet}" has no such column, and is left out.', sheet=name))
            continue
        part = rows.take(np.tile(np.arange(len(rows)), len(columns))).reset_index(drop=True)
        part["undated"] = "year" not in part and not any(column.year for column in columns)
        if "year" not in part:
            years = [c.year or stated_year(table, c.parts[-1:], job.choices, job.report) for c in columns]
            part["year"] = np.repeat(years, len(rows))
        if not rows["when"].any():
            stated = stated_when(table, alone=len(tables) == 1)
            part["when"] = np.repeat([column.when or stated for column in columns], len(rows)).astype("int32")
        part["row"] = np.concatenate([table.file_rows(column.column) for column in columns])
        part["series"] = pd.Categorical([column.series for column in columns]).repeat(len(rows))
        part["text"] = pd.concat([table.body[column.column] for column in columns], ignore_index=True)
        parts.append(part.assign(sheet=pd.Categorical([name]).repeat(len(part))))
    cells = pd.concat(parts, ignore_index=True)
    for name in categories(cells):
        if cells[name].hasnans:
            cells[name] = cells[name].astype("str").fillna("")
    return _matched(choose_year(cells, job.choices, job.report), job)


def _leave_out_unread(table: Table, columns: list[ValueColumn], job: Job) -> None:
    if table.identity.across:
        unread = np.array(sorted(set(table.figures) - {column.column for column in columns}))
        job.report.ledger.leave_out(row_numbers(table.place, unread + 1), NOT_CHOSEN)
    elif not columns:
        job.report.ledger.leave_out(table.file_rows(0), NOT_READ)


def _matched(cells: pd.DataFrame, job: Job) -> tuple[pd.DataFrame, pd.DataFrame]:
    unmatched = cells[cells["code"] == ""]
    figures = unmatched[is_figure(unmatched["text"])]
    lost = figures.drop_duplicates(["sheet", "line"])
    for reason, rows in lost.groupby("reason", observed=True):
        job.report.leave_out_rows(REASONS[str(reason)], rows)
    for reason, rows in unmatched.groupby("reason", observed=True):
        job.report.ledger.leave_out(rows["row"], REASONS[str(reason)])
    cells = cells[cells["code"] != ""] if len(unmatched) else cells
    if cells.empty:
        if job.places.municipal and (lost["reason"] == "outside").any() and not job.choices.add_areas:
            raise Question(msg("The file's municipalities are not in this dataset. Add them?"), "add_areas")
        raise PopdashError(
            msg(
                "No row of the file is an area of this dataset: it has {names}. Check the dataset and the state.",
                names=some(lost["label"].unique()),
            )
        )
    coded = lost.loc[lost["reason"].isin(["not found", "outside"]), "label"].str.match(IBGE_CODE + r"\b")
    if job.places.municipal and coded.any() and not job.choices.add_areas:
        job.report.say(msg("Municipalities that the dataset lacks can be added to it (--add-areas)."))
    undated = cells[cells["year"] == 0]
    job.report.leave_out_rows(msg("no year"), undated[undated["text"] != ""])
    review_matches(cells, figures, job)
    return job.report.keep(cells, cells["year"] > 0, msg("no year")).drop(columns="reason"), figures


def with_values(
    cells: pd.DataFrame, tables: Mapping[str, Table], variable: Variable, job: Job
) -> pd.DataFrame:
    """Parse the text. A missing value stays, as NaN; one that cannot be read or stored stops the import."""
    first = next(iter(tables.values()))
    usual = "." if first.sheet.separator == "," else ","
    text, decimal = cells["text"], job.choices.decimal
    try:
        values = parse_numbers(text, decimal=decimal, counts=variable.counts, usual=usual)
    except Question:
        # The table's other columns may settle it.
        marks = set().union(*(decimal_marks(t.body[c]) for t in tables.values() for c in t.figures))
        if len(marks) != 1:
            raise
        values = parse_numbers(text, decimal=marks.pop())
    unread, largest = cells[values.isna()], 1e12 if variable.counts else 1e18
    wrong = pd.concat([unread[~is_missing(unread["text"])], cells[(values < 0) | (values > largest)]])
    if len(wrong) and not job.choices.skip_unreadable:
        ask = msg(
            'Line {line}: "{cell}" is not a number that can be stored (zero or more). Correct it in the file. Or '
            "leave out the {n:,d} such {n:cell|cells}?",
            line=wrong["line"].iloc[0],
            cell=wrong["text"].iloc[0][:40],
            n=len(wrong),
        )
        raise Question(ask, "skip_unreadable")
    job.report.leave_out_rows(msg("not a number"), wrong)
    values[wrong.index] = np.nan
    if variable.counts and decimal is None:
        _check_whole(cells, values)
    return cells.assign(value=values, empty=text == "", dash=is_dash(text)).drop(columns="text")


def _check_whole(cells: pd.DataFrame, values: pd.Series) -> None:
    """A spreadsheet set to English opens 7.271 people as a fraction, and saves 1.180 as 1.18."""
    fractions = values[values % 1 > 0]
    thousandths = np.isclose(fractions, fractions.round(3), rtol=0, atol=1e-9) & (fractions < 1000)
    if len(fractions) and thousandths.all():
        ask = msg(
            "Line {line}: {value:g} is not a whole number. If a spreadsheet has turned thousands into decimals, "
            "import the original file instead. If the fractions are right, which is the decimal mark?",
            line=cells.at[fractions.index[0], "line"],
            value=fractions.iloc[0],
        )
        raise Question(ask, "decimal", (",", "."))
