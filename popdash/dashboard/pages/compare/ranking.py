"""The verdict and the table of measures."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import pandas as pd
from dash import html

from popdash.comparison import Comparison
from popdash.dashboard.components import card, notes, source_line, verdict
from popdash.dashboard.components.controls import switch
from popdash.dashboard.components.method_tables import measure_column, method_table
from popdash.dashboard.components.study_controls import covering_symptoms
from popdash.dashboard.view import View
from popdash.errors import CannotRun
from popdash.evaluation.glossary import MEASURES, Measure
from popdash.i18n import Message, tr
from popdash.methods import get_method

FIRST_MEASURES = ("mape", "rmse", "distribution_error", "moran_i", "wrong_fpm")


def source_of(comparison: Comparison) -> str:
    case = comparison.case
    symptomatic = any(get_method(name).symptomatic for name in comparison.runs)
    symptoms = (comparison.study.symptoms or covering_symptoms(case)) if symptomatic else ()
    return f"{case.summary} {source_line(case.frame.dataset, symptoms)}"


def by_method(remarks: Mapping[str, Iterable[Message]]) -> list[str]:
    """Each remark once, after the methods that it concerns unless it concerns them all."""
    concerned: dict[Message, list[Message]] = {}
    for name, said in remarks.items():
        for remark in said:
            concerned.setdefault(remark, []).append(get_method(name).title)
    return [
        str(remark)
        if len(titles) == len(remarks) > 1
        else tr("{methods}: {note}", methods=titles, note=remark)
        for remark, titles in concerned.items()
    ]


def verdict_block(comparison: Comparison) -> Any:
    case, (best, *others) = comparison.case, comparison.ranking
    if len(case.frame.codes) == 1:
        return verdict(
            tr("With one area there is nothing to rank: every method gives it the total."), case.summary
        )
    row = comparison.error_measures.loc[best]
    figures = {
        "method": get_method(best).title,
        "place": case.frame.place,
        "year": case.year,
        "mape": row["mape"],
        "missed": int(row["below_10"] + row["above_10"]),
        "areas": int(row["areas"]),
    }
    if not others:
        return verdict(
            tr(
                "{place}, {year}: {method} erred by {mape:.2f}% on average, "
                "and missed {missed:,d} of {areas:,d} areas by over 10%.",
                **figures,
            ),
            _total_sentence(comparison),
        )
    return verdict(
        tr(
            "{place}, {year}: {method} erred least, by {mape:.2f}% on average, "
            "and missed {missed:,d} of {areas:,d} areas by over 10%.",
            **figures,
        ),
        _runner_up(comparison, best, others[0]),
        _total_sentence(comparison),
    )


def _runner_up(comparison: Comparison, best: str, second: str) -> str:
    mape, areas = comparison.error_measures.at[second, "mape"], comparison.error_measures["areas"]
    if areas[second] < areas[best]:
        return tr(
            "{method} ran in only {n:,d} areas, where it erred by {mape:.2f}%. Choose a state to compare them.",
            method=get_method(second).title,
            n=int(areas[second]),
            mape=mape,
        )
    sentence = tr("Next is {method}, at {mape:.2f}%.", method=get_method(second).title, mape=mape)
    try:
        sure = comparison.gap(best, second).more_than_chance
    except CannotRun:
        return sentence
    return f"{sentence} {tr('The gap is more than chance.') if sure else tr('The gap could be chance.')}"


def _total_sentence(comparison: Comparison) -> str | None:
    """The gap in the total is the same for every scaled method, and no fault of theirs."""
    if comparison.study.total == "observed" or not comparison.study.scaled:
        return None
    row = comparison.error_measures.loc[comparison.ranking[0]]
    return tr(
        "The total itself is {gap:+.2f}% from the count. Given the true total, the mean error would be {mape:.2f}%.",
        gap=row["total_gap"],
        mape=row["mape_rescaled"],
    )


def marker(measure: Measure, table: pd.DataFrame) -> Callable[[str, str], Any]:
    # A method that ran in only some states is measured on other areas, so it is neither best nor worst.
    best, worst = measure.extremes(table.loc[table["areas"] == table["areas"].max(), measure.name])

    def mark(method: str, text: str) -> Any:
        if method in best:
            return html.Span(f"★ {text}", className="best", title=tr("Best"))
        return html.Span(f"▼ {text}", className="worst", title=tr("Worst")) if method in worst else text

    return mark


def first_measures(comparison: Comparison) -> list[str]:
    """Those that a table shows until every measure is asked for."""
    first = list(FIRST_MEASURES)
    if comparison.error_measures["areas"].nunique() > 1:
        first.append("areas")
    if comparison.study.total != "observed" or not comparison.study.scaled:
        first += ["total_gap", "mape_rescaled"]
    return first


def measures_card(view: View, comparison: Comparison) -> Any:
    everything = view.flag("measures")
    frame = comparison.error_measures.loc[comparison.ranking].dropna(axis="columns", how="all")
    first = first_measures(comparison)
    measures = [MEASURES[name] for name in dict.fromkeys([*first, *MEASURES]) if name in frame]
    table = method_table(
        view,
        "measures",
        tr("measures"),
        frame,
        [measure_column(m.name, csv_only=not everything and m.name not in first) for m in measures],
        switch("measures", tr("Show every measure"), everything),
        cells={m.name: marker(m, comparison.error_measures) for m in measures},
    )
    caveats = by_method({name: comparison.runs[name].notes for name in comparison.ranking})
    return card(
        tr("Methods, from the smallest mean error to the largest"),
        table,
        notes([*comparison.case.notes, *caveats]),
        lead=tr("★ marks the best in a column and ▼ the worst. Point at a heading to see what it means."),
        source=source_of(comparison),
    )
