"""What moved the estimate."""

from typing import Any

import pandas as pd
from dash import html

from popdash.dashboard.components import card, fold
from popdash.dashboard.components.tables import Column, Table, plain_table
from popdash.dashboard.view import View
from popdash.estimation import Profile
from popdash.i18n import tr
from popdash.methods.blend.explain import IN_INSTITUTIONS


def bar(text: str, part: float, kind: str = "") -> html.Span:
    """A figure beside a bar that is `part` of the full length."""
    bar = html.I(style={"width": f"{100 * abs(part):.0f}%"}, className=kind)
    return html.Span([html.Span(text), html.Span(bar)], className="bar")


def steps_card(view: View, profile: Profile) -> Any:
    if not profile.steps:
        return None
    estimation, frame = profile.estimation, pd.DataFrame([vars(step) for step in profile.steps])
    held_apart = pd.Series([step.label == IN_INSTITUTIONS for step in profile.steps])
    frame = frame[(frame["people"].round() != 0) | (frame.index == 0) | held_apart]
    parts = frame["people"] / max(frame["people"].abs().max(), 1)
    columns = [
        Column("label", tr("Cause")),
        Column("people", tr("People"), 0, signed=True),
        Column("detail", tr("Why")),
    ]
    cells = {"people": lambda row, text: bar(text, parts[row], "loss" * bool(parts[row] < 0))}
    members = Table(
        "members",
        tr("members of the blend"),
        profile.members,
        [
            Column("member", tr("Method")),
            Column("weight", tr("Weight"), 0, "%"),
            Column("estimate", tr("Estimate"), 0),
        ],
    )
    blended = not members.frame.empty
    lead = tr("From the census to the estimate.")
    if blended:
        lead = tr(
            "How the blend got from the census to its estimate. These are associations, not proven causes."
        )
    if (area := estimation.areas.loc[profile.code])["share"] < 1:
        lead += " " + tr(
            "They describe {group}, estimated as one area.", group=estimation.group_names[area["area"]]
        )
    return card(
        tr(
            "What moved it: {change:+,.0f} people since {year}",
            change=sum(step.people for step in profile.steps),
            year=estimation.censuses.columns[-1],
        ),
        plain_table(view, Table("causes", tr("causes of change"), frame, columns), cells=cells),
        fold(tr("The blend's members and weights"), plain_table(view, members)) if blended else None,
        lead=lead,
        id="causes",
    )
