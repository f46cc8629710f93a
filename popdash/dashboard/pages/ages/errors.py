"""How a blind projection did against an age table."""

from typing import Any

from dash import html

from popdash.ages import check_ages
from popdash.ages.back_test import checkable_years
from popdash.dashboard.components import card, notes
from popdash.dashboard.components.charts import ACCENT, chart
from popdash.dashboard.components.tables import Column, Table
from popdash.dashboard.pages.ages.choices import Chosen
from popdash.dashboard.pages.ages.pyramids import SEX_COLOURS, SEX_HEADINGS, group_labels
from popdash.dashboard.view import View
from popdash.dataset.states import state_name
from popdash.evaluation.spread import MIN_ERRORS
from popdash.i18n import tr


def _bars(view: View, title: str, series: dict[str, tuple[Any, str]], data: Table | None = None) -> Any:
    traces = [
        {
            "type": "bar",
            "name": name,
            "x": group_labels(len(values)),
            "y": values.round(2).tolist(),
            "marker": {"color": colour},
            "hovertemplate": "%{y:.1f}%",
        }
        for name, (values, colour) in series.items()
    ]
    layout = {"hovermode": "x unified", "xaxis": {"type": "category"}, "yaxis": {"ticksuffix": "%"}}
    return html.Div(
        [html.H3(title), chart(view, title, {"data": traces, "layout": layout}, height=260, data=data)]
    )


def errors_card(view: View, chosen: Chosen) -> Any:
    years = checkable_years(view.dataset, chosen.state)
    # Unasked, only a test of the cohort ratios themselves, which takes three tables.
    if chosen.year not in years and len(years) < 2:
        return None
    check = check_ages(
        view.dataset,
        state=chosen.state,
        year=chosen.year if chosen.year in years else None,
        method=chosen.method,
    )
    frame, fixed = check.by_group(chosen.code), tr("Keeping the ages of {year}", year=check.tables[-1])
    # The test is of a municipality or the state, never of a list.
    place = state_name(chosen.state) if chosen.listing.codes else chosen.place
    data = Table(
        "errors",
        f"{tr('error by age')} {place} {check.year}",
        frame,
        [
            Column("sex", tr("Sex")),
            Column("age", tr("From age"), 0),
            Column("observed", tr("Counted in {year}", year=check.year), 0),
            Column("estimate", tr("Projected"), 0),
            Column("error_pct", tr("Error"), 2, "%"),
            Column("absolute_pct", tr("Absolute error"), 2, "%"),
            Column("fixed_absolute_pct", fixed, 2, "%"),
        ],
    )
    by_sex = {
        str(SEX_HEADINGS[sex]): (frame.loc[frame["sex"] == sex, "error_pct"], colour)
        for sex, colour in SEX_COLOURS.items()
    }
    both, in_band = check.by_age(), check.band_summary(chosen.band, chosen.code)
    absolute = {tr("Projected"): (both["projected"], ACCENT), fixed: (both["fixed"], "#b8c0c8")}
    return card(
        check.summary,
        html.P(str(in_band)) if in_band else None,
        html.P(str(check.coverage_summary(chosen.band)))
        if check.served and len(check.observed) >= MIN_ERRORS
        else None,
        html.Div(
            [
                _bars(view, tr("{place}: error in {year}", place=place, year=check.year), by_sex, data),
                _bars(view, tr("All municipalities: absolute error"), absolute),
            ],
            className="ages-panels",
        ),
        notes(check.notes),
        lead=tr(
            "A blind test under the default assumptions: the same projection, with the records up to then, but of "
            "the {year} census only its total. Above zero is too many people. A municipality whose borders "
            "changed is tested with its parents.",
            year=check.year,
        ),
        source=chosen.source,
        id="errors",
    )
