from tests.sources.importing.places import read, workbook


def accounts(*arguments, **choices):
    return {str(account.fate): account.rows for account in read(*arguments, **choices).report.ledger.accounts}


TEXT = """Matrículas

Município;Ano;Rede;Turno;n
Curitiba;2010;A;Dia;5
Curitiba;2010;B;Dia;6
Curitiba;2010;B;Noite;7
Curitiba;2011;A;Dia;8
Londrina;2010;A;Dia;X
Atlântida (PR);2010;A;Dia;9
Total;2010;;Dia;20
Fonte: Secretaria
"""
CHOICES = {"year": 2010, "where": ("Turno=Dia",), "add_up": True}


def test_every_row_has_one_fate():
    assert accounts(TEXT, **CHOICES) == {
        "Used": 1,
        "Added into another row": 1,
        "titles, headings and notes": 3,
        "of another year": 1,
        "no such area in the dataset": 1,
        "totals or other levels": 1,
        "not among the rows chosen": 1,
        "no value": 1,
    }


def test_the_rows_left_out_are_listed_by_line():
    rows = read(TEXT, **CHOICES).report.ledger.left_out(10).set_index("line")
    assert rows.index.tolist() == [1, 3, 6, 7, 8, 9, 10, 11]
    assert rows.loc[8, ["text", "reason"]].tolist() == ["Londrina | 2010 | A | Dia | X", "no value"]


def test_a_row_is_used_if_any_of_its_cells_is():
    text = "Município;2010;2022\nCuritiba;...;5\nLondrina;6;\n"
    assert accounts(text)["Used"] == 2
    assert accounts(text, year=2010)["no value"] == 1


def test_other_sheets_and_turned_tables_are_counted_by_the_files_own_rows():
    table = [["Ano", "Curitiba", "Londrina", "Maringá"], [2010, 1, 2, 3], [2022, 4, 5, 6]]
    assert accounts(workbook({"Capa": [["Anuário"], ["2024"]], "Dados": table}), year=2022) == {
        "Used": 1,
        "titles, headings and notes": 1,
        "in a sheet or table that was not read": 2,
        "of another year": 1,
    }
