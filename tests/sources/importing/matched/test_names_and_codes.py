import pandas as pd
import pytest

from popdash.dataset import Dataset, Settings
from popdash.sources.importing.understood import words
from popdash.text import fold
from tests.sources.importing.places import AREAS, CURITIBA, LONDRINA, MARINGA, notes, values, workbook

TWO = {(CURITIBA, 2010): 5, (LONDRINA, 2010): 6}


def of_areas(*areas):
    return Dataset(Settings("Some"), pd.DataFrame(areas, columns=AREAS.columns))


@pytest.mark.parametrize(
    "spoil",
    ["{:.6f}", "{:.6e}", "{:.12E}", "{:,.2f}", "X{}", "{}L", "BR{}", "{:09d}", "b'{}'"],
)
@pytest.mark.parametrize("comma", [False, True])
def test_codes_as_programs_spoil_them(spoil, comma):
    codes = [spoil.format(int(code)) for code in (CURITIBA, LONDRINA)]
    codes = [code.translate(str.maketrans(",.", ".,")) if comma else code for code in codes]
    assert values("Código;2010\n{};5\n{};6\n".format(*codes)) == TWO


def test_a_code_that_lost_digits_gives_way_to_the_name():
    assert values("Código;Município;2010\n4,11E+06;Curitiba;5\n4,11E+06;Londrina;6\n") == TWO


@pytest.mark.parametrize(
    "name", ["Maring&aacute;", "Maring&#225;", "Maring&amp;aacute;", "Maring<U+00E1>", "Maringá2"]
)
def test_escapes_and_footnote_marks_in_a_name(name):
    rows = [["Munic&iacute;pio", "2010"], [name, "5"]]
    assert values("\n".join(map(";".join, rows))) == {(MARINGA, 2010): 5}
    if "<" not in name:
        assert values(workbook(rows)) == {(MARINGA, 2010): 5}


def test_an_unknown_code_beside_an_unclaimed_name_is_matched_with_a_warning():
    text = "Código;Município;2010\n4106902;Curitiba;5\n4199008;Londrina;6\n4198000;Curitiba;7\n"
    assert values(text) == TWO
    assert "so the names were used: 4199008 Londrina → 4113700" in notes(text)


def test_towns_of_tocantins_under_their_codes_in_goias():
    text = "Município;1985;1995\n170210 Araguaína;-;7\n520210 Araguaína (transf. p/TO);5;-\n"
    dataset = of_areas(("1702109", "Araguaína", "TO"))
    assert values(text, dataset=dataset) == {("1702109", 1985): 5, ("1702109", 1995): 7}


def test_a_short_name_is_matched_but_a_longer_one_may_be_a_new_town():
    dataset = of_areas(("1", "Altamira do Paraná", "PR"), ("2", "Boa Esperança", "PR"), ("3", "Toledo", "PR"))
    text = "UF;Município;2010\nPR;Toledo;1\nPR;Altamira;5\nPR;Boa Esperança do Norte;6\n"
    assert values(text, dataset=dataset) == {("3", 2010): 1, ("1", 2010): 5}


def test_no_municipality_is_named_like_a_heading(brazil):
    assert [name for name in brazil.areas["name"] if words.AREA.search(fold(name))] == []


def test_a_town_of_another_state_that_is_named_like_a_heading_does_not_cut_the_table():
    text = "UF;Município;2010;Nota\nPR;Curitiba;5;1\nAM;Nome da Cidade;2020;a\nPR;Londrina;6;2\n"
    assert values(text, column=("2010",)) == TWO


def test_one_town_is_found_in_a_national_list_whose_sample_misses_it():
    others = [f"BA-Vila {a}{b}{c};1" for a in "abcdefghijk" for b in "abcdefghij" for c in "abcdefghij"]
    text = "\n".join(["Município;2010", *others[:500], "DF-Brasília;5", *others[500:]])
    assert values(text, dataset=of_areas(("5300108", "Brasília", "DF"))) == {("5300108", 2010): 5}
