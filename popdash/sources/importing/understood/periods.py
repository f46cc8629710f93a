"""From several dates in a year to the year's figure: a stock takes its last date, and a flow adds its months."""

import pandas as pd

from popdash.i18n import Message, msg, some
from popdash.sources.importing.checked.ledger import NO_VALUE
from popdash.sources.importing.choices import Question
from popdash.sources.importing.matched.matching import REASONS
from popdash.sources.importing.understood import words
from popdash.sources.importing.understood.cells import CATEGORY, categories
from popdash.sources.importing.understood.dates import Date, year_of
from popdash.sources.importing.understood.identity import each
from popdash.sources.importing.understood.repeats import added_over, answers
from popdash.sources.importing.understood.tables import Job
from popdash.sources.importing.variables import SYMPTOM_KINDS, stock_or_flow
from popdash.text import fold

_AREA_YEAR = ["code", "year"]


def settle_dates(cells: pd.DataFrame, name: Message | str, kind: str | None, job: Job) -> pd.DataFrame:
    """The cells that make each year's figure. Those of a flow keep their `when`, and are added up later."""
    if job.choices.add_up and cells["undated"].any():
        _refuse_mixed_years(cells, job)
    if not cells["when"].any():
        return cells
    cells = _without_dates_to_come(cells, job)
    several = (cells.groupby(_AREA_YEAR)["when"].nunique() > 1).any()
    if kind is None and several and not (job.choices.add_up or added_over(job)):
        raise Question(stock_or_flow(name), "kind", SYMPTOM_KINDS)
    if kind == "flow" or (kind is None and several):
        cells = _without_longer_periods(cells, job)
        _name_incomplete_years(cells, job)
        if several:
            job.report.say(msg("A flow is added up over the year's dates."))
        return cells
    if several and _are_snapshots(cells):
        cells = _last_dates(cells, job)
    return cells.assign(when=0)


def _refuse_mixed_years(cells: pd.DataFrame, job: Job) -> None:
    """The year came from a title or from the user, and yet some column tells years apart."""
    for name in categories(cells):
        if (
            words.says(words.OTHER_DATE, [name])
            or fold(name) in added_over(job)
            or cells[name].nunique() > 5000
        ):
            continue
        years = each(cells[name], lambda text: str(year_of(text) or words.years_in(text) or ""))
        stated = years != ""
        if (
            stated.mean() >= 0.8
            and (years[stated].groupby([cells[c] for c in _AREA_YEAR]).nunique() > 1).any()
        ):
            heading = name.removeprefix(CATEGORY)
            ask = msg('"{column}" has several years, which cannot be added up. Which rows?', column=heading)
            raise Question(ask, "where", answers(cells, name))


def _without_dates_to_come(cells: pd.DataFrame, job: Job) -> pd.DataFrame:
    """A sheet of twelve months has blanks, dots, dashes or zeros in those after the last that has figures."""
    last = cells["when"].where(cells["value"] > 0).groupby(cells["year"]).transform("max")
    return job.report.keep(cells, ~(cells["when"] > last), NO_VALUE)


def _are_snapshots(cells: pd.DataFrame) -> bool:
    """Rows dated one by one, such as each pupil's day of enrolment, are parts of a stock and not its history."""
    day = cells["when"] // 100 % 100
    if ((day <= 1) | (day >= 28)).all():
        return True
    shares = cells.groupby(_AREA_YEAR)["when"].nunique() / cells.groupby("year")["when"].nunique()
    return shares.mean() >= 0.75


def _last_dates(cells: pd.DataFrame, job: Job) -> pd.DataFrame:
    stated = cells["when"].where(cells["value"].notna())
    last = stated.groupby([cells[name] for name in _AREA_YEAR]).transform("max")
    cells = job.report.keep(cells, last.isna() | (cells["when"] == last), msg("an earlier date of the year"))
    latest = cells[cells["value"].notna()].groupby("year")["when"].max()
    dates = [str(Date.at(year, when)) for year, when in latest.items()]
    job.report.say(msg("A stock takes each year's last date: {dates}.", dates=some(dates)))
    early = cells[cells["value"].notna() & (cells["when"] < cells["year"].map(latest))]
    if len(early):
        text = msg(
            "These have no figure for the year's last date, and take their own last: {names}.",
            names=some(early["label"].unique()),
        )
        job.report.warn(text)
    return cells


def _without_longer_periods(cells: pd.DataFrame, job: Job) -> pd.DataFrame:
    """A quarter beside its months is their sum. So is the year, unless it is too small: its month is then unknown."""
    area_year = [cells[name] for name in _AREA_YEAR]
    months = (cells["when"] % 100).where((cells["when"] > 0) & cells["value"].notna())
    shortest = months.groupby(area_year).transform("min")
    cells = job.report.keep(cells, ~(months > shortest), REASONS["total"])
    whole = (cells["when"] == 0) & cells["value"].notna()
    both = whole.groupby(area_year).transform("any") & shortest[cells.index].notna()
    if cells.loc[both & whole, "value"].sum() < 0.98 * cells.loc[both & ~whole, "value"].sum():
        return cells
    return job.report.keep(cells, ~both | whole, msg("already in the year's total"))


def _name_incomplete_years(cells: pd.DataFrame, job: Job) -> None:
    dated = cells.loc[(cells["when"] > 0) & cells["value"].notna(), [*_AREA_YEAR, "when", "label"]]
    months: dict[int, set[int]] = {}
    dates = [Date.at(*pair) for pair in dated[["year", "when"]].drop_duplicates().itertuples(index=False)]
    for date in dates:
        months.setdefault(date.year, set()).update(range(date.month - date.months, date.month))
    if len(dates) == len(months) and all(date.day for date in dates):
        return  # one day stands for each year, as 1 January does in many databases
    short = [
        msg("{year} ({n} of 12 months)", year=y, n=len(m)) for y, m in sorted(months.items()) if len(m) < 12
    ]
    if short:
        job.report.warn(
            msg("Incomplete, so the total is too low for a whole year: {years}.", years=some(short))
        )
    dated["month"] = dated["when"] // 10_000
    own, anyones = (dated.groupby(by)["month"].transform("nunique") for by in (_AREA_YEAR, "year"))
    fewer = own < anyones
    if fewer.any():
        text = msg(
            "These lack some months, which add nothing: {names}.",
            names=some(dated.loc[fewer, "label"].unique()),
        )
        job.report.warn(text)
