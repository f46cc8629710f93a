import csv
import io
import zipfile

import numpy as np
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from popdash.exports import csv_bytes, xlsx_bytes
from popdash.i18n import use_language

FORMULAS = ["=1+1", "+55", "-2+3", "@SUM(A1)", " =1", "\t1", "＝1"]
TABLE = pd.DataFrame({"name": ["São José; Sul", "B"], "people": [1200.0, np.nan], "change": [-1.5, -0.0]})


def rows(raw):
    return list(csv.reader(io.StringIO(raw.decode())))


def test_plain_csv_is_the_same_in_every_language():
    with use_language("pt"):
        assert csv_bytes(TABLE).decode() == "name,people,change\nSão José; Sul,1200,-1.5\nB,,0.0\n"


def test_portuguese_csv_has_a_mark_semicolons_and_decimal_commas():
    with use_language("pt"):
        text = csv_bytes(TABLE, local=True).decode()
    assert text == '\ufeffname;people;change\r\n"São José; Sul";1200;-1,5\r\nB;;0,0\r\n'


@pytest.mark.parametrize("text", FORMULAS)
def test_a_cell_or_heading_that_would_run_is_neutralised(text):
    assert rows(csv_bytes(pd.DataFrame({text: [text]}))) == [[f"'{text}"], [f"'{text}"]]


def test_negative_numbers_stay_numbers_even_among_text():
    assert rows(csv_bytes(pd.DataFrame({"mixed": [-3, "Xique-Xique"]})))[1:] == [["-3"], ["Xique-Xique"]]


def test_a_workbook_holds_numbers_as_numbers_and_gaps_as_blanks():
    book = CalamineWorkbook.from_filelike(io.BytesIO(xlsx_bytes({"a/b: c": TABLE, "Empty": TABLE[:0]})))
    assert book.sheet_names == ["a b  c", "Empty"]
    assert book.get_sheet_by_index(0).to_python()[1:] == [["São José; Sul", 1200, -1.5], ["B", "", 0]]


def test_text_in_a_workbook_is_never_a_formula_or_a_link():
    texts = [*FORMULAS, "{=1+1}", "https://example.org"]
    raw = xlsx_bytes({"Sheet": pd.DataFrame({"=A1": texts})})
    sheet = zipfile.ZipFile(io.BytesIO(raw)).read("xl/worksheets/sheet1.xml").decode()
    assert "<f" not in sheet
    assert "hyperlink" not in sheet
    cells = CalamineWorkbook.from_filelike(io.BytesIO(raw)).get_sheet_by_index(0).to_python()
    assert [cell for (cell,) in cells] == ["=A1", *texts]
