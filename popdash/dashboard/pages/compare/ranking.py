"""The verdict, the table of measures, and the regressions behind them."""

from collections.abc import Callable
from typing import Any

from dash import html

from popdash.comparison import Comparison
from popdash.dashboard.components import card, fold, notes, source_line, verdict
from popdash.dashboard.components.controls import switch
from popdash.dashboard.components.study_controls import covering_symptoms, method_label
from popdash.dashboard.components.tables import Column, Table, grid, plain_table
from popdash.dashboard.view import View
from popdash.evaluation.glossary import MEASURES, Measure
from popdash.i18n import tr
from popdash.methods import get_method

FIRST_MEASURES = ("mape", "rmse", "distribution_error", "moran_i", "wrong_fpm", "coverage", "width")
PLAIN_ROWS = 30


def source_of(comparison: Comparison) -> str:
    setting = comparison.setting
    symptomatic = any(get_method(name).symptomatic for name in comparison.runs)
    symptoms = (setting.study.symptoms or covering_symptoms(setting)) if symptomatic else ()
    return f"{setting.summary} {source_line(setting.dataset, symptoms)}"


def verdict_block(comparison: Comparison) -> Any:
    setting, (best, *others) = comparison.setting, comparison.ranking
    if len(setting.codes) == 1:
        return verdict(
            tr("With one area there is nothing to rank: every method gives it the total."), setting.summary
        )
    row = comparison.measures.loc[best]
    figures = {
        "method": get_method(best).title,
        "place": setting.place,
        "year": setting.evidence.target_year,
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
        tr(
            "Next is {method}, at {mape:.2f}%.",
            method=get_method(others[0]).title,
            mape=comparison.measures.at[others[0], "mape"],
        ),
        _total_sentence(comparison),
    )


def _total_sentence(comparison: Comparison) -> str | None:
    """The gap in the total is the same for every scaled method, and no fault of theirs."""
    if comparison.study.total == "observed" or not comparison.study.scaled:
        return None
    row = comparison.measures.loc[comparison.ranking[0]]
    return tr(
        "The total itself is {gap:+.2f}% from the count. Given the true total, the mean error would be {mape:.2f}%.",
        gap=row["total_gap"],
        mape=row["mape_rescaled"],
    )


def _marker(measure: Measure, comparison: Comparison) -> Callable[[str, str], Any]:
    best, worst = measure.extremes(comparison.measures[measure.name])

    def mark(method: str, text: str) -> Any:
        if method in best:
            return html.Span(f"★ {text}", className="best", title=tr("Best"))
        return html.Span(f"▼ {text}", className="worst", title=tr("Worst")) if method in worst else text

    return mark


def measures_card(view: View, comparison: Comparison) -> Any:
    everything = view.flag("measures")
    frame = comparison.measures.loc[comparison.ranking].dropna(axis="columns", how="all")
    first = [*FIRST_MEASURES, *["areas"] * (frame["areas"].nunique() > 1)]
    if comparison.study.total != "observed" or not comparison.study.scaled:
        first += ["total_gap", "mape_rescaled"]
    measures = [MEASURES[name] for name in dict.fromkeys([*first, *MEASURES]) if name in frame]
    table = Table(
        "measures",
        tr("measures"),
        frame.assign(title=[get_method(name).title for name in frame.index]),
        [
            Column("title", tr("Method")),
            *(
                Column(
                    m.name,
                    m.title,
                    int(m.format[-2]),
                    m.unit,
                    meaning=m.meaning,
                    csv_only=not everything and m.name not in first,
                )
                for m in measures
            ),
        ],
    )
    cells = {
        "title": lambda name, _: method_label(name),
        **{m.name: _marker(m, comparison) for m in measures},
    }
    caveats = [
        f"{get_method(name).title}: {note}"
        for name in comparison.ranking
        for note in comparison.runs[name].notes
    ]
    return card(
        tr("Methods, from the smallest mean error to the largest"),
        plain_table(view, table, switch("measures", tr("Show every measure"), everything), cells=cells),
        notes([*comparison.setting.notes, *caveats]),
        lead=tr("★ marks the best in a column and ▼ the worst. Point at a heading to see what it means."),
        source=source_of(comparison),
    )


def regressions_card(view: View, comparison: Comparison) -> Any:
    frame = comparison.coefficients
    if frame.empty:
        return None
    table = Table(
        "coefficients",
        tr("regression coefficients"),
        frame.assign(title=[get_method(name).title for name in frame["method"]]),
        [
            Column("title", tr("Method")),
            Column("state", tr("State"), csv_only=frame["state"].nunique() == 1),
            Column("term", tr("Term")),
            Column("coefficient", tr("Coefficient"), 4),
            Column(
                "standard_error",
                tr("Standard error"),
                4,
                meaning=tr("A coefficient under about twice this may be chance."),
            ),
            Column("r2", MEASURES["r2"].title, 3, meaning=MEASURES["r2"].meaning),
            Column("areas", tr("Areas in the fit"), 0),
        ],
    )
    labels = {"title": lambda row, _: method_label(frame.at[row, "method"])}
    shown = plain_table(view, table, cells=labels) if len(frame) <= PLAIN_ROWS else grid(view, table)
    return card(
        tr("What the regressions learned"),
        shown if len(frame) <= 8 else fold(tr("Coefficients, standard errors and R²"), shown),
        lead=tr("How population followed each symptom over the base period."),
        id="regressions",
    )
