"""Workbooks (XLSX, XLS, ODS), and the HTML tables that some sites serve under the name .xls."""

import datetime as dt
import io
import re
import zipfile
from collections.abc import Iterator
from html.parser import HTMLParser
from typing import Any

from popdash.errors import PopdashError
from popdash.i18n import msg
from popdash.sources.importing.opened import limits

_XLSX_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>(?!</)')
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(?=[\s/>])([^>]*)>")
_ODS_REPEAT = re.compile(rb'-repeated="(\d{1,12})')


def damaged() -> PopdashError:
    return PopdashError(
        msg("The file is damaged, cut short or protected by a password. Download or save it again.")
    )


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return not {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}.isdisjoint(archive.namelist())


def check_extent(archive: zipfile.ZipFile) -> None:
    """A sheet is loaded as a full rectangle, so one stray cell far away would fill the memory."""
    for name in archive.namelist():
        if name == "content.xml":
            _check_ods(archive.read(name))
        elif name.startswith("xl/worksheets/") and name.endswith(".xml"):
            _check_xlsx(archive.read(name))


def _check_xlsx(xml: bytes) -> None:
    height, letters = 0, set()
    for cell in _XLSX_CELL.finditer(xml):
        letters.add(cell[1])
        height = max(height, int(cell[2][:12]))
    last = max(letters, key=lambda name: (len(name), name), default=b"")
    width = sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(last[:4])))
    limits.check_cells(height * width, width)


def _check_ods(xml: bytes) -> None:
    row = column = width = 0
    for tag in _ODS_TAG.finditer(xml):
        times = int(repeat[1]) if (repeat := _ODS_REPEAT.search(tag[2])) else 1
        if tag[1] == b"table":
            row = width = 0
        elif tag[1] == b"table-row":
            row, column = row + times, 0
        else:
            column += times
            if b"value-type" in tag[2]:
                width = max(width, column)
                limits.check_cells(row * width, width)


def read_workbook(raw: bytes) -> Iterator[tuple[str, Iterator[list[str]]]]:
    import python_calamine as calamine

    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(raw))
        limits.check_tables(len(book.sheet_names))
        for about in book.sheets_metadata:
            if about.typ == calamine.SheetTypeEnum.WorkSheet:
                sheet = book.get_sheet_by_name(about.name)
                limits.check_cells(sheet.height * sheet.width)
                rows = sheet.to_python(skip_empty_area=False)
                yield about.name, ([cell_text(cell) for cell in row] for row in rows)
    except calamine.CalamineError as error:
        raise damaged() from error
    except BaseException as error:
        # The reader is written in Rust, and its panics do not derive from Exception.
        if type(error).__name__ != "PanicException":
            raise
        raise damaged() from error


def cell_text(cell: Any) -> str:
    if isinstance(cell, float):
        if cell != cell:
            return ""
        text = f"{cell:.15g}"
        return f"{text}e0" if "." in text and "e" not in text else text
    if isinstance(cell, dt.date):
        return cell.isoformat()[:10]
    return "" if cell is None else str(cell)


class _Markup(HTMLParser):
    """Rows of HTML or of Excel's 2003 XML. A merged cell's text stands in its first place only."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self.covered: dict[int, int] = {}  # column -> the last row that a cell above reaches
        self.open: int | None = None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        sizes = {key: int(value[:4]) for key, value in attrs if value and value.isdecimal()}
        if tag in ("tr", "row", "caption"):
            self.rows.append([])
        if tag in ("td", "th", "cell", "caption") and self.rows:
            row = self.rows[-1]
            while self.covered.get(len(row), 0) >= len(self.rows) or len(row) + 1 < sizes.get("ss:index", 0):
                row.append("")
            self.open = len(row)
            row += [""] * max(1, sizes.get("colspan", sizes.get("ss:mergeacross", 0) + 1))
            last_row = len(self.rows) + sizes.get("rowspan", 1) - 1
            self.covered |= dict.fromkeys(range(self.open, len(row)), last_row)
            limits.check_cells(len(self.rows) * len(row), len(row))
        elif tag in ("br", "sup"):
            self.handle_data(" (" if tag == "sup" else " ")
        elif tag in ("tr", "row"):
            self.open = None

    def handle_endtag(self, tag: str) -> None:
        if tag == "sup":
            self.handle_data(")")
        elif tag in ("td", "th", "cell", "caption", "table"):
            self.open = None

    def handle_data(self, data: str) -> None:
        if self.open is not None:
            self.rows[-1][self.open] += data


def read_markup(text: str) -> list[list[str]]:
    parser = _Markup()
    parser.feed(text)
    return parser.rows
