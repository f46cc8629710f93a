"""The error maps."""

from typing import Any

from popdash.comparison import Comparison
from popdash.dashboard.components import card
from popdash.dashboard.components.controls import segments
from popdash.dashboard.components.maps import MapScope, Panel, Tip, maps
from popdash.dashboard.components.scales import error_scale
from popdash.dashboard.pages.compare.ranking import source_of
from popdash.dashboard.view import View
from popdash.i18n import tr
from popdash.methods import get_method


def errors_card(view: View, comparison: Comparison) -> Any:
    frame, measures = comparison.frame, comparison.error_measures
    shapes = {"map": tr("Map"), "circles": tr("Circles by population")}
    shape = view.choice("shape", shapes, "map")
    panels = [
        Panel(
            get_method(name).title,
            comparison.errors[name],
            subtitle=tr("MAPE {mape:.2f}%", mape=measures.at[name, "mape"]),
            colour=get_method(name).colour,
            tips=[
                Tip(tr("Error"), comparison.errors[name], 1, "%", signed=True),
                Tip(tr("Estimate"), comparison.values[name]),
            ],
        )
        for name in comparison.ranking
    ]
    tips = [Tip(tr("Counted in {year}", year=comparison.case.year), comparison.observed)]
    if (joined := frame.areas["member_names"][frame.areas["members"] > 2]).any():
        tips.append(Tip(tr("Members"), joined.str.slice(0, 160), None))
    drawn = maps(
        view,
        tr("error maps"),
        MapScope.of(frame),
        error_scale(),
        panels,
        segments("shape", tr("Draw as"), shapes, shape),
        tips=tips,
        sized_by=comparison.observed if shape == "circles" else None,
    )
    best = measures.loc[comparison.ranking[0]]
    title = tr(
        "{method} is within 5% in {within:,d} of {areas:,d} areas",
        method=get_method(comparison.ranking[0]).title,
        within=int(best["areas"] - best["below_5"] - best["above_5"]),
        areas=int(best["areas"]),
    )
    lead = tr("Each area's error, in percent of its count. Blue is an estimate too low; red, too high.")
    return card(title, drawn, lead=lead, source=source_of(comparison), id="errors")
