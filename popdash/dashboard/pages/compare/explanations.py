"""What is behind the estimates and their errors: coefficients, the blend's members, correlations."""

from typing import Any

from popdash.comparison import Comparison
from popdash.dashboard.components import card, fold
from popdash.dashboard.components.method_tables import measure_column, method_table
from popdash.dashboard.components.study_controls import method_label
from popdash.dashboard.components.tables import Column, Table, grid, plain_table
from popdash.dashboard.view import View
from popdash.i18n import tr
from popdash.methods import get_method

UNFOLDED_ROWS, PLAIN_ROWS = 8, 30
CORRELATIONS = ["corr_size", "corr_growth", "corr_migration"]


def correlations_card(view: View, comparison: Comparison) -> Any:
    frame = comparison.error_measures.loc[comparison.ranking, CORRELATIONS].dropna(axis="columns", how="all")
    if frame.empty:
        return None
    columns = map(measure_column, frame.columns)
    return card(
        tr("Which kinds of area each method gets wrong"),
        method_table(view, "correlations", tr("correlations of the errors"), frame, columns),
        lead=tr("From −1 to 1. Near zero is best; above zero, areas with more of it are overestimated."),
        id="correlations",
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
            measure_column("r2"),
            Column("areas", tr("Areas in the fit"), 0),
        ],
    )
    labels = {"title": lambda row, _: method_label(frame.at[row, "method"])}
    shown = plain_table(view, table, cells=labels) if len(frame) <= PLAIN_ROWS else grid(view, table)
    return card(
        tr("What the regressions learned"),
        shown if len(frame) <= UNFOLDED_ROWS else fold(tr("Coefficients, standard errors and R²"), shown),
        lead=tr("How population followed each symptom over the base period."),
        id="regressions",
    )


def members_card(view: View, comparison: Comparison) -> Any:
    frame = comparison.members
    if frame.empty:
        return None
    columns = [
        Column("member", tr("Member")),
        Column("state", tr("State"), csv_only=frame["state"].nunique() == 1),
        Column("weight", tr("Weight"), 0, "%"),
    ]
    table = Table("members", tr("members of the blend"), frame, columns)
    shown = plain_table(view, table) if len(frame) <= PLAIN_ROWS else grid(view, table)
    lead = tr("The weights are fitted on earlier years, without the target.")
    return card(tr("What the blend is made of"), shown, lead=lead, id="members")
