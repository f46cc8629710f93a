import pandas as pd
import pytest

from popdash.sources.importing import Question
from popdash.sources.importing.understood.figures import parse_numbers
from tests.sources.importing.places import CURITIBA, LONDRINA, notes, read, values, workbook


def parsed(*cells, **how):
    return parse_numbers(pd.Series(cells, dtype="str"), **how).fillna(-1).tolist()


def test_signs_and_marks():
    cells = ("-", "...", "X", "", "n/d", "519.436 (1)", "7.386(7)", "12*", "1 234", "R$ 1.234,50")
    assert parsed(*cells) == [0, -1, -1, -1, -1, 519436, 7386, 12, 1234, 1234.5]


def test_the_column_settles_what_one_cell_cannot():
    assert parsed("1.234", "1,5") == [1234, 1.5]
    assert parsed("1.234", "1.5") == [1.234, 1.5]
    assert parsed("1.234", "1.234.567") == [1234, 1234567]
    assert parsed("1,234", "1,234,567") == [1234, 1234567]
    assert parsed("1.234", "811") == [1234, 811]
    assert parsed("1.234", "0.811") == [1.234, 0.811]
    assert parsed("1.234", counts=True) == parsed("1,234", counts=True) == [1234]


@pytest.mark.parametrize("cells", [("1.234", "5.678"), ("1,234", "5"), ("1.234", "1.18", "11.914.851")])
def test_what_nothing_settles_is_a_question(cells):
    with pytest.raises(Question, match="--decimal"):
        parsed(*cells)


def test_the_answer_is_followed():
    assert parsed("1.234", decimal=",") == [1234]
    assert parsed("1.234", decimal=".") == [1.234]


def test_other_columns_settle_it_too():
    assert values("Município;2010;2022\nCuritiba;1.234;0,5\n", year=2010) == {(CURITIBA, 2010): 1234}


def test_weighted_counts_with_three_decimals_are_not_thousands():
    text = "code,year,value\n" + "".join(f"{CURITIBA},{year},12.125\n" for year in range(2000, 2020))
    with pytest.raises(Question, match="--decimal"):
        values(text, "births")
    assert set(values(text, "births", decimal=".").values()) == {12.125}


def test_a_typed_fraction_is_not_thousands():
    book = workbook([["Município", 2010], ["Curitiba", 1.234], ["Londrina", 811]])
    assert values(book)[CURITIBA, 2010] == 1.234


def test_people_that_a_spreadsheet_has_turned_into_fractions_are_a_question():
    book = workbook([["Município", 2010], ["Curitiba", 7.271], ["Londrina", 811]])
    with pytest.raises(Question, match=r"Line 2: 7\.271 is not a whole number"):
        values(book, "population")


@pytest.mark.parametrize("cell", ["12a", "-5", "1.2.3", "1e999"])
def test_a_cell_that_cannot_be_stored_is_never_dropped_in_silence(cell):
    text = f"Município;2010\nCuritiba;{cell}\nLondrina;7\nMaringá;...\n"
    with pytest.raises(Question, match=f'Line 2: "{cell}"'):
        values(text)
    assert values(text, skip_unreadable=True) == {(LONDRINA, 2010): 7}
    assert "(not a number): Curitiba" in notes(text, skip_unreadable=True)


def test_a_symptom_that_no_study_could_use_says_so():
    text = "Município;2007;2011\nCuritiba;5;6\n"
    assert "figures for 2010 or the two years before" in notes(text, "births")
    assert "figures for" not in notes(text, "voters")  # a stock is interpolated
    assert "no census yet" in notes("Código;2010\n4106902;5\n", "voters", None)


def test_a_population_takes_the_kind_of_its_year():
    text = "Município;2007;2018;2022\nCuritiba;900;1000;1100\n"
    assert read(text, "population").rows["kind"].tolist() == ["count", "estimated", "census"]
    assert "There was no census in 2018" in notes(text, "population")
    assert set(read(text, "population", kind="count").rows["kind"]) == {"count"}


def test_figures_unlike_the_datasets_are_flagged():
    assert "The total for 2010 is 12, and the dataset has 1,000" in notes(
        "Município;2010\nCuritiba;12", "population"
    )
    assert "suggests thousands" in notes(
        "População (mil pessoas)\nMunicípio;2010\nCuritiba;1000", "population"
    )
