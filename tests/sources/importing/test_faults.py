"""Small files that were once misread, each with its right result."""

from pathlib import Path

import pytest

from popdash.sources.importing import preview_import

FAULTS = Path(__file__).parent / "faults"
EVERY = {"column": "*"}
# The variable, the options, the rows, their sum for each year, and what the notes must say.
CASES = {
    "state_row_value_read_as_year.csv": ("deaths", {}, 4, {2014: 1480}, ""),
    "month_slash_year.csv": ("families", {"kind": "stock"}, 3, {2022: 7300}, ""),
    "month_slash_two_years.csv": ("families", {"kind": "stock", "year": 2022, "add_up": True}, 3, {2022: 7300}, ""),
    "monthly_stock.csv": ("cars", {"kind": "stock", "add_up": True}, 2, {2022: 161400}, "last date: 2022-12-01"),
    "totals_with_note_numbers.xlsx": ("enrolment", {"sheet": "1.2", **EVERY}, 3, {2022: 9000}, "own total"),
    "overlapping_age_columns.csv": ("sus", {"kind": "stock", "year": 2022, **EVERY}, 3, {2022: 6000}, "Até 14"),
    "own_areas_with_subtotals.csv": ("population", {"data": None}, 8, {2010: 1000, 2022: 1100}, "Região Sul"),
    "unknown_age.csv": ("age-sex", {}, 102, {2007: 1122}, "102 people of unknown age"),
    "urban_plus_empty_rural.csv": ("population", EVERY, 4, {2010: 2201005}, "2 empty cells add nothing"),
    "federal_district_regions.csv": ("deaths", {}, 2, {2010: 11000}, "Ceilândia → 5300108"),
    "population_repeated_on_each_row.csv": (
        "official-estimates", {"column": "População"}, 3, {2018: 23150}, "counts once",
    ),
    "dash_for_a_municipality_not_yet_created.csv": (
        "population", {"add_areas": True}, 2, {2022: 122165}, "did not exist yet",
    ),
    "former_names.csv": ("vehicles", {}, 6, {2003: 128260}, "BRODOSQUI → Brodowski"),
    "html_entities.csv": (
        "population", {"column": "População no último censo - pessoas [2022]"}, 3, {2022: 23730}, "",
    ),
    "sex_coded_1_2.csv": ("age-sex", {}, 102, {2022: 7290}, "1 is taken as male and 2 as female"),
}  # fmt: skip


@pytest.mark.parametrize("name", CASES)
def test_it_gives_the_right_rows_without_a_question(brazil, name):
    variable, options, rows, sums, note = CASES[name]
    preview = preview_import(FAULTS / name, variable, **{"data": brazil, **options})
    assert (len(preview.rows), preview.totals["total"].to_dict(), preview.pending) == (rows, sums, None)
    assert note in repr(preview)
    assert "add-areas" not in repr(preview)


def test_a_border_under_a_former_code_is_matched_with_a_note(brazil):
    preview = preview_import(FAULTS / "pinto_bandeira_old_code.geojson", "boundaries", data=brazil)
    assert sorted(preview.rows["code"]) == ["4302105", "4314548"]
    assert "4314530 Pinto Bandeira → 4314548" in repr(preview)
    assert "2 rows: 2 used, 0 added into another, 0 left out" in repr(preview)
