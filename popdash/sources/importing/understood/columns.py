"""What a table's columns hold: values, the year, or categories. And which values the user wants."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from popdash.errors import PopdashError
from popdash.i18n import msg, some
from popdash.sources.importing.choices import Question
from popdash.sources.importing.report import Report
from popdash.sources.importing.understood import words
from popdash.sources.importing.understood.figures import is_figure
from popdash.sources.importing.understood.identity import each
from popdash.sources.importing.understood.layout import Table, column_letter
from popdash.sources.importing.understood.years import CENSUSES, COUNTS
from popdash.text import fold

_PLAIN_VALUE = ("value", "valor")
_FILLER = re.compile(r"\b(em|de|no|ano|in|censo|census|contagem|count|prelim\w*|provis\w*|revis\w*)\b")


@dataclass(frozen=True)
class ValueColumn:
    """`parts` are its headings without the year. Columns of one `series` differ only in their year."""

    table: Table
    column: int
    parts: tuple[str, ...]
    year: int | None
    series: str = ""


def year_column(table: Table) -> int | None:
    """The column that gives each row's year, in a table that is long by years."""
    headed, unheaded = [], []
    others = table.body.columns.difference(table.identity.columns)
    for column in others:
        heading = table.header[column]
        if any(map(words.exact_year, heading)):
            if column in table.figures:
                return None
            continue
        cells = table.body[column].iloc[:: max(1, len(table.body) // 2000)]
        cells = cells[cells != ""]
        if cells.empty or words.says(words.OTHER_DATE, heading[-1:]):
            continue
        if words.says(words.YEAR, heading[-1:]):
            if each(cells, words.period_year).notna().mean() >= 0.6:
                headed.append((not re.search("ano|year", fold(heading[-1])), column))
        elif set(table.figures) - {column} and each(cells, words.exact_year).notna().all():
            repeats = cells.nunique() * 2 <= len(cells) and len(cells) >= 4
            unheaded += [column] * (repeats or not heading)
    return min(headed)[1] if headed else next(iter(unheaded), None)


def value_columns(table: Table, by_year: int | None, skip: Sequence[int] = ()) -> list[ValueColumn]:
    columns = []
    # "out/14" alone is what a spreadsheet makes of the ages 10-14.
    dates = {part for parts in table.header.values() for part in parts if words.with_century(part) != part}
    for column in table.body.columns.difference(table.identity.columns):
        heading, cells = table.header[column], table.body[column]
        if column not in table.figures and not (
            any(map(words.exact_year, heading)) and is_figure(cells).any()
        ):
            continue
        if column == by_year or column in skip or (cells == "").all():
            continue
        if heading and words.NOT_A_VALUE.fullmatch(fold(heading[-1])):
            continue
        if heading and by_year is not None and fold(heading[-1]) in ("ano", "year"):
            continue
        if not heading and len(table.figures) > 1 and _counts_rows(cells.iloc[:50].tolist()):
            continue
        parts = tuple(map(words.with_century, heading)) if len(dates) > 1 else heading
        columns.append(_dated(table, column, parts, embedded=by_year is None))
    if any(column.year for column in columns):
        # The sum over the years, as TabNet and pivot tables add.
        columns = [c for c in columns if c.year or not (c.parts and words.is_total(c.parts[-1]))]
    return columns


def _counts_rows(texts: list[str]) -> bool:
    numbers = [int(text) for text in texts if text.isdecimal() and len(text) < 9]
    return len(numbers) > 1 and numbers[0] < 3 and bool((np.diff(numbers) == 1).all())


def _dated(table: Table, column: int, parts: tuple[str, ...], *, embedded: bool) -> ValueColumn:
    for at in reversed(range(len(parts))):
        if year := words.exact_year(parts[at]):
            return ValueColumn(table, column, parts[:at] + parts[at + 1 :], year)
    for at in reversed(range(len(parts)) if embedded else ()):
        if len(years := words.years_in(parts[at])) == 1:
            rest = " ".join(re.sub(rf"\(?{years[0]}\)?", " ", parts[at]).split()).strip(" _-/.,")
            return ValueColumn(
                table, column, (*parts[:at], *filter(None, [rest]), *parts[at + 1 :]), years[0]
            )
    return ValueColumn(table, column, parts, None)


def _without_drift(columns: list[ValueColumn]) -> list[ValueColumn]:
    """Headings such as "Censo 2010" and "2022 (preliminar)" are one series, if no year is there twice."""

    def gist(column: ValueColumn) -> frozenset[str]:
        text = _FILLER.sub("", fold(" ".join(column.parts)))
        text = text if column.year in (*CENSUSES, *COUNTS) else re.sub(r"\bestima\w+", "", text)
        return frozenset(word.removesuffix("s") for word in text.split())

    apart = len({(column.table, column.year) for column in columns}) == len(columns)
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
        name = " / ".join(own or column.parts[-2:]) or (span if column.year else column_letter(column.column))
        named.append(replace(column, series=spellings.setdefault(re.sub(r"[\s_]+", " ", name.lower()), name)))
    twins = Counter((column.table, column.series, column.year) for column in named)
    return [
        replace(c, series=f"{c.table.heading(c.column)} ({column_letter(c.column)})")
        if twins[c.table, c.series, c.year] > 1
        else c
        for c in named
    ]


def choose_columns(
    columns: list[ValueColumn], wanted: Sequence[str], variable_words: Sequence[str], report: Report
) -> list[ValueColumn]:
    if not columns:
        raise PopdashError(
            msg("The table has no column of values beside its areas. Add one, with a heading.")
        )
    columns = name_series(_without_drift(columns))
    names = report.offered["column"] = tuple(dict.fromkeys(column.series for column in columns))
    if wanted:
        chosen = [column for text in wanted for column in _named(columns, text, names)]
    else:
        plain = [name for name in names if fold(name) in (*_PLAIN_VALUE, *variable_words)]
        if not plain and not words.says(words.DERIVED, variable_words):
            plain = _beside_derived(columns)
        if _one_column_a_year(columns):
            plain = list(names)
        elif len(names) > 1 and len(plain) != 1:
            raise Question(msg("The table has several columns of values. Which one?"), "column", names)
        chosen = [column for column in columns if column.series in (plain or names)]
    used = [f'"{name}"' for name in dict.fromkeys(column.series for column in chosen)]
    report.say(msg("Values: {columns}.", columns=" + ".join(used)))
    if unused := [f'"{name}"' for name in names if f'"{name}"' not in used]:
        report.say(msg("Other columns, not read: {columns}.", columns=some(unused, 4)))
    return list(dict.fromkeys(chosen))


def _is_derived(series: str) -> bool:
    return "%" in series or bool(words.DERIVED.search(fold(series)))


def _beside_derived(columns: list[ValueColumn]) -> list[str]:
    """The series that are not shares, means or changes, if each of their columns is headed by a year."""
    rest = [c for c in columns if not _is_derived(c.series)]
    return list(dict.fromkeys(c.series for c in rest)) if all(c.year for c in rest) else []


def _one_column_a_year(columns: list[ValueColumn]) -> bool:
    """A sheet for each year with one column in it, whose heading has drifted over the years."""
    years = {tuple(words.years_in(column.table.sheet.name)) for column in columns}
    return len(years) == len(columns) and all(years) and not any(column.year for column in columns)


def _named(columns: list[ValueColumn], text: str, names: tuple[str, ...]) -> list[ValueColumn]:
    if text.strip() == words.EVERY:
        return [c for c in columns if not words.is_total(c.series) and not _is_derived(c.series)] or columns
    asked = {fold(part) for part in text.split(" / ")}
    for candidates in (
        [c for c in columns if c.series == text.strip()],
        [c for c in columns if fold(text) in (fold(c.series), fold(c.table.heading(c.column)))],
        [c for c in columns if asked <= set(map(fold, c.table.header[c.column]))],
    ):
        series = tuple(dict.fromkeys(column.series for column in candidates))
        if len(series) == 1:
            return candidates
        if series:
            raise Question(
                msg('Several columns are headed "{text}". Which one?', text=text), "column", series
            )
    raise Question(msg('No column of values is headed "{text}". Which one?', text=text), "column", names)
