"""The year of a table whose columns and rows name none, and the choice of one year among many."""

import re

import pandas as pd

from popdash.dataset.schema import FIRST_YEAR, LAST_YEAR
from popdash.errors import PopdashError
from popdash.i18n import msg
from popdash.sources.importing.choices import Choices, Question
from popdash.sources.importing.report import Report
from popdash.sources.importing.understood import words
from popdash.sources.importing.understood.dates import parse_date, split_date
from popdash.sources.importing.understood.layout import Table
from popdash.text import fold

CENSUSES = (1872, 1890, 1900, 1920, 1940, 1950, 1960, 1970, 1980, 1991, 2000, 2010, 2022)
COUNTS = (1996, 2007)
_STATEMENT = re.compile(r"(periodo|period|anos?|years?|exercicio)\b")


def stated_year(table: Table, headings: tuple[str, ...], choices: Choices, report: Report) -> int:
    """From a line such as "Período: 2016", else the titles, else the sheet's name, else the user."""
    titles = [" ".join(row) for row in table.titles]
    notes = [" ".join(row) for row in table.footer]
    statements = [text for text in titles + notes if len(text) < 120 and _STATEMENT.match(fold(text))]
    headlines = [text for text in titles if not fold(text).startswith(("fonte", "source", "nota"))]
    mentioned = (sorted({y for text in texts for y in _years_of(text)}) for texts in (statements, headlines))
    years = next((years for years in mentioned if years), None) or _years_of(table.sheet.name)
    years = words.years_in(" ".join(headings)) or years
    if len(years) == 1:
        if choices.year is None or not choices.relabel:
            report.say(msg("The text around the table gives the year: {year}.", year=years[0]))
        return years[0]
    if choices.year is None:
        if years:
            ask = msg("The titles mention {years}. Which year are the figures for?", years=years)
            raise Question(ask, "year", map(str, years))
        raise Question(msg("The file names no year. Which year are the figures for?"), "year")
    period = any(len(words.years_in(text)) > 1 for text in statements)
    if (period or (years and choices.year not in years)) and not choices.relabel:
        ask = msg(
            "The file speaks of {years}, and may add several years up. Store it as {year} all the same?",
            years=years,
            year=choices.year,
        )
        raise Question(ask, "relabel")
    return choices.year


def _years_of(text: str) -> list[int]:
    """Also of "dez/22" and 202212, which have no four digits standing alone."""
    if re.search(r"(?<!\d)\d{4}(?!\d)", text):
        return words.years_in(text)
    date = parse_date(text) or split_date(text)[1]
    return [date.year] if date and date.year and not words.says(words.OTHER_DATE, [text]) else []


def stated_when(table: Table, *, alone: bool) -> int:
    """The months of a line such as "Período: Jan-Jun/2023". Among several tables, also of a title or a sheet."""
    titles = [" ".join(row) for row in table.titles]
    texts = [text for text in titles if _STATEMENT.match(fold(text))]
    if not alone:
        texts += [table.sheet.name, *(text for text in titles if words.years_in(text))]
    dates = (parse_date(text) or split_date(text)[1] for text in texts)
    return next((date.when for date in dates if date), 0)


def check_year(choices: Choices) -> None:
    if choices.year is not None and not FIRST_YEAR <= choices.year <= LAST_YEAR:
        raise PopdashError(
            msg("Give a year from {first} to {last}, with four digits.", first=FIRST_YEAR, last=LAST_YEAR)
        )


def choose_year(cells: pd.DataFrame, choices: Choices, report: Report) -> pd.DataFrame:
    years = sorted(cells.loc[(cells["year"] > 0) & (cells["code"] != ""), "year"].unique().tolist())
    report.offered["year"] = tuple(map(str, years))
    if choices.year is None or not years:
        return cells
    if choices.year in years:
        return report.keep(cells, cells["year"] == choices.year, msg("of another year"))
    if len(years) > 1:
        ask = msg("The file has no figures for {year}. Which year?", year=choices.year)
        raise Question(ask, "year", map(str, years))
    if not choices.relabel:
        ask = msg(
            "The file is for {stated}. Store it as {year} all the same?", stated=years[0], year=choices.year
        )
        raise Question(ask, "relabel")
    report.warn(msg("The file is for {stated}, and is taken as {year}.", stated=years[0], year=choices.year))
    return cells.assign(year=choices.year)
