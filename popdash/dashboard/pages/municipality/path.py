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
from popdash.estimation.workbook import HEADINGS, basis_titles, year_title
from popdash.i18n import tr
from popdash.methods import get_method
from popdash.methods.official_line import ANTICIPATED, FILLED
from popdash.study import RANGE_LEVELS
from popdash.study.unpublished import TITLES

YEARS_BACK = 35  # how far before the last census the chart starts
MARKS = {ANTICIPATED: "x-thin-open", FILLED: "diamond-open"}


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


def _of_one_kind(path: pd.DataFrame) -> pd.DataFrame:
    """Where official figures are anticipated, only their ranges: those of published years mean another thing."""
    ahead = path["basis"] == ANTICIPATED
    bounds = path.filter(regex="^(lower|upper)_").where(ahead, axis="index")
    return path.assign(**bounds) if ahead.any() else path


def _unpublished(profile: Profile) -> dict[str, pd.Series]:
    """IBGE's anticipated and filled figures, by year."""
    line = profile.official_line
    return {basis: line.loc[line["basis"] == basis, "population"] for basis in line["basis"].unique()}


def _method_traces(profile: Profile, path: pd.DataFrame) -> list[dict[str, Any]]:
    """The line from the last census on. Where official figures are anticipated, it is dashed."""
    method, people = (
        profile.estimation.method,
        path["estimate"].loc[profile.estimation.censuses.columns[-1] :],
    )
    ahead, style = path.index[path["basis"] == ANTICIPATED], {"color": method.colour, "width": 3}
    if ahead.empty:
        return [_trace(people, method.title, line=style)]
    return [
        _trace(people.loc[: ahead[0] - 1], method.title, line=style, hoverinfo="skip", showlegend=False),
        _trace(
            people.loc[ahead[0] - 1 : ahead[0]],
            "",
            line=style | {"dash": "dot"},
            hoverinfo="skip",
            showlegend=False,
        ),
        _trace(people.loc[ahead[0] :], TITLES[ANTICIPATED], line=style | {"dash": "dot"}),
    ]


def _path_figure(profile: Profile) -> dict[str, Any]:
    estimation = profile.estimation
    last, method = estimation.censuses.columns[-1], estimation.method
    start = min(last - YEARS_BACK, estimation.year)
    path, rows = profile.path.loc[start:], profile.enumerations.loc[start:]
    levels = sorted({estimation.plan.range_level, RANGE_LEVELS[-1]}, reverse=True)
    dot = {"mode": "markers", "marker": {"color": INK, "size": 9}}
    traces = [
        *_fan(_of_one_kind(path), levels, method.colour),
        _trace(path["estimate"].loc[:last], tr("Between censuses"), line={"color": MUTED, "width": 1.5}),
        *_method_traces(profile, path),
        _trace(
            profile.official.loc[start:],
            tr("Official estimate"),
            mode="markers",
            marker={"color": MUTED, "size": 6, "symbol": "circle-open"},
        ),
        *(
            _trace(
                people.loc[start : path.index[-1]],
                TITLES[basis],
                mode="markers",
                marker={"color": MUTED, "size": 6, "symbol": MARKS[basis]},
            )
            for basis, people in _unpublished(profile).items()
            if basis == FILLED or ANTICIPATED not in set(path["basis"])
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
        path.assign(
            year=path.index,
            basis=basis_titles(path["basis"]),
            official=profile.official,
            **_unpublished(profile),
        ),
        [
            Column("year", tr("Year")),
            Column("estimate", tr("People"), 0),
            Column(f"lower_{level}", tr("Lower bound ({level}%)", level=level), 0),
            Column(f"upper_{level}", tr("Upper bound ({level}%)", level=level), 0),
            Column("basis", HEADINGS["basis"]),
            Column("official", tr("Official estimate"), 0),
            *(Column(basis, TITLES[basis], 0) for basis in _unpublished(profile)),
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
            year=year_title(profile.series, path.index[-1]),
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
            profile.method_titles[name],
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
            method_table(view, "methods", title, frame, columns, titles=profile.method_titles),
        ),
        lead=tr("Every method that can run, on the same total. The thick line is the one in use."),
        source=source_line(view.dataset),
        id="methods",
    )
