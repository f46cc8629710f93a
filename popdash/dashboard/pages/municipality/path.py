"""The area's path with the range fanning out, and every method's path."""

from typing import Any

import pandas as pd
from dash import dcc

from popdash.dashboard.components import card, notes, source_line
from popdash.dashboard.components import columns as side_by_side
from popdash.dashboard.components.charts import INK, MUTED, chart
from popdash.dashboard.components.method_tables import method_table
from popdash.dashboard.components.tables import Column, Table
from popdash.dashboard.pages.estimate.overview import source_of
from popdash.dashboard.view import View
from popdash.estimation import Profile
from popdash.estimation.workbook import HEADINGS, basis_title
from popdash.i18n import tr
from popdash.methods import get_method
from popdash.study import RANGE_LEVELS

YEARS_BACK = 35  # how far before the last census the chart starts


def _trace(points: pd.Series, name: object, **style: Any) -> dict[str, Any]:
    points = points.dropna()
    return {
        "x": points.index.tolist(),
        "y": points.round().tolist(),
        "name": str(name),
        "mode": "lines",
        **style,
    }


def _fan(path: pd.DataFrame, levels: list[int], colour: str) -> list[dict[str, Any]]:
    """One shaded band for each level, the widest palest. A figure without a range pinches it."""
    red, green, blue = bytes.fromhex(colour[1:])
    traces = []
    for level, opacity in zip(levels, (0.12, 0.2)[-len(levels) :], strict=True):
        if path[f"lower_{level}"].notna().any():
            part = path.loc[path[f"lower_{level}"].first_valid_index() - 1 :]
            lower, upper = (part[f"{end}_{level}"].fillna(part["estimate"]) for end in ("lower", "upper"))
            label, edge = tr("{level}% range", level=level), {"line": {"width": 0}, "legendgroup": str(level)}
            traces += [
                _trace(lower, label, **edge, showlegend=False, hoverinfo="skip"),
                _trace(
                    upper,
                    label,
                    **edge,
                    fill="tonexty",
                    fillcolor=f"rgba({red},{green},{blue},{opacity})",
                    customdata=lower.tolist(),
                    hovertemplate="%{customdata:,.0f} – %{y:,.0f}",
                ),
            ]
    return traces


def _path_figure(profile: Profile) -> dict[str, Any]:
    estimation = profile.estimation
    last, method = estimation.censuses.columns[-1], estimation.method
    start = min(last - YEARS_BACK, estimation.year)
    path, rows = profile.path.loc[start:], profile.enumerations.loc[start:]
    levels = sorted({estimation.plan.range_level, RANGE_LEVELS[-1]}, reverse=True)
    dot = {"mode": "markers", "marker": {"color": INK, "size": 9}}
    traces = [
        *_fan(path, levels, method.colour),
        _trace(path["estimate"].loc[:last], tr("Between censuses"), line={"color": MUTED, "width": 1.5}),
        _trace(path["estimate"].loc[last:], method.title, line={"color": method.colour, "width": 3}),
        _trace(
            profile.official.loc[start:],
            tr("Official estimate"),
            mode="markers",
            marker={"color": MUTED, "size": 6, "symbol": "circle-open"},
        ),
        _trace(rows["value"][rows["kind"] != "estimated"], tr("Census or count"), **dot),
    ]
    today = {"type": "line", "x0": estimation.year, "x1": estimation.year, "yref": "paper", "y0": 0, "y1": 1}
    layout = {
        "hovermode": "x unified",
        "yaxis": {"tickformat": ",.0f"},
        "shapes": [{**today, "line": {"width": 1, "dash": "dot", "color": MUTED}}],
        "legend": {"traceorder": "reversed"},
    }
    return {"data": [trace for trace in traces if trace["x"]], "layout": layout}


def path_card(view: View, profile: Profile) -> Any:
    estimation, path, level = profile.estimation, profile.path, profile.estimation.plan.range_level
    table = Table(
        "path",
        tr("annual series"),
        path.assign(year=path.index, basis=path["basis"].map(basis_title), official=profile.official),
        [
            Column("year", tr("Year")),
            Column("estimate", tr("People"), 0),
            Column(f"lower_{level}", tr("Lower bound ({level}%)", level=level), 0),
            Column(f"upper_{level}", tr("Upper bound ({level}%)", level=level), 0),
            Column("basis", HEADINGS["basis"]),
            Column("official", tr("Official estimate"), 0),
        ],
    )
    whole_state = view.route(
        "estimate", {**view.params, "state": estimation.plan.state, "area": profile.code}
    )
    link = dcc.Link(tr("See the whole state"), whole_state)
    return card(
        tr(
            "{name}: {people:,.0f} people by {year}",
            name=profile.name,
            people=path["estimate"].iloc[-1],
            year=path.index[-1],
        ),
        chart(view, table.title, _path_figure(profile), link, height=380, data=table),
        notes(note for note in profile.notes if note not in estimation.state_totals.notes),
        lead=tr(
            "Dots are the published figures. The line is on today's borders, and the shade is its range."
        ),
        source=source_of(estimation),
        id="path",
    )


def methods_card(view: View, profile: Profile) -> Any:
    estimation, paths = profile.estimation, profile.methods
    if paths.empty:
        return None
    people = paths.loc[estimation.year].sort_values(ascending=False)
    frame = people.to_frame("people")
    columns = [Column("people", tr("People in {year}", year=estimation.year), 0)]
    if profile.past_errors:
        year, frame["error"] = profile.past_errors
        meaning = tr("Its error for this area, or for the comparable area that holds it, at that census.")
        columns.append(
            Column("error", tr("Error in {year}", year=year), 1, "%", signed=True, meaning=meaning)
        )
    title = tr("every method")
    lines = [
        _trace(
            paths[name],
            get_method(name).title,
            line={"color": get_method(name).colour, "width": 4 if name == estimation.method.name else 1.5},
            hovertemplate="%{x}: %{y:,.0f}",
        )
        for name in people.index
    ]
    layout = {
        "showlegend": False,
        "yaxis": {"tickformat": ",.0f"},
        "xaxis": {"tickvals": paths.index.tolist()},
        "margin": {"r": 24},
    }
    return card(
        tr("The methods give from {low:,.0f} to {high:,.0f} people", low=people.min(), high=people.max()),
        side_by_side(
            chart(view, title, {"data": lines, "layout": layout}, height=max(320, 30 * len(people))),
            method_table(view, "methods", title, frame, columns),
        ),
        lead=tr("Every method that can run, on the same total. The thick line is the one in use."),
        source=source_line(view.dataset),
        id="methods",
    )
