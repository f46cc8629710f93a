"""The state's assumptions: each as a chart, with where it came from and the boxes that change it."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from dash import html

from popdash.ages import paths
from popdash.dashboard.components import card, fold
from popdash.dashboard.components.charts import ACCENT, INK, MUTED, chart
from popdash.dashboard.components.controls import action, select, text_box
from popdash.dashboard.components.tables import Column, Table, plain_table
from popdash.dashboard.pages.ages.choices import ASSUMPTIONS, Chosen
from popdash.dashboard.pages.ages.pyramids import SEX_COLOURS, SEX_HEADINGS
from popdash.dashboard.pages.ages.upload import own_rates
from popdash.dashboard.view import View
from popdash.dataset.states import state_name
from popdash.i18n import number, tr
from popdash.methods.cohort.assumptions import LIMITS, MIGRATION_FUTURES
from popdash.methods.cohort.labels import age_range

_DIGITS = {"fertility": 2, "mean_age": 1, "life_women": 1, "life_men": 1, "migrants": 0}


def _line(name: object, values: pd.Series, colour: str, digits: int, **style: Any) -> dict[str, Any]:
    values = values.dropna()
    return {
        "name": str(name),
        "x": values.index.tolist(),
        "y": values.round(3).tolist(),
        "mode": style.pop("mode", "lines"),
        "showlegend": style.pop("legend", True),
        "line": {"color": colour, **style},
        "marker": {"color": colour, "size": 4},
        "hovertemplate": f"%{{y:,.{digits}f}}",
    }


def _path(chosen: Chosen, name: str, title: object, colour: str = ACCENT) -> list[dict[str, Any]]:
    """What is on record, what is assumed, and what was assumed before the user's edits."""
    state, digits = chosen.cohorts.state, _DIGITS[name]
    assumed, usual = (paths.at_midpoints(leg)[name] for leg in (state.future, state.usual))
    first = name != "life_men"
    lines = [_line(title, assumed, colour, digits, width=3)]
    if not assumed.equals(usual):
        lines.append(_line(tr("Default"), usual, MUTED, digits, dash="dot", width=1.5, legend=first))
    if name in (measured := paths.measured(state)):
        lines.append(_line(tr("On record"), measured[name], INK, digits, mode="markers", legend=first))
    return lines


def _box(chosen: Chosen, name: str, label: str, default: float, replaced: bool) -> Any:
    """Empty, with the default in grey, until the user types."""
    value = getattr(chosen.assumptions, name)
    typed = "" if value is None else number(value, ".10g")
    placeholder = number(default, f",.{_DIGITS[name]}f")
    return (
        None
        if replaced
        else text_box(name, label, typed, placeholder=placeholder, numeric=name != "migrants")
    )


def _panel(view: View, title: str, traces: Sequence[Any], source: object, *controls: Any, **axes: Any) -> Any:
    layout = {"hovermode": "x unified", "showlegend": True, "xaxis": {"hoverformat": ".0f"}, **axes}
    return html.Div(
        [
            html.H3(title),
            chart(view, title, {"data": traces, "layout": layout}, height=210),
            html.Div([control for control in controls if control is not None], className="ages-boxes"),
            html.P(str(source), className="source"),
        ]
    )


def _panels(view: View, chosen: Chosen) -> list[Any]:
    state = chosen.cohorts.state
    usual, own, sources = state.usual.assumed, paths.replaced(state), paths.starting_points(state)["source"]
    by = usual.by

    def level(name: str, component: str) -> Any:
        label = tr("{measure} in {year}", measure=LIMITS[name][0], year=by)
        return _box(chosen, name, label, getattr(usual, name), component in own)

    def origin(name: str) -> str:
        return tr("Starting point: {source}", source=sources[name])

    pattern = paths.fertility_by_age(state, (chosen.base[1], by or chosen.year))
    pattern = pattern.rename(index=lambda age: age_range(age, age + 4))
    return [
        _panel(
            view,
            tr("Children per woman"),
            _path(chosen, "fertility", tr("Assumed")),
            origin("fertility"),
            level("fertility", "fertility"),
        ),
        _panel(
            view,
            tr("Births a year per 1,000 women, by age"),
            [
                _line(name, pattern[name], colour, 1, width=2)
                for name, colour in zip(pattern, (MUTED, ACCENT), strict=False)
            ],
            tr(
                "Starting point: {source}",
                source=sources["fertility"]
                if "fertility" in own
                else tr("Jardim's (2003) pattern, as the dataset has no births by mother's age."),
            ),
            level("mean_age", "fertility"),
            xaxis={"type": "category"},
        ),
        _panel(
            view,
            tr("Life expectancy at birth"),
            [
                *_path(chosen, "life_women", SEX_HEADINGS["f"], SEX_COLOURS["f"]),
                *_path(chosen, "life_men", SEX_HEADINGS["m"], SEX_COLOURS["m"]),
            ],
            origin("life_women"),
            level("life_women", "survival"),
            level("life_men", "survival"),
        ),
        _panel(
            view,
            tr("Net migrants a year"),
            _path(chosen, "migrants", tr("Assumed")),
            origin("migrants"),
            _box(
                chosen,
                "migrants",
                tr("{measure} in {year}", measure=tr("Net migrants a year"), year=chosen.base[1]),
                usual.migrants or 0,
                "migrants" in own,
            ),
            None
            if "migrants" in own
            else select(
                "migration", tr("From then on, migration"), MIGRATION_FUTURES, chosen.assumptions.migration
            ),
            yaxis={"rangemode": "tozero", "tickformat": ",.0f"},
        ),
    ]


def _totals(view: View, chosen: Chosen) -> Any:
    state = chosen.cohorts.state
    totals = paths.totals(chosen.now.dataset, chosen.state, state)
    traces = [
        _line(tr("By these assumptions"), totals["assumed"], ACCENT, 0, width=3),
        _line(tr("IBGE's projection"), totals["official"], "#8c6d31", 0, dash="dash"),
        _line(tr("Counted"), totals["counted"], INK, 0, mode="markers")
        | {"marker": {"color": INK, "size": 8}},
    ]
    if not totals["assumed"].equals(totals["usual"]):
        traces.append(_line(tr("Default"), totals["usual"], MUTED, 0, dash="dot", width=1.5))
    layout = {"hovermode": "x unified", "yaxis": {"tickformat": ",.0f"}}
    return chart(view, tr("State's total"), {"data": traces, "layout": layout}, height=240)


def _from_official() -> str:
    return tr("The page starts from the official ages, and an edit moves them as it moves this projection.")


def assumptions_card(view: View, chosen: Chosen) -> Any:
    state = chosen.cohorts.state
    columns = [
        Column("start", tr("Period start")),
        Column("end", tr("Period end")),
        *(Column(name, title, _DIGITS[name]) for name, (title, _, _) in LIMITS.items()),
        Column("population", tr("People at the end"), 0),
    ]
    table = Table("assumptions", tr("assumptions"), paths.by_period(state.future), columns)
    year = text_box(
        "by",
        tr("Year in which the assumed levels are reached"),
        view.params.get("by", ""),
        placeholder=str(state.usual.assumed.by),
        numeric=True,
    )
    reset = action(tr("Back to the defaults"), dict.fromkeys(ASSUMPTIONS)) if chosen.edited else None
    return card(
        tr(
            "Under these assumptions, {state} has {people:,.0f} people in {year}",
            state=state_name(chosen.state),
            people=state.totals[chosen.year],
            year=chosen.year,
        ),
        _totals(view, chosen),
        html.Div(_panels(view, chosen), className="ages-panels"),
        html.Div([part for part in (year, reset) if part is not None], className="ages-boxes"),
        own_rates(view, chosen),
        fold(tr("The assumptions, period by period"), plain_table(view, table)),
        lead=tr(
            "The assumptions are derived from the state's own records. Type over a grey figure and press Enter: "
            "the whole page follows."
        )
        + (f" {_from_official()}" if chosen.now.revision(chosen.year) else ""),
        source=chosen.source,
        id="assumptions",
    )
