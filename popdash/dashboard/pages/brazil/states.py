"""States by methods as a heat map, and each state's best method on a map."""

from collections.abc import Callable
from typing import Any

import pandas as pd
from dash import dcc, html

from popdash.comparison.by_state import ByState
from popdash.dashboard.components import card
from popdash.dashboard.components.charts import INK, image_button
from popdash.dashboard.components.maps import MapScope, Panel, Tip, maps
from popdash.dashboard.components.scales import Scale, stepped
from popdash.dashboard.components.study_controls import method_label, period_text
from popdash.dashboard.components.tables import Column, Table, plain_table
from popdash.dashboard.pages.compare.ranking import source_of
from popdash.dashboard.view import View
from popdash.dataset.states import state_name
from popdash.i18n import tr
from popdash.methods import get_method
from popdash.study import ALL
from popdash.text import fold

# ColorBrewer's OrRd. White text reads better on the last two.
HEAT = ("#fff7ec", "#fee8c8", "#fdd49e", "#fdbb84", "#fc8d59", "#d7301f", "#990000")
HEAT_BREAKS = (4, 5, 6, 8, 10, 15)
SHARED_WITH_COMPARE = ("level", "counted", "symptoms", "range")


def heat_map_card(view: View, by_state: ByState) -> Any:
    if by_state.mape.empty:
        return None
    comparison, scale = by_state.comparison, stepped(HEAT_BREAKS, HEAT, unit="%")
    frame = by_state.mape.assign(
        name=by_state.mape.index.map(state_name),
        areas=by_state.areas,
        best=[get_method(name).title for name in by_state.best],
    ).sort_values("name", key=lambda names: names.map(fold))
    table = Table(
        "states",
        tr("mean error by state"),
        frame,
        [
            Column("name", tr("State")),
            Column("areas", tr("Areas"), 0, csv_only=True),
            *(Column(name, get_method(name).title, 2, "%") for name in by_state.mape),
            Column("best", tr("Best method")),
        ],
    )
    cells = {
        "name": lambda state, text: dcc.Link(text, _compare_link(view, by_state, state)),
        "best": lambda state, _: method_label(by_state.best[state]),
        **{name: _painter(by_state, name, scale) for name in by_state.mape},
    }
    keys = [
        html.Li([html.I(style={"background": colour}), html.Span(str(label))])
        for colour, label in zip(scale.colours, scale.labels, strict=True)
    ]
    drawn = plain_table(view, table, image_button(view, table.title), cells=cells)
    scroller, _ = drawn.children
    scroller.children.className = "panels"  # what is saved as the image: the whole table, however wide
    lead = tr(
        "The mean error (MAPE) of each method; ★ marks a state's best. Click a state to open it in Compare."
    )
    if alone := [state_name(s) for s in comparison.case.inputs if s not in by_state.areas]:
        lead += " " + tr("Left out for having a single area: {states}.", states=alone)
    return card(
        tr("Each method's error in each state"),
        html.Div([html.Ul(keys, className="legend"), drawn], className="figure"),
        lead=lead,
        source=source_of(comparison),
        id="states",
    )


def _painter(by_state: ByState, name: str, scale: Scale) -> Callable[[str, str], Any]:
    classes = pd.Series(scale.classify(by_state.mape[name]), by_state.mape.index)

    def paint(state: str, text: str) -> Any:
        shade, best = classes[state], by_state.best[state] == name
        if shade < 0:
            return html.Span(text, className="heat", title=tr("Could not run here"))
        figure = html.Span(
            f"★ {text}" if best else text, style={"color": "#fff" if shade >= len(HEAT) - 2 else INK}
        )
        return html.Span(
            [html.I(style={"background": scale.colours[shade]}), figure], className="heat" + " top" * best
        )

    return paint


def _compare_link(view: View, by_state: ByState, state: str) -> str:
    study = by_state.comparison.study
    kept = {name: view.params.get(name) for name in (*SHARED_WITH_COMPARE, *study.options)}
    period = {"base": study.base and period_text(study.base), "target": study.target}
    return view.url("/", state=state, area=None, methods=",".join(by_state.mape), **period, **kept)


def best_map_card(view: View, by_state: ByState) -> Any:
    if len(by_state.mape) < 2 or view.dataset.boundaries is None:
        return None
    wins = by_state.wins[by_state.wins > 0].sort_values(ascending=False, kind="stable")
    methods = [get_method(name) for name in wins.index]
    scale = Scale(
        [m.colour for m in methods], [f"{m.title} ({wins[m.name]})" for m in methods], keys=list(wins.index)
    )
    tips = [Tip(get_method(name).title, by_state.mape[name], 2, "%") for name in by_state.mape]
    scope = MapScope(view.dataset, ALL, "state")
    return card(
        tr(
            "{method} is the best method in {n} of {all} states",
            method=methods[0].title,
            n=wins.iloc[0],
            all=len(by_state.mape),
        ),
        maps(view, tr("best method by state"), scope, scale, [Panel("", by_state.best)], tips=tips),
        lead=tr("A state's winner may lead by a hair. Trust the method that does well in most of them."),
        source=source_of(by_state.comparison),
        id="best",
    )
