"""What moved the estimate, and the chance of each nearby FPM band."""

from typing import Any

import pandas as pd
from dash import html

from popdash.dashboard.components import card, fold
from popdash.dashboard.components.tables import Column, Table, plain_table
from popdash.dashboard.view import View
from popdash.estimation import Profile
from popdash.estimation.workbook import HEADINGS
from popdash.evaluation import fpm
from popdash.i18n import number, tr

ALL_BUT_CERTAIN = 99.5


def _bar(text: str, part: float, kind: str = "") -> html.Span:
    """A figure beside a bar that is `part` of the full length."""
    bar = html.I(style={"width": f"{100 * abs(part):.0f}%"}, className=kind)
    return html.Span([html.Span(text), html.Span(bar)], className="bar")


def steps_card(view: View, profile: Profile) -> Any:
    if not profile.steps:
        return None
    found, frame = profile.estimation, pd.DataFrame([vars(step) for step in profile.steps])
    frame = frame[(frame["people"].round() != 0) | (frame.index == 0)]
    parts = frame["people"] / max(frame["people"].abs().max(), 1)
    columns = [
        Column("label", tr("Cause")),
        Column("people", tr("People"), 0, signed=True),
        Column("detail", tr("Why")),
    ]
    cells = {"people": lambda row, text: _bar(text, parts[row], "loss" * bool(parts[row] < 0))}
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
    return card(
        tr(
            "What moved it: {change:+,.0f} people since {year}",
            change=sum(step.people for step in profile.steps),
            year=found.censuses.columns[-1],
        ),
        plain_table(view, Table("causes", tr("causes of change"), frame, columns), cells=cells),
        fold(tr("The blend's members and weights"), plain_table(view, members)),
        lead=tr(
            "How the blend got from the census to its estimate. These are associations, not proven causes."
        ),
        id="causes",
    )


def bands_card(view: View, profile: Profile) -> Any:
    found, code = profile.estimation, profile.code
    if code not in (bands := found.bands()).index:
        return None
    band, ranges = bands.loc[code], found.ranges()
    sentences = []
    if pd.notna(band["to_next"]):
        sentences.append(tr("{n:,.0f} more {n:person|people} would raise it.", n=band["to_next"]))
    if pd.notna(band["to_previous"]):
        sentences.append(tr("{n:,.0f} fewer would lower it.", n=band["to_previous"]))
    return card(
        tr("FPM coefficient in {year}: {coefficient:.1f}", year=found.year, coefficient=band["coefficient"]),
        _chances(view, ranges.band_chances(code)) if pd.notna(band["chance"]) else None,
        lead=" ".join(sentences),
        source=fpm.CAVEAT,
        id="bands",
    )


def _chances(view: View, chances: pd.DataFrame) -> Any:
    def people(lowest: float, highest: float) -> str:
        if pd.isna(highest):
            return tr("{low} or more", low=number(lowest))
        if not lowest:
            return tr("up to {value}", value=number(highest))
        return tr("{low} to {high}", low=number(lowest), high=number(highest))

    def chance(row: int, text: str) -> html.Span:
        percent = chances.at[row, "chance"]
        return _bar(tr("over {value}", value="99%") if percent >= ALL_BUT_CERTAIN else text, percent / 100)

    table = Table(
        "bands",
        tr("chances of FPM bands"),
        chances.assign(people=list(map(people, chances["lowest"], chances["highest"]))),
        [
            Column("people", tr("People")),
            Column("coefficient", HEADINGS["fpm_coefficient"], 1),
            Column("chance", tr("Chance"), 0, "%"),
        ],
    )
    return plain_table(view, table, cells={"chance": chance})
