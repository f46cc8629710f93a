"""The same six figures, in every layout that we know people to use."""

import datetime as dt
import gzip
import io
import zipfile

import pytest

from popdash.errors import PopdashError
from popdash.sources.importing import Question
from tests.sources.importing.places import CURITIBA, LONDRINA, MARINGA, notes, values, workbook

SIX = {
    **{(CURITIBA, 2010): 25000, (LONDRINA, 2010): 7100, (MARINGA, 2010): 480},
    **{(CURITIBA, 2022): 18500, (LONDRINA, 2022): 6200, (MARINGA, 2022): 510},
}
THREE = {key: value for key, value in SIX.items() if key[1] == 2010}
WIDE = "Curitiba;25000;18500\nLondrina;7100;6200\nMaringá;480;510\n"
FIRST, SECOND = "Curitiba;25000\nLondrina;7100\nMaringá;480\n", "Curitiba;18500\nLondrina;6200\nMaringá;510\n"
ROWS = [
    ["Município", 2010, 2022],
    ["Curitiba", 25000, 18500],
    ["Londrina", 7100, 6200],
    ["Maringá", 480, 510],
]
NAMES = {CURITIBA: "Curitiba", LONDRINA: "Londrina", MARINGA: "Maringá"}


def long(header, *lines):
    rows = (
        line.format(code=c, six=c[:6], name=NAMES[c], year=y, value=v)
        for (c, y), v in SIX.items()
        for line in lines
    )
    return "\n".join([header, *rows])


def zipped(**files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, text in files.items():
            archive.writestr(f"{name}.csv", text)
    return buffer.getvalue()


LAYOUTS = {
    "wide": "Município;2010;2022\n" + WIDE,
    "no heading over the names": ";2010;2022\n" + WIDE,
    "the state heads the names": "Paraná;2010;2022\n" + WIDE,
    "years inside headings": "city;births_2010;births_2022\n" + WIDE,
    "years as R writes them": "city;X2010;X2022\n" + WIDE,
    "dates as headings": "Local;01/08/2010;01/08/2022\n" + WIDE,
    "headings that drift": "Município;Matrículas em 2010;Matricula 2022 (preliminar)\n" + WIDE,
    "marked years": "Município;2010 (1);2022*\n" + WIDE + "(1) Revisto em 2012.\n",
    "merged heading": "Município;Nascidos vivos;\n;2010;2022\n" + WIDE,
    "years above the heading": ";2010;2022\nMunicípio;Total;Total\n" + WIDE,
    "stub on a row of its own": "ano;2010;2022\nmunicipio;;\n" + WIDE,
    "export date above": "Gerado em;12/03/2024\nFonte;SINASC\nMunicípio;2010;2022\n" + WIDE,
    "title that is a place": "Curitiba\nMunicípio;2010;2022\n" + WIDE,
    "totals first": "Município;2010;2022\nBrasil;900000;800000\nSul;90000;80000\nParaná;32580;25210\n" + WIDE,
    "unlabelled total first": "Município;2010;2022\n;32580;25210\n" + WIDE,
    "unknown area first": "Município;2010;2022\nCidade Velha;3;4\n" + WIDE,
    "section heading": "Município;2010;2022\nRegião Metropolitana;;\n" + WIDE,
    "header on each page": "Município;2010;2022\n"
    + WIDE.replace("Londrina", "Município;2010;2022\nLondrina"),
    "second block in another order": "Município;2010;2022\nCuritiba;25000;18500\nMunicípio;2022;2010\n"
    "Londrina;6200;7100\nMaringá;510;480\n",
    "a block for each year": f"Período:2010\nMunicípio;Total\n{FIRST}Total;32580\n"
    f"Período:2022\nMunicípio;Total\n{SECOND}",
    "pivot table": "Soma de n;Rótulos de Coluna;;\nRótulos de Linha;2010;2022;Total Geral\n"
    + WIDE.replace("\n", ";9\n")
    + "Total Geral;32580;25210;57790\n",
    "areas across": "Ano;Curitiba;Londrina;Maringá\n2010;25000;7100;480\n2022;18500;6200;510\n",
    "aligned with spaces": "Município     2010    2022\n" + WIDE.replace(";", "    "),
    "separator declared": "sep=;\nMunicípio;2010;2022\n" + WIDE,
    "indented": "".join(f";;{line}\n" for line in ("Município;2010;2022\n" + WIDE).splitlines()),
    "long": long("code,year,value", "{code},{year},{value}"),
    "long with no header": long("", "{code},{year},{value}"),
    "long with values first": long("n|ano|municipio", "{value}|{year}|{name}"),
    "long with dates": long("data\tmunicipio\tn", "{year}-12-31\t{name} - PR\t{value}"),
    "floats from pandas": long("cod_mun,ano,n", "{code}.0,{year}.0,{value}.0"),
    "codes kept as text": long("cod;ano;n", '="{code}";{year};{value}'),
    "code after the name": long("Município;Ano;n", "{name} ({code});{year};{value}"),
    "code, state and name": long("Município;Ano;n", "{six}:PR-{name};{year};{value}"),
    "region named after a town": long("Microrregião;Município;Ano;n", "Curitiba;{name};{year};{value}"),
    "coordinates": long("id_municipio,latitude,longitude,ano,n", "{code},-25.4,-49.2,{year},{value}"),
    "with a total among categories": long(
        "Município;Ano;Sexo;n", "{name};{year};Homens;1", "{name};{year};Total;{value}"
    ),
    "flat reply of the API": long(
        "Nível Territorial (Código);Nível Territorial;Valor;Município (Código);Município;Ano (Código);Ano",
        "6;Município;{value};{code};{name} - PR;{year};{year}",
    ),
    "merged areas": "Município;Ano;n\nCuritiba;2010;25000\n;2022;18500\nLondrina;2010;7100\n;2022;6200\n"
    "Maringá;2010;480\n;2022;510\n",
    "merged years": "Ano;Município;n\n2010;Curitiba;25000\n;Londrina;7100\n;Maringá;480\n2022;Curitiba;18500\n"
    ";Londrina;6200\n;Maringá;510\n",
    "row numbers": ",name,2010,2022\n0,Curitiba,25000,18500\n1,Londrina,7100,6200\n2,Maringá,480,510\n",
    "web page as xls": "<html><table><tr><th rowspan=2>Munic&iacute;pio<th colspan=2>Ano<tr><th>2010<th>2022"
    + "".join(f"<tr><td>{line.replace(';', '<td>')}<sup>1</sup>" for line in WIDE.splitlines()),
    "gzip": gzip.compress(("Município;2010;2022\n" + WIDE).encode(), mtime=0),
    "zip of a file for each year": zipped(n_2010="Município;n\n" + FIRST, n_2022="Município;n\n" + SECOND),
    "a sheet for each year": workbook(
        {str(ROWS[0][at]): [["Município", "n"], *([r[0], r[at]] for r in ROWS[1:])] for at in (1, 2)}
    ),
    "cover and notes": workbook(
        {"Capa": [["Anuário 2024"], ["Curitiba"]], "Dados": ROWS, "Notas": [["Fonte: IBGE"]]}
    ),
    "typed dates": workbook([["Município", dt.date(2010, 8, 1), dt.date(2022, 8, 1)], *ROWS[1:]]),
    **{ending: workbook(ROWS, ending) for ending in ("xlsx", "xls", "ods")},
    **{
        page: ("Município;2010;2022\r\n" + WIDE).encode(page)
        for page in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp850", "mac_roman")
    },
    "accents lost": ("Município;2010;2022\n" + WIDE).encode("ascii", "replace"),
    "side by side": "Nascidos vivos\nMunicípio;2010;2022;;Município;2010;2022\n"
    "Curitiba;25000;18500;;Maringá;480;510\nLondrina;7100;6200\n",
    "a ranking for each year": "N;Município;2010;N;Município;2022\n1;Curitiba;25000;1;Maringá;510\n"
    "2;Londrina;7100;2;Londrina;6200\n3;Maringá;480;3;Curitiba;18500\n".replace("N;", "Posição;"),
    "a change and a mean beside the years": "Município;2010;2022;Var. %;Média\n"
    + WIDE.replace("\n", ";-1,5;9\n"),
    "months as a spreadsheet saves them": "Município;dez/10;dez/22\n" + WIDE,
    "units beside the values": "Município;Ano\nMunicípio;2010;;2022;\n"
    + WIDE.replace("0;", "0;Pessoas;").replace("\n", ";Pessoas\n"),
    "regions among municipalities": "Microrregiões e municípios;2010;2022\nCuritiba;40000;30000\n"
    "Londrina;9000;8000\n" + WIDE,
    "indented with dots": long("Região de Saúde/Município;Ano;n", ".. {six} {name};{year};{value}"),
    "state in words": long("Local;Ano;n", "{name}, Paraná;{year};{value}"),
    "state after a space": long("Local;Ano;n", "{name} PR;{year};{value}"),
    "unit in the cell": long("Local;Ano;n", "{name};{year};{value} hab."),
    "timestamps": long("VALDATA,VALVALOR,TERCODIGO", "{year}-01-01T00:00:00-02:00,{value},{code}"),
    "single spaces": long("code year value", "{code} {year} {value}"),
    "whole lines quoted": long('"code,year,value"', '"{code},{year},{value}"'),
    "whole lines in one column": workbook([[line] for line in ("Município;2010;2022\n" + WIDE).splitlines()]),
    "R's row names": '"nome";"2010";"2022"\n' + "".join(f"{n};{x}\n" for n, x in enumerate(WIDE.split(), 1)),
    "a heading that drifts between sheets": workbook(
        {str(ROWS[0][at]): [["Município", "n" * at], *([r[0], r[at]] for r in ROWS[1:])] for at in (1, 2)}
    ),
    "encoded twice": ("Município;2010;2022\n" + WIDE).encode().decode("cp1252"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_figures(layout):
    assert values(LAYOUTS[layout]) == SIX


@pytest.mark.parametrize(
    "text",
    [
        f"Nascidos vivos em 2010\nMunicípio;n\n{FIRST}Fonte: IBGE, Censo 2022\n",
        f"Tabela 1991 - Nascidos vivos, 2010\nMunicípio;n\n{FIRST}",
        f"Nascidos vivos, 2010\nGerado em 12/03/2024\nMunicípio;n\n{FIRST}",
        f"Curitiba, 12 de março de 2024\nNascidos vivos, 2010\nMunicípio;n\n{FIRST}",
        f"Ano;2010\nMunicípio;n\n{FIRST}",
        f"Coluna;CBO Ocupação 2002\nMunicípio;n\n{FIRST}Ano;igual a;2010\n",
        f"Município;População (2010)\n{FIRST}",
    ],
)
def test_the_year_is_found_around_the_table(text):
    assert values(text) == THREE


def asked(content, *arguments, **choices):
    with pytest.raises(Question) as caught:
        values(content, *arguments, **choices)
    return caught.value.option, caught.value.answers


def test_a_file_with_no_year_is_a_question():
    text = "Município;n\n" + FIRST
    assert asked(text) == ("year", ())
    assert values(text, year=2010) == THREE


def test_values_that_look_like_years_stay_values():
    assert values("Município;2010\nCuritiba;1991\nLondrina;2000\n") == {
        (CURITIBA, 2010): 1991,
        (LONDRINA, 2010): 2000,
    }


def test_a_year_is_picked_and_never_silently_changed():
    assert values(LAYOUTS["wide"], year=2010) == THREE
    assert asked(LAYOUTS["wide"], year=2011) == ("year", ("2010", "2022"))
    text = "Período:2016\nMunicípio;n\n" + FIRST
    assert asked(text, year=2010) == ("relabel", ())
    assert values(text, year=2010, relabel=True) == THREE


def test_a_sum_over_a_period_is_not_taken_for_one_year():
    text = "Período:2008-2010\nMunicípio;n\n" + FIRST
    assert asked(text)[0] == "year"
    assert asked(text, year=2010)[0] == "relabel"


def test_several_columns_are_a_question_and_can_be_added_up():
    text = "Ano 2010\nMunicípio;Urbana;Rural\n" + WIDE
    assert asked(text) == ("column", ("Urbana", "Rural"))
    assert values(text, column=("urbana",)) == THREE
    assert values(text, column=("Urbana", "Rural"))[CURITIBA, 2010] == 43500
    assert asked(text, column=("Total",)) == ("column", ("Urbana", "Rural"))


def test_different_things_in_different_years_are_not_one_series():
    assert asked("Município;Frota 2010;Eleitores 2022\n" + WIDE) == ("column", ("Frota", "Eleitores"))
    assert asked("Município;Censo 2010;Estimativa 2022\n" + WIDE) == ("column", ("Censo", "Estimativa"))
    assert len(values("Município;Censo 2010;Estimativa 2021\n" + WIDE)) == 6


def test_adding_every_column_up_leaves_out_totals_and_shares():
    text = "Ano 2010\nMunicípio;Estadual;Municipal;Total;% do estado\nCuritiba;2;3;5;50\n"
    assert values(text, column=("*",)) == {(CURITIBA, 2010): 5}


def test_a_column_is_chosen_by_its_stacked_headings():
    text = "Município;2010;;2022;\n;Óbitos;Nascidos;Óbitos;Nascidos\nCuritiba;1;25000;2;18500\nLondrina;3;7100;4;6200\n"
    assert values(text + "Maringá;5;480;6;510", column=("Nascidos",)) == SIX


def test_two_columns_with_one_heading_are_told_apart():
    assert asked("Ano 2010\nMunicípio;n;n\n" + WIDE) == ("column", ("n (B)", "n (C)"))


def test_categories_are_a_question():
    text = long("Município;Ano;Sexo;n", "{name};{year};Homens;{value}", "{name};{year};Mulheres;1")
    assert asked(text) == ("where", ("Sexo=*", "Sexo=Homens", "Sexo=Mulheres"))
    assert values(text, where=("sexo=homens",)) == SIX
    assert values(text, where=("Sexo=*",)) == {key: value + 1 for key, value in SIX.items()}
    assert asked(text, where=("Sexo=Outro",))[0] == "where"


def test_a_total_of_something_else_is_not_chosen_unasked():
    text = long(
        "Local;Ano;Variável;n", "{name};{year};Consumidores - Total;1", "{name};{year};Eleitores;{value}"
    )
    assert asked(text)[0] == "where"
    assert values(text, where=("Variável=Eleitores",)) == SIX


def test_a_vehicles_year_of_make_is_not_the_year_of_the_fleet():
    text = "Município;Ano Fabricação;Qtd\nCuritiba;1999;1\nCuritiba;2005;2\n"
    assert values(text, column=("Qtd",), year=2010, add_up=True) == {(CURITIBA, 2010): 3}


def test_a_year_that_is_mostly_words_is_not_dropped_in_silence():
    text = "Município;2010;2022\nCuritiba;1;2\nLondrina;3;a confirmar\nMaringá;4;a confirmar\n"
    assert asked(text)[0] == "skip_unreadable"


def test_a_line_longer_than_the_header_is_reported():
    text = "Município,2010\nMaringá,480\nCuritiba,25,000\n"
    assert asked(text)[0] == "column"
    assert "more cells than the header, so values may be in the wrong columns. Check line 3" in notes(
        text, column=("2010",)
    )


def test_an_unknown_town_whose_figure_looks_like_a_year_is_no_header():
    assert values("Município;2010\n" + FIRST.replace("Londrina", "Cidade Velha;2024\nLondrina")) == THREE


def test_one_municipality_by_year():
    assert values("Ano;Município\nAno;Curitiba (PR)\n2010;5\n2022;6\n") == {
        (CURITIBA, 2010): 5,
        (CURITIBA, 2022): 6,
    }


def test_months_and_zones_are_categories_and_not_values():
    by_month = long("Município;Período;n", "{name};jan/{year};{value}", "{name};fev/{year};1")
    by_zone = long("NM_MUNICIPIO;ANO_ELEICAO;NR_ZONA;QT", "{name};{year};1;{value}", "{name};{year};2;1")
    for text, option in ((by_month, "kind"), (by_zone, "where")):
        assert asked(text)[0] == option
        assert values(text, add_up=True) == {key: value + 1 for key, value in SIX.items()}


def test_a_sum_with_a_suppressed_part_is_missing():
    text = "Município;Setor;2010\nCuritiba;A;5\nCuritiba;B;X\nLondrina;A;1\nLondrina;B;2\n"
    assert values(text, add_up=True) == {(LONDRINA, 2010): 3}


def test_a_repeated_row_counts_once_and_a_conflict_is_a_question():
    text = "Município;2010\n" + FIRST
    assert values(text + "Londrina;7100\n") == THREE
    assert "Left out 1 row (repeated): Londrina" in notes(text + "Londrina;7100\n")
    with pytest.raises(Question, match='Lines 3 and 5 give "Londrina" different values for 2010'):
        values(text + "Londrina;7\n")


def test_sheets_about_different_things_are_a_question():
    book = workbook({"Nascimentos": ROWS, "Óbitos": [["Município", 2015], ["Curitiba", 9], ["Londrina", 8]]})
    assert asked(book) == ("sheet", ("Nascimentos", "Óbitos", "all"))
    assert values(book, sheet="nascimentos") == SIX


def test_sheets_that_disagree_are_a_question():
    book = workbook({"Planilha1": ROWS, "Planilha2": [ROWS[0], ["Curitiba", 1, 2], ["Londrina", 1, 2]]})
    assert asked(book) == ("sheet", ("Planilha1", "Planilha2"))


def test_blocks_of_different_variables_are_a_question():
    text = f"Variável - Nascidos\nMunicípio;2010\n{FIRST}Variável - Óbitos\nMunicípio;2010\n{SECOND}"
    option, answers = asked(text)
    assert option == "sheet"
    assert values(text, sheet=answers[0]) == THREE


def test_two_columns_of_areas_are_a_question():
    text = "Município de residência;Município de ocorrência;2010\nCuritiba;Londrina;25000\nLondrina;Maringá;7100\n"
    text += "Maringá;Curitiba;480\n"
    assert asked(text)[0] == "area_column"
    assert values(text, area_column="Município de residência") == THREE


def test_one_row_is_enough():
    assert values("code,year,value\n4106902,2010,5") == {(CURITIBA, 2010): 5}


def test_an_open_quote_does_not_swallow_rows():
    with pytest.raises(PopdashError, match="Line 3 opens a quote"):
        values("Município;2010;2022\n" + WIDE.replace("Londrina", '"Londrina'))
