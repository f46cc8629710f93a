"""Tables as files that spreadsheets open correctly and safely."""

import io
import re
from collections.abc import Mapping

import pandas as pd

from popdash.i18n import language, tr

_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@＝＋－＠]")
_WIDEST = 90  # characters in a column of a workbook


def neutralise(text: str) -> str:
    """Keep a spreadsheet from running a text cell as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def _cells(column: pd.Series) -> pd.Series:
    if pd.api.types.is_float_dtype(column):
        column = column.round(10) + 0.0  # adding zero turns -0.0 into 0.0
        return (
            column.astype("Int64")
            if (column.dropna() % 1 == 0).all() and not (column.abs() > 2**53).any()
            else column
        )
    if pd.api.types.is_numeric_dtype(column):
        return column
    if isinstance(column.dtype, pd.StringDtype) and not any(
        map(_FORMULA.match, column.dropna().unique().tolist())
    ):
        return column
    return column.map(
        lambda cell: cell if isinstance(cell, int | float) else neutralise(str(cell)), na_action="ignore"
    )


def csv_bytes(table: pd.DataFrame, *, local: bool = False) -> bytes:
    """Plain CSV: UTF-8, commas and dots.

    With `local`, as Excel expects it in the reader's language: a byte-order mark, and in Portuguese
    semicolons and decimal commas.
    """
    safe = pd.DataFrame(
        {place: _cells(column) for place, (_, column) in enumerate(table.reset_index(drop=True).items())}
    )
    separator, decimal = (";", ",") if local and language() == "pt" else (",", ".")
    text = safe.to_csv(
        index=False,
        header=[neutralise(str(name)) for name in table.columns],
        sep=separator,
        decimal=decimal,
        lineterminator="\r\n" if local else "\n",
    )
    return text.encode("utf-8-sig" if local else "utf-8")


def xlsx_bytes(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    """A workbook with one table a sheet. Text is written as text, so it can never be a formula or a link."""
    import xlsxwriter

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        heading = book.add_format({"bold": True, "bottom": 1, "text_wrap": True, "valign": "top"})
        wrapped = book.add_format({"text_wrap": True, "valign": "top"})
        for title, table in sheets.items():
            sheet = book.add_worksheet(re.sub(r"[\[\]:*?/\\]", " ", title)[:31])
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, len(table), len(table.columns) - 1)
            for place, (name, column) in enumerate(table.items()):
                sheet.write_string(0, place, str(name), heading)
                cells = column.reset_index(drop=True).dropna()
                if pd.api.types.is_numeric_dtype(column):
                    look = book.add_format({"num_format": _number_format(str(name), cells)})
                    write, values, width = sheet.write_number, cells.astype("float64"), 14
                else:
                    write, values = sheet.write_string, cells.map(str)
                    longest = max(map(len, values), default=0)
                    look, width = wrapped if longest > _WIDEST else None, max(12, min(longest, _WIDEST) + 2)
                sheet.set_column(place, place, width)
                for row, value in zip(values.index + 1, values.tolist(), strict=True):
                    write(row, place, value, look)
    return file.getvalue()


def _number_format(heading: str, cells: pd.Series) -> str:
    if not (cells % 1 == 0).all():
        return "#,##0.0" if ((cells * 10).round(6) % 1 == 0).all() else "#,##0.00"
    return "0" if heading in ("year", tr("Year")) else "#,##0"
