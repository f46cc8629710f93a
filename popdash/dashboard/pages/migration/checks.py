"""Why to believe the forecasts, or not: the back-tests."""

from typing import Any

import pandas as pd
from dash import dcc, html

from popdash.dashboard.components import card, fold, notice, source_line, swatch
from popdash.dashboard.components.method_tables import measure_column
from popdash.dashboard.components.study_controls import period_text
from popdash.dashboard.components.tables import Column, Table, plain_table
from popdash.dashboard.view import View
from popdash.i18n import tr
from popdash.methods import get_method
from popdash.methods.multiregional.draws import ALL_DRAWS
from popdash.migration import Migration, verdicts
from popdash.migration.back_test import BackTest

RIVALS = ("aibi", "constant-share")


def range_title(level: int) -> str:
    return tr("All futures") if level == ALL_DRAWS else tr("{level}% range", level=level)


def _by_method(
    view: View, name: str, title: str, frame: pd.DataFrame, shown: list[Column], *tools: Any
) -> Any:
    titles = list(map(verdicts.form_title, frame["method"], frame["noise"]))
    table = Table(name, title, frame.assign(title=titles), [Column("title", tr("Method")), *shown])
    label = {"title": lambda row, text: swatch(get_method(frame.at[row, "method"]).colour, text)}
    return plain_table(view, table, *tools, cells=label)


def _rivals(view: View, migration: Migration, test: BackTest) -> Any:
    """The same back-test on the Compare page, beside methods that need no flows."""
    study, methods = migration.frame, [*test.errors["method"].unique(), *RIVALS]
    link = view.url(
        "/",
        state=study.state,
        level=study.level,
        base=period_text(test.base),
        target=test.target,
        methods=",".join(methods),
    )
    return dcc.Link(tr("Compare with other methods"), link, className="button")


def back_test_cards(view: View, migration: Migration, method: str, level: int) -> list[Any]:
    test, source = migration.back_test, source_line(view.dataset)
    if test is None:
        reason = tr(
            "No census has followed a period with flows here, so the forecasts cannot be checked yet."
        )
        return [card(tr("Back-test"), notice(reason), id="back-test")]
    if test.errors.empty:
        return [card(tr("Back-test"), notice(verdicts.accuracy(test), "warning"), id="back-test")]
    shown = [measure_column(name) for name in ("mape", "mape_rescaled", "mpe", "total_gap")]
    shown += [
        *(measure_column(name, csv_only=True) for name in ("rop", "sd_error")),
        Column(
            "sd_absolute_error",
            tr("Standard deviation of the errors without their sign"),
            2,
            "%",
            csv_only=True,
        ),
        Column("sd_rop", tr("Standard deviation of observed over estimated"), 3, csv_only=True),
        Column("total", tr("Total"), 0, csv_only=True),
    ]
    errors = card(
        verdicts.accuracy(test),
        _by_method(
            view, "back-test", tr("back-test errors"), test.errors, shown, _rivals(view, migration, test)
        ),
        lead=tr(
            "A back-test: the forecasts are made from {first}–{last} alone, and set against the census.",
            first=test.base[0],
            last=test.base[1],
        ),
        source=source,
        id="back-test",
    )
    if test.ranges.empty:
        return [errors]
    levels = [range_title(each) if each == ALL_DRAWS else f"{each}%" for each in test.forms["level"]]
    frame, shown = test.forms.assign(range=levels), [Column("range", tr("Range")), *_scores()]
    compared = (verdicts.common_shock(test, method, level), verdicts.size_noise(test, level))
    ranges = card(
        verdicts.coverage(test, method, migration.noise, level)
        or tr("Did the ranges hold the {year} census?", year=test.target),
        *(html.P(str(sentence)) for sentence in compared if sentence),
        fold(
            tr("Every range at every level"),
            _by_method(view, "ranges", tr("coverage and width"), frame, shown),
        ),
        lead=tr(
            "A good 80% range holds about 80% of the areas, and is narrow. The range of all futures, which "
            "Muniz (2018) reports, holds more only by being wider."
        ),
        source=source,
        id="ranges",
    )
    return [errors, ranges, _periods_card(view, migration, level)]


def _scores() -> list[Column]:
    score = tr("The width, plus a penalty for each census that fell outside. Less is better.")
    return [
        Column("score", tr("Interval score"), 1, meaning=score),
        measure_column("coverage"),
        measure_column("width"),
    ]


def _periods_card(view: View, migration: Migration, level: int) -> Any:
    periods = migration.every_period
    if (title := verdicts.best_ranges(periods, level)) is None:
        return None
    rows = periods[periods["level"] == level]
    frame = rows.assign(held=rows["held_total"].map({True: tr("yes"), False: tr("no")}))
    shown = [Column("target", tr("Census")), *_scores(), Column("held", tr("Held the total"))]
    return card(
        title,
        _by_method(view, "periods", tr("ranges in every period"), frame, shown),
        lead=tr(
            "Every period with flows that a census followed. The common shock is sized from the censuses before "
            "each one. Narrower is not better if it misses: go by the interval score."
        ),
        source=source_line(view.dataset),
        id="periods",
    )
