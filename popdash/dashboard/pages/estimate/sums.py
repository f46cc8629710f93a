"""Regions, and the planner's own list."""

from typing import Any

from dash import dcc

from popdash.dashboard.components import card, download_link, fold, notes
from popdash.dashboard.components.geopackage_link import geopackage_link
from popdash.dashboard.components.list_control import SUM
from popdash.dashboard.components.study_controls import period_text
from popdash.dashboard.components.tables import Column, Table, csv_button, grid, plain_table
from popdash.dashboard.pages.estimate.overview import source_of
from popdash.dashboard.pages.estimate.tables import by_name, figure_columns, naming, workbook_link
from popdash.dashboard.view import View
from popdash.dataset.areas import level_title
from popdash.estimation import Estimation, Sums
from popdash.estimation.geopackage import estimate_geopackage
from popdash.estimation.workbook import HEADINGS, basis_titles, titled, year_title
from popdash.exports import csv_bytes
from popdash.i18n import tr
from popdash.study import ALL


def _table(name: str, title: str, sums: Sums) -> Table:
    estimation = sums.estimation
    frame = sums.areas.assign(
        estimate=sums.people[estimation.year], basis=basis_titles(sums.bases(estimation.year))
    ).join([sums.growth, sums.bounds()])
    offered = [
        *figure_columns(estimation),
        Column("start", tr("People in {year}", year=estimation.since), 0),
        Column("change", tr("Change"), 1, "%", signed=True),
        Column("members", level_title(estimation.dataset.settings.level), 0),
        Column("basis", HEADINGS["basis"], csv_only=True),
    ]
    columns = [*naming(estimation), *(column for column in offered if frame[column.key].notna().any())]
    return Table(name, title, by_name(frame), columns)


def regions_card(view: View, regions: Sums, *others: Sums) -> Any:
    """`others` go into the workbook too."""
    estimation, title = regions.estimation, tr("estimates")
    columns = [Column(str(name), HEADINGS[str(name)]) for name in regions.members]
    tools = (
        workbook_link(view, estimation, regions, *others),
        geopackage_link(view, title, lambda: estimate_geopackage(estimation, regions)),
        csv_button(view, Table("members", tr("members"), regions.members, columns), tr("Members")),
    )
    return card(
        tr("{regions} in {year}", regions=regions.title, year=year_title(estimation, estimation.year)),
        grid(view, _table("estimates", title, regions), *tools, linked=True),
        notes(note for note in regions.all_notes if note not in estimation.state_totals.notes),
        lead=tr("Each is the sum of its members. The Excel file has their figures too."),
        source=source_of(estimation),
        id="estimates",
    )


def list_card(view: View, listed: Sums) -> Any:
    estimation = listed.estimation
    table, year = _table("sum", tr("sum"), listed), estimation.year
    names = listed.members["name"] + " (" + listed.members["code"] + ")"
    row = table.frame.assign(listed=", ".join(names))
    figures = [column for column in table.columns if column.key not in ("name", "code", "state", "members")]
    table = Table("sum", table.title, row, [*figures, Column("listed", tr("Members"), csv_only=True)])
    tools = [
        _ages_link(view, listed),
        geopackage_link(view, table.title, lambda: estimate_geopackage(estimation, listed), "sum.gpkg"),
    ]
    if len(estimation.plan.span) > 1:
        series = listed.table.dropna(axis="columns", how="all").assign(
            **{tr("Members"): row["listed"].item()}
        )
        href = view.download(
            "sum-series.csv",
            f"{table.title} {tr('annual series')}",
            lambda: csv_bytes(titled(series), local=True),
        )
        tools.append(download_link(href, tr("CSV of every year")))
    return card(
        tr(
            "{place}, {year}: {people:,.0f} people",
            place=listed.names.item(),
            year=year_title(estimation, year),
            people=listed.people[year].sum(),
        ),
        plain_table(view, table, *tools),
        fold(tr("Show its members"), grid(view, _members(estimation, listed))),
        notes(note for note in listed.notes if note not in listed.remarks),
        source=source_of(estimation),
        id="sum",
    )


def _members(estimation: Estimation, listed: Sums) -> Table:
    frame = estimation.areas.assign(estimate=estimation.people[estimation.year]).join(estimation.bounds())
    frame = frame.loc[listed.membership.index]
    figures = [column for column in figure_columns(estimation) if frame[column.key].notna().any()]
    return Table("listed", tr("members of the sum"), by_name(frame), [*naming(estimation), *figures])


def _ages_link(view: View, listed: Sums) -> Any:
    """Only where the Age page, which has fewer choices, can give the same people."""
    plan = listed.estimation.plan
    own = plan.pins or plan.shares or plan.options or plan.symptoms or plan.exact_dates or plan.scale_past
    if own or plan.state == ALL or not isinstance(plan.total, str) or view.dataset.age_sex.empty:
        return None
    assert plan.base is not None
    choices = {
        "year": plan.span[-1],
        "method": plan.method,
        "total": plan.total,
        "base": period_text(plan.base),
    }
    href = view.url(
        "/ages", state=plan.state, area=None, **choices, **{SUM: ",".join(listed.membership.index)}
    )
    return dcc.Link(tr("This sum by age"), href, className="button")
