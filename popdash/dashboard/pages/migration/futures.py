"""Forecasts: the simulated futures, how they did against a census, and the regressions behind them."""

from typing import Any

import pandas as pd

from popdash.dashboard.components import card, notes, verdict
from popdash.dashboard.components import study_controls as shared
from popdash.dashboard.components.charts import INK, chart
from popdash.dashboard.components.controls import segments
from popdash.dashboard.components.tables import Column, Table, grid
from popdash.dashboard.page import Screen
from popdash.dashboard.pages.migration import checks, choices, common, regressions
from popdash.dashboard.view import View
from popdash.i18n import Message, msg, tr
from popdash.methods import get_method
from popdash.methods.multiregional.draws import ALL_DRAWS, LEVELS
from popdash.methods.multiregional.forecasts import DRAWS, NOISE
from popdash.migration import Migration, findings, verdicts
from popdash.migration.futures import BAYESIAN, MONTE_CARLO, PLAIN, noise_of
from popdash.study import RANGE_LEVELS

RANGED: dict[str, Message | str] = {MONTE_CARLO: "Monte Carlo", BAYESIAN: msg("Bayesian")}


def screen(view: View, migration: Migration, area: str | None) -> Screen:
    level = view.choice("range", RANGE_LEVELS, RANGE_LEVELS[0])
    asked = view.choice("method", RANGED, MONTE_CARLO)

    def method() -> str:
        return MONTE_CARLO if asked in migration.failures else asked

    def content() -> list[Any]:
        unscaled = tr(
            "These forecasts are not scaled to any total. The Compare and Estimate pages scale them."
        )
        missing = [
            tr("{method} did not run: it {reason}.", method=get_method(name).title, reason=reason)
            for name, reason in migration.failures.items()
        ]
        return [
            verdict(
                findings.outlook(migration, area, method()), findings.spread(migration, area, method(), level)
            ),
            notes([*migration.notes, *missing, unscaled]),
            _fan_card(view, migration, area, method(), level),
        ]

    def more() -> list[Any]:
        return [
            _distribution_card(view, migration, area, method()),
            _areas_card(view, migration, method(), level),
            *checks.back_test_cards(view, migration, method(), level),
            regressions.regressions_card(view, migration),
        ]

    controls = [
        choices.target_control(view, migration),
        segments("range", tr("Range"), {value: f"{value}%" for value in RANGE_LEVELS}, level),
        *shared.option_controls(
            [MONTE_CARLO], {NOISE.name: migration.noise, DRAWS.name: str(migration.draws)}
        ),
    ]
    return Screen(controls, content, more)


def _limits(level: int) -> list[Column]:
    name = checks.range_title(level)
    return [
        Column(f"lower_{level}", tr("{range}: from", range=name), 0),
        Column(f"upper_{level}", tr("{range}: to", range=name), 0),
    ]


def _path_table(path: pd.DataFrame) -> Table:
    limits = [limit for level in LEVELS for limit in _limits(level) if limit.key in path]
    shown = [
        Column("year", tr("Year")),
        Column("title", tr("Method")),
        Column("estimate", tr("Estimate"), 0),
        *limits,
    ]
    titles = [get_method(name).title for name in path["method"]]
    return common.area_table("path", tr("simulated futures"), path.assign(title=titles), shown)


def _fan_card(view: View, migration: Migration, area: str | None, method: str, level: int) -> Any:
    path, name = migration.path(area), findings.subject(migration, area)
    table = _path_table(path)
    ranged = method not in migration.failures
    picker = None if migration.failures else segments("method", tr("Ranges of"), RANGED, method)
    figure = _fan(path, migration.counted(area), method if ranged else None, level)
    return card(
        tr("{place}: possible futures to {year}", place=name, year=migration.target),
        chart(view, table.title, figure, picker, height=400, data=table),
        lead=tr(
            "The dark band holds {level}% of {draws:,d} simulated futures. The pale one holds them all, "
            "which is the range that Muniz (2018) reports.",
            level=level,
            draws=migration.draws,
        )
        if ranged
        else None,
        source=common.source_of(migration),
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
    base = {"mode": "lines", "line": {"color": INK, "width": 1}, "showlegend": False, "hoverinfo": "skip"}
    traces.append({"x": counted.index[:2].tolist(), "y": counted.iloc[:2].tolist(), **base})
    traces.append({"x": counted.index.tolist(), "y": counted.tolist(), **dots})
    years = sorted({*counted.index.tolist(), int(path["year"].max())})
    layout = {
        "hovermode": "x unified",
        "legend": {"traceorder": "normal"},
        "xaxis": {"tickformat": "d", "tickvals": years, "range": [years[0] - 0.5, years[-1] + 0.5]},
        "yaxis": {"tickformat": ",.0f"},
    }
    return {"data": traces, "layout": layout}


def _distribution_card(view: View, migration: Migration, area: str | None, method: str) -> Any:
    if method in migration.failures:
        return None
    classes, counted = migration.distribution(area, method), migration.counted(area).get(migration.target)
    shown = [
        Column("lower", tr("People, from"), 0),
        Column("upper", tr("People, to"), 0),
        Column("futures", tr("Simulated futures"), 0),
    ]
    table = Table("distribution", tr("distribution of the futures"), classes, shown)
    traces = [
        {
            "type": "bar",
            "x": classes[["lower", "upper"]].mean(axis="columns").round().tolist(),
            "y": classes["futures"].tolist(),
            "name": tr("Simulated futures"),
            "marker": {"color": get_method(method).colour},
        }
    ]
    if counted is not None:
        line = {"mode": "lines", "line": {"color": INK, "width": 2}, "name": tr("People counted")}
        traces.append({"x": [counted] * 2, "y": [0, int(classes["futures"].max())], **line})
    layout = {
        "bargap": 0.06,
        "showlegend": True,
        "xaxis": {"tickformat": ",.0f", "title": {"text": tr("People")}},
    }
    return card(
        tr(
            "{place}: where the futures end in {year}",
            place=findings.subject(migration, area),
            year=migration.target,
        ),
        chart(view, table.title, {"data": traces, "layout": layout}, height=280, data=table),
        lead=verdicts.form_title(method, noise_of(method, migration.noise)),
        source=common.source_of(migration),
        id="distribution",
    )


def _areas_card(view: View, migration: Migration, method: str, level: int) -> Any:
    """One row an area. The chosen method's ranges are on show, and the CSV has everyone's."""
    parts = dict(list(migration.forecasts.set_index("code").groupby("method", sort=False)))
    frame = parts[PLAIN][["name", "observed"]].join(
        [part.add_prefix(f"{name} ") for name, part in parts.items()]
    )
    shown = [Column(f"{name} estimate", get_method(name).title, 0) for name in parts]
    if migration.frame.back_test:
        shown.insert(1, Column("observed", tr("Counted in {year}", year=migration.target), 0))
    shown += [
        Column(
            f"{name} {limit.key}",
            f"{limit.title} ({RANGED[name]})",
            0,
            csv_only=name != method or each != level,
        )
        for name in parts
        for each in (LEVELS if name in RANGED else ())
        for limit in _limits(each)
    ]
    if migration.frame.back_test and method in parts:
        sides = {-1: tr("Below the range"), 0: tr("Inside it"), 1: tr("Above the range")}
        frame["side"] = migration.misses(method, level).map(sides)
        shown.append(Column("side", tr("The census fell")))
    table = common.area_table(
        "forecasts", tr("multiregional forecasts"), common.by_name(frame.reset_index()), shown
    )
    return card(
        tr("Every area in {year}", year=migration.target),
        grid(view, table),
        source=common.source_of(migration),
        id="forecasts",
    )
