"""How well IBGE's line has foreseen the estimates that it went on to publish."""

from typing import Any

from popdash.dashboard.components import card, source_line
from popdash.dashboard.components.tables import Column, Table, plain_table
from popdash.dashboard.view import View
from popdash.estimation import Estimation
from popdash.estimation.workbook import TEST_HEADINGS
from popdash.i18n import tr
from popdash.methods.official import UNFORESEEN


def tests_card(view: View, estimation: Estimation) -> Any:
    if (tests := estimation.line_tests).empty:
        return None
    redrawn = tests["redrawn"].map({True: tr("Yes"), False: ""})
    frame = tests.assign(year=tests.index, redrawn=redrawn).sort_index(ascending=False)
    columns = [
        Column("year", TEST_HEADINGS["year"]),
        Column("anchor", TEST_HEADINGS["anchor"]),
        Column("areas", TEST_HEADINGS["areas"], 0, csv_only=True),
        *(Column(name, TEST_HEADINGS[name], 2) for name in ("mape", "median")),
        *(
            Column(name, TEST_HEADINGS[name], 0)
            for name in ("wrong_bands", "changes", "foreseen", "coverage")
        ),
        Column("redrawn", TEST_HEADINGS["redrawn"]),
    ]
    lead = tr(
        "Each year was foreseen from what was known a year before, and set against what IBGE then published."
    )
    return card(
        tr(
            "The line foresaw IBGE's figures for {year} to within {mape:.2f}% on average",
            year=frame.index[0],
            mape=frame["mape"].iloc[0],
        ),
        plain_table(view, Table("line", tr("tests of IBGE's line"), frame, columns)),
        lead=f"{lead} {UNFORESEEN}",
        source=source_line(view.dataset),
        id="line",
    )
