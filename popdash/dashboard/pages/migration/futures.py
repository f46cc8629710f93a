"""Forecasts: the simulated futures, how they did against a census, and the regressions behind them."""

from typing import Any

import pandas as pd

from popdash.dashboard.components import card, notes, notice, verdict
from popdash.dashboard.components import study_controls as shared
from popdash.dashboard.components.charts import INK, chart
from popdash.dashboard.components.controls import Choice, segments, select
from popdash.dashboard.components.tables import Column, grid
from popdash.dashboard.page import Screen
from popdash.dashboard.pages.migration import checks, common
from popdash.dashboard.view import View
from popdash.i18n import tr
from popdash.methods import get_method
from popdash.methods.multiregional.draws import ALL_DRAWS, LEVELS
from popdash.methods.multiregional.forecasts import DRAWS, NOISE
from popdash.migration import Migration, findings
from popdash.migration.futures import BAYESIAN, FORECASTS, MONTE_CARLO
from popdash.study import RANGE_LEVELS


def screen(view: View, found: Migration, area: str | None) -> Screen:
    level = view.choice("range", RANGE_LEVELS, RANGE_LEVELS[0])
    method = view.choice("method", (MONTE_CARLO, BAYESIAN), MONTE_CARLO)

    def content() -> list[Any]:
        unscaled = tr(
            "These forecasts are not scaled to any total. The Compare and Estimate pages scale them."
        )
        missing = [
            notice(tr("{method} did not run: it {reason}.", method=get_method(name).title, reason=reason))
            for name, reason in found.failures.items()
        ]
        return [
            verdict(findings.outlook(found, area, level), unscaled),
            notes(found.notes),
            *missing,
            _fan_card(view, found, area, MONTE_CARLO if method in found.failures else method, level),
        ]

    def more() -> list[Any]:
        return [
            *checks.back_test_cards(view, found, level),
            checks.regressions_card(view, found),
            _areas_card(view, found, level),
        ]

    controls = [
        segments("range", tr("Range"), {value: f"{value}%" for value in RANGE_LEVELS}, level),
        *shared.option_controls([MONTE_CARLO], {NOISE.name: found.noise, DRAWS.name: str(found.draws)}),
    ]
    return Screen(controls, content, more)


def _limits(level: int, *, shown: bool = True) -> list[Column]:
    name = checks.range_title(level)
    return [
        Column(f"lower_{level}", tr("{range}: from", range=name), 0, csv_only=not shown),
        Column(f"upper_{level}", tr("{range}: to", range=name), 0, csv_only=not shown),
    ]


def _figures(frame: pd.DataFrame, level: int) -> list[Column]:
    levels = [each for each in LEVELS if f"lower_{each}" in frame]
    limits = [column for each in levels for column in _limits(each, shown=each in (level, ALL_DRAWS))]
    return [Column("title", tr("Method")), Column("estimate", tr("Estimate"), 0), *limits]


def _titled(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.assign(title=frame["method"].map({name: get_method(name).title for name in FORECASTS}))


def _fan_card(view: View, found: Migration, area: str | None, method: str, level: int) -> Any:
    path, name = found.path(area), findings.subject(found, area)
    table = common.area_table(
        "path", tr("simulated futures"), _titled(path), [Column("year", tr("Year")), *_figures(path, level)]
    )
    choices = [
        Choice(each, get_method(each).title, disabled=tr("cannot run") if each in found.failures else None)
        for each in (MONTE_CARLO, BAYESIAN)
    ]
    ranged = method not in found.failures
    picker = select("method", tr("Ranges of"), choices, method) if ranged else None
    figure = _fan(path, found.counted(area), method if ranged else None, level)
    return card(
        tr("{place}: possible futures to {year}", place=name, year=found.target),
        chart(view, table.title, figure, picker, height=400, data=table),
        lead=tr(
            "The dark band holds {level}% of {draws:,d} simulated futures. The pale one holds them all, "
            "which is the range that the paper reports.",
            level=level,
            draws=found.draws,
        )
        if ranged
        else None,
        source=common.source_of(found),
        id="futures",
    )


def _band(rows: pd.DataFrame, level: int, colour: str, opacity: float) -> dict[str, Any]:
    years = rows["year"].tolist()
    return {
        "x": years + years[::-1],
        "y": rows[f"lower_{level}"].round().tolist() + rows[f"upper_{level}"].round().tolist()[::-1],
        "name": checks.range_title(level),
        "mode": "none",
        "fill": "toself",
        "fillcolor": f"rgba({','.join(map(str, bytes.fromhex(colour[1:])))},{opacity})",
        "hoverinfo": "skip",
    }


def _fan(path: pd.DataFrame, counted: pd.Series, method: str | None, level: int) -> dict[str, Any]:
    traces = []
    if method:
        rows, colour = path[path["method"] == method], get_method(method).colour
        traces += [_band(rows, ALL_DRAWS, colour, 0.14), _band(rows, level, colour, 0.32)]
    traces += [
        {
            "x": rows["year"].tolist(),
            "y": rows["estimate"].round().tolist(),
            "name": str(get_method(name).title),
            "mode": "lines",
            "line": {"color": get_method(name).colour, "dash": "dash" if name == MONTE_CARLO else "solid"},
        }
        for name, rows in path.groupby("method", sort=False)
    ]
    dots = {"mode": "markers", "marker": {"color": INK, "size": 9}, "name": tr("People counted")}
    traces.append({"x": counted.index.tolist(), "y": counted.tolist(), **dots})
    layout = {
        "hovermode": "x unified",
        "legend": {"traceorder": "normal"},
        "xaxis": {"tickformat": "d"},
        "yaxis": {"tickformat": ",.0f"},
    }
    return {"data": traces, "layout": layout}


def _areas_card(view: View, found: Migration, level: int) -> Any:
    frame, shown = common.by_name(_titled(found.forecasts)), _figures(found.forecasts, level)
    if found.setting.observed is not None:
        shown.insert(2, Column("observed", tr("Counted in {year}", year=found.target), 0))
    return card(
        tr("Every area in {year}", year=found.target),
        grid(view, common.area_table("forecasts", tr("multiregional forecasts"), frame, shown)),
        source=common.source_of(found),
        id="forecasts",
    )
