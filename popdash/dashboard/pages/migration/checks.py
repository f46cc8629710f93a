"""Why to believe the forecasts, or not: the back-test, and the two Bayesian regressions."""

import math
from typing import Any

import pandas as pd
from dash import dcc, html

from popdash.dashboard.components import card, fold, notice, source_line, swatch
from popdash.dashboard.components.method_tables import measure_column
from popdash.dashboard.components.study_controls import period_text
from popdash.dashboard.components.tables import Column, Table, plain_table
from popdash.dashboard.pages.migration import common
from popdash.dashboard.view import View
from popdash.errors import CannotRun
from popdash.i18n import msg, number, tr
from popdash.methods import get_method
from popdash.methods.multiregional.draws import ALL_DRAWS
from popdash.migration import Migration, findings
from popdash.migration.futures import BackTest

RIVALS = ("aibi", "constant-share")
REGRESSIONS = {
    "flows": msg("Flows (gamma)"),
    "lasting_flows": msg("Flows in both censuses (gamma)"),
    "diagonal": msg("Diagonal (normal)"),
}
TERMS = {
    "intercept": msg("constant"),
    "slope": msg("slope"),
    "shape": msg("shape"),
    "variance": msg("variance"),
}


def range_title(level: int) -> str:
    return tr("All futures") if level == ALL_DRAWS else tr("{level}% range", level=level)


def _by_method(
    view: View, name: str, title: str, frame: pd.DataFrame, shown: list[Column], *tools: Any
) -> Any:
    titles = [
        tr("{method}, by size class", method=get_method(method).title)
        if noise == "size"
        else get_method(method).title
        for method, noise in zip(frame["method"], frame["noise"], strict=True)
    ]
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
        return [card(tr("Back-test"), notice(findings.accuracy(test), "warning"), id="back-test")]
    shown = [measure_column(name) for name in ("mape", "mape_rescaled", "mpe", "total_gap")]
    errors = card(
        findings.accuracy(test),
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
    score = tr("The width, plus a penalty for each census that fell outside. Less is better.")
    shown = [
        Column("range", tr("Range")),
        measure_column("coverage"),
        measure_column("width"),
        Column("score", tr("Interval score"), 1, meaning=score),
    ]
    levels = [range_title(each) if each == ALL_DRAWS else f"{each}%" for each in test.ranges["level"]]
    frame = test.ranges.assign(range=levels)
    ranges = card(
        findings.coverage(test, method, migration.noise, level)
        or tr("Did the ranges hold the {year} census?", year=test.target),
        html.P(str(findings.size_noise(test, level) or "")),
        _by_method(view, "ranges", tr("coverage and width"), frame, shown),
        lead=tr(
            "A good 80% range holds about 80% of the areas, and is narrow. The range of all futures, which "
            "Muniz (2018) reports, holds more only by being wider."
        ),
        source=source,
        id="ranges",
    )
    return [errors, ranges]


def _significant(value: float) -> str:
    """The terms differ by many powers of ten, so each gets three digits of its own."""
    zeros = -math.floor(math.log10(abs(value))) if value else 0
    return number(value, f",.{min(max(zeros + 2, 0), 10)}f")


def regressions_card(view: View, migration: Migration) -> Any:
    title = tr("How the matrix changed between censuses")
    try:
        frame = migration.regressions
    except CannotRun as error:
        reason = tr("There are no regressions: fitting them {reason}.", reason=error.message)
        return card(title, notice(reason), id="regressions")
    frame = frame.assign(regression=frame["regression"].map(REGRESSIONS), term=frame["term"].map(TERMS))
    shown = [
        Column("regression", tr("Regression")),
        Column("term", tr("Term")),
        Column("mean", tr("Posterior mean"), 10),
        Column("sd", tr("Standard deviation"), 10, csv_only=True),
        Column("lower", tr("95% credible: from"), 10),
        Column("upper", tr("95% credible: to"), 10),
        Column("mcse", tr("Monte Carlo error"), 10, csv_only=True),
        Column("r_hat", "R-hat", 3, meaning=tr("Near 1 when the sampler's chains agree.")),
        Column("effective_draws", tr("Effective draws"), 0, meaning=tr("Enough from 400 up.")),
        Column("acceptance", tr("Acceptance rate"), 2, csv_only=True),
        Column("cells", tr("Cells fitted"), 0),
        Column("outliers", tr("Outliers left out"), 0, csv_only=True),
    ]
    cells = {
        key: lambda row, _, key=key: _significant(frame.at[row, key]) for key in ("mean", "lower", "upper")
    }
    return card(
        title,
        html.P(str(findings.persistence(migration))),
        notice(tr("The sampler has not settled, so read these figures as rough."), "warning")
        if not frame["converged"].all()
        else None,
        fold(
            tr("The Bayesian regressions, for specialists"),
            plain_table(view, Table("regressions", tr("Bayesian regressions"), frame, shown), cells=cells),
            html.P(
                tr("The diagonal's regression is exact, so it has no sampler to check."), className="lead"
            ),
        ),
        lead=tr(
            "Each entry of this matrix, against the same entry a census earlier. At 100% the pattern held; "
            "below it, the areas became more alike. The Bayesian forecast carries this change forward."
        ),
        source=common.source_of(migration),
        id="regressions",
    )
