import gzip
import io
import zipfile
from pathlib import Path

import pytest
import xlsxwriter

from popdash.errors import PopdashError
from popdash.sources.importing import preview_import
from popdash.sources.importing.opened import limits
from popdash.sources.importing.opened.grid import read_sheets
from tests.sources.importing.places import SMALL, workbook


def test_a_file_past_the_limit_is_refused_by_its_size(tmp_path, monkeypatch):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    monkeypatch.setattr(Path, "open", lambda *_: pytest.fail("the file was opened"))
    with pytest.raises(PopdashError, match="the limit is 50 MB"):
        preview_import(tmp_path / "big.csv", "births", data=SMALL)


def test_the_unpacked_size_is_bounded(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1000)
    for raw in (workbook([["a", 1]]), gzip.compress(b"a;1\n" * 300)):
        with pytest.raises(PopdashError, match="Unpacked"):
            read_sheets(raw)


def test_too_many_cells():
    with pytest.raises(PopdashError, match="10,000,000 cells"):
        read_sheets(b"1;2;3;4;5;6;7;8;9;0\n" * 1_000_001)


def test_a_stray_cell_far_away_is_refused_but_formatting_is_not():
    def book(far):
        buffer = io.BytesIO()
        with xlsxwriter.Workbook(buffer, {"in_memory": True}) as written:
            sheet = written.add_worksheet()
            sheet.write(0, 0, "a")
            sheet.write(1_000_000, 5000, far, written.add_format({"bold": True}))
        return buffer.getvalue()

    with pytest.raises(PopdashError, match="stray cells"):
        read_sheets(book("b"))
    assert read_sheets(book(None))[0].cells.shape == (1, 1)


def test_repeated_cells_of_an_ods_file_count():
    source, buffer = zipfile.ZipFile(io.BytesIO(workbook([[1] * 20], "ods"))), io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in source.namelist():
            repeated = b'<table:table-row table:number-rows-repeated="1000000">'
            archive.writestr(name, source.read(name).replace(b"<table:table-row>", repeated))
    with pytest.raises(PopdashError, match="cells"):
        read_sheets(buffer.getvalue())


@pytest.mark.parametrize(
    ("raw", "problem"),
    [
        (b"", "empty"),
        (b" \r\n;;\n", "empty"),
        (b"%PDF-1.7 ...", "not a table"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR and the rest of it", "not a table"),
        (b'{"type": "FeatureCollection"}', "not a table"),
        (workbook([["a", 1]])[:900], "damaged"),
        (workbook([["a", 1]], "xls")[:900], "damaged"),
    ],
    ids=range(7),
)
def test_what_is_not_a_table_is_named_as_such(raw, problem):
    with pytest.raises(PopdashError, match=problem):
        read_sheets(raw)
