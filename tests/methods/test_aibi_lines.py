"""AiBi's a and b, and an analyst's corrections to them."""

import pandas as pd
import pytest

from popdash import compare, estimate
from popdash.cli import main
from popdash.errors import StudyError
from popdash.estimation.choosing import latest_back_test
from popdash.methods.aibi_lines import check_correction
from popdash.study.aibi_table import aibi_table
from tests.handmade import handmade

CENSUSES = {2000: {"x": 100, "y": 300, "z": 400}, 2010: {"x": 200, "y": 200, "z": 600}}
TOWNS = handmade(CENSUSES)


def corrected(options, dataset=TOWNS):
    return compare(dataset, target=2020, total=1200, methods=["aibi"], scaled=False, options=options)


def test_the_lines_pass_through_both_censuses():
    table = aibi_table(corrected({}).frame)
    assert table[["a", "b"]].to_numpy().tolist() == [[0.5, -300], [-0.5, 700], [1, -400]]


@pytest.mark.parametrize(
    ("options", "people"),
    [
        ({}, [300, 100, 800]),
        ({"a.y": "0"}, [275, 200, 725]),  # it stays as counted, and the others give 100 by size
        ({"b.y": "740"}, [290, 140, 770]),
        ({"a.y": "0,1", "b.y": 60}, [280, 180, 740]),
    ],
)
def test_a_correction_holds_and_the_others_absorb_it(options, people):
    comparison = corrected(options)
    table = aibi_table(comparison.frame)
    assert comparison.values["aibi"].tolist() == pytest.approx(people)
    assert (table["a"] * 1200 + table["b"]).tolist() == pytest.approx(people)
    assert table["corrected"].tolist() == [0, bool(options), 0]
    assert (
        estimate(TOWNS, years=2020, total=1200, method="aibi", options=options).people[2020].tolist()
        == people
    )


@pytest.mark.parametrize(
    ("option", "typed", "read"),
    [
        ("a.x", "-0,125", "-0.125"),
        ("a.x", "1e-5", "1e-05"),
        ("b.x", "−12.500", "-12500"),
        ("b.x", "+1.234,5", "1234.50"),
        ("b.x", -123.456, "-123.46"),
    ],
)
def test_a_number_is_read_as_typed_and_the_same_again(option, typed, read):
    assert check_correction(option, typed) == check_correction(option, read) == read


@pytest.mark.parametrize("option", ["a.x", "b.x"])
@pytest.mark.parametrize("typed", ["", "many", "nan", "inf", "9" * 20, None])
def test_what_is_no_number_is_refused(option, typed):
    with pytest.raises(StudyError, match="Give a number"):
        corrected({option: typed})


def test_a_code_that_is_no_area_is_named():
    assert str(corrected({"a.w": "0"}).failures["aibi"]) == 'has no area "w" to correct'
    joined = handmade({**CENSUSES, 2010: CENSUSES[2010] | {"w": 10}}, splits=[("w", 2000, "z")])
    assert "for w is not used" in str(corrected({"a.w": "0"}, joined).runs["aibi"].notes[-1])


def test_a_back_test_with_corrections_says_that_it_is_not_blind(simulated):
    comparison = compare(
        simulated, state="Alvora", methods=["aibi"], options={"a.9000001": "0"}, spatial=False
    )
    assert "not blind" in str(comparison.runs["aibi"].notes[-1])


def test_the_methods_past_record_is_uncorrected(simulated):
    plain, changed = (
        estimate(simulated, state="Alvora", years=2030, method="aibi", options=options)
        for options in ({}, {"b.9000001": "500000"})
    )
    tests = [latest_back_test(simulated, one.plan, ["aibi"]).errors for one in (plain, changed)]
    pd.testing.assert_frame_equal(*tests)
    widths = [one.ranges().bounds(80)["upper"] / one.people[2030] for one in (plain, changed)]
    assert widths[1].tolist() == pytest.approx(widths[0].tolist())


def test_the_command_writes_the_lines_that_it_used(tmp_path):
    words = "compare --data simulated --state Alvora --methods aibi --no-spatial --option a.9000001=0.02"
    assert main([*words.split(), "--out", str(tmp_path)]) == 0
    lines, people = (pd.read_csv(tmp_path / f"simulated-{name}.csv") for name in ("aibi", "estimates"))
    assert lines.loc[lines["corrected"] == 1, ["code", "a"]].to_numpy().tolist() == [[9000001, 0.02]]
    on_lines = lines["a"] * people["observed"].sum() + lines["b"]
    assert on_lines.tolist() == pytest.approx(people["estimate"].tolist(), abs=0.01)
