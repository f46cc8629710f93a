"""Where errors cluster: local Moran maps, their counts, and the Moran scatter plot."""

from typing import Any

import pandas as pd
from dash import dcc

from popdash.comparison import Comparison
from popdash.comparison.caveats import chance_sentence, spatial_caveat
from popdash.dashboard.components import card, notice
from popdash.dashboard.components.charts import INK, chart, plain
from popdash.dashboard.components.controls import select
from popdash.dashboard.components.maps import MapScope, Panel, Tip, maps
from popdash.dashboard.components.method_tables import method_table
from popdash.dashboard.components.scales import CLUSTER_COLOURS, cluster_scale
from popdash.dashboard.components.tables import Column, Table
from popdash.dashboard.pages.compare.ranking import source_of
from popdash.dashboard.pages.compare.selection import ERROR_CLUSTERS, roster
from popdash.dashboard.view import View
from popdash.evaluation.spatial import SIGNIFICANCE, Autocorrelation
from popdash.i18n import tr
from popdash.methods import get_method
from popdash.study.neighbours import NEAREST


def cluster_cards(view: View, comparison: Comparison) -> list[Any]:
    if comparison.frame.dataset.boundaries is None:
        return []
    morans = {name: comparison.spatial[name] for name in comparison.ranking if name in comparison.spatial}
    caveat = spatial_caveat(comparison)
    if caveat is None:
        return (
            [_maps_card(view, comparison, morans), _scatter_card(view, comparison, morans)] if morans else []
        )
    remedy = dcc.Link(tr("Take the nearest areas as neighbours"), view.url(weights=NEAREST))
    warning = notice(caveat.problem, "warning", remedy if caveat.nearest_helps else None)
    if not morans or comparison.study.weights == "distance":
        return [card(tr("Clusters of errors"), warning, id="clusters")]
    return [warning, _maps_card(view, comparison, morans), _scatter_card(view, comparison, morans)]


def _maps_card(view: View, comparison: Comparison, morans: dict[str, Autocorrelation]) -> Any:
    panels = [
        Panel(
            get_method(name).title,
            result.local["cluster"],
            subtitle=tr("I = {i:.3f}, p = {p:.3f}", i=result.i, p=result.p),
            colour=get_method(name).colour,
            tips=[Tip(tr("Error"), comparison.errors[name], 1, "%", signed=True)],
        )
        for name, result in morans.items()
    ]
    scale = cluster_scale(list(ERROR_CLUSTERS.values()))
    counts = pd.DataFrame({name: result.counts() for name, result in morans.items()}).T
    columns = [Column(key, title, 0) for key, title in ERROR_CLUSTERS.items()]
    clustered = sum(result.i > 0 and result.p <= SIGNIFICANCE for result in morans.values())
    chance = chance_sentence(comparison.study)
    return card(
        tr("Neighbours err together under {n} of {all} {all:method|methods}", n=clustered, all=len(morans)),
        maps(view, tr("cluster maps"), MapScope.of(comparison.frame), scale, panels),
        method_table(view, "clusters", tr("areas by cluster"), counts, columns),
        lead=f"{tr('Local Moran clusters. Over and under are relative to the mean error of the method.')} {chance}",
        source=source_of(comparison),
        id="clusters",
    )


def _scatter_card(view: View, comparison: Comparison, morans: dict[str, Autocorrelation]) -> Any:
    name = view.params["scatter"] if view.params.get("scatter") in morans else next(iter(morans))
    points = morans[name].local.assign(name=comparison.frame.areas["name"])
    table = Table(
        "moran",
        tr("Moran scatter plot"),
        points.assign(cluster=points["cluster"].map(ERROR_CLUSTERS)).reset_index(names="code"),
        [
            Column("code", tr("Code")),
            Column("name", tr("Area")),
            Column("z", tr("The area's error (standardised)"), 3),
            Column("lag", tr("Its neighbours' mean error"), 3),
            Column("p", "p", 6),
            Column("cluster", tr("Cluster")),
        ],
    )
    figure = _scatter(points.assign(place=roster(comparison).codes.get_indexer(points.index)), morans[name].i)
    picker = select("scatter", tr("Method"), {other: get_method(other).title for other in morans}, name)
    return card(
        tr("Moran scatter plot: {method}", method=get_method(name).title),
        chart(view, table.title, figure, picker, height=360, data=table, linked=True),
        lead=tr(
            "Each dot is an area. The steeper the line, the more an area's error resembles its neighbours'."
        ),
        source=source_of(comparison),
    )


def _scatter(points: pd.DataFrame, slope: float) -> dict[str, Any]:
    colours = CLUSTER_COLOURS | {"not-significant": "#b4bcc5"}
    dots = [
        {
            "x": group["z"].round(2).tolist(),
            "y": group["lag"].round(2).tolist(),
            "text": [plain(name) for name in group["name"]],
            "places": group["place"].tolist(),
            "name": str(ERROR_CLUSTERS[cluster]),
            "mode": "markers",
            "marker": {"color": colours[cluster], "size": 5},
            "hovertemplate": "%{text}<extra></extra>",
        }
        for cluster in reversed(colours)
        if len(group := points[points["cluster"] == cluster])
    ]
    ends = [points["z"].min(), points["z"].max()]
    line = {
        "x": ends,
        "y": [slope * end for end in ends],
        "mode": "lines",
        "line": {"color": INK, "width": 1.5},
    }
    layout = {
        "showlegend": False,
        "xaxis": {"title": {"text": tr("The area's error (standardised)")}},
        "yaxis": {"title": {"text": tr("Its neighbours' mean error")}},
    }
    return {"data": [*dots, {**line, "hoverinfo": "skip"}], "layout": layout}
