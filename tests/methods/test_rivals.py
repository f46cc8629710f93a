"""Other people's projections as methods."""

from dataclasses import replace

import pandas as pd
import pytest

from popdash import compare, estimate
from popdash.errors import StudyError
from popdash.methods import registry
from tests.handmade import handmade

CENSUSES = {
    2000: {"a": 100, "b": 200, "c": 300, "d": 400},
    2010: {"a": 100, "b": 200, "c": 300, "d": 400},
    2022: {"a": 200, "b": 400, "c": 600, "d": 800},
}
FIGURES = {2020: {"a": 400, "b": 300, "c": 200, "d": 100}, 2030: {"a": 200, "b": 300, "c": 200, "d": 300}}


def projected(dataset=None, source="uni-2018", figures=FIGURES):
    rows = [(code, year, n, source) for year, people in figures.items() for code, n in people.items()]
    table = pd.DataFrame(rows, columns=["code", "year", "value", "source"])
    return replace(dataset or handmade(CENSUSES), projections=table)


def run(dataset, name="uni-2018", **choices):
    comparison = compare(dataset, methods=[name], spatial=False, **choices)
    if name in comparison.failures:
        return None, str(comparison.failures[name])
    return comparison.values[name].dropna().to_dict(), " ".join(map(str, comparison.runs[name].notes))


def test_a_back_test_takes_the_last_year_published_by_the_target_and_says_so():
    values, notes = run(projected())
    assert values == {"a": 800, "b": 600, "c": 400, "d": 200}
    assert notes == "It has no figures for 2022, so those for 2020 are used."


@pytest.mark.parametrize(
    ("year", "a", "note"),
    [(2025, 300, "straight line"), (2030, 200, "of the 2022"), (2040, 200, "for 2030 are")],
)
def test_a_later_year_is_published_or_between_two_or_the_last(year, a, note):
    values, notes = run(projected(), target=year, total=1000)
    assert values["a"] == pytest.approx(a)
    assert note in notes


@pytest.mark.parametrize("source", ["uni-2022", "uni-2023"])
def test_one_that_may_have_seen_the_census_serves_later_years_only(source):
    dataset = projected(source=source)
    assert "takes only earlier work" in run(dataset, source)[1]
    assert run(dataset, source, target=2030, total=1000)[0] == FIGURES[2030]


def test_one_that_starts_after_the_target_cannot_run():
    assert run(projected(figures={2030: FIGURES[2030]})) == (None, "has no figures before 2030")


def test_one_that_knew_a_later_census_than_the_base_is_called_unfair():
    dataset = projected(handmade({1991: CENSUSES[2000], **CENSUSES}))
    assert "rests on the 2010 enumeration" in run(dataset, base=(1991, 2000), target=2022)[1]


def test_a_back_test_says_that_other_methods_have_later_records():
    dataset = projected(handmade(CENSUSES, stocks={"voters": CENSUSES}))
    assert "made in 2018, while the methods that read symptoms may use records up to 2022" in run(dataset)[1]


def test_a_missing_municipality_keeps_its_share_also_inside_a_region():
    dataset = projected(figures={2022: {"b": 450, "c": 450, "d": 900}})
    values, notes = run(dataset)
    assert values["a"] == pytest.approx(200)
    assert "lacks figures in a," in notes
    regions = dataset.areas.assign(microregion_code=list("1122"), microregion=list("NNSS"))
    assert run(replace(dataset, areas=regions), level="microregion")[0] == pytest.approx(
        {"1": 650, "2": 1350}
    )


def test_a_municipality_newer_than_the_projection_is_inside_its_parent():
    censuses = CENSUSES | {2022: CENSUSES[2022] | {"d": 700, "e": 100}}
    values, notes = run(projected(handmade(censuses, splits=[("e", 2010, "d")])), target=2030, total=1000)
    assert values == pytest.approx(FIGURES[2030])
    assert "lacks" not in notes


def test_it_runs_only_in_the_states_that_it_covers():
    censuses = {year: people | {"x": 50, "y": 60, "z": 70} for year, people in CENSUSES.items()}
    dataset = projected(handmade(censuses, states={"x": "YY", "y": "YY", "z": "ZZ"}))
    values, notes = run(dataset, state="all")
    assert list(values) == list("abcd")
    assert "XX: It has no figures for 2022" in notes
    assert "YY and ZZ: Left out" in notes
    assert run(dataset, state="YY")[1] == "has no figures for most of these areas"


def test_a_projection_belongs_to_its_own_dataset():
    one, plain = projected(), handmade(CENSUSES)
    other = projected(figures={2020: CENSUSES[2010]})
    assert run(one)[0] != run(other)[0] == CENSUSES[2022]
    assert set(registry(one)) - set(registry()) == {"uni-2018"}
    assert registry(plain) == registry()
    with pytest.raises(StudyError, match='no projection "uni-2018"'):
        run(plain)
    with pytest.raises(StudyError, match='no projection "uni-2018"'):
        estimate(plain, years=2030, method="uni-2018")
    with pytest.raises(StudyError, match="Did you mean uni-2018"):
        run(one, "uni-2019")


def test_an_estimate_gives_the_projections_own_figures():
    estimation = estimate(projected(), years=2030, method="uni-2018", total=1000)
    assert estimation.people[2030].to_dict() == FIGURES[2030]


def test_an_estimate_divides_a_comparable_area_as_the_projection_does():
    censuses = CENSUSES | {2022: CENSUSES[2022] | {"d": 700, "e": 100}}
    figures = {2030: FIGURES[2030] | {"d": 150, "e": 150}}
    dataset = projected(handmade(censuses, splits=[("e", 2010, "d")]), figures=figures)
    assert (
        estimate(dataset, years=2030, method="uni-2018", total=1000).people[2030].to_dict() == figures[2030]
    )


@pytest.mark.parametrize(
    ("source", "state", "mape"),
    [("ufrn-2019", "all", 9.54), ("seade-2020", "SP", 7.05), ("ipardes-2018", "PR", 7.45)],
)
def test_the_published_projections_err_as_measured_elsewhere(brazil, source, state, mape):
    comparison = compare(brazil, state=state, methods=[source], spatial=False)
    assert comparison.errors[source].abs().mean() == pytest.approx(mape, abs=0.005)
