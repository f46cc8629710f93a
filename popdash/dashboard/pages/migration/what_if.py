"""What if: other levels of migration, the entries that matter most, and the growth that a goal would take."""

from typing import Any

import pandas as pd

from popdash.dashboard.components import card, notes, verdict
from popdash.dashboard.components.controls import Choice, segments, select, text_box
from popdash.dashboard.components.maps import MapScope, Panel, Tip, maps
from popdash.dashboard.components.tables import Column, Table, csv_button, grid, toolbar
from popdash.dashboard.page import Screen
from popdash.dashboard.pages.migration import common
from popdash.dashboard.view import View
from popdash.i18n import msg, number, tr
from popdash.migration import Migration, findings
from popdash.migration.analysis import GOALS
from popdash.text import parse_people

FACTORS = {0: msg("Stopped"), 0.5: msg("Halved"), 2: msg("Doubled")}
ORDERS = {"all": msg("All entries"), "routes": msg("Routes only"), "long-run": msg("Long run")}


def screen(view: View, found: Migration, area: str | None) -> Screen:
    factor, goal = view.choice("factor", FACTORS, 0), view.choice("goal", GOALS, GOALS[0])
    order = view.choice("entries", ORDERS, "all")
    # Tried here, so that a goal that cannot be met falls back with a note.
    own = (
        view.parsed("people", lambda text: found.needed_growth({area: _people(text)}), None) if area else None
    )

    def content() -> list[Any]:
        scope = (
            tr("Only the moves into and out of this area change. Births and deaths go on as before.")
            if area
            else tr(
                "All moves change. Births and deaths go on as before. Choose an area to change only its own."
            )
        )
        return [
            verdict(findings.what_if(found, factor, area), scope),
            notes(found.notes),
            _scenario_card(view, found, area, factor),
        ]

    def more() -> list[Any]:
        return [_sensitivity_card(view, found, area, order), _goal_card(view, found, area, goal, own)]

    return Screen([], content, more)


def _people(text: str) -> float:
    if (people := parse_people(text)) is None:
        raise ValueError(text)
    return people


def _scenario_card(view: View, found: Migration, area: str | None, factor: float) -> Any:
    frame = found.what_if(factor, area)
    shown = [
        Column("baseline", tr("If nothing changes"), 0),
        Column("scenario", tr("In this scenario"), 0),
        Column("difference", tr("Difference"), 0, signed=True),
        Column("difference_pct", tr("Relative difference"), 2, "%", signed=True),
    ]
    title = tr("migration {change}", change=FACTORS[factor])
    table = common.area_table("what-if", title, pd.concat([frame[:1], common.by_name(frame[1:])]), shown)
    areas = frame[1:].set_index("code")
    tips = [
        Tip(column.title, areas[column.key], column.digits, column.unit, column.signed) for column in shown
    ]
    panel = Panel(tr("Difference in {year}", year=found.target), areas["difference_pct"], tips=tips)
    scale = common.centred_scale(areas["difference_pct"], 2, "%")
    return card(
        tr("Who would gain, and who would lose, by {year}", year=found.target),
        toolbar(segments("factor", tr("Migration"), FACTORS, factor)),
        maps(view, title, MapScope.of(found.setting), scale, [panel], redraws=True),
        grid(view, table),
        lead=tr("Green areas would have more people than if nothing changed; brown ones, fewer."),
        source=common.source_of(found),
        id="scenario",
    )


def _sensitivity_card(view: View, found: Migration, area: str | None, order: str) -> Any:
    frame = found.sensitivity(area)
    own = frame["origin"] == frame["destination"]
    frame = frame.assign(
        destination_name=frame["destination_name"].astype(object).mask(own, tr("(its own growth)"))
    )
    shown = [
        *common.route_columns(),
        Column("value", tr("Matrix entry"), 10, csv_only=True),
        Column("effect", tr("People gained"), 1, meaning=tr("If this entry alone were 1% higher.")),
        Column(
            "net_effect",
            tr("Net of the origin's loss"),
            1,
            signed=True,
            meaning=tr("The same, when the extra migrants are taken from where they lived."),
        ),
        Column("sensitivity", tr("Long-run sensitivity"), 10, csv_only=True),
        Column(
            "elasticity",
            tr("Long-run elasticity"),
            4,
            meaning=tr("This entry's share of the long-run growth factor. All of them add up to 1."),
        ),
    ]
    whole = Table("sensitivity-all", tr("sensitivity of every entry"), frame, shown)
    listed = frame[~own] if order == "routes" else frame
    strongest = listed.nlargest(common.ENTRIES_SHOWN, "elasticity" if order == "long-run" else "effect")
    table = Table("sensitivity", tr("most sensitive entries"), strongest, shown)
    return card(
        tr("{place}: what growth is most sensitive to", place=findings.subject(found, area)),
        toolbar(segments("entries", tr("Show"), ORDERS, order)),
        grid(view, table, csv_button(view, whole, tr("Every entry"))),
        lead=tr(
            "The people gained by {year} if one entry of the matrix were 1% higher: a route's flow, "
            "or an area's own growth without newcomers.",
            year=found.target,
        ),
        source=common.source_of(found),
        id="sensitivity",
    )


def _goal_controls(found: Migration, area: str | None, goal: str, own: pd.DataFrame | None) -> Any:
    choices = [
        Choice("last", tr("Keep the shares of {year}", year=found.base[1]), also={"people": None}),
        Choice("first", tr("Return to the shares of {year}", year=found.base[0]), also={"people": None}),
    ]
    if own is not None:
        choices.append(Choice("own", tr("Your own figure"), also={"goal": None}))
    typed = "" if own is None else number(own.set_index("code").at[area, "goal"])
    return toolbar(
        select("goal", tr("Goal"), choices, goal if own is None else "own"),
        text_box("people", tr("Or people in {area}", area=found.names[area]), typed, numeric=True)
        if area
        else None,
    )


def _goal_card(view: View, found: Migration, area: str | None, goal: str, own: pd.DataFrame | None) -> Any:
    if found.matrix.size == 1:
        return None
    needed = found.needed_growth(goal) if own is None else own
    shown = [
        Column("baseline", tr("If nothing changes"), 0),
        Column("goal", tr("Goal"), 0),
        Column("growth_change", tr("Change in yearly growth (points)"), 2, signed=True),
        Column("people_a_year", tr("In people a year"), 0, signed=True),
        Column("diagonal", tr("Present diagonal"), 4, csv_only=True),
        Column("needed_diagonal", tr("Needed diagonal"), 4, csv_only=True),
        Column("reachable", tr("Can be reached"), csv_only=bool(needed["reachable"].all())),
    ]
    frame = needed.assign(reachable=needed["reachable"].map({True: tr("yes"), False: tr("no")}))
    frame = frame.sort_values("growth_change", key=abs, ascending=False)
    return card(
        findings.effort(found, needed),
        _goal_controls(found, area, goal, own),
        grid(view, common.area_table("goal", tr("growth needed for a goal"), frame, shown)),
        lead=tr(
            "The change in each area's own growth that would reach the goal, with the same chances of moving "
            "and the same total. Choose an area to type a population for it."
        ),
        source=common.source_of(found),
        id="goal",
    )
