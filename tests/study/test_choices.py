"""A study's defaults, and the message for each wrong choice."""

from dataclasses import replace

import numpy as np
import pytest

from popdash.errors import StudyError
from popdash.i18n import use_language
from popdash.study.choices import Study, base_periods, check_total, resolve
from tests.handmade import handmade

PEOPLE = {"A": 100, "B": 200, "C": 300}


@pytest.fixture(scope="module")
def dataset():
    made = handmade(
        dict.fromkeys((1991, 2000, 2007, 2010, 2022), PEOPLE),
        stocks={"voters": {2022: PEOPLE}},
        states={"A": "PR", "B": "PR", "C": "SP"},
    )
    rows = made.population
    return replace(made, population=rows.assign(kind=rows["kind"].mask(rows["year"] == 2007, "count")))


def test_the_default_is_a_back_test_of_the_last_census_from_the_two_before(dataset):
    study = resolve(dataset, Study())
    assert (study.state, study.base, study.target, study.total) == ("all", (2000, 2010), 2022, "observed")


@pytest.mark.parametrize(
    ("target", "base", "total"),
    [(2030, (2010, 2022), None), (2010, (1991, 2000), "observed"), (1995, (1991, 2000), None)],
)
def test_the_base_and_the_total_follow_the_target(dataset, target, base, total):
    study = resolve(dataset, Study(target=target))
    assert (study.base, study.total) == (base, total)


def test_with_two_censuses_the_default_target_is_the_year_after():
    study = resolve(handmade({2010: PEOPLE, 2022: PEOPLE}), Study())
    assert (study.state, study.base, study.target) == ("XX", (2010, 2022), 2023)


def test_every_base_period_on_offer_is_accepted(dataset):
    periods = base_periods(dataset.enumerations(), 2010)
    assert (2000, 2007) in periods
    assert [resolve(dataset, Study(base=base, target=2010)).base for base in periods] == periods


@pytest.mark.parametrize("typed", ["PR", "pr", "Paraná", "parana", "41"])
def test_a_state_is_known_by_label_name_or_code(dataset, typed):
    assert resolve(dataset, Study(state=typed)).state == "PR"


@pytest.mark.parametrize(
    "typed",
    [
        "11.824.665",
        "11824665",
        "11,824,665",
        "11 824 665",
        " 11.824.665,0 ",
        11_824_665,
        np.int64(11_824_665),
    ],
)
def test_a_total_is_read_as_people_type_it(typed):
    assert check_total(typed, 2030, back_test=False) == 11_824_665


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"state": "RS"}, 'no state "RS". It has PR and SP'),
        ({"level": "district"}, 'no level "district"'),
        ({"target": 1991}, "The year 1991 is out of range. Choose one from 1992 to 2070"),
        ({"target": 2071}, "The year 2071 is out of range"),
        ({"target": 2030.5}, "out of range"),
        ({"base": (2010, 2000)}, "the earlier first"),
        ({"base": (2010, 2010)}, "two different years"),
        ({"base": (2001, 2010)}, "no census or count in 2001. Choose from 1991, 2000, 2007, 2010 and 2022"),
        ({"base": (2000, 2010), "target": 2010}, "after 2000 and other than 2010"),
        ({"base": (2000, 2010), "target": 1995}, "after 2000"),
        ({"total": 0}, "must be above zero"),
        ({"total": "0"}, "must be above zero"),
        ({"total": "-5"}, "must be above zero"),
        ({"total": 1e11}, "at most 10,000,000,000"),
        ({"total": "onze milhões"}, 'The total "onze milhões" is not a number. Type one such as 11.824.665'),
        ({"total": "11.82.665"}, "is not a number"),
        ({"total": ""}, "is not a number"),
        ({"total": "nan"}, "is not a number"),
        ({"total": float("nan")}, "is not a number"),
        ({"total": float("inf")}, "is not a number"),
        ({"total": "observed", "target": 2030}, "Nobody was counted in 2030"),
        ({"methods": []}, "at least one method"),
        ({"methods": ["aibii"]}, "Did you mean aibi?"),
        ({"symptoms": ["births"]}, 'no symptom "births". It has voters'),
        ({"options": {"speed": "high"}}, 'No method has an option "speed"'),
        ({"options": {"vital-weights": "odd"}}, "Use one of: equal, inverse-cv"),
        ({"weights": "bishop"}, "Use one of: queen"),
        ({"neighbours": 0}, "neighbours must be from 1"),
        ({"range_level": 50}, "Use one of: 80, 90, 95"),
    ],
)
def test_a_wrong_choice_is_named_in_both_languages(dataset, choices, message):
    with pytest.raises(StudyError, match=message) as caught:
        resolve(dataset, Study(**choices))
    english = str(caught.value)
    with use_language("pt"):
        assert str(caught.value) != english


def test_one_census_is_too_few():
    with pytest.raises(StudyError, match="needs two censuses or counts, and there is 1"):
        resolve(handmade({2022: PEOPLE}), Study())
