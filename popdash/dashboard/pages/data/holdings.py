"""What the dataset on show holds, by variable and year, and sources."""

from dataclasses import replace
from typing import Any

import pandas as pd
from dash import html

from popdash.dashboard.components import card
from popdash.dashboard.components.study_controls import read_state, state_control
from popdash.dashboard.components.tables import Column, Table, csv_button, plain_table, toolbar
from popdash.dashboard.view import View
from popdash.dataset import Origin
from popdash.dataset.states import state_name
from popdash.i18n import msg, number, tr
from popdash.sources.holdings import Holding, holdings
from popdash.sources.importing.checked.preview import year_ranges
from popdash.study import ALL

_HOW = {
    "download": msg("downloaded"),
    "copy": msg("downloaded from a pinned copy"),
    "import": msg("imported"),
    "inferred": msg("inferred"),
    "bundled": msg("built in"),
}
_MOST_YEARS = 70
_PROJECTED = ("state-totals", "state-age-sex")


def shown_state(view: View) -> str:
    state = read_state(view) if "state" in view.params else ALL
    view.subject = "" if state == ALL else state
    return state


def holdings_card(view: View) -> Any:
    dataset, state = view.dataset, shown_state(view)
    held = holdings(dataset, state)
    title = tr(
        "What is loaded: {n:,d} {n:area|areas} in {states}",
        n=held[0].rows,
        states=state_name(state) if state != ALL else _states(dataset.states),
    )
    dated = [holding for holding in held if holding.name not in ("areas", "splits", "boundaries")]
    past = [year for h in dated if h.name not in _PROJECTED for year in h.shares.index] or [2000, 2022]
    years = range(max(min(past), max(past) - _MOST_YEARS), max(past) + 1)
    ticks = [html.Span(html.I(str(year)) if year % 10 == 0 else None) for year in years]
    lines = [html.Div([html.B(), html.Div(ticks, className="strip ticks"), html.Small()])]
    lines += [_line(holding, years) for holding in dated]
    legend = [
        html.Span(tr("all areas"), className="key whole"),
        html.Span(tr("some areas"), className="key part"),
    ]
    return card(
        title,
        state_control(view, state) if len(dataset.states) > 1 else None,
        html.Div(lines, className="holdings"),
        toolbar(*legend, csv_button(view, _holdings_table(dated))),
        lead=tr("The years with figures, among the areas that existed at the time."),
        id="holdings",
    )


def _states(states: tuple[str, ...]) -> Any:
    return [state_name(state) for state in states] if len(states) < 4 else tr("{n} states", n=len(states))


def _line(holding: Holding, years: range) -> html.Div:
    def cell(year: int) -> html.Span:
        if year not in holding.shares:
            return html.Span()
        share = holding.shares[year]
        return html.Span(className="whole" if share == 1 else "part", title=f"{year}: {number(share, '.1%')}")

    return html.Div(
        [
            html.B(str(holding.title)),
            html.Div([cell(year) for year in years], className="strip"),
            html.Small(year_ranges(holding.shares.index.tolist()) or tr("not loaded")),
        ],
        className="" if holding.rows else "absent",
    )


def _holdings_table(held: list[Holding]) -> Table:
    rows = [(str(h.title), year, 100 * share) for h in held for year, share in h.shares.items()]
    columns = [
        Column("title", tr("Variable")),
        Column("year", tr("Year")),
        Column("share", tr("Areas"), 1, "%"),
    ]
    return Table("coverage", tr("coverage"), pd.DataFrame(rows, columns=["title", "year", "share"]), columns)


def sources_card(view: View) -> Any:
    rows = []
    for holding in holdings(view.dataset, shown_state(view)):
        if holding.rows:
            rows += [_source_row(holding, origin) for origin in holding.origins]
            rows += (
                []
                if holding.origins
                else [(str(holding.title), holding.credit or tr("not recorded"), "", "", "")]
            )
    columns = [
        Column("title", tr("Variable")),
        Column("source", tr("Source")),
        Column("scope", tr("Covers")),
        Column("how", tr("How it came")),
        Column("date", tr("Date")),
    ]
    frame = pd.DataFrame(rows, columns=[column.key for column in columns])
    columns = (
        [replace(column, csv_only=frame[column.key].eq("").all()) for column in columns] if rows else columns
    )
    table = Table("sources", tr("sources"), frame, columns)
    return card(tr("Where each table came from"), plain_table(view, table), id="sources")


def _source_row(holding: Holding, origin: Origin) -> tuple[str, ...]:
    states = ", ".join(origin.states) if len(origin.states) < 27 else tr("Brazil")
    scope = "; ".join(filter(None, (states, year_ranges(origin.years))))
    return (
        str(holding.title),
        origin.source,
        scope,
        str(_HOW.get(origin.how, origin.how)),
        show_date(origin.date),
    )


def show_date(date: Any) -> str:
    return tr("{year}-{month}-{day}", year=date.year, month=f"{date.month:02}", day=f"{date.day:02}")
