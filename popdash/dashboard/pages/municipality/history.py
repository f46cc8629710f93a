"""What is on record for the area: its censuses and its symptoms."""

from typing import Any

import pandas as pd
from dash import html

from popdash.dashboard.components import card, source_line
from popdash.dashboard.components.charts import ACCENT, MUTED, chart
from popdash.dashboard.components.tables import Column, Table, plain_table
from popdash.dashboard.view import View
from popdash.estimation import Profile
from popdash.i18n import msg, tr
from popdash.methods.symptoms import symptom_title

KINDS = {
    "census": msg("Census"),
    "count": msg("Population count"),
    "estimated": msg("Estimated, not counted"),
}


def censuses_card(view: View, profile: Profile) -> Any:
    rows = profile.enumerations
    if rows.empty:
        return card(tr("Censuses and counts"), lead=tr("It is too new to have been counted."), id="censuses")
    table = Table(
        "censuses",
        tr("Censuses and counts"),
        rows.assign(year=rows.index, kind=rows["kind"].map(KINDS)),
        [
            Column("year", tr("Year")),
            Column("kind", tr("Basis")),
            Column("value", tr("People"), 0),
            Column("rate", tr("Growth a year"), 2, "%", signed=True),
        ],
    )
    lead = tr("As published, on the borders of each year.")
    if profile.children:
        lead += " " + tr("It gave land to {areas}.", areas=profile.children)
    return card(
        table.title, plain_table(view, table), lead=lead, source=source_line(view.dataset), id="censuses"
    )


def _symptom_chart(view: View, place: int, name: str, values: pd.DataFrame) -> html.Div:
    title = str(symptom_title(name)).capitalize()
    own, pace = Column("value", tr("On record"), 0), Column("state_pace", tr("At the state's pace"), 0)
    table = Table(
        f"symptom-{place}", title, values.assign(year=values.index), [Column("year", tr("Year")), own, pace]
    )
    lines = [
        {
            "x": values.index.tolist(),
            "y": values[c.key].round().tolist(),
            "name": str(c.title),
            "line": line,
            "mode": mode,
        }
        for c, line, mode in (
            (pace, {"color": MUTED, "width": 1.5, "dash": "dot"}, "lines"),
            (own, {"color": ACCENT, "width": 2}, "lines+markers" if len(values) < 12 else "lines"),
        )
    ]
    layout = {
        "showlegend": False,
        "hovermode": "x unified",
        "yaxis": {"rangemode": "tozero", "tickformat": ",.0f"},
    }
    return html.Div(
        [html.H3(title), chart(view, title, {"data": lines, "layout": layout}, height=170, data=table)]
    )


def symptoms_card(view: View, profile: Profile) -> Any:
    if not profile.symptoms:
        return None
    charts = [_symptom_chart(view, place, *item) for place, item in enumerate(profile.symptoms.items())]
    return card(
        tr("Signs of change between censuses"),
        html.Div(charts, className="multiples"),
        lead=tr(
            "The solid line is the area's record. The dotted one is where it would be at the state's pace."
        ),
        source=source_line(view.dataset, profile.symptoms),
        id="symptoms",
    )
