"""The state's projection by components."""

from dataclasses import replace

import numpy as np
import pytest

from popdash.errors import StudyError
from popdash.methods.cohort.assumptions import Assumptions, OwnRates
from popdash.methods.cohort.fertility import mean_age
from popdash.methods.cohort.history import history
from popdash.methods.cohort.state import project_state
from popdash.methods.cohort.tables import age_tables
from tests.methods.cohort import jardim


def past(dataset, state, tables, last=None, records=2070):
    codes = dataset.state_of.index[dataset.state_of == state]
    return history(dataset, age_tables(dataset, codes, tables), last or tables[-1], records)


@pytest.fixture(scope="module")
def alvora(simulated):
    return past(simulated, simulated.states[0], [2010, 2022])


def by_the_paper(people, fertility, survival):
    """Section 3.1.1, one formula at a time, with its two misprints mended."""
    later = np.zeros_like(people)
    for sex in (0, 1):
        for group in range(15):
            later[sex, group + 1] = people[sex, group] * survival[sex, group + 1]
        later[sex, 16] = (people[sex, 15] + people[sex, 16]) * survival[sex, 16]
    births = 5 * sum(rate * (people[0, 3 + i] + later[0, 3 + i]) / 2 for i, rate in enumerate(fertility))
    later[:, 0] = births * np.array([100, 105]) / 205 * survival[:, 0]
    return later


@pytest.fixture(scope="module")
def rio_grande(brazil):
    rates = OwnRates(jardim.YEARS, jardim.FERTILITY, jardim.SURVIVAL)
    return project_state(past(brazil, "RS", [2000]), 2020, Assumptions(migration="zero", rates=rates))


def test_rio_grande_do_sul_from_2000_with_the_papers_tables(rio_grande):
    people = rio_grande.history.tables[2000]
    assert people.sum() == pytest.approx(10_187_798)  # Table 5
    for year, fertility, survival in zip(jardim.YEARS, jardim.FERTILITY, jardim.SURVIVAL, strict=True):
        people = by_the_paper(people, fertility, survival)
        np.testing.assert_allclose(rio_grande.future.tables[year + 5], people)


def test_rio_grande_do_suls_figures_in_the_manual(brazil, rio_grande):
    assert rio_grande.totals[[2010, 2020]].tolist() == pytest.approx([11_184_000, 12_000_000], abs=1000)
    # Those already born in 2000 come close to the next census. The paper's fertility proved too high.
    counted, projected = past(brazil, "RS", [2010]).tables[2010], rio_grande.future.tables[2010]
    assert projected[:, 2:].sum() / counted[:, 2:].sum() == pytest.approx(1.014, abs=0.001)
    assert projected[:, :2].sum() / counted[:, :2].sum() == pytest.approx(1.26, abs=0.005)


def test_parana_from_2010_stays_close_to_ibges_2018_revision(brazil):
    rows = brazil.state_age_sex.query("state == 'PR' and source == 'ibge-2018'")
    ibge = {
        y: t.pivot(index="sex", columns="age", values="value").to_numpy() for y, t in rows.groupby("year")
    }
    start = past(brazil, "PR", [2010], records=2016)
    start = replace(start, tables={2010: ibge[2010]}, last_total=ibge[2010].sum())
    # IBGE's levels for 2060. The mean age is its figure for Brazil.
    like = Assumptions(
        fertility=1.68, mean_age=28.8, life_women=87.04, life_men=80.69, by=2060, migration="zero"
    )
    for year, people in project_state(start, 2060, like).future.tables.items():
        assert people.sum() == pytest.approx(ibge[year].sum(), rel=0.007)
        assert np.abs(people - ibge[year]).sum() < 0.017 * ibge[year].sum()


def test_every_state_has_plausible_assumptions_with_no_typing(brazil):
    official = brazil.state_totals.query("source == 'ibge-2024'").set_index(["state", "year"])["value"]
    for state in brazil.states:
        projection = project_state(past(brazil, state, [2000, 2010], last=2022), 2030)
        assert 1.4 < projection.future.births.start[0] < 2.3
        assert (np.abs(projection.future.deaths.start - (79.8, 72.7)) < 4).all()
        assert projection.totals[2022] == pytest.approx(projection.history.last_total)
        growth = projection.totals[2030] / projection.totals[2022]
        # Roraima's recent immigration is in IBGE's assumptions, and only partly in the censuses.
        tolerance = 0.07 if state == "RR" else 0.03
        assert growth == pytest.approx(official[state, 2030] / official[state, 2022], rel=tolerance)


def test_with_no_births_or_migration_a_population_only_shrinks(alvora):
    none = OwnRates((2022,), fertility=np.zeros((1, 7)))
    projection = project_state(alvora, 2070, Assumptions(migration="zero", rates=none))
    people = np.array([projection.singles(year) for year in range(2022, 2071)])
    assert people.min() >= 0
    assert (np.diff(people.sum(axis=(1, 2))) < 0).all()
    assert people[-1, :, :40].sum() == 0


@pytest.mark.parametrize(
    ("less", "more"),
    [
        ({"fertility": 1.2}, {"fertility": 2.1}),
        ({"life_women": 75}, {"life_women": 90}),
        ({"life_men": 70}, {"life_men": 85}),
        ({"migrants": -1000}, {"migrants": 1000}),
        ({"migrants": 1000, "migration": "zero"}, {"migrants": 1000}),
        ({"migrants": 1000}, {"migrants": 1000, "migration": "constant"}),
        ({"fertility": 3, "by": 2070}, {"fertility": 3, "by": 2030}),
    ],
)
def test_each_assumption_moves_the_future_the_right_way_and_leaves_the_past(alvora, less, more):
    low, high = (project_state(alvora, 2050, Assumptions(**given)).totals for given in (less, more))
    assert low[2050] < high[2050]
    assert low[2022] == high[2022]


def test_nobody_is_negative_when_more_would_leave_than_exist(alvora):
    projection = project_state(alvora, 2032, Assumptions(migrants=-7e4, migration="constant"))
    assert min(projection.singles(year).min() for year in projection.years) == 0


def test_without_births_or_deaths_on_record_the_assumptions_say_what_stood_in(alvora):
    bare, full = project_state(replace(alvora, births={}, deaths={}), 2040), project_state(alvora, 2040)
    assert "Children under 5 in the 2022 age table" in str(bare.future.births.source)
    assert "Brazil's life expectancy" in str(bare.future.deaths.source)
    assert bare.totals[2040] == pytest.approx(full.totals[2040], rel=0.03)


def test_incomplete_registers_are_corrected_and_said_to_be(alvora):
    halved = {name: {y: n / 2 for y, n in getattr(alvora, name).items()} for name in ("births", "deaths")}
    poor, full = project_state(replace(alvora, **halved), 2040).future, project_state(alvora, 2040).future
    assert poor.births.start == pytest.approx(full.births.start, rel=0.05)
    assert "raised by" in str(poor.births.source)
    assert "to match the old people" in str(poor.deaths.source)
    assert poor.deaths.measured[2018] == pytest.approx(full.deaths.measured[2018], abs=0.3)


def test_with_one_age_table_too_few_deaths_are_capped(alvora):
    few = replace(
        alvora, tables={2022: alvora.tables[2022]}, deaths={y: n / 2 for y, n in alvora.deaths.items()}
    )
    assert "too few deaths" in str(project_state(few, 2030).future.deaths.source)


def test_maranhao_lives_less_long_than_santa_catarina(brazil):
    north, south = (project_state(past(brazil, s, [2010, 2022]), 2030).future.deaths for s in ("MA", "SC"))
    assert (south.start - north.start > 1.2).all()


def test_mothers_get_older_by_default(alvora):
    ages = [mean_age(rates.fertility) for rates in project_state(alvora, 2050).future.periods]
    assert (np.diff(ages) > 0).all()
    assert ages[-1] == pytest.approx(29.9, abs=0.1)


def test_the_pandemic_does_not_set_the_level_of_mortality(alvora):
    deaths = {y: n * (1.4 if y >= 2020 else 1) for y, n in alvora.deaths.items() if y <= 2022}
    assert "2017, 2018 and 2019" in str(
        project_state(replace(alvora, deaths=deaths), 2030).future.deaths.source
    )


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"fertility": -0.5}, "Children per woman is -0.5. It must be from 0 to 7."),
        ({"life_men": 120}, "Men's life expectancy is 120"),
        ({"life_women": float("nan")}, '"nan", which is not a number'),
        ({"migration": "rising"}, '"rising"'),
        ({"migrants": -5e6}, "starting at -5,000,000 a year, nobody is left in 2027"),
        ({"by": 2010}, "cannot be reached in 2010"),
        (
            {"rates": OwnRates((2022,), survival=np.full((1, 2, 19), 0.9))},
            "90\\+, and this dataset's is 80\\+",
        ),
    ],
)
def test_an_impossible_assumption_is_named(alvora, given, words):
    with pytest.raises(StudyError, match=words):
        project_state(alvora, 2030, Assumptions(**given))
