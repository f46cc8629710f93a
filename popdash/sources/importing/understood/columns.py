"""A table's columns of values, each with its date and the name of its series."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from popdash.sources.importing.understood import words
from popdash.sources.importing.understood.age_labels import parse_age
from popdash.sources.importing.understood.date_columns import month_column
from popdash.sources.importing.understood.dates import Date, read_dates, split_date
from popdash.sources.importing.understood.figures import is_figure
from popdash.sources.importing.understood.layout import Table, column_letter
from popdash.sources.importing.understood.years import CENSUSES, COUNTS
from popdash.text import fold

_FILLER = re.compile(r"\b(em|de|no|ano|in|censo|census|contagem|count|prelim\w*|provis\w*|revis\w*)\b")


@dataclass(frozen=True)
class ValueColumn:
    """`parts` are its headings without the date. Columns of one `series` differ only in their date."""

    table: Table
    column: int
    parts: tuple[str, ...]
    year: int | None
    series: str = ""
    when: int = 0  # as in Date

    @property
    def is_total(self) -> bool:
        return any(map(words.is_total, self.series.split(" / ")))


def value_columns(table: Table, by_year: int | None, skip: Sequence[int] = ()) -> list[ValueColumn]:
    columns = []
    dates, others = _heading_dates(table), {*skip, by_year, month_column(table)}
    for column in table.body.columns.difference(table.identity.columns):
        heading, cells = table.header[column], table.body[column]
        if column not in table.figures and not (
            any(part in dates for part in heading) and is_figure(cells).any()
        ):
            continue
        if column in others or (cells == "").all():
            continue
        if heading and words.NOT_A_VALUE.fullmatch(fold(heading[-1])):
            continue
        if heading and by_year is not None and fold(heading[-1]) in ("ano", "year"):
            continue
        if not heading and len(table.figures) > 1 and _counts_rows(cells.iloc[:50].tolist()):
            continue
        columns.append(_dated(table, column, dates, embedded=by_year is None))
    if any(column.year for column in columns):
        # The sum over the years, as TabNet and pivot tables add.
        columns = [c for c in columns if c.year or not (c.parts and words.is_total(c.parts[-1]))]
    return columns


def _heading_dates(table: Table) -> dict[str, Date]:
    dates = read_dates(part for parts in table.header.values() for part in parts)
    # Alone, "out/14" is what a spreadsheet makes of the ages 10-14, and "Mar" may be the sea.
    short = [text for text in dates if not re.search(r"\d{3}", text)]
    doubtful = [text for text in short if len(short) == 1 and (parse_age(text) or not dates[text].year)]
    return {text: date for text, date in dates.items() if text not in doubtful}


def _counts_rows(texts: list[str]) -> bool:
    numbers = [int(text) for text in texts if text.isdecimal() and len(text) < 9]
    return len(numbers) > 1 and numbers[0] < 3 and bool((np.diff(numbers) == 1).all())


def _dated(table: Table, column: int, dates: dict[str, Date], *, embedded: bool) -> ValueColumn:
    parts, year, when = list(table.header[column]), 0, 0
    for part in reversed(table.header[column]):
        date = dates.get(part)
        if date and not (year and date.year):
            parts.remove(part)
            year, when = year or date.year, when or date.when
    for at in reversed(range(len(parts)) if embedded and not year else ()):
        rest, date = split_date(parts[at])
        if date is None and len(years := words.years_in(parts[at])) == 1:
            rest = " ".join(re.sub(rf"\(?{years[0]}\)?", " ", parts[at]).split()).strip(" _-/.,")
            date = Date(years[0])
        if date:
            parts[at : at + 1] = [rest] if rest else []
            year, when = date.year, when or date.when
            break
    return ValueColumn(table, column, tuple(parts), year or None, when=when)


def without_drift(columns: list[ValueColumn]) -> list[ValueColumn]:
    """Headings such as "Censo 2010" and "2022 (preliminar)" are one series, if no year is there twice."""

    def gist(column: ValueColumn) -> frozenset[str]:
        text = _FILLER.sub("", fold(" ".join(column.parts)))
        text = text if column.year in (*CENSUSES, *COUNTS) else re.sub(r"\bestima\w+", "", text)
        return frozenset(word.removesuffix("s") for word in text.split())

    apart = len({(column.table, column.year, column.when) for column in columns}) == len(columns)
    if apart and all(column.year for column in columns) and len(set(map(gist, columns))) == 1:
        shortest = min((column.parts for column in columns), key=lambda parts: len("".join(parts)))
        parts = shortest if gist(columns[0]) or len({column.parts for column in columns}) == 1 else ()
        return [replace(column, parts=parts) for column in columns]
    return columns


def name_series(columns: list[ValueColumn]) -> list[ValueColumn]:
    """Name each column by the headings that set it apart from the others."""
    common = set.intersection(*(set(column.parts) for column in columns))
    years = sorted({column.year for column in columns if column.year and set(column.parts) <= common})
    span = "–".join(map(str, dict.fromkeys(years[:1] + years[-1:])))
    spellings: dict[str, str] = {}
    named = []
    for column in columns:
        own = [part for part in column.parts if part not in common]
        name = " / ".join(own or column.parts[-2:]) or (span if column.year else _unnamed(column))
        named.append(replace(column, series=spellings.setdefault(re.sub(r"[\s_]+", " ", name.lower()), name)))
    twins = Counter((column.table, column.series, column.year, column.when) for column in named)
    return [
        replace(c, series=f"{c.table.heading(c.column)} ({column_letter(c.column)})")
        if twins[c.table, c.series, c.year, c.when] > 1
        else c
        for c in named
    ]


def _unnamed(column: ValueColumn) -> str:
    if not column.when:
        return column_letter(column.column)
    dates = _heading_dates(column.table)
    months = [text for text, date in dates.items() if date.month]
    return f"{months[0]}–{months[-1]}"
