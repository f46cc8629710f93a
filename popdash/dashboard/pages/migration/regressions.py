"""The two Bayesian regressions, and whether their sampler settled."""

import math
from typing import Any

from dash import html

from popdash.dashboard.components import card, columns, fold, notice
from popdash.dashboard.components.charts import ACCENT, chart
from popdash.dashboard.components.controls import select
from popdash.dashboard.components.tables import Column, Table, plain_table, toolbar
from popdash.dashboard.pages.migration import common
from popdash.dashboard.view import View
from popdash.errors import CannotRun
from popdash.i18n import msg, number, tr
from popdash.migration import Migration, findings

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


def _posterior(view: View, migration: Migration) -> list[Any]:
    """One term's chains, step by step, and its posterior."""
    terms = {
        f"{regression}-{term}": (regression, term)
        for regression, term in migration.regressions[["regression", "term"]].to_numpy()
    }
    titles = {key: f"{REGRESSIONS[regression]}: {TERMS[term]}" for key, (regression, term) in terms.items()}
    chosen = view.choice("term", terms, "flows-slope")
    draws, title = (
        migration.posterior.groupby(["regression", "term"]).get_group(terms[chosen]),
        titles[chosen],
    )
    chains = [
        {"y": chain["value"].tolist(), "mode": "lines", "line": {"width": 0.7}, "hoverinfo": "skip"}
        for _, chain in draws.groupby("chain")
    ]
    trace = {"data": chains, "layout": {"showlegend": False, "xaxis": {"title": {"text": tr("Step")}}}}
    bars = {"type": "histogram", "x": draws["value"].tolist(), "marker": {"color": ACCENT}}
    spread = {"data": [bars], "layout": {"bargap": 0.06, "xaxis": {"title": {"text": title}}}}
    shown = [Column("chain", tr("Chain")), Column("step", tr("Step")), Column("value", title, 10)]
    table = Table("posterior", tr("posterior draws"), draws, shown)
    return [
        toolbar(select("term", tr("Term"), titles, chosen)),
        columns(
            chart(view, tr("the sampler's chains"), trace, height=240),
            chart(view, table.title, spread, height=240, data=table),
        ),
    ]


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
            *_posterior(view, migration),
            open="term" in view.params,
        ),
        lead=tr(
            "Each entry of this matrix, against the same entry a census earlier. At 100% the pattern held; "
            "below it, the areas became more alike. The Bayesian forecast carries this change forward."
        ),
        source=common.source_of(migration),
        id="regressions",
    )
