"""The tables of the Estimate page, and its workbook."""

from dataclasses import replace
from typing import Any

import pandas as pd

from popdash.dashboard.components import card, download_link, fold, notes
from popdash.dashboard.components.geopackage_link import geopackage_link
from popdash.dashboard.components.tables import Column, Table, grid
from popdash.dashboard.pages.estimate.overview import source_of
from popdash.dashboard.view import View
from popdash.estimation import Estimation, Sums
from popdash.estimation.geopackage import estimate_geopackage
from popdash.estimation.notes import share_source
from popdash.estimation.payment import payment_sentence, payment_year
from popdash.estimation.result import CLOSE
from popdash.estimation.workbook import HEADINGS, basis_titles, by_year, titled, workbook, year_title
from popdash.evaluation import fpm
from popdash.exports import csv_bytes
from popdash.i18n import tr
from popdash.study import ALL
from popdash.text import fold as folded

YEARS_SHOWN = 30


def naming(estimation: Estimation) -> list[Column]:
    return [
        Column("name", tr("Area")),
        Column("code", tr("Code"), csv_only=True),
        Column("state", tr("State"), csv_only=estimation.plan.state != ALL),
    ]


def by_name(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.assign(code=frame.index).sort_values("name", key=lambda names: names.map(folded))


def _paid(bands: pd.DataFrame, year: int) -> pd.DataFrame:
    return bands.assign(payment_year=payment_year(year))


def _payment() -> Column:
    return Column("payment_year", HEADINGS["fpm_payment_year"], csv_only=True)


def _chance(estimation: Estimation) -> Column:
    meaning = tr("How likely the population is to lie in this band, given the total.")
    if estimation.year in estimation.unpublished:
        meaning = tr("How likely IBGE's figure is to lie in this band, while IBGE keeps its line.")
    return Column("chance", tr("Chance of this band"), 0, "%", meaning=meaning)


def figure_columns(estimation: Estimation) -> list[Column]:
    """The last year's people, and their range."""
    year, level = estimation.year, estimation.plan.range_level
    within = tr("The true figure should lie between the two bounds in {level}% of areas.", level=level)
    if year in estimation.unpublished:
        within = tr("IBGE's figure should lie between the two bounds in {level}% of areas.", level=level)
    return [
        Column("estimate", tr("People in {year}", year=year_title(estimation, year)), 0),
        Column("lower", tr("Lower bound ({level}%)", level=level), 0, meaning=within),
        Column("upper", tr("Upper bound ({level}%)", level=level), 0, meaning=within),
    ]


def workbook_link(view: View, estimation: Estimation, *summed: Sums) -> Any:
    href = view.download("estimates.xlsx", tr("estimates"), lambda: workbook(estimation, *summed))
    return download_link(href, "Excel", primary=True)


def estimates_card(view: View, estimation: Estimation, *summed: Sums) -> Any:
    """Any sums go into the workbook."""
    year = estimation.year
    frame = estimation.areas[["name", "state"]].assign(
        estimate=estimation.people[year],
        pinned=estimation.pinned[year],
        basis=basis_titles(estimation.bases(year)),
    )
    frame = frame.join([estimation.growth, estimation.bounds(), _paid(estimation.bands(), year)])
    lead = tr(
        "Whole people, which add up exactly to the total. The Excel file has the measures and sources too."
    )
    offered = [
        *figure_columns(estimation),
        Column("pinned", HEADINGS["pinned"], 0),
        Column(
            "coefficient", HEADINGS["fpm_coefficient"], 1, meaning=f"{payment_sentence(year)} {fpm.CAVEAT}"
        ),
        Column(
            "to_next",
            HEADINGS["fpm_to_next"],
            0,
            meaning=tr("How many more people would raise the coefficient."),
        ),
        Column("start", tr("People in {year}", year=estimation.since), 0),
        Column("change", tr("Change"), 1, "%", signed=True),
        Column("to_previous", HEADINGS["fpm_to_previous"], 0, csv_only=True),
        replace(_chance(estimation), csv_only=True),
        _payment(),
        Column("basis", HEADINGS["basis"], csv_only=True),
    ]
    columns = [*naming(estimation), *(column for column in offered if frame[column.key].notna().any())]
    table = Table("estimates", tr("estimates"), by_name(frame), columns)
    layer = geopackage_link(view, table.title, lambda: estimate_geopackage(estimation))
    return card(
        tr("Every area in {year}", year=year_title(estimation, year)),
        grid(view, table, workbook_link(view, estimation, *summed), layer, linked=True),
        notes(note for note in estimation.notes if note not in estimation.state_totals.notes),
        lead=f"{lead} {payment_sentence(year)}" if estimation.banded.any() else lead,
        source=source_of(estimation),
        id="estimates",
    )


def series_card(view: View, estimation: Estimation, regions: Sums | None) -> Any:
    years = list(estimation.plan.span)
    if len(years) == 1:
        return None
    shown = years if len(years) <= YEARS_SHOWN else [years[0], *(y for y in years if y % 5 == 0), years[-1]]
    columns = [
        *naming(estimation),
        *(Column(str(y), year_title(estimation, y), 0, csv_only=y not in shown) for y in years),
    ]
    table = Table(
        "series",
        tr("annual series"),
        by_name(by_year(regions or estimation).set_index("code").rename(columns=str)),
        columns,
    )

    def rows() -> bytes:
        long = regions.table.dropna(axis="columns", how="all") if regions else estimation.table
        return csv_bytes(titled(long), local=True)

    href = view.download("rows.csv", tr("annual series with ranges"), rows)
    label = tr("CSV with ranges") if regions else tr("CSV with ranges and bands")
    return card(
        tr("Year by year, {period}", period=estimation.period),
        grid(view, table, download_link(href, label), linked=True),
        lead=None if shown is years else tr("Every fifth year is shown. The files have them all."),
        source=source_of(estimation),
        id="series",
    )


def limits_card(view: View, estimation: Estimation) -> Any:
    if not estimation.banded.any():
        return None
    close = _paid(estimation.close_to_limit(), estimation.year)
    columns = [
        *naming(estimation),
        Column("estimate", tr("People in {year}", year=year_title(estimation, estimation.year)), 0),
        Column("coefficient", HEADINGS["fpm_coefficient"], 1),
        Column("people", tr("People that would change it"), 0, signed=True),
        Column("becomes", tr("It would become"), 1),
        *[_chance(estimation)] * bool(close["chance"].notna().any()),
        _payment(),
    ]
    table = Table("limits", tr("close to an FPM limit"), close.assign(code=close.index), columns)
    return card(
        tr(
            "{n:,d} {n:municipality is|municipalities are} within {part:.0%} of an FPM limit",
            n=len(close),
            part=CLOSE,
        ),
        grid(view, table, linked=True) if len(close) else None,
        lead=fpm.CAVEAT,
        id="limits",
    )


def shares_card(view: View, estimation: Estimation) -> Any:
    shares = estimation.shares
    if shares.empty or not estimation.cases:
        return None
    frame = shares.assign(
        group=shares["comparable_area"].map(estimation.group_names),
        basis=list(map(share_source, shares["share_basis"], shares["share_year"])),
    )
    columns = [
        *naming(estimation),
        Column("group", tr("Estimated as part of")),
        Column("share_pct", tr("Share"), 2, "%"),
        Column("basis", HEADINGS["share_basis"]),
    ]
    return card(
        tr("How new municipalities are separated from their parents"),
        fold(tr("Show the shares"), grid(view, Table("shares", tr("shares"), frame, columns))),
        lead=tr("Where borders changed, the method estimates the group, and these shares divide it again."),
        id="shares",
    )
