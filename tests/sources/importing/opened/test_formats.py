"""DBF and Parquet give what a CSV gives, and are held to the same limits."""

import datetime as dt
import gzip
import io
import struct
import zipfile
from decimal import Decimal

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from popdash.errors import PopdashError
from popdash.sources.importing.opened import limits
from popdash.sources.importing.opened.grid import read_sheets
from tests.sources.importing.places import MARINGA, values

FIELDS = [("MUNICIPIO", "C", 20, 0), ("ANO", "C", 4, 0), ("VALOR", "N", 12, 3)]
RECORDS = [("Maringá", "2022", "1.234"), ("Florianópolis", "2022", "12000.000"), ("Curitiba", "2022", "")]
RIGHT = {(MARINGA, 2022): 1.234, ("4205407", 2022): 12000}
TABLE = pd.DataFrame({"municipio": [r[0] for r in RECORDS], "ano": 2022, "valor": [1.234, 12000, None]})


def dbf(fields=FIELDS, records=RECORDS, encoding="cp1252", deleted=(), end=b"\r"):
    width = 1 + sum(field[2] for field in fields)
    raw = bytearray(struct.pack("<4BIHH20x", 3, 123, 1, 1, len(records), 33 + 32 * len(fields), width))
    raw += b"".join(struct.pack("<11sc4xBB14x", n.encode(), k.encode(), w, d) for n, k, w, d in fields) + end
    for at, record in enumerate(records):
        cells = (cell.encode(encoding).ljust(field[2]) for cell, field in zip(record, fields, strict=True))
        raw += (b"*" if at in deleted else b" ") + b"".join(cells)
    return bytes(raw) + b"\x1a"


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def parquet(**columns):
    buffer = io.BytesIO()
    pq.write_table(pa.table(columns), buffer, compression="zstd")
    return buffer.getvalue()


def cells(raw):
    return read_sheets(raw)[0].cells.to_numpy().tolist()


@pytest.mark.parametrize("encoding", ["cp1252", "cp850", "utf-8"])
def test_a_dbf_in_any_code_page_keeps_its_accents_and_its_fractions(encoding):
    assert cells(dbf(encoding=encoding))[2][0] == "Florianópolis"
    assert values(dbf(encoding=encoding)) == RIGHT


@pytest.mark.parametrize(
    "raw",
    [
        dbf(end=b"\x00"),
        dbf(records=[("Londrina", "2022", "5"), *RECORDS], deleted=[0]),
        gzip.compress(dbf()),
        zipped({"POPBR22.DBF": dbf(), "LEIAME.txt": "Arquivo de população"}),
        zipped({"POPBR22.DBF": dbf(), "POPBR22.csv": TABLE.to_csv(index=False, sep=";", decimal=",")}),
        TABLE.to_parquet(),
        TABLE.set_index("municipio").to_parquet(),
        TABLE.set_axis([7, 3, 9]).astype({"municipio": "category", "valor": "float32"}).to_parquet(),
        zipped({"dados/valores.parquet": TABLE.to_parquet()}),
    ],
    ids=range(9),
)
def test_however_it_is_written_or_packed(raw):
    assert values(raw) == RIGHT


def test_parquets_types_become_what_a_workbook_would_hold():
    raw = parquet(
        amount=[Decimal("12.500"), None],
        day=[dt.datetime(2022, 12, 31), None],
        count=[2**53 + 1, 2],
        shape=[b"\x01", b"\x02"],
        parts=[[1], [2]],
    )
    assert cells(raw) == [["amount", "day", "count"], ["12.5e0", "2022-12-31", str(2**53 + 1)], ["", "", "2"]]


@pytest.mark.parametrize(
    ("raw", "problem"),
    [
        (dbf()[:-30], "cut short"),
        (TABLE.to_parquet()[:-30], "cut short"),
        (dbf()[:129] + b"\x12\x34\x56\x78\x00\x06packed", "DBC.*TabWin"),
        (dbf([("POP", "I", 4, 0)], [("abcd",)]), "FoxPro"),
        (dbf()[:4] + struct.pack("<I", 4_000_000) + dbf()[8:], "10,000,000 cells"),
    ],
    ids=range(5),
)
def test_what_cannot_be_read_whole_is_refused_with_its_cause(raw, problem):
    with pytest.raises(PopdashError, match=problem):
        read_sheets(raw)


@pytest.mark.parametrize(("limit", "problem"), [("MAX_CELLS", "cells"), ("MAX_UNPACKED_BYTES", "Unpacked")])
def test_parquet_past_a_limit_is_refused_by_its_footer(monkeypatch, limit, problem):
    raw = parquet(number=list(range(2000)))
    monkeypatch.setattr(limits, limit, 1000)
    monkeypatch.setattr(pq, "ParquetFile", lambda *_, **__: pytest.fail("the file was unpacked"))
    with pytest.raises(PopdashError, match=problem):
        read_sheets(raw)


def test_a_text_that_is_stored_once_counts_on_every_row():
    raw = parquet(text=pa.DictionaryArray.from_arrays([0] * 3000, ["x" * 100_000]))
    assert len(raw) < 10_000
    with pytest.raises(PopdashError, match="Unpacked"):
        read_sheets(raw)
