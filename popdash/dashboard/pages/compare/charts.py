"""How errors spread, and how they vary with size."""

from typing import Any

import pandas as pd

from popdash.comparison import Comparison
from popdash.dashboard.components import card
from popdash.dashboard.components.charts import MUTED, chart
from popdash.dashboard.components.controls import select
from popdash.dashboard.components.method_tables import method_table
from popdash.dashboard.components.tables import Column, Table
from popdash.dashboard.pages.compare.ranking import source_of
from popdash.dashboard.pages.compare.selection import places
from popdash.dashboard.view import View
from popdash.evaluation.glossary import MEASURES
from popdash.evaluation.patterns import (
    BY_SIZE,
    HISTOGRAM_EDGES,
    SIZE_LIMITS,
    error_classes,
    error_histogram,
    errors_by_size,
    histogram_bins,
    size_classes,
)
from popdash.i18n import tr
from popdash.methods import get_method

CHART_HEIGHT = 340


def histogram_card(view: View, comparison: Comparison) -> Any:
    counts = error_histogram(comparison.errors[comparison.ranking])
    table = Table(
        "histogram",
        tr("error histograms"),
        counts.assign(low=counts.index),
        [
            Column("low", tr("Error from"), 1, "%"),
            *(Column(name, get_method(name).title, 0) for name in counts),
        ],
    )
    return card(
        tr("How the errors spread"),
        chart(
            view,
            table.title,
            _histograms(comparison, counts),
            height=max(CHART_HEIGHT, 62 * len(counts.columns)),
            data=table,
            linked=True,
        ),
        lead=tr("Areas by error. Narrow and centred on zero is best; the end bars take all beyond 30%."),
        source=source_of(comparison),
    )


def _histograms(comparison: Comparison, counts: pd.DataFrame) -> dict[str, Any]:
    """One strip per method, all on the same axes."""
    width, rows = HISTOGRAM_EDGES[1] - HISTOGRAM_EDGES[0], len(counts.columns)
    layout: dict[str, Any] = {
        "showlegend": False,
        "bargap": 0.06,
        "barmode": "overlay",
        "selectdirection": "h",
        "annotations": [],
        "xaxis": {"title": {"text": tr("Error")}, "ticksuffix": "%", "anchor": f"y{rows}", "dtick": 10},
        "shapes": [
            {
                "type": "line",
                "x0": 0,
                "x1": 0,
                "yref": "paper",
                "y0": 0,
                "y1": 1,
                "line": {"width": 1, "color": MUTED},
            }
        ],
    }
    bars = []
    for row, name in enumerate(counts, 1):
        method, top = get_method(name), 1 - (row - 1) / rows
        bars.append(
            {
                "type": "bar",
                "x": (counts.index + width / 2).tolist(),
                "y": counts[name].tolist(),
                "places": places(comparison, histogram_bins(comparison.errors[name]), counts.index.tolist()),
                "yaxis": f"y{row}",
                "marker": {"color": method.colour},
                "hovertemplate": tr("Areas") + ": %{y:,}<extra></extra>",
            }
        )
        domain = [max(top - 1 / rows, 0), top - 0.1 / rows]
        layout[f"yaxis{row}"] = {"domain": domain, "range": [0, int(counts.max().max())], "visible": False}
        place = {
            "xref": "paper",
            "yref": "paper",
            "x": 0,
            "y": domain[1],
            "xanchor": "left",
            "yanchor": "top",
        }
        layout["annotations"].append({**place, "text": str(method.title), "showarrow": False})
    return {"data": bars, "layout": layout}


def classes_card(view: View, comparison: Comparison) -> Any:
    classes = error_classes(comparison.errors)
    columns = [
        Column(str(row), _class_label(lower, upper), 0)
        for row, lower, upper in classes[["lower", "upper"]].itertuples()
    ]
    counts = classes[comparison.ranking].T.rename(columns=str)
    return card(
        tr("How many areas are in each class of error"),
        method_table(view, "classes", tr("areas by class of error"), counts, columns),
        lead=tr("Below zero is an underestimate. An error over 20% either way is usually called large."),
        source=source_of(comparison),
        id="classes",
    )


def _class_label(lower: float, upper: float) -> str:
    if pd.isna(lower):
        return tr("Below {limit:.0f}%", limit=upper)
    if pd.isna(upper):
        return tr("Above {limit:.0f}%", limit=lower)
    return tr("{lower:.0f} to {upper:.0f}%", lower=lower, upper=upper)


def _size_label(low: int) -> str:
    high = next((limit for limit in SIZE_LIMITS if limit > low), None)
    if high is None:
        return f"{low // 1000}+"
    return f"{low // 1000}–{high // 1000}"


def size_card(view: View, comparison: Comparison) -> Any:
    measure = MEASURES[view.choice("by-size", BY_SIZE, "mape")]
    picker = select("by-size", tr("Measure"), {name: MEASURES[name].title for name in BY_SIZE}, measure.name)
    by_size = errors_by_size(comparison.errors, comparison.frame.areas["last"], measure.name)
    labels = [_size_label(low) for low in by_size.index]
    axis = tr("Population in {year}, in thousands", year=comparison.case.evidence.last_year)
    methods = [get_method(name) for name in comparison.ranking]
    table = Table(
        "sizes",
        f"{tr('errors by population size')}: {measure.title}",
        by_size.assign(size=labels),
        [
            Column("size", axis),
            Column("areas", tr("Areas"), 0),
            *(Column(m.name, m.title, 2, "%") for m in methods),
        ],
    )
    members = places(comparison, size_classes(comparison.frame.areas["last"]), by_size.index.tolist())
    lines = [
        {
            "x": labels,
            "y": by_size[method.name].round(2).tolist(),
            "places": members,
            "name": str(method.title),
            "mode": "lines+markers",
            "line": {"color": method.colour},
        }
        for method in methods
    ]
    layout = {
        "hovermode": "x unified",
        "selectdirection": "h",
        "showlegend": True,
        "xaxis": {"title": {"text": axis}, "type": "category"},
        "yaxis": {"rangemode": "tozero", "ticksuffix": "%"},
    }
    height = max(CHART_HEIGHT, 260 + 14 * len(methods))
    return card(
        tr("Errors by population size"),
        chart(
            view,
            table.title,
            {"data": lines, "layout": layout},
            picker,
            height=height,
            data=table,
            linked=True,
        ),
        lead=f"{measure.meaning} {tr('A class with few areas says little.')}",
        source=source_of(comparison),
    )
