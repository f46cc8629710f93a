"""One CSV file of a dataset folder: parsed, checked and typed."""

import io
import re
from collections.abc import Callable, Collection
from itertools import islice

import numpy as np
import pandas as pd

from popdash.dataset.schema import DTYPES, ELSEWHERE, FIRST_YEAR, HEADINGS, LAST_YEAR, Column, Table
from popdash.errors import DatasetError
from popdash.i18n import Message, msg
from popdash.text import decode, fold

_MOST_TITLE_LINES = 30
_HEADER_BYTES = 100_000
_RANGES = {"year": (FIRST_YEAR, LAST_YEAR), "age": (0, 130), "people": (0, 1e12), "amount": (0, 1e18)}


def broken(file: str, line: int, problem: Message) -> DatasetError:
    return DatasetError(msg("{file}, line {line}: {problem}", file=file, line=line, problem=problem))


def refuse(table: Table, cells: pd.Series, wrong: pd.Series, problem: Callable[[str], Message]) -> None:
    """Raise for the first wrong cell. Cells are indexed by their line in the file."""
    if wrong.any():
        line = wrong.idxmax()
        raise broken(table.file, line, problem(str(cells[line])[:60]))


def parse_table(table: Table, raw: bytes) -> pd.DataFrame:
    """The file's rows, indexed by line. Columns that the format does not name are kept as text."""
    text = _text(raw)
    header_line, start, separator = _find_header(table, text)
    cells = _split(table, text[start:], separator, header_line)
    for name in cells.columns[cells.columns.str.fullmatch("(.*_)?code|origin|destination|capital")]:
        # A program that took the codes for numbers saves them as 4100103.0.
        if cells[name].str.endswith(".0").any():
            cells[name] = cells[name].str.replace(r"^([0-9]+)\.0$", r"\1", regex=True)
    for column in table.columns:
        cells[column.name] = _typed(table, column, cells[column.name], decimal_comma=separator != ",")
    repeated = cells.duplicated(list(table.key))
    if repeated.any():
        key = ", ".join(f"{name} {cells.at[repeated.idxmax(), name]}" for name in table.key)
        raise broken(table.file, repeated.idxmax(), msg("{key} is listed twice. Keep one row.", key=key))
    return cells


def is_foreign(table: Table, raw: bytes) -> bool:
    """Whether a file is the user's own, and only shares its name with a table that the format gained later."""
    if not table.added:
        return False
    try:
        _find_header(table, _text(raw[:_HEADER_BYTES]))
    except DatasetError:
        return True
    return False


def _text(raw: bytes) -> str:
    return decode(raw).replace("\u00a0", " ").replace("\0", "")


def _heading(cell: str) -> str:
    """The format's name for a column, however it was typed. Any other heading stays as it is."""
    name = fold(cell).replace(" ", "_")
    return name if name in HEADINGS else cell


def _no_header(table: Table, line: int) -> DatasetError:
    expected = ",".join(column.name for column in table.columns)
    problem = msg("the header must name each of these columns once: {expected}.", expected=expected)
    return broken(table.file, line, problem)


def _find_header(table: Table, text: str) -> tuple[int, int, str]:
    """The header's line, where it starts in the text, and its separator. Titles above it are passed over."""
    lines = islice(re.finditer(r"([^\r\n]*)(?:\r\n|\r|\n|$)", text[:_HEADER_BYTES]), _MOST_TITLE_LINES)
    for number, line in enumerate(lines, start=1):
        separator = max(",;\t|", key=line[1].count)
        if {column.name for column in table.columns} <= set(map(_heading, line[1].split(separator))):
            return number, line.start(), separator
    raise _no_header(table, 1)


def _split(table: Table, text: str, separator: str, header_line: int) -> pd.DataFrame:
    try:
        cells = pd.read_csv(
            io.StringIO(text),
            sep=separator,
            header=None,
            dtype="str",
            na_filter=False,
            skip_blank_lines=False,
        )
    except pd.errors.ParserError as error:
        place = re.search(r"(line|row) (\d+)", str(error))
        line = header_line - 1 + (int(place[2]) + (place[1] == "row") if place else 1)
        problem = msg(
            "the row has more cells than the header, or an open quote. Put quotes around such text."
        )
        raise broken(table.file, line, problem) from None
    cells = cells.fillna("")
    cells.index += header_line
    if '"' in text:
        # A quoted cell may hold line breaks, which push the later rows down the file.
        breaks = sum(cells[column].str.count("\n").to_numpy() for column in cells)
        cells.index += np.cumsum(breaks) - breaks
    cells = cells.apply(lambda column: column.str.strip(" \t\r\n\u200b\x1a"))
    cells = cells.loc[:, (cells != "").any()]
    cells = cells.iloc[1:].set_axis([_heading(cell) for cell in cells.iloc[0]], axis="columns")
    if cells.columns.has_duplicates or any(column.name not in cells for column in table.columns):
        raise _no_header(table, header_line)
    return cells[(cells != "").any(axis="columns")]


def _typed(table: Table, column: Column, cells: pd.Series, *, decimal_comma: bool) -> pd.Series:
    name = column.name
    refuse(
        table,
        cells,
        cells == "",
        lambda _: msg('"{column}" is empty. Fill it in, or delete the row.', column=name),
    )
    if column.choices:
        cells, choices = cells.str.lower(), ", ".join(column.choices)
        refuse(
            table,
            cells,
            ~cells.isin(column.choices),
            lambda cell: msg(
                '{column} is "{cell}". Use one of: {choices}.', column=name, cell=cell, choices=choices
            ),
        )
    if column.kind not in DTYPES:
        return cells
    plain = cells.str.replace(",", ".") if decimal_comma else cells
    sound = plain.str.fullmatch(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
    if column.kind == "people" or decimal_comma:
        # 12.000 may be twelve or twelve thousand, and 12,000 in a file of semicolons likewise for people.
        sound &= ~(plain if column.kind == "people" else cells).str.fullmatch(r"[1-9][0-9]{0,2}\.[0-9]{3}")
    refuse(
        table,
        cells,
        ~sound,
        lambda cell: msg(
            '{column} "{cell}" is not a plain number. Write digits with no thousands separator.',
            column=name,
            cell=cell,
        ),
    )
    values = plain.astype("float64")
    low, high = _RANGES[column.kind]
    refuse(
        table,
        cells,
        ~values.between(low, high),
        lambda cell: msg("{column} {cell} is negative or out of range. Correct it.", column=name, cell=cell),
    )
    if column.kind != "amount":
        refuse(
            table,
            cells,
            values != np.floor(values),
            lambda cell: msg("{column} {cell} must be a whole number. Round it.", column=name, cell=cell),
        )
    return values.astype(DTYPES[column.kind])


def check_codes(table: Table, rows: pd.DataFrame, codes: Collection[str], states: Collection[str]) -> None:
    """Every code must be an area of the dataset. Other states may have rows, but none may be misspelled."""
    if any(column.name == "state" for column in table.columns):
        right = {fold(state): state for state in states}
        misspelled = [name for name in rows["state"].unique() if right.get(fold(name), name) != name]
        refuse(
            table,
            rows["state"],
            rows["state"].isin(misspelled),
            lambda cell: msg(
                'the state "{cell}" is "{right}" in areas.csv. Use one spelling.',
                cell=cell,
                right=right.get(fold(cell), ""),
            ),
        )
    for column in table.columns:
        if column.kind in ("area", "place"):
            known = [*codes, *states, ELSEWHERE] if column.kind == "place" else list(codes)
            cells = rows[column.name]
            refuse(
                table,
                cells,
                cells.isin(list(set(cells.unique()).difference(known))),
                lambda cell: msg(
                    '"{cell}" is not in areas.csv. Correct the code, or add the area.', cell=cell
                ),
            )


def dump_table(table: Table, rows: pd.DataFrame) -> bytes:
    named = [column.name for column in table.columns]
    rows = rows[[*named, *(name for name in rows.columns if name not in named)]].sort_values(list(table.key))
    if "value" in rows and (rows["value"] % 1 == 0).all():
        rows = rows.astype({"value": "int64"})
    if "capital" in rows and table.file == "areas.csv":
        rows = rows.assign(capital=rows["capital"].fillna(False).astype("int64"))
    return rows.to_csv(index=False, lineterminator="\n").encode()
