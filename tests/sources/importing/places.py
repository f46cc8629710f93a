"""A small dataset of real municipalities, and files written the ways that people write them."""

import io

import pandas as pd

from popdash.dataset import Dataset, Settings
from popdash.sources.importing import Choices, Question
from popdash.sources.importing.checked.ledger import UNEXPLAINED
from popdash.sources.importing.reading import read_file

CURITIBA, LONDRINA, MARINGA, MUNHOZ = "4106902", "4113700", "4115200", "4116307"
SAO_PAULO, EMBU, CAMPINAS = "3550308", "3515004", "3509502"
AREAS = pd.DataFrame(
    [
        ("1200203", "Cruzeiro do Sul", "AC"),
        ("1200401", "Rio Branco", "AC"),
        ("2401701", "Bom Jesus", "RN"),
        ("2405306", "Januário Cicco", "RN"),
        (CAMPINAS, "Campinas", "SP"),
        (EMBU, "Embu das Artes", "SP"),
        (SAO_PAULO, "São Paulo", "SP"),
        ("4106704", "Cruzeiro do Sul", "PR"),
        (CURITIBA, "Curitiba", "PR"),
        (LONDRINA, "Londrina", "PR"),
        (MARINGA, "Maringá", "PR"),
        (MUNHOZ, "Munhoz de Melo", "PR"),
        ("4202537", "Bom Jesus", "SC"),
        ("4205407", "Florianópolis", "SC"),
    ],
    columns=["code", "name", "state"],
)
SMALL = Dataset(Settings("Small"), AREAS, AREAS[["code"]].assign(year=2010, value=1000, kind="census"))


def read(content, variable="things", dataset=SMALL, **choices):
    raw = content.encode() if isinstance(content, str) else content
    preview = read_file(raw, "file", dataset, Choices(variable=variable, **choices), "New")
    assert UNEXPLAINED not in [account.fate for account in preview.report.ledger.accounts]
    return preview


def asked(content, *arguments, **choices):
    """The option that a file needs before it can be stored, or None."""
    try:
        question = read(content, *arguments, **choices).pending
    except Question as error:
        question = error
    return question and question.option


def values(content, *arguments, **choices):
    """{(code, year): value}, or whatever key the variable has."""
    preview = read(content, *arguments, **choices)
    key = [name for name in preview.rows if name not in ("value", "kind", "source")]
    return preview.rows.set_index(key)["value"].to_dict()


def notes(*arguments, **choices):
    return repr(read(*arguments, **choices))


def workbook(sheets, ending="xlsx"):
    """From {name: rows}, or from the rows of one sheet."""
    sheets = sheets if isinstance(sheets, dict) else {"Planilha1": sheets}
    buffer = io.BytesIO()
    if ending == "xls":
        import xlwt

        book = xlwt.Workbook()
        for name, rows in sheets.items():
            sheet = book.add_sheet(name)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    sheet.write(r, c, cell)
        book.save(buffer)
    else:
        with pd.ExcelWriter(buffer, engine="odf" if ending == "ods" else "xlsxwriter") as book:
            for name, rows in sheets.items():
                width = max(map(len, rows))
                padded = [[*row, *[None] * (width - len(row))] for row in rows]
                pd.DataFrame(padded, dtype="object").to_excel(
                    book, sheet_name=name, header=False, index=False
                )
    return buffer.getvalue()
