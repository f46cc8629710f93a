"""Tables as files that spreadsheets open correctly and safely."""

import re

import pandas as pd

from popdash.i18n import language

_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@＝＋－＠]")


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
