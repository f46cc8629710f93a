"""The columns that date a table's rows: one with the year, and maybe another with the month."""

import re

import pandas as pd

from popdash.sources.importing.understood import words
from popdash.sources.importing.understood.dates import Date, parse_date, read_dates
from popdash.sources.importing.understood.identity import each
from popdash.sources.importing.understood.layout import Table
from popdash.text import fold

_PART_OF_YEAR = re.compile(r"\b(mes|month|bimestre|trimestre|quarter|quadrimestre|semestre|semester)\b")


def _sample(table: Table, column: int) -> list[str]:
    return list(filter(None, table.body[column].iloc[:: max(1, len(table.body) // 2000)].tolist()))


def _share(cells: list[str], texts: set[str]) -> float:
    return sum(text in texts for text in cells) / len(cells)


def _candidates(table: Table) -> list[int]:
    others = table.body.columns.difference(table.identity.columns)
    return [column for column in others if not words.says(words.OTHER_DATE, table.header[column][-1:])]


def _dates(table: Table, column: int, cells: list[str]) -> dict[str, Date]:
    texts, heading = list(dict.fromkeys(cells)), table.header[column][-1:]
    # In "Valor no mês" a figure such as 44926 is no date.
    headed = words.says(words.DATE, heading) and not words.says(re.compile(r"\b(no|do|in|por|per) "), heading)
    dates = read_dates(texts, headed=headed)
    if words.says(words.YEAR, heading):
        mentioned = {
            text: words.years_in(text) for text in texts if text not in dates and not words.is_total(text)
        }
        dates |= {text: Date(years[0]) for text, years in mentioned.items() if len(years) == 1}
    if part := _PART_OF_YEAR.search(fold(" ".join(heading))):
        unit = part[1] if part[1] not in ("mes", "month") else ""
        for text in texts:
            if number := re.fullmatch(r"0?([1-9]|1[0-2])(\.0|º)?", text):
                date = parse_date(f"{number[1]} {unit}") if unit else Date(0, int(number[1]))
                dates |= {text: date} if date else {}
    return dates


def year_column(table: Table) -> int | None:
    """The column that gives each row's year, in a table that is long by years."""
    headed, unheaded = [], []
    dated = [column for column in table.header if any(map(words.exact_year, table.header[column]))]
    if set(dated) & set(table.figures):
        return None
    for column in _candidates(table):
        heading, cells = table.header[column][-1:], _sample(table, column)
        if not cells or column in dated:
            continue
        said = words.says(words.DATE, heading)
        if not said and not parse_date(cells[len(cells) // 2]):
            continue
        share = _share(cells, {text for text, date in _dates(table, column, cells).items() if date.year})
        if said and share >= 0.6:
            headed.append(
                (not re.search("ano|year", fold(heading[0])), not words.says(words.YEAR, heading), column)
            )
        elif share == 1 and set(table.figures) - {column}:
            repeats = len(set(cells)) * 2 <= len(cells) and len(cells) >= 4
            if repeats or not heading or (column not in table.figures and len(set(cells)) == 1):
                unheaded.append(column)
    return min(headed)[-1] if headed else next(iter(unheaded), None)


def month_column(table: Table) -> int | None:
    """The column that says where in its year each row falls."""
    for column in _candidates(table):
        said = words.says(words.DATE, table.header[column][-1:])
        cells = _sample(table, column) if said or column not in table.figures else []
        if not cells or not (said or parse_date(cells[0])):
            continue
        # Without a heading that says so, a full date may be of anything: of a vote, or of the export.
        months = [text for text, d in _dates(table, column, cells).items() if d.month and (said or not d.day)]
        if _share(cells, set(months)) >= 0.6:
            return column
    return None


def row_dates(table: Table, by_year: int | None) -> pd.DataFrame:
    """Each row's `when` in its year, and its `year` (0 if it has none) if a column gives the years."""
    rows = pd.DataFrame({"when": 0}, table.body.index, dtype="int32")
    if by_year is not None:
        dates = _dates(table, by_year, table.body[by_year].unique().tolist())
        rows["year"] = each(table.body[by_year], lambda text: dates.get(text, Date()).year)
        if any(date.month for date in dates.values()):
            return rows.assign(when=each(table.body[by_year], lambda text: dates.get(text, Date()).when))
    if (by_month := month_column(table)) is not None:
        months = _dates(table, by_month, table.body[by_month].unique().tolist())
        rows["when"] = each(table.body[by_month], lambda text: months.get(text, Date()).when)
    return rows
