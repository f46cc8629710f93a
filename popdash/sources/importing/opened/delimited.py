"""Text files: their encoding, their separator and their rows."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

from popdash.errors import PopdashError
from popdash.i18n import msg
from popdash.sources.importing.opened import limits
from popdash.text import decode

ALIGNED = "  "
_SEPARATORS = "\t;|,"  # the comma last: it also stands inside numbers and names
_CODE_PAGES = ("cp1252", "cp850", "mac_roman")  # Excel's "CSV", "CSV (MS-DOS)" and "CSV (Macintosh)"
_PORTUGUESE = re.compile(r"(?<=[A-Za-z])[áâãçéêíóôõú]|(?<![a-z])[ÁÂÃÇÉÊÍÓÔÕÚ](?![A-Z][a-z])")
_SAMPLE = 200_000


def decode_text(raw: bytes) -> str:
    head = raw[:_SAMPLE]
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)):
        return decode(raw)
    if head.count(0) > len(head) / 3:
        return raw.decode("utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be", "replace")
    raw = raw.removeprefix(codecs.BOM_UTF8).rstrip(b"\x00")
    try:
        text = raw.decode()
    except UnicodeDecodeError:
        if re.search(rb"[a-z]\xc3[\xa1-\xba]", head):  # files of two encodings pasted together
            return "".join(map(decode, raw.splitlines(keepends=True)))
        return raw.decode(code_page(head), "replace")
    return _unscrambled(text) if re.search("Ã[¡-º]", text[:_SAMPLE]) else text


def code_page(raw: bytes) -> str:
    """The code page in which the text reads most like Portuguese."""
    return max(_CODE_PAGES, key=lambda page: len(_PORTUGUESE.findall(raw.decode(page, "replace"))))


def _unscrambled(text: str) -> str:
    """Mend UTF-8 that was opened as Windows-1252 and saved again: "SÃ£o" is "São"."""

    def mend(garbled: re.Match[str]) -> str:
        with suppress(UnicodeError):
            return garbled[0].encode("cp1252").decode()
        with suppress(UnicodeError):
            return garbled[0].encode("latin-1").decode()
        return garbled[0]

    return re.sub(r"[ÂÃ][^\x00-\x7f]", mend, text.removeprefix("ï»¿"))


def _reader(text: str, separator: str) -> Any:
    return csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)


def find_separator(text: str) -> str:
    """The separator that cuts the most rows with a number in them to one same width."""
    if declared := re.match(r'"?sep=([\t;|,])', text):
        return declared[1]
    agreeing = {}
    for separator in _SEPARATORS:
        widths: Counter[int] = Counter()
        with suppress(csv.Error):
            for row in islice(_reader(text[:_SAMPLE], separator), 500):
                widths[len(row)] += len(row) > 1 and any(re.fullmatch(r"[\d\s.,-]+", cell) for cell in row)
        agreeing[separator] = max(widths.values(), default=0)
    best = max(agreeing.values())
    if not best:
        head = text[:_SAMPLE]
        if re.search(r"\S  +\d", head):
            return ALIGNED
        spaced = re.findall(r'(?m)^(?:(?:"[^"\n]*"|[\d.,]+) )+[\d.,]+\s*$', head)  # as R writes a table
        return " " if len(spaced) * 2 > head.count("\n") else max(_SEPARATORS, key=head.count)
    return next(separator for separator in _SEPARATORS if agreeing[separator] >= 0.6 * best)


def split_rows(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each row's cells, with the line on which it starts."""
    lines = max(text.count("\n"), text.count("\r"))
    if separator == ALIGNED:
        limits.check_cells(lines)
        yield from enumerate((re.split(r"  +", row.strip()) for row in text.splitlines()), 1)
        return
    limits.check_cells(text.count(separator) + lines)
    reader, line = _reader(text, separator), 1
    try:
        indent = _lacks_corner(list(islice(_reader(text[:_SAMPLE], separator), 3)))
        for row in reader:
            if reader.line_num > line and any(_swallowed_rows(cell, separator) for cell in row):
                raise csv.Error
            yield line, ["", *row] if indent and line == 1 else row
            line = reader.line_num + 1
    except csv.Error:
        raise PopdashError(
            msg("Line {line} opens a quote that it does not close. Correct that line.", line=line)
        ) from None


def _lacks_corner(rows: list[list[str]]) -> bool:
    """R numbers the rows, and gives that column no place in the header."""
    return [row[:1] for row in rows[1:]] == [["1"], ["2"]] and len(rows[0]) + 1 == len(rows[1]) > 2


def _swallowed_rows(cell: str, separator: str) -> bool:
    """Notes run over several lines too, but those lines do not end in a separator and a number."""
    lines = [line for line in cell.splitlines() if line.strip()]
    ending = re.compile(rf"{re.escape(separator)}\"?(\d[\d.,]*|-|\.\.\.)\"?{re.escape(separator)}*$")
    return sum(bool(ending.search(line[-60:])) for line in lines) * 2 >= len(lines) > 0
