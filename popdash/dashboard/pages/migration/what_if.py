"""What if: other levels of migration, the entries that matter most, and the growth that a goal would take."""

from typing import Any

import pandas as pd
from dash import html

from popdash.dashboard.components import card, notes, verdict
from popdash.dashboard.components.controls import Choice, segments, select, text_box
from popdash.dashboard.components.maps import MapScope, Panel, Tip, maps
from popdash.dashboard.components.tables import Column, Table, csv_button, grid, toolbar
from popdash.dashboard.page import Screen
from popdash.dashboard.pages.migration import choices, common
from popdash.dashboard.view import BadLinkValue, View
from popdash.i18n import msg, number, tr
from popdash.migration import Migration, findings
from popdash.migration.analysis import GOALS
from popdash.text import parse_people

FACTORS = {0: msg("Stopped"), 0.5: msg("Halved"), 2: msg("Doubled")}
ORDERS = {"routes": msg("Routes"), "all": msg("Routes and own growth"), "long-run": msg("Long run")}


def screen(view: View, migration: Migration, area: str | None) -> Screen:
    factor, goal = view.choice("factor", FACTORS, 0), view.choice("goal", GOALS, GOALS[0])
    order = view.choice("entries", ORDERS, "routes")
    # Tried here, so that a goal that cannot be met falls back with a note.
    own = (
        view.parsed("people", lambda text: migration.needed_growth({area: _people(text)}), None)
        if area
        else None
    )

    def content() -> list[Any]:
        scope = (
            tr("Only the moves into and out of this area change.")
            if area
            else tr("The moves of every area change. Choose an area to change only its own.")
        )
        rest = tr(
            "Births, deaths and the moves that the flows omit, such as those from abroad, go on as before."
        )
        return [
            verdict(findings.what_if(migration, factor, area), f"{scope} {rest}"),
            notes(migration.notes),
            _scenario_card(view, migration, area, factor),
        ]

    def more() -> list[Any]:
        return [_sensitivity_card(view, migration, area, order), _goal_card(view, migration, area, goal, own)]

    return Screen([choices.target_control(view, migration)], content, more)


def _people(text: str) -> float:
    if (people := parse_people(text)) is None:
        raise BadLinkValue(text)
    return people


def _scenario_card(view: View, migration: Migration, area: str | None, factor: float) -> Any:
    frame = migration.what_if(factor, area)
    shown = [
        Column("difference", tr("Difference"), 0, signed=True),
        Column("difference_pct", tr("Relative difference"), 2, "%", signed=True),
        Column("scenario", tr("In this scenario"), 0),
        Column("baseline", tr("If nothing changes"), 0),
    ]
    title = tr("migration {change}", change=FACTORS[factor])
    largest = frame[1:].sort_values("difference", key=abs, ascending=False, kind="stable")
    table = common.area_table("what-if", title, pd.concat([frame[:1], largest]), shown)
    areas = frame[1:].set_index("code")
    tips = [
        Tip(column.title, areas[column.key], column.digits, column.unit, column.signed) for column in shown
    ]
    panel = Panel(tr("Difference in {year}", year=migration.target), areas["difference_pct"], tips=tips)
    scale = common.centred_scale(areas["difference_pct"], 2, "%")
    return card(
        findings.most_affected(frame)
        or tr("Who would gain, and who would lose, by {year}", year=migration.target),
        toolbar(segments("factor", tr("Migration"), FACTORS, factor)),
        maps(view, title, MapScope.of(migration.frame), scale, [panel], redraws=True),
        grid(view, table),
        lead=tr("Green areas would have more people than if nothing changed; brown ones, fewer."),
        source=common.source_of(migration),
        id="scenario",
    )


def _sensitivity_columns(order: str) -> list[Column]:
    """Every figure is in the CSV. On show are those that the list is about."""
    long_run = order == "long-run"
    return [
        *common.route_columns(),
        Column("value", tr("Matrix entry"), 10, csv_only=True),
        Column(
            "net_effect",
            tr("Change in people"),
            1,
            signed=True,
            meaning=tr("If this entry were 1% higher, with any extra migrants taken from where they lived."),
            csv_only=long_run,
        ),
        Column("effect", tr("Change in people, without the origin's loss"), 1, csv_only=True),
        Column("sensitivity", tr("Long-run sensitivity"), 10, csv_only=True),
        Column(
            "elasticity",
            tr("Long-run elasticity"),
            6,
            meaning=tr("This entry's share of the long-run growth factor. All of them add up to 1."),
            csv_only=not long_run,
        ),
    ]


def _sensitivity_card(view: View, migration: Migration, area: str | None, order: str) -> Any:
    frame = migration.sensitivity(area)
    own = frame["origin"] == frame["destination"]
    frame = frame.assign(
        destination_name=frame["destination_name"].astype(object).mask(own, tr("(its own growth)"))
    )
    shown = _sensitivity_columns(order)
    whole = Table("sensitivity-all", tr("sensitivity of every entry"), frame, shown)
    listed = findings.strongest_routes(frame) if order == "routes" else frame
    listed = listed.sort_values(
        "elasticity" if order == "long-run" else "net_effect", key=abs, ascending=False
    )
    table = Table("sensitivity", tr("most sensitive entries"), listed.head(common.ENTRIES_SHOWN), shown)
    lead = (
        tr("The entries of the matrix that weigh most in the intrinsic growth rate.")
        if order == "long-run"
        else tr(
            "How the population of {year} would change if one entry of the matrix were 1% higher: a route's "
            "flow, or an area's own growth without newcomers.",
            year=migration.target,
        )
    )
    return card(
        tr("What is growth most sensitive to?"),
        html.P(html.Strong(str(findings.main_route(migration, frame, area)))),
        toolbar(segments("entries", tr("Show"), ORDERS, order)),
        grid(view, table, csv_button(view, whole, tr("Every entry"))),
        lead=lead,
        source=common.source_of(migration),
        id="sensitivity",
    )


def _goal_controls(migration: Migration, area: str | None, goal: str, own: pd.DataFrame | None) -> Any:
    goals = [
        Choice("last", tr("Keep the shares of {year}", year=migration.base[1]), also={"people": None}),
        Choice("first", tr("Return to the shares of {year}", year=migration.base[0]), also={"people": None}),
    ]
    if own is not None:
        goals.append(Choice("own", tr("Your own figure"), also={"goal": None}))
    typed = "" if own is None else number(own.set_index("code").at[area, "goal"])
    return toolbar(
        select("goal", tr("Goal"), goals, goal if own is None else "own"),
        text_box("people", tr("Or people in {area}", area=migration.names[area]), typed, numeric=True)
        if area
        else None,
    )


def _goal_card(
    view: View, migration: Migration, area: str | None, goal: str, own: pd.DataFrame | None
) -> Any:
    if migration.matrix.size == 1:
        return None
    needed = migration.needed_growth(goal) if own is None else own
    shown = [
        Column("growth_change", tr("Change in yearly growth (points)"), 2, signed=True),
        Column("people_a_year", tr("In people a year"), 0, signed=True),
        Column("goal", tr("Goal"), 0),
        Column("baseline", tr("If nothing changes"), 0),
        Column("diagonal", tr("Present diagonal"), 4, csv_only=True),
        Column("needed_diagonal", tr("Needed diagonal"), 4, csv_only=True),
        Column("reachable", tr("Can be reached"), csv_only=bool(needed["reachable"].all())),
    ]
    frame = needed.assign(reachable=needed["reachable"].map({True: tr("yes"), False: tr("no")}))
    frame = frame.sort_values("growth_change", key=abs, ascending=False)
    return card(
        tr("What would it take to reach a goal?"),
        _goal_controls(migration, area, goal, own),
        html.P(html.Strong(str(findings.effort(migration, needed, area)))),
        grid(view, common.area_table("goal", tr("growth needed for a goal"), frame, shown)),
        lead=tr(
            "The change in each area's own growth that would reach the goal, with the same chances of moving "
            "and the same total. Choose an area to type a population for it."
        ),
        source=common.source_of(migration),
        id="goal",
    )
