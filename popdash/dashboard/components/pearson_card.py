"""Pearson correlations of each method's errors with migration, size and growth."""

from typing import Any

from dash import html

from popdash.comparison import Comparison
from popdash.comparison.pearson import ERRORS, VARIABLES, migration_note
from popdash.dashboard.components.blocks import card, fold, notes, source_line
from popdash.dashboard.components.controls import segments
from popdash.dashboard.components.method_tables import method_table
from popdash.dashboard.components.tables import Column, Table, plain_table
from popdash.dashboard.view import View
from popdash.evaluation.spatial import SIGNIFICANCE
from popdash.i18n import tr


def _quarters(comparison: Comparison) -> Table:
    variation = tr("The standard deviation, in percent of the mean.")
    columns = [
        Column("quarter", tr("Quarter by size")),
        Column("areas", tr("Areas"), 0),
        Column("smallest", tr("Smallest"), 0),
        Column("largest", tr("Largest"), 0),
        Column("mean", tr("Mean"), 0),
        Column("variation", tr("Coefficient of variation"), 1, "%", meaning=variation),
    ]
    return Table("quarters", tr("areas by quarter of size"), comparison.quarters, columns)


def pearson_card(view: View, comparison: Comparison) -> Any:
    kind = view.choice("pearson", ERRORS, "percent")
    rows = comparison.correlations[comparison.correlations["error"] == kind]
    if rows.empty:
        return None
    r, p = (rows.pivot(index="method", columns="variable", values=name) for name in ("r", "p"))
    frame = r.join(p.add_prefix("p ")).loc[[name for name in comparison.ranking if name in r.index]]
    shown = {name: title for name, title in VARIABLES.items() if name in r}
    columns = [
        *(Column(name, title, 2, signed=True) for name, title in shown.items()),
        *(Column(f"p {name}", f"p: {title}", 4, csv_only=True) for name, title in shown.items()),
    ]

    def marker(name: str) -> Any:
        return lambda method, text: html.B(f"{text}*") if p[name][method] <= SIGNIFICANCE else text

    return card(
        tr("Do the errors go with migration?"),
        method_table(
            view,
            "pearson",
            f"{tr('Pearson correlations')}: {ERRORS[kind]}",
            frame,
            columns,
            segments("pearson", tr("Error"), ERRORS, kind),
            cells={name: marker(name) for name in shown},
        ),
        notes([migration_note(comparison)]),
        fold(tr("How unequal the areas are in size"), plain_table(view, _quarters(comparison))),
        lead=tr(
            "Pearson's r, as in Santos and Barbieri (2015); * marks p ≤ 0.05. Above zero, the areas that have "
            "more of it have higher errors. One large city can decide a correlation in people."
        ),
        source=f"{comparison.case.summary} {source_line(view.dataset)}",
        id="pearson",
    )
