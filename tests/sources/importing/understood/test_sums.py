"""Totals are not counted with their parts, and parts do not go missing."""

import pandas as pd
import pytest

from popdash.dataset import Dataset, Settings
from tests.sources.importing.places import AREAS, CURITIBA, LONDRINA, asked, notes, read, values

BOTH = {(CURITIBA, 2010): 7410, (LONDRINA, 2010): 2050}
EVERY = {"column": ("*",), "year": 2010, "kind": "stock"}
BRASILIA = "5300108"
WIDER = Dataset(
    Settings("Wider"),
    pd.concat(
        [AREAS, pd.DataFrame([(BRASILIA, "Brasília", "DF")], columns=AREAS.columns)], ignore_index=True
    ),
)


@pytest.mark.parametrize(
    "total", ["Total1", "Total (2)", "Total³", "TOTAL*", "Total geral 1,2", "Sub-total", "Total(a)"]
)
def test_a_total_with_a_footnote_mark_is_a_total(total):
    wide = f"Município;{total};A;B\nCuritiba;9;2;3\n"
    long = f"Município;Rede;2010\nCuritiba;A;2\nCuritiba;B;3\nCuritiba;{total};5\n"
    assert values(wide, **EVERY) == values(long, add_up=True) == {(CURITIBA, 2010): 5}


def test_a_subtotal_that_is_not_called_one_is_left_out():
    wide = "Município;Creche;Fundamental;Iniciais;Finais\nCuritiba;410;7000;4100;2900\nLondrina;50;2000;1300;700\n"
    long = pd.DataFrame([row.split(";") for row in wide.split()[1:]], columns=wide.split()[0].split(";"))
    long = long.melt("Município", var_name="Etapa", value_name="2010").to_csv(index=False)
    assert values(wide, **EVERY) == values(long, add_up=True) == BOTH
    assert asked(wide, **EVERY | {"column": ("Fundamental", "Iniciais", "Finais")}) == "accept"


def test_parts_that_exceed_the_files_total_are_a_question():
    text = "Município;Total;Urbana;Rural;Indígena\nCuritiba;7410;7000;410;600\nLondrina;2050;2000;50;90\n"
    assert asked(text, **EVERY) == "column"
    assert asked(text, **EVERY | {"column": ("Urbana", "Rural")}) is None


def test_a_total_of_something_else_is_no_ceiling():
    text = "Município;Área total;Urbana;Rural\nCuritiba;7100;7000;410\nLondrina;2000;2000;50\n"
    assert values(text, **EVERY) == BOTH


def test_overlapping_ages_are_a_question_even_without_a_total():
    assert asked("Município;0 a 59 anos;60+;65+\nCuritiba;70;20;11\n", **EVERY) == "column"
    assert asked("Município;0 a 59 anos;60 a 64;65+\nCuritiba;70;20;11\n", **EVERY) is None
    text = "Município;Idade;2010\nCuritiba;0 a 17 anos;5\nCuritiba;15 a 29 anos;4\n"
    assert asked(text, kind="stock", add_up=True) == "accept"


ACCOUNTS = (
    "Município;Conta;2010\nCuritiba;A;7410\nCuritiba;B;7410\nLondrina;A;2050\nLondrina;C;2050\nLondrina;D;\n"
)


@pytest.mark.parametrize("add_up", [False, True])
def test_a_figure_on_each_of_an_areas_rows_counts_once(add_up):
    assert values(ACCOUNTS, add_up=add_up) == BOTH


def test_adding_a_repeated_figure_up_needs_the_users_word():
    assert asked(ACCOUNTS, kind="stock", where=("Conta=*",)) == "accept"


def test_a_one_on_each_row_is_a_count():
    text = "Município;Escola;2010\n" + "".join(f"Curitiba;E{n};1\nLondrina;E{n};1\n" for n in range(30))
    assert set(values(text, add_up=True).values()) == {30}


def test_zones_repeated_for_each_office_are_doubted():
    rows = [
        f"Curitiba;{zone};{office};{n}"
        for zone, n in ((1, 7000), (2, 910))
        for office in ("Prefeito", "Vereador")
    ]
    text = "\n".join(["Município;Zona;Cargo;2010", *rows])
    assert asked(text, kind="stock", add_up=True) == "accept"
    assert asked(text, kind="stock", add_up=True, where=("Cargo=Prefeito",)) is None


CITY = {"centro": 4100, "alto": 2070, "lagoa": 2530, "porto": 1110}
OWN_AREAS = {
    "above, with any name": "Leste;6170\nCentro;4100\nAlto;2070\nOeste;3640\nLagoa;2530\nPorto;1110",
    "below": "Centro;4100\nAlto;2070\nZona 1;6170\nLagoa;2530\nPorto;1110\nZona 2;3640",
    "nested": "Ipê;9810\nLeste;6170\nCentro;4100\nAlto;2070\nOeste;3640\nLagoa;2530\nPorto;1110",
    "named after a member": "Centro;6170\nCentro;4100\nAlto;2070\nLagoa;3640\nLagoa;2530\nPorto;1110",
    "a region of one": "Regional I;8700\nCentro;4100\nAlto;2070\nLagoa;2530\nRegional II;1110\nPorto;1110",
}


@pytest.mark.parametrize("name", OWN_AREAS)
def test_subtotals_among_ones_own_areas_are_left_out(name):
    rows = read("Bairro;2010\n" + OWN_AREAS[name], "population", None).rows
    assert rows.set_index("code")["value"].to_dict() == CITY


def test_one_area_that_equals_two_others_by_chance_stays():
    text = "Bairro;2010\nCentro;4000\nAlto;2500\nLagoa;1500\nPorto;1110\nSerra;300\n"
    assert len(read(text, "population", None).rows) == 5


def test_subtotals_that_are_not_found_show_against_the_files_total():
    text = "Bairro;2010\nTotal;9810\nLeste;6170\nOeste;3640\nAlto;2070\nCentro;4100\nLagoa;2530\nPorto;1110"
    assert asked(text, "population", None) == "accept"


def test_rows_that_fall_short_of_the_files_total_are_reported():
    text = "Município;2010\nCuritiba;7410\nLondrina;2050\nTotal;{}\n"
    assert "add up to 9,460, and the file's own total is 9,900" in notes(text.format(9900))
    assert "agree with the file's own total" in notes(text.format(9460))
    assert "own total" not in notes(text.format(4730))  # a mean


@pytest.mark.parametrize(("part", "total"), [("", 7410), ("-", 7410), ("X", None), ("...", None)])
def test_an_empty_part_adds_nothing_and_a_withheld_one_leaves_the_sum_missing(part, total):
    files = [
        (f"Município;A;B\nCuritiba;7410;{part}\nLondrina;2000;50\nMaringá;;\n", EVERY),
        (
            f"Município;S;2010\nCuritiba;A;7410\nCuritiba;B;{part}\nLondrina;A;2000\nLondrina;B;50\n",
            {"add_up": True},
        ),
        (f"Município;2010\nCuritiba;7410\nCuritiba;{part}\nLondrina;2000\nLondrina;50\n", {"add_up": True}),
    ]
    for text, choices in files:
        assert values(text, **choices) == (BOTH if total else {(LONDRINA, 2010): 2050})


@pytest.mark.parametrize(
    "rows",
    [
        "5300108;700\n5300405;200\n5301809;100",
        "530020 Brazlândia;900\n530170 Sobradinho;100",
        "Brasília (DF);700\nGama (DF);200\nRA III - Taguatinga (DF);100",
        "Plano Piloto;700\nCeilândia;300",
        "530010 Brasília;1000\n530040 Ceilândia;600\n530180 Taguatinga;400",
    ],
)
def test_brasilias_regions_are_part_of_it_once(rows):
    assert values(f"Município;2010\n{rows}\n", "births", WIDER) == {(BRASILIA, 2010): 1000}


def test_rates_of_brasilias_regions_are_not_added_to_its_own():
    assert values("Código;2010\n530010;0,82\n530040;0,75\n", "index", WIDER) == {(BRASILIA, 2010): 0.82}


def test_a_dash_is_no_figure_before_the_town_existed_and_zero_after():
    people = (
        AREAS[["code"]].merge(pd.DataFrame({"year": [2000, 2010]}), "cross").assign(value=900, kind="census")
    )
    dataset = Dataset(
        Settings("Young"), AREAS, people[(people["code"] != LONDRINA) | (people["year"] > 2000)]
    )
    text = "Município;1999;2011\nCuritiba;-;5\nLondrina;-;-\n"
    assert values(text, "deaths", dataset) == {(CURITIBA, 1999): 0, (CURITIBA, 2011): 5, (LONDRINA, 2011): 0}
    assert values(text, "population", dataset) == {(CURITIBA, 2011): 5}
