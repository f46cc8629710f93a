"""Which of a table's columns of values the user wants."""

import re
from collections.abc import Sequence

from popdash.errors import PopdashError
from popdash.i18n import msg, some
from popdash.sources.importing.choices import Question
from popdash.sources.importing.understood import words
from popdash.sources.importing.understood.columns import ValueColumn, name_series, without_drift
from popdash.sources.importing.understood.overlaps import without_overlaps
from popdash.sources.importing.understood.tables import Job
from popdash.text import fold

_PLAIN_VALUE = ("value", "valor")


def choose_columns(
    columns: list[ValueColumn], wanted: Sequence[str], variable_words: Sequence[str], job: Job
) -> list[ValueColumn]:
    if not columns:
        raise PopdashError(
            msg("The table has no column of values beside its areas. Add one, with a heading.")
        )
    columns, report = name_series(without_drift(columns)), job.report
    names = report.offered["column"] = tuple(dict.fromkeys(column.series for column in columns))
    if wanted:
        chosen = [column for text in wanted for column in _named(columns, text, names)]
        chosen = without_overlaps(list(dict.fromkeys(chosen)), columns, job)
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
    """The series that are not shares, means or changes, if each of their columns is headed by a date."""
    rest = [c for c in columns if not _is_derived(c.series) and not words.says(words.UNSTATED, [c.series])]
    rest = [c for c in rest if c.year or c.when or not words.is_total(c.series)]
    return list(dict.fromkeys(c.series for c in rest)) if all(c.year or c.when for c in rest) else []


def _one_column_a_year(columns: list[ValueColumn]) -> bool:
    """A sheet for each year with one column in it, whose heading has drifted over the years."""
    years = {tuple(words.years_in(column.table.sheet.name)) for column in columns}
    return len(years) == len(columns) and all(years) and not any(column.year for column in columns)


def _without_year(heading: str) -> str:
    return fold(re.sub(r"\d{4}|(?<=[a-z][/-])\d\d$", " ", heading))


def _named(columns: list[ValueColumn], text: str, names: tuple[str, ...]) -> list[ValueColumn]:
    if text.strip() == words.EVERY:
        parts = [c for c in columns if not c.is_total and not _is_derived(c.series)]
        dated = any(c.year for c in parts)  # "Ano ignorado" belongs to no year
        return [
            c for c in parts if c.year or not (dated and words.says(words.UNSTATED, [c.series]))
        ] or columns
    asked = {fold(part) for part in text.split(" / ")}
    for candidates in (
        [c for c in columns if c.series == text.strip()],
        [c for c in columns if fold(text) in (fold(c.series), fold(c.table.heading(c.column)))],
        [c for c in columns if asked <= set(map(fold, c.table.header[c.column]))],
        [c for c in columns if c.when and asked <= set(map(_without_year, c.table.header[c.column]))],
    ):
        series = tuple(dict.fromkeys(column.series for column in candidates))
        if len(series) == 1:
            return candidates
        if series:
            raise Question(
                msg('Several columns are headed "{text}". Which one?', text=text), "column", series
            )
    raise Question(msg('No column of values is headed "{text}". Which one?', text=text), "column", names)
