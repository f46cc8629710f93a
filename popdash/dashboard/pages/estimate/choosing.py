"""Help in choosing: how each method and each total did at the last census."""

from contextlib import suppress
from typing import Any

import pandas as pd
from dash import dcc

from popdash.dashboard.components import card, notes, source_line, swatch, widget
from popdash.dashboard.components.charts import INK, chart
from popdash.dashboard.components.controls import action
from popdash.dashboard.components.method_tables import measure_column, method_table
from popdash.dashboard.components.tables import Column, Table, plain_table
from popdash.dashboard.view import View
from popdash.errors import StudyError
from popdash.estimation import Estimation, Outlook, Plan, estimate, outlook
from popdash.estimation.choosing import latest_back_test
from popdash.estimation.expected import error_notes
from popdash.i18n import Message, msg, tr
from popdash.methods import get_method
from popdash.study.total_sources import COMPONENTS, TOTAL_SOURCES

SHOWN_MEASURES = ("mape", "medape", "wrong_fpm")


def record_of(view: View, plan: Plan) -> str | None:
    """How far this estimate should err; if it has no ranges to tell that by, how the method did before."""
    with suppress(StudyError):  # the top of the page says why
        if expected := list(error_notes(estimate(view.dataset, plan))):
            return " ".join(map(str, expected))
    if (test := latest_back_test(view.dataset, plan, [str(plan.method)])) is None:
        return None
    mape = test.errors[plan.method].abs().mean()
    return tr("It erred by {mape:.1f}% on average in {year}.", mape=mape, year=test.study.target)


def _picker(param: str, chosen: object, obstacles: dict[str, Message]) -> Any:
    def cell(name: str, _: str) -> Any:
        if name == chosen:
            return tr("✓ In use")
        if name in obstacles:
            return widget("Term", text=tr("Unavailable"), meaning=str(obstacles[name]))
        return action(tr("Use"), {param: name})

    return cell


def methods_card(view: View, estimation: Estimation) -> Any:
    if not estimation.cases:
        return None
    if (test := latest_back_test(view.dataset, estimation.plan)) is None:
        lead = tr("A back-test needs three censuses or counts, and this dataset has fewer.")
        return card(tr("No method can be tested here"), lead=lead, id="methods")
    frame = test.error_measures.loc[test.ranking]
    obstacles = {
        name: msg("{method} did not run: it {reason}.", method=get_method(name).title, reason=reason)
        for name, reason in estimation.frame.obstacles(estimation.plan.span).items()
    }
    measures = [measure_column(name) for name in SHOWN_MEASURES if frame[name].notna().any()]
    table = method_table(
        view,
        "methods",
        tr("measures"),
        frame.assign(use=""),
        [*measures, Column("use", tr("For this estimate"))],
        dcc.Link(tr("See the full comparison"), view.url("/")),
        cells={"use": _picker("method", estimation.plan.method, obstacles)},
    )
    return card(
        tr(
            "{method} erred least at the {year} census",
            method=get_method(test.ranking[0]).title,
            year=test.study.target,
        ),
        table,
        lead=tr(
            "Each method estimated that census without seeing it, with records up to its year. Errors are smaller "
            "over a shorter horizon, and larger with older records."
        ),
        source=f"{test.case.summary} {source_line(view.dataset)}",
        id="methods",
    )


def totals_card(view: View, estimation: Estimation) -> Any:
    seen = outlook(view.dataset, estimation.plan)
    names = list(dict.fromkeys([*seen.paths, *seen.errors.index]))
    frame = pd.DataFrame({"people": seen.paths.loc[seen.year], "error": seen.errors}, names)
    table = Table(
        "totals",
        tr("totals compared"),
        frame.assign(title=[TOTAL_SOURCES[name].title for name in names], use=""),
        [
            Column("title", tr("The state's total")),
            Column("people", tr("People in {year}", year=seen.year), 0),
            Column(
                "error",
                tr("Error in {year}", year=seen.tested_on),
                2,
                "%",
                signed=True,
                meaning=tr("Against that census, using only the censuses and projections from before it."),
            ),
            Column("use", tr("For this estimate")),
        ],
    )
    cells = {
        "title": lambda name, title: swatch(TOTAL_SOURCES[name].colour, title),
        "use": _picker("total", estimation.plan.total, seen.failures),
    }
    assumptions = dcc.Link(tr("The cohort-component assumptions"), view.url("/ages"))
    return card(
        tr("Where each total leads"),
        chart(view, tr("paths of the total"), _paths(seen, estimation), height=360, data=_paths_table(seen)),
        plain_table(view, table, assumptions if COMPONENTS in seen.paths else None, cells=cells),
        notes(seen.failures.values()),
        lead=tr(
            "The curves and the cohort-component projection pass through the census. IBGE's projection adds "
            "the people that a census misses, so it runs above the count, and part of its error is the census's."
        ),
        source=source_line(view.dataset),
        id="totals",
    )


def _paths_table(seen: Outlook) -> Table:
    frame = pd.concat([seen.censuses.rename("census"), seen.paths], axis="columns").sort_index()
    columns = [Column(name, TOTAL_SOURCES[name].title, 0) for name in seen.paths]
    return Table(
        "paths",
        tr("paths of the total"),
        frame.assign(year=frame.index),
        [Column("year", tr("Year")), Column("census", tr("Census"), 0), *columns],
    )


def _paths(seen: Outlook, estimation: Estimation) -> dict[str, Any]:
    lines = [
        {
            "x": path.index.tolist(),
            "y": path.round().tolist(),
            "name": str(TOTAL_SOURCES[name].title),
            "mode": "lines" if len(path) > 1 else "markers",
            "line": {
                "color": TOTAL_SOURCES[name].colour,
                "width": 3.5 if name == estimation.plan.total else 1.5,
            },
        }
        for name in seen.paths
        if len(path := seen.paths[name].dropna())
    ]
    dots = [(tr("Census"), seen.censuses, "circle")]
    if not isinstance(estimation.plan.total, str):
        dots.append((tr("Your own figure"), pd.Series({estimation.year: estimation.plan.total}), "diamond"))
    marks = [
        {
            "x": points.index.tolist(),
            "y": points.tolist(),
            "name": name,
            "mode": "markers",
            "marker": {"color": INK, "size": 9, "symbol": symbol},
        }
        for name, points, symbol in dots
    ]
    layout = {
        "hovermode": "x unified",
        "yaxis": {"tickformat": ",.0f"},
        "legend": {"y": -0.1, "yanchor": "top"},
    }
    return {"data": [*lines, *marks], "layout": layout}
