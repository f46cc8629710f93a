"""Population pyramids, one year over another."""

from dataclasses import replace
from typing import Any

import pandas as pd
from dash import dcc

from popdash.ages import AgeProjection, project_ages
from popdash.ages.people import state_cohorts
from popdash.ages.projection import Place, project_plan
from popdash.dashboard.components import card, notes, source_line
from popdash.dashboard.components.charts import INK, chart
from popdash.dashboard.components.controls import segments
from popdash.dashboard.components.tables import Column, Table
from popdash.dashboard.pages.ages.choices import Chosen, year_label
from popdash.dashboard.view import View
from popdash.errors import StudyError
from popdash.estimation import Plan
from popdash.i18n import msg, number, tr
from popdash.methods.cohort.assumptions import Assumptions
from popdash.methods.cohort.labels import group_label

SEX_COLOURS = {"f": "#d9812c", "m": "#3f8fb0"}
SEX_HEADINGS = {"f": msg("Women"), "m": msg("Men")}
_SIDES = {"m": -1, "f": 1}


def group_labels(groups: int) -> list[str]:
    return [group_label(group, groups) for group in range(groups)]


def _ticks(widest: float, unit: str) -> dict[str, Any]:
    """Both sides count upwards from the middle."""
    step = float(f"{widest / 2.6:.1g}") or 1
    values = [step * n for n in range(-3, 4) if abs(step * n) <= 0.92 * widest]
    texts = [number(abs(value), ",.10g") + unit for value in values]
    return {"tickvals": values, "ticktext": texts, "range": [-1.05 * widest, 1.05 * widest], "showgrid": True}


def _figure(
    bars: pd.DataFrame, outline: pd.DataFrame, labels: tuple[str, str], percent: bool
) -> dict[str, Any]:
    ages, unit = group_labels(len(bars)), "%" if percent else ""
    hover = "%{y}: %{customdata:" + (".2f" if percent else ",.0f") + "}" + unit
    traces = []
    for sex, side in _SIDES.items():
        for table, label in zip((bars, outline), labels, strict=True):
            style: dict[str, Any] = {"name": str(SEX_HEADINGS[sex]), "marker": {"color": SEX_COLOURS[sex]}}
            if table is outline:
                hollow = {"color": "rgba(0,0,0,0)", "line": {"color": INK, "width": 1}}
                style = {"name": label, "marker": hollow, "showlegend": sex == "f"}
            traces.append(
                {
                    "type": "bar",
                    "orientation": "h",
                    "y": ages,
                    "x": (side * table[sex]).round(3).tolist(),
                    "customdata": table[sex].round(3).tolist(),
                    "hovertemplate": f"{hover}<extra>{SEX_HEADINGS[sex]}, {label}</extra>",
                    **style,
                }
            )
    layout = {
        "barmode": "overlay",
        "bargap": 0.08,
        "hovermode": "y",
        "legend": {"itemclick": False, "itemdoubleclick": False},
        "xaxis": _ticks(max(bars.max(axis=None), outline.max(axis=None)), unit),
        "yaxis": {"type": "category", "showgrid": False, "dtick": 1},
    }
    return {"data": traces, "layout": layout}


def _chart(
    view: View, now: AgeProjection, then: AgeProjection, code: Place, place: str, percent: bool, *tools: Any
) -> Any:
    bars, outline = (one.pyramid(one.years[0], code, percent=percent) for one in (now, then))
    labels = year_label(now, now.years[0]), year_label(then, then.years[0])
    frame = bars.join(outline.add_suffix(" then")).assign(label=group_labels(len(bars)))
    columns = [
        Column(sex + suffix, f"{heading}, {label}", 2 * percent, "%" * percent)
        for suffix, label in zip(("", " then"), labels, strict=True)
        for sex, heading in SEX_HEADINGS.items()
    ]
    title = tr("age pyramid") + (f" {place}" if code else "")
    data = Table("pyramid", title, frame, [Column("label", tr("Age")), *columns])
    return chart(view, title, _figure(bars, outline, labels, percent), *tools, height=420, data=data)


def _lead(now: AgeProjection, then: AgeProjection) -> str:
    return tr(
        "Bars are {year}; the outline is {versus}.",
        year=year_label(now, now.years[0]),
        versus=year_label(then, then.years[0]),
    )


def _title(place: str, now: AgeProjection, then: AgeProjection, code: Place) -> str:
    earlier, later = sorted((now, then), key=lambda one: one.years[0])
    return tr(
        "{place}: the median age is {before:.1f} in {first} and {after:.1f} in {last}",
        place=place,
        before=earlier.median_age(earlier.years[0], code),
        first=earlier.years[0],
        after=later.median_age(later.years[0], code),
        last=later.years[0],
    )


def pyramids_card(view: View, chosen: Chosen) -> Any:
    units = {"people": tr("People"), "percent": tr("Percent")}
    unit = view.choice("unit", units, "people")
    now, then = chosen.now, chosen.then
    return card(
        _title(chosen.place, now, then, chosen.codes),
        _chart(
            view,
            now,
            then,
            chosen.codes,
            chosen.place,
            unit == "percent",
            segments("unit", tr("Show"), units, unit),
        ),
        lead=_lead(now, then),
        source=chosen.source,
        id="pyramid",
    )


def pyramid_card(view: View, code: str, year: int | None = None, *, plan: Plan | None = None) -> Any:
    """A municipality's pyramid for another page, in percent, over its latest earlier table."""
    dataset, state = view.dataset, view.dataset.state_of[code]
    try:
        plan = replace(plan or Plan(years=year), state=state)
        tables = list(state_cohorts(plan.frame(dataset), Assumptions()).state.past)
        now = project_plan(dataset, replace(plan, years=max(plan.span[-1], tables[0])), Assumptions())
        earlier = [table for table in tables if table < now.years[0]]
        then = project_ages(dataset, state=state, years=earlier[-1] if earlier else tables[-1])
        link = dcc.Link(
            tr("Age bands and assumptions"),
            view.url("/ages", state=state, area=code, year=now.years[0], sum=None),
            className="button",
        )
        drawn = _chart(view, now, then, code, str(now.areas.at[code, "name"]), True, link)
    except StudyError as error:
        return card(tr("Age and sex"), lead=error.message, id="pyramid")
    return card(
        _title(str(now.areas.at[code, "name"]), now, then, code),
        drawn,
        notes(now.table_notes(code)),
        lead=_lead(now, then),
        source=source_line(dataset, ("births", "deaths")),
        id="pyramid",
    )
