"""A preview on screen: what was understood, what became of each row, the totals, and what would be replaced."""

import base64
from typing import Any

import pandas as pd
from dash import html

from popdash.dashboard.components import columns, fold, notice
from popdash.dashboard.components.tables import Column, Table, plain_table, toolbar
from popdash.dashboard.view import View
from popdash.i18n import tr
from popdash.sources.importing import Preview
from popdash.text import slug

_FIRST_ROWS, _LEFT_OUT_ROWS, _YEARS_IN_SIGHT = 8, 100, 8
_MOST_FOR_A_REASON = 2000


def findings(view: View, preview: Preview) -> list[Any]:
    report = preview.report
    lines = [*report.understood, *(group.message for group in report.left_out)]
    understood = [html.H3(tr("What was understood")), html.Ul([html.Li(str(line)) for line in lines])]
    accounted = [
        html.H3(tr("Every row of the file")),
        html.Div(plain_table(view, _accounts(preview)).children[0], className="table"),
    ]
    left_out = _left_out(preview)
    totals = _table(view, _totals(preview)) if len(preview.totals) else None
    if len(preview.totals) > _YEARS_IN_SIGHT:
        totals = fold(tr("Totals for each of the {n} years", n=len(preview.totals)), totals)
    return [
        html.P(str(preview.summary), className="import-summary"),
        *(notice(warning, "warning") for warning in preview.warnings),
        columns(html.Div(understood), html.Div(accounted, id="import-accounts")),
        totals,
        fold(tr("The first rows"), _table(view, _first_rows(preview))),
        fold(tr("The rows left out"), _table(view, left_out, _LEFT_OUT_ROWS))
        if len(left_out.frame)
        else None,
        notice(preview.effect, "warning" if preview.changed else "info"),
    ]


def _table(view: View, table: Table, most: int | None = None) -> html.Div:
    """The server keeps no upload to draw again, so the CSV travels inside its link."""
    shown = plain_table(view, Table(table.name, table.title, table.frame[:most], table.columns)).children[0]
    link = html.A(
        "CSV",
        href="data:text/csv;base64," + base64.b64encode(table.csv()).decode(),
        download=f"{slug(str(table.title))}.csv",
        title=tr("Download: {what}", what=table.title),
        className="button download",
    )
    return html.Div([shown, toolbar(link)], id=f"table-{table.name}", className="table")


def _digits(values: pd.Series) -> int:
    return 0 if (values.dropna() % 1 == 0).all() else 2 if values.max() > 100 else 4


def _totals(preview: Preview) -> Table:
    totals = preview.totals.reset_index()
    shown = [
        Column("year", tr("Year")),
        Column("rows", tr("Rows"), 0),
        Column("total", tr("Total"), _digits(totals["total"])),
    ]
    if len(preview.replaced):
        shown.append(Column("replaced", tr("Rows replaced"), 0))
        shown.append(Column("replaced_total", tr("Their total"), _digits(totals["replaced_total"])))
    return Table("import-totals", tr("totals of the import"), totals, shown)


def _first_rows(preview: Preview) -> Table:
    rows = preview.named_rows(_FIRST_ROWS)
    titles = {
        **{"code": tr("Code"), "name": tr("Name"), "state": tr("State"), "origin": tr("Origin")},
        **{"destination": tr("Destination"), "year": tr("Year"), "sex": tr("Sex"), "age": tr("Age")},
    }
    shown = [Column(name, title) for name, title in titles.items() if name in rows]
    shown += [Column("value", tr("Value"), _digits(rows["value"]))] if "value" in rows else []
    return Table("import-rows", tr("first rows of the import"), rows, shown)


def _accounts(preview: Preview) -> Table:
    ledger = preview.report.ledger
    rows = [(str(account.title), account.rows) for account in ledger.accounts]
    frame = pd.DataFrame([*rows, (tr("All rows that are not blank"), len(ledger))], columns=["fate", "rows"])
    shown = [Column("fate", tr("What became of them")), Column("rows", tr("Rows"), 0)]
    return Table("import-accounts", tr("Every row of the file"), frame, shown)


def _left_out(preview: Preview) -> Table:
    frame = preview.report.ledger.left_out(_MOST_FOR_A_REASON)
    shown = [Column("sheet", tr("Sheet"))] if frame["sheet"].nunique() > 1 else []
    shown += [Column("line", tr("Line")), Column("text", tr("What it says")), Column("reason", tr("Why"))]
    return Table("import-left-out", tr("rows left out"), frame, shown)
