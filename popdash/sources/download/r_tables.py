"""A data frame saved by R (.rds, .rda), in its binary form: "R Internals", section 1.8.

The rdata package reads any R object, but takes over half a minute on the three tables that a first download
needs. This reads plain data frames only, and the tests hold it to rdata's results.
"""

import bz2
import gzip
import lzma
import struct
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

SYMBOL, PAIRS, LOGICAL, INTEGER, REAL, TEXT, LIST, NIL, REFERENCE = 1, 2, 10, 13, 14, 16, 19, 254, 255
COMPACT = 238
HAS_ATTRIBUTES, HAS_NAME, LATIN_1 = 1 << 9, 1 << 10, 1 << 14
MISSING_INTEGER = -(2**31)
_UNPACKERS = {b"\x1f\x8b": gzip.decompress, b"BZ": bz2.decompress, b"\xfd7": lzma.decompress}


class _Vector(NamedTuple):
    values: Any
    attributes: dict[str, Any]


def read_r_table(raw: bytes) -> pd.DataFrame:
    """The file's data frame; of an .rda, the first. Factors become text. Raises ValueError for any other file."""
    data = _UNPACKERS.get(raw[:2], bytes)(raw)
    workspace = data.startswith((b"RDX2\n", b"RDX3\n"))
    stream = _Stream(data[5:] if workspace else data)
    table = next(iter(stream.item().values())) if workspace else stream.item()
    names = table.attributes["names"].values
    return pd.DataFrame({name: _column(column) for name, column in zip(names, table.values, strict=True)})


def _column(vector: _Vector) -> pd.Series:
    if vector.values is None:
        raise ValueError("a column in R's compact form")
    if isinstance(vector.values, list):
        return pd.Series(vector.values, dtype="str")
    numbers = pd.Series(vector.values)
    if "levels" in vector.attributes:
        return numbers.map(dict(enumerate(vector.attributes["levels"].values, start=1))).astype("str")
    return numbers.astype("Int64").mask(numbers == MISSING_INTEGER) if numbers.dtype.kind == "i" else numbers


class _Stream:
    def __init__(self, data: bytes) -> None:
        if not data.startswith(b"X\n"):
            raise ValueError("not R's binary form")
        self.data, self.at = data, 2
        self.symbols: list[str | None] = []
        version, _, _ = self.numbers(">i4", 3)
        if version == 3:
            encoding_length = self.integer()
            self.at += encoding_length

    def numbers(self, dtype: str, count: int) -> np.ndarray:
        values = np.frombuffer(self.data, dtype, count, self.at)
        self.at += values.nbytes
        return values.astype(dtype[1:])

    def integer(self) -> int:
        return int(self.numbers(">i4", 1)[0])

    def text(self) -> str | None:
        flags, length = struct.unpack_from(">ii", self.data, self.at)
        start = self.at + 8
        self.at = start + max(length, 0)
        encoding = "latin-1" if flags & LATIN_1 else "utf-8"
        return None if length < 0 else self.data[start : self.at].decode(encoding)

    def item(self) -> Any:
        flags = self.integer()
        kind = flags & 0xFF
        if kind == NIL:
            return {}
        if kind == PAIRS:
            name = self.item() if flags & HAS_NAME else None
            return {name: self.item()} | self.item()
        if kind == COMPACT:  # how R may store the rows' numbers, which are not needed
            _class, _state, attributes = self.item(), self.item(), self.item()
            return _Vector(None, attributes)
        if kind == SYMBOL:
            self.symbols.append(self.text())
            return self.symbols[-1]
        if kind == REFERENCE:
            return self.symbols[(flags >> 8) - 1]
        values = self.elements(kind)
        return _Vector(values, self.item() if flags & HAS_ATTRIBUTES else {})

    def elements(self, kind: int) -> Any:
        if kind in (LOGICAL, INTEGER, REAL):
            return self.numbers(">f8" if kind == REAL else ">i4", self.integer())
        if kind in (TEXT, LIST):
            element = self.text if kind == TEXT else self.item
            return [element() for _ in range(self.integer())]
        raise ValueError(f"an R object of type {kind}, which a plain data frame does not hold")
