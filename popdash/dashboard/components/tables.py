"""Tables: a plain one for a few rows, a sortable grid for many. Both come with their CSV."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import dash_ag_grid as dag
import pandas as pd
from dash import html

from popdash.dashboard.components.blocks import Text, download_link
from popdash.dashboard.components.widgets import widget
from popdash.dashboard.view import View
from popdash.exports import csv_bytes
from popdash.i18n import number, tr

ROW_HEIGHT, HEADER_HEIGHT, GRID_ROWS = 34, 64, 12


@dataclass(frozen=True)
class Column:
    key: str  # a column of the frame
    title: Text
    digits: int | None = None  # None for text, which includes codes and years
    unit: str = ""  # "%"
    signed: bool = False
    meaning: Text | None = None
    csv_only: bool = False

    def show(self, value: Any) -> str:
        if pd.isna(value):
            return "" if self.digits is None else "–"
        if self.digits is None:
            return str(value)
        sign = "+" if self.signed and round(value, self.digits) > 0 else ""
        return sign + number(value, f",.{self.digits}f") + self.unit

    def values(self, frame: pd.DataFrame) -> pd.Series:
        """As they are shown: translated text, or rounded numbers."""
        cells = frame[self.key]
        return (
            cells.map(str, na_action="ignore")
            if self.digits is None
            else cells.astype("float64").round(self.digits)
        )


@dataclass(frozen=True, eq=False)
class Table:
    """`name` is a plain word, unique on its page; `title` says what it holds, for the file's name."""

    name: str
    title: Text
    frame: pd.DataFrame
    columns: Sequence[Column]

    @property
    def shown(self) -> list[Column]:
        return [column for column in self.columns if not column.csv_only]

    def csv(self) -> bytes:
        headings = [f"{c.title} ({c.unit.strip()})" if c.unit else str(c.title) for c in self.columns]
        cells = pd.concat([column.values(self.frame) for column in self.columns], axis="columns")
        return csv_bytes(cells.set_axis(headings, axis="columns"), local=True)


def csv_button(view: View, table: Table, label: Text = "CSV") -> html.A:
    return download_link(view.download(f"{table.name}.csv", table.title, table.csv), label, about=table.title)


def toolbar(*items: Any) -> html.Div:
    return html.Div([item for item in items if item is not None], className="toolbar")


def plain_table(
    view: View,
    table: Table,
    *tools: Any,
    cells: Mapping[str, Callable[[Any, str], Any]] | None = None,
) -> html.Div:
    """For up to a few hundred cells. `cells` decorates a column: (row label, text) to a component."""

    def heading(column: Column) -> html.Th:
        title = (
            widget("Term", text=str(column.title), meaning=str(column.meaning))
            if column.meaning
            else str(column.title)
        )
        return html.Th(title, scope="col", className="text" if column.digits is None else "")

    def cell(label: Any, column: Column, value: Any, first: bool) -> html.Td | html.Th:
        decorate = (cells or {}).get(column.key)
        content = decorate(label, column.show(value)) if decorate else column.show(value)
        style = "text" if column.digits is None else ""
        return html.Th(content, scope="row", className=style) if first else html.Td(content, className=style)

    rows = [
        html.Tr([cell(label, column, row[column.key], not place) for place, column in enumerate(table.shown)])
        for label, row in zip(table.frame.index, table.frame.to_dict("records"), strict=True)
    ]
    drawn = html.Table([html.Thead(html.Tr([heading(column) for column in table.shown])), html.Tbody(rows)])
    scroller = html.Div(drawn, className="scroller", tabIndex=0)
    return html.Div(
        [scroller, toolbar(*tools, csv_button(view, table))], id=f"table-{table.name}", className="table"
    )


def grid(view: View, table: Table, *tools: Any, linked: bool = False) -> html.Div:
    """Sortable, and searchable without accents. With `linked`, rows are indexed by area and follow the maps."""
    data = pd.DataFrame({f"c{place}": column.values(table.frame) for place, column in enumerate(table.shown)})
    data["id"] = table.frame.index.astype("str") if linked else pd.RangeIndex(len(data)).astype("str")
    options: dict[str, Any] = {
        "rowHeight": ROW_HEIGHT,
        "headerHeight": HEADER_HEIGHT,
        "accentedSort": True,
        "animateRows": False,
        "enableCellTextSelection": True,
        "suppressContentVisibilityAuto": True,  # else a grid that is off screen prints blank
        "suppressMovableColumns": True,
        "tooltipShowDelay": 300,
        "localeText": {
            "noRowsToShow": tr("Nothing found"),
            "noMatchingRows": tr("Nothing found"),
            "loadingOoo": tr("Calculating…"),
            "ariaSortableColumn": tr("Press Enter to sort"),
            "ariaRowSelect": tr("Press Space to select this row"),
            "ariaRowDeselect": tr("Press Space to deselect this row"),
        },
    }
    if linked:
        options["rowSelection"] = {"mode": "singleRow", "checkboxes": False, "enableClickSelection": True}
    grid_id = f"grid-{table.name}"
    drawn = dag.AgGrid(
        id=grid_id,
        rowData=data.astype(object).where(data.notna(), None).to_dict("records"),
        columnDefs=[_definition(place, column) for place, column in enumerate(table.shown)],
        defaultColDef={"flex": 1, "wrapHeaderText": True, "cellDataType": False},
        dashGridOptions=options,
        getRowId="params.data.id",
        style={"height": HEADER_HEIGHT + ROW_HEIGHT * max(min(len(data), GRID_ROWS), 2) + 20},
    )
    finder = widget("GridSearch", grid=grid_id, linked=linked, label=tr("Search the table"))
    return html.Div(
        [toolbar(finder, *tools, csv_button(view, table)), drawn], id=f"table-{table.name}", className="grid"
    )


def _word_width(title: Text) -> int:
    """About the pixels that a heading needs, with its padding, for no word of it to be split."""
    return 36 + 8 * max(map(len, str(title).split()), default=0)


def _definition(place: int, column: Column) -> dict[str, Any]:
    common = {
        "field": f"c{place}",
        "headerName": str(column.title),
        "headerTooltip": str(column.meaning or ""),
    }
    if column.digits is None:
        return common | {
            "minWidth": max(130, _word_width(column.title)) if place else 170,
            "flex": 1 if place else 2,
            "pinned": None if place else "left",
            "tooltipField": f"c{place}",
            "getQuickFilterText": {"function": "fold(params.value)"},
        }
    formatter = f"showNumber(params.value, {column.digits}, {column.unit!r}, {int(column.signed)})"
    return common | {
        "minWidth": max(112, _word_width(column.title)),
        "type": "rightAligned",
        "valueFormatter": {"function": formatter},
        "getQuickFilterText": {"function": "''"},
    }
