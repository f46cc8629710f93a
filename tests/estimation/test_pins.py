import pytest

from popdash.errors import StudyError
from popdash.estimation import Pin, estimate

PLAN = {"years": 2030, "method": "constant-share"}


@pytest.mark.parametrize(
    ("text", "pin"),
    [("4100103=7.500", Pin("4100103", 7_500)), (" 4100103 : 2025 = 7500", Pin("4100103", 7_500, 2025))],
)
def test_a_pin_is_read_as_typed_and_written_so_that_it_reads_again(text, pin):
    assert Pin.parse(text) == pin == Pin.parse(str(pin))


def test_a_pin_holds_and_the_rest_absorb_the_difference_by_size(towns):
    estimation = estimate(towns, **PLAN, pins=["A=51.200"])
    assert estimation.people[2030].tolist() == [51_200, 10_100, 9_700]
    assert estimation.table["pinned"].fillna(0).tolist() == [51_200, 0, 0]
    assert "A is pinned to 51,200 people in 2030" in " ".join(map(str, estimation.notes))


def test_a_pin_builds_up_from_the_census_and_holds_after_its_year(towns):
    plan = {**PLAN, "years": "2019-2030"}
    free = estimate(towns, **plan)
    pinned = estimate(towns, **plan, pins=[Pin("B", round(free.people.at["B", 2024] * 1.2), 2024)])
    ratio = pinned.people.loc["B"] / free.people.loc["B"]
    assert ratio[[2019, 2020, 2022, 2024, 2030]].tolist() == pytest.approx([1, 1, 1.1, 1.2, 1.2], abs=0.001)
    assert pinned.totals.equals(free.totals)


def test_a_pin_in_another_year_still_bears_on_the_year_asked_for(towns):
    in_series = estimate(towns, **{**PLAN, "years": "2024-2030"}, pins=["B:2024=12000"]).people[2030]
    assert estimate(towns, **PLAN, pins=["B:2024=12000"]).people[2030].equals(in_series)


def test_a_pin_between_censuses_leaves_them_as_counted(towns):
    people = estimate(towns, years="2010-2020", pins=["B:2015=12000"]).people
    assert people.loc["B", [2010, 2015, 2020]].tolist() == [10_000, 12_000, 10_100]


def test_a_pin_moves_nobody_in_another_state(simulated):
    code = simulated.areas["code"].iloc[0]
    free, pinned = (estimate(simulated, state="all", **PLAN, pins=p).people for p in ([], [Pin(code, 77)]))
    assert set(simulated.state_of[free.index[free[2030] != pinned[2030]]]) == {simulated.state_of[code]}


def test_every_area_may_be_pinned_if_the_pins_make_the_total(towns):
    estimation = estimate(towns, **PLAN, pins=["A=51000", "B=10000", "C=10000"])
    assert estimation.people[2030].tolist() == [51_000, 10_000, 10_000]


def test_pins_that_make_the_total_in_their_year_serve_the_years_around_it(towns):
    pins = ["A:2030=51000", "B:2030=10000", "C:2030=10000"]
    estimation = estimate(towns, years="2020-2040", method="aibi", pins=pins)
    assert estimation.people[2030].tolist() == [51_000, 10_000, 10_000]
    assert estimation.totals.equals(estimate(towns, years="2020-2040", method="aibi").totals)


@pytest.mark.parametrize(
    ("pins", "message"),
    [
        (["A=71000"], "the pins come to 71,000 people, and the others cannot make up the total of 71,000"),
        (["A=100", "B=100", "C=100"], "the pins come to 300 people"),
        (["A=0"], "above zero"),
        (["A=-4"], "above zero"),
        (["A=7,5"], "a whole number"),
        ([Pin("A", float("nan"))], "a whole number"),
        (["A=lots"], "Write it like 4100103=7.500"),
        (["A"], "Cannot read the pin"),
        (["Z=100"], 'no area "Z"'),
        (["A:2099=100"], "The year 2099 is out of range"),
        (["A:0000=100"], "The year 0 is out of range"),
        (["A=100"] * 201, "At most 200"),
    ],
)
def test_a_pin_that_cannot_hold_says_why(towns, pins, message):
    with pytest.raises(StudyError, match=message):
        estimate(towns, **PLAN, pins=pins)
