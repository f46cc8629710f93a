"""FPM bands, ranges and the workbook of an estimate."""

import io

import pytest
from python_calamine import CalamineWorkbook

from popdash.comparison import compare
from popdash.estimation import Pin, estimate
from popdash.estimation.workbook import workbook
from popdash.i18n import use_language
from tests.handmade import handmade


@pytest.fixture(scope="module")
def plan(simulated):
    return {"state": simulated.states[0], "years": "2021-2030"}


def sheets(estimation):
    book = CalamineWorkbook.from_filelike(io.BytesIO(workbook(estimation)))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def test_those_close_to_a_limit_are_listed_closest_first_with_the_change_that_would_cross_it():
    people = {"A": 10_100, "B": 13_590, "C": 12_000, "D": 156_217, "E": 9_900}
    close = estimate(handmade({2010: people, 2020: people}), years=2020).close_to_limit()
    assert close[["people", "coefficient", "becomes"]].to_dict("split") == {
        "index": ["D", "B", "A"],
        "columns": ["people", "coefficient", "becomes"],
        "data": [[-1, 4.0, 3.8], [-6, 1.0, 0.8], [89, 0.6, 0.8]],
    }


def test_estimated_years_have_ranges_that_widen_and_past_years_have_none(simulated, plan):
    table = estimate(simulated, **plan).table.set_index(["year", "code"]).sort_index()
    assert table.loc[:2022, ["lower", "upper", "fpm_chance"]].isna().all(axis=None)
    coming = table.loc[2023:]
    assert ((coming["lower"] < coming["estimate"]) & (coming["estimate"] < coming["upper"])).all()
    width = (coming["upper"] - coming["lower"]) / coming["estimate"]
    assert (width[2030] > width[2023]).all()


def test_a_higher_level_gives_a_wider_range_around_the_same_estimate(simulated, plan):
    usual, wide = (estimate(simulated, **plan, range_level=level) for level in (80, 95))
    assert usual.people.equals(wide.people)
    assert (wide.bounds()["lower"] < usual.bounds()["lower"]).all()
    assert "do not include doubt about it" in " ".join(map(str, wide.notes))


def test_the_chance_of_a_band_agrees_with_the_range(simulated, plan):
    table = estimate(simulated, **plan).table.query("year == 2030").dropna(subset="fpm_coefficient")
    crosses = (table["upper"] - table["estimate"] > table["fpm_to_next"]) | (
        table["estimate"] - table["lower"] > table["fpm_to_previous"]
    )
    assert crosses.any()
    assert table["fpm_chance"][crosses].max() <= 90
    assert table["fpm_chance"][~crosses].min() >= 80


def test_a_pinned_figure_has_no_range_and_the_others_ranges_move_with_them(simulated, plan):
    free = estimate(simulated, **plan)
    code = free.people[2030].idxmax()
    pinned = estimate(simulated, **plan, pins=[Pin(code, 1_000)])
    assert pinned.bounds().loc[code].isna().all()
    ratios = [
        (estimation.bounds()["upper"] / estimation.people[2030]).drop(code).tolist()
        for estimation in (free, pinned)
    ]
    assert ratios[1] == pytest.approx(ratios[0], abs=0.005)


def test_where_the_data_support_no_range_the_notes_say_so(towns):
    estimation = estimate(towns, years=2030)
    assert estimation.bounds().isna().all(axis=None)
    assert any(str(note).startswith("No range") for note in estimation.notes)


def test_the_workbook_has_the_estimates_the_measures_and_the_settings_with_the_pin(towns):
    estimation = estimate(towns, years="2029-2030", method="aibi", pins=["B=10189"])
    book = sheets(estimation)
    assert list(book) == ["Estimates", "By year", "Measures", "AiBi", "Settings and sources"]
    headings, *rows = book["Estimates"]
    assert [row[headings.index("Estimate")] for row in rows] == estimation.table["estimate"].tolist()
    assert (
        dict(zip(headings, rows[3], strict=True)).items()
        >= {"Pinned figure": 10_189, "FPM coefficient": 0.8}.items()
    )
    assert sum(row[-1] for row in book["By year"][1:]) == 71_000
    measures = {row[0]: row[book["Measures"][0].index("Mean error (MAPE) %")] for row in book["Measures"][1:]}
    assert measures["AiBi"] == pytest.approx(compare(towns, methods=["aibi"]).measures.at["aibi", "mape"])
    settings = dict(book["Settings and sources"])
    assert settings["Pinned figure"] == "B:2030=10189"
    assert (settings["Base period"], settings["Total"]) == ("2010–2020", "IBGE's projection (2021 revision)")


def test_a_portuguese_workbook_from_two_censuses_says_that_there_is_no_back_test():
    dataset = handmade({2010: {"=A": 100, "B": 200}, 2020: {"=A": 150, "B": 210}})
    with use_language("pt"):
        book = sheets(estimate(dataset, years=2030))
    assert list(book) == ["Estimativas", "Medidas", "Configurações e fontes"]
    assert "três censos" in book["Medidas"][1][0]
    assert book["Estimativas"][1][:2] == ["=A", "=A"]
