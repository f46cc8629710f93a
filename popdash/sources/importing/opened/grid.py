"""From a file's bytes to grids of text. The content decides the format, never the file's name."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import PurePosixPath

import pandas as pd

from popdash.errors import PopdashError
from popdash.i18n import msg
from popdash.sources.importing.opened import columnar, delimited, limits, workbooks
from popdash.sources.importing.opened.escapes import unescaped

ZIP, _OLE, GZIP = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b"
_TABLE_ENDINGS = (".csv", ".tsv", ".txt", ".xls", ".xlsx", ".ods")
_COLUMNAR_ENDINGS = (".dbf", ".dbc", ".parquet")
_BLANKS = " \t\r\n\u00a0\u202f\u200b\ufeff\x1a"
_CHUNK_ROWS = 20_000

Rows = Iterable[tuple[int, Sequence[str]]]


@dataclass(frozen=True, eq=False)
class Sheet:
    """Trimmed text cells, indexed by line from 1 and by column from 0. Empty rows and columns are gone.

    A workbook's fractions carry an exponent ("1.234e0"), so that they cannot be taken for thousands.
    """

    name: str
    cells: pd.DataFrame
    separator: str = ""


def read_sheets(raw: bytes) -> list[Sheet]:
    """The sheets of a CSV, TSV, XLSX, XLS, ODS, HTML, DBF or Parquet file, or of those in a zip or gzip."""
    limits.check_size(len(raw))
    sheets, cells = [], 0
    for sheet in _sheets(raw, "", packed=False):
        sheets.append(_split_again(sheet) if sheet.cells.shape[1] == 1 else sheet)
        cells += sheets[-1].cells.size
        limits.check_cells(cells)
        limits.check_tables(len(sheets))
    if not cells:
        raise PopdashError(msg("The file is empty. Export the table again."))
    return [sheet for sheet in sheets if sheet.cells.size]


def _split_again(sheet: Sheet) -> Sheet:
    """A spreadsheet that expects another separator puts each whole line of a CSV in its first column."""
    lines = sheet.cells.iloc[:, 0].str.replace(r"[\r\n]", " ", regex=True)
    text = "\n".join(lines.tolist())
    separator = delimited.find_separator(text)
    if separator not in text[:100_000]:
        return sheet
    rows = ((lines.index[at - 1], row) for at, row in delimited.split_rows(text, separator))
    return Sheet(sheet.name, to_cells(rows), separator)


@contextmanager
def unpacking() -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, UnicodeError) as error:
        raise workbooks.damaged() from error


def open_archive(raw: bytes) -> zipfile.ZipFile:
    # zipfile never yields more than a member's declared size, so the declared sizes can be trusted.
    archive = zipfile.ZipFile(io.BytesIO(raw))
    limits.check_unpacked(sum(member.file_size for member in archive.infolist()))
    return archive


def members(archive: zipfile.ZipFile, endings: tuple[str, ...]) -> list[str]:
    return [name for name in archive.namelist() if name.lower().endswith(endings) and "__MACOSX" not in name]


def gunzipped(raw: bytes) -> bytes:
    with unpacking(), gzip.open(io.BytesIO(raw)) as file:
        content = file.read(limits.MAX_UNPACKED_BYTES + 1)
    limits.check_unpacked(len(content))
    return content


def _table_members(archive: zipfile.ZipFile) -> list[str]:
    """DATASUS packs a table both as CSV and as DBF, under one name: it is read once."""
    names = members(archive, _TABLE_ENDINGS)
    stems = {PurePosixPath(name.lower()).stem for name in names if not name.lower().endswith(".txt")}
    others = members(archive, _COLUMNAR_ENDINGS)
    return names + [name for name in others if PurePosixPath(name.lower()).stem not in stems]


def _sheets(raw: bytes, name: str, *, packed: bool) -> Iterator[Sheet]:
    if raw.startswith(ZIP):
        with unpacking(), open_archive(raw) as archive:
            if workbooks.is_workbook(archive):
                workbooks.check_extent(archive)
                yield from _workbook(raw, name)
            elif not packed and (inside := _table_members(archive)):
                for member in inside:
                    yield from _sheets(archive.read(member), PurePosixPath(member).stem, packed=True)
            else:
                raise _not_a_table()
    elif raw.startswith(_OLE):
        yield from _workbook(raw, name)
    elif raw.startswith(GZIP) and not packed:
        yield from _sheets(gunzipped(raw), name, packed=True)
    elif raw.startswith(columnar.PARQUET):
        yield Sheet(name, to_cells(enumerate(columnar.read_parquet(raw), 1)))
    elif columnar.is_dbf(raw):
        yield Sheet(name, to_cells(enumerate(columnar.read_dbf(raw), 1)))
    else:
        yield _text(delimited.decode_text(raw), name)


def _workbook(raw: bytes, prefix: str) -> Iterator[Sheet]:
    for name, rows in workbooks.read_workbook(raw):
        yield Sheet(f"{prefix} {name}".strip(), to_cells(enumerate(rows, 1)))


def _text(text: str, name: str) -> Sheet:
    start = text[:4000].lstrip()
    if re.match(r'(?s)<.*?<kml\b|<kml\b|%PDF|\{\s*"|\[\s*[{\[]', start) or re.search(r"[\x00-\x08]", start):
        raise _not_a_table()
    if start.startswith("<") and re.search(r"<table", text, re.IGNORECASE):
        return Sheet(name, to_cells(enumerate(workbooks.read_markup(text), 1)))
    text = unescaped(text)
    separator = delimited.find_separator(text)
    return Sheet(name, to_cells(delimited.split_rows(text, separator)), separator)


def _not_a_table() -> PopdashError:
    return PopdashError(
        msg("This file is not a table. Save it as CSV, XLSX, XLS or ODS; import a map as borders.")
    )


def to_cells(rows: Rows) -> pd.DataFrame:
    """Numbered rows of any length as one frame, built in chunks so that few Python strings are alive."""
    remaining, chunks, height, width = iter(rows), [], 0, 0
    while chunk := list(islice(remaining, _CHUNK_ROWS)):
        chunk = [(line, row) for line, row in chunk if any(row)]
        if not chunk:
            continue
        lines, cells = zip(*chunk, strict=True)
        height, width = height + len(lines), max(width, *map(len, cells))
        limits.check_cells(height * width, width)
        padded = [row if len(row) == width else [*row, *[""] * (width - len(row))] for row in cells]
        chunks.append(pd.DataFrame(padded, index=list(lines), dtype="object").astype("str"))
    if not chunks:
        return pd.DataFrame()
    frame = pd.concat(chunks).fillna("").apply(_trimmed)
    filled = frame != ""
    return frame.loc[filled.any(axis="columns"), filled.any()]


def _trimmed(column: pd.Series) -> pd.Series:
    # ="0012" and '0012 are how people keep a spreadsheet from dropping a code's zeros.
    column = column.str.strip(_BLANKS)
    if column.str.startswith(("=", "'")).any():
        column = column.str.replace(r"""^="(.*)"$""", r"\1", regex=True).str.strip("'")
    if column.str.contains("&", regex=False).any():
        column = column.map(unescaped).astype("str")
    return column
