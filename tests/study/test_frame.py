"""Which areas a study covers, and what it says of the others."""

from dataclasses import replace

import pytest

from popdash.comparison import set_up
from popdash.errors import CannotRun, StudyError
from popdash.study import Study
from tests.handmade import handmade

CENSUSES = {
    2000: {"A": 100, "B": 200, "C": 300, "D": 400},
    2010: {"A": 110, "B": 190, "C": 330, "D": 470},
    2020: {"A": 120, "B": 180, "C": 360, "D": 540},
}


def case_of(dataset, study):
    return set_up(dataset, study).case


def notes(case):
    return " ".join(map(str, case.notes))


def estimated(dataset, codes):
    rows = dataset.population
    guessed = rows["code"].isin(list(codes)) & (rows["year"] == 2010)
    return replace(dataset, population=rows.assign(kind=rows["kind"].mask(guessed, "estimated")))


def test_a_new_municipality_is_tested_with_its_parent():
    censuses = {**CENSUSES, 2020: {**CENSUSES[2020], "D": 500, "E": 40}}
    case = case_of(handmade(censuses, splits=[("E", 2010, "D")]), Study())
    assert case.frame.observed.to_dict() == CENSUSES[2020]
    assert "2 municipalities are joined into 1 comparable area" in notes(case)


def test_an_area_that_lacks_a_year_is_left_out_by_name_and_so_are_its_people():
    case = case_of(handmade({**CENSUSES, 2000: {"A": 100, "B": 200, "C": 300}}), Study())
    assert list(case.frame.codes) == ["A", "B", "C"]
    assert case.people.tolist() == [660]
    assert "lack of a population in one of the years: D." in notes(case)


def test_counted_only_drops_the_estimated_areas_and_their_share_of_a_projection():
    dataset = estimated(handmade(CENSUSES, totals={"ibge-2015": {2020: 2_200}}), "A")
    assert "estimated rather than counted A" in notes(case_of(dataset, Study()))
    case = case_of(dataset, Study(counted_only=True, total="official"))
    assert list(case.frame.codes) == ["B", "C", "D"]
    assert case.people.tolist() == pytest.approx([1_980])


def test_counted_only_that_leaves_nothing_says_how_to_go_on():
    dataset = handmade({**CENSUSES, 2000: {"A": 100, "C": 300, "D": 400}}, states={"A": "YY", "B": "YY"})
    with pytest.raises(StudyError, match='Turn off "counted only"'):
        case_of(estimated(dataset, "A"), Study(state="YY", counted_only=True))


def test_the_default_methods_are_those_that_can_run_with_the_blend_first():
    methods = set_up(handmade(CENSUSES), Study()).study.methods
    assert methods[0] == "blend"
    assert not {"official", "rate-correlation"} & set(methods)


def test_a_method_runs_in_the_states_where_it_can_and_names_the_rest():
    dataset = handmade(CENSUSES, official={2019: {"A": 1, "B": 2}}, states={"C": "YY", "D": "YY"})
    run = case_of(dataset, Study(state="all")).run("official")
    assert run.values.to_dict() == pytest.approx({"A": 100, "B": 200})
    assert "YY: Left out, because the method needs an official estimate from before 2020." in notes(run)
    with pytest.raises(CannotRun, match="needs an official estimate"):
        case_of(dataset, Study(state="YY")).run("official")


def test_one_number_cannot_be_the_total_of_several_states():
    with pytest.raises(StudyError, match="Choose a single state"):
        case_of(handmade(CENSUSES, states={"D": "YY"}), Study(state="all", total=5_000))
