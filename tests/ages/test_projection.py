from dataclasses import replace

import numpy as np
import pytest

from popdash.ages import Assumptions, Band, check_ages, parse_bands, project_ages
from popdash.comparison import compare
from popdash.dataset.state_totals import latest_projections
from popdash.errors import StudyError
from popdash.estimation import estimate
from popdash.sources.simulator import simulate


@pytest.fixture(scope="module")
def state(simulated):
    return simulated.states[0]


def with_tables(dataset, *years):
    return replace(dataset, age_sex=dataset.age_sex[dataset.age_sex["year"].isin(years)])


@pytest.mark.parametrize("method", ["blend", "aibi", "cohort-ratio", "fee-average"])
def test_any_methods_totals_are_spread_and_sum_to_the_state_in_every_cell(simulated, state, method):
    projection = project_ages(simulated, state=state, years=2031, method=method, total="cohort-component")
    totals = estimate(simulated, state=state, years=2031, method=method, total="cohort-component").people[
        2031
    ]
    people = projection.people(2031)
    np.testing.assert_allclose(people.sum(axis=(1, 2)), totals)
    np.testing.assert_allclose(people.sum(axis=0), projection.cohorts.state.singles(2031), rtol=1e-5)
    assert people.min() >= 0


@pytest.mark.parametrize("total", ["official", 1_234_567])
def test_another_total_is_met(simulated, state, total):
    expected = estimate(simulated, state=state, years=2030, total=total).people[2030]
    totals = project_ages(simulated, state=state, years=2030, total=total).by_area(2030)["total"]
    np.testing.assert_allclose(totals, expected)


def test_a_census_year_shows_what_was_counted(simulated, state):
    table = project_ages(simulated, state=state, years=2022).table()
    both = table.astype({"code": str, "sex": str}).merge(simulated.age_sex, on=["code", "year", "sex", "age"])
    assert len(both) == len(table)
    np.testing.assert_allclose(both["value_x"], both["value_y"])
    assert set(table["kind"]) == {"census"}


def test_a_census_brought_to_the_official_total_is_not_called_counted(simulated, state):
    projection = project_ages(simulated, state=state, years=2022, scale_past=True)
    assert projection.totals[2022].sum() != projection.cohorts.given.people[2022].sum()
    assert projection.kind(2022) == "scaled"


def test_every_year_has_every_one_of_todays_municipalities(simulated, state):
    projection = project_ages(simulated, state=state, years=(1991, 2024), method="linear")
    table = projection.table(single_ages=True)
    assert len(table) == (simulated.state_of == state).sum() * 34 * 2 * 81
    assert table["value"].min() >= 0
    sums = table.groupby(["code", "year"], observed=True)["value"].sum().unstack()
    np.testing.assert_allclose(sums, projection.totals, atol=0.5)
    assert (sums > 0).all(axis=None)
    assert [projection.kind(year) for year in (2010, 2015, 2023)] == ["census", "interpolated", "projected"]


def test_an_edit_changes_the_ages_it_should(simulated, state):
    usual, fertile = (
        project_ages(simulated, state=state, years=2042, assumptions=given).by_year().loc[2042]
        for given in (None, Assumptions(fertility=3))
    )
    assert fertile["0-3"] > 1.2 * usual["0-3"]
    assert fertile["60+"] == pytest.approx(usual["60+"], rel=1e-5)
    assert fertile["total"] > usual["total"]


def test_bands_and_ratios_are_sums_of_single_ages(simulated, state):
    projection = project_ages(simulated, state=state, years=2030)
    code = projection.areas.index[3]
    ages = projection.table(single_ages=True, code=code).groupby("age")["value"].sum()
    row = projection.by_area(2030, "6-14, 18, 60+").loc[code]
    young, working, old = ages.loc[:14].sum(), ages.loc[15:64].sum(), ages.loc[65:].sum()
    expected = [ages.sum(), ages.loc[6:14].sum(), ages[18], ages.loc[60:].sum(), 100 * old / young]
    expected += [100 * (young + old) / working, 100 * young / working, 100 * old / working]
    assert row.tolist() == pytest.approx(expected, abs=0.1)
    median = int(projection.median_age(2030, code))
    assert ages.loc[: median - 1].sum() <= ages.sum() / 2 <= ages.loc[:median].sum()


def test_without_the_last_age_table_totals_still_rest_on_the_last_census(simulated, state):
    projection = project_ages(with_tables(simulated, 2000, 2010), state=state, years=(2022, 2030))
    counted = simulated.population.query("year == 2022").set_index("code")["value"]
    np.testing.assert_allclose(projection.by_area(2022)["total"], counted[projection.areas.index])
    assert projection.kind(2022) == "modelled"
    assert "no age table for 2022" in str(projection.notes()[0])
    full = project_ages(simulated, state=state, years=2030).by_year().loc[2030]
    assert projection.by_year().loc[2030, ["6-14", "60+"]].tolist() == pytest.approx(
        full[["6-14", "60+"]], rel=0.04
    )


def test_one_age_table_gives_uniform_ageing_under_that_name(simulated, state):
    projection = project_ages(with_tables(simulated, 2022), state=state, years=2030)
    assert "uniform ageing" in str(projection.notes()[0])
    assert projection.by_area(2030).notna().all(axis=None)


def test_a_state_with_one_municipality():
    dataset = simulate(states=2, areas=[1, 15])
    projection = project_ages(dataset, state=dataset.states[0], years=2030, total="cohort-component")
    np.testing.assert_allclose(projection.people(2030)[0], projection.cohorts.state.singles(2030), rtol=1e-4)


@pytest.mark.parametrize(
    ("choices", "words"),
    [
        ({"state": "all"}, "one state at a time"),
        ({"years": 2071}, "2071 is out of range"),
        ({"years": (1995, 2030)}, "1995 is out of range. Choose one from 2000"),
        ({"method": "cohort-ratio"}, "needs an age table for 2022"),
    ],
)
def test_a_wrong_choice_is_named(simulated, state, choices, words):
    with pytest.raises(StudyError, match=words):
        project_ages(with_tables(simulated, 2000, 2010), **{"state": state, "years": 2030} | choices)


def test_a_dataset_without_age_tables_says_what_to_add(example):
    with pytest.raises(StudyError, match=r"needs an age table for 2010 or earlier\. Download or import"):
        project_ages(example, years=2030)


def test_bands_are_read_as_people_type_them():
    assert parse_bands("0-3; 6 a 14 anos,18, 60 anos ou mais , 80+,0–3", 80) == (
        Band(0, 3),
        Band(6, 14),
        Band(18, 18),
        Band(60),
        Band(80),
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("14-6", '"14-6"'),
        ("kids", '"kids"'),
        ("70-84", "70–84 would split"),
        ("85+", "split"),
        (" ,", "from 1 to 12"),
    ],
)
def test_an_impossible_band_is_named(text, words):
    with pytest.raises(StudyError, match=words):
        parse_bands(text, 80)


@pytest.fixture(scope="module")
def paraiba(brazil):
    return check_ages(brazil, state="PB")


def test_paraiba_by_age_and_sex_beats_holding_the_2010_structure(paraiba):
    assert (paraiba.tables, paraiba.year) == ((2000, 2010), 2022)
    assert (paraiba.by_age()["projected"] < paraiba.by_age()["fixed"]).all()
    assert paraiba.by_group()["observed"].sum() == pytest.approx(3_974_687)


def test_one_areas_error_in_a_band_is_that_of_its_groups(simulated, state):
    check = check_ages(simulated, state=state)
    code = check.area_of.index[5]
    children = check.by_group(code).query("age < 15").sum()
    error = 100 * (children["estimate"] / children["observed"] - 1)
    assert f"0 to 14 years was {error:+.1f}%" in str(check.band_summary(Band(0, 14), code))


def test_the_check_is_the_served_projection_on_the_blends_totals(simulated, state):
    check = check_ages(simulated, state=state)
    blend = compare(simulated, state=state, target=2022, methods=["blend"]).values["blend"]
    assert check.projected.sum() == pytest.approx(blend.sum())
    alone = blend.index.intersection(check.area_of.drop_duplicates(keep=False).index)
    totals = check.projected.sum(axis=(1, 2))[check.area_of[alone]]
    assert np.median(np.abs(totals - blend[alone])) < 1
    known = simulated.until(2010, 2022, back_test=True)
    known = replace(known, official_estimates=known.official_estimates.query("year <= 2010"))
    served = project_ages(known, state=state, years=2022, total=round(check.observed.sum()))
    np.testing.assert_allclose(check.projected.sum(axis=0), served.pyramid(2022).T)


def test_the_check_runs_where_no_method_can_and_says_so(simulated, state):
    two = replace(with_tables(simulated, 2010, 2022), population=simulated.population.query("year >= 2010"))
    check = check_ages(two, state=state)
    assert "keeps its share of the state" in str(check.notes[0])
    assert check.errors["projected"] < check.errors["fixed"]


def test_a_change_is_measured_from_the_corrected_census(simulated, state):
    rows = simulated.state_totals
    simulated = replace(simulated, state_totals=rows.assign(value=(1.04 * rows["value"]).round()))
    then, now = (project_ages(simulated, state=state, years=year) for year in (2022, 2030))
    official = latest_projections(simulated).set_index(["state", "year"])["value"]
    assert then.totals[2022].sum() < 0.99 * official[state, 2022]
    assert then.corrected_like(now).people(2022).sum() == pytest.approx(official[state, 2022])
    assert (
        then.corrected_like(project_ages(simulated, state=state, years=2030, total="cohort-component"))
        is then
    )


def test_the_check_learns_only_the_total_of_its_census(simulated, state):
    rows = simulated.age_sex
    swapped = rows.assign(age=rows["age"].mask(rows["year"] == 2022, 80 - rows["age"]))
    honest, other = (check_ages(replace(simulated, age_sex=table), state=state) for table in (rows, swapped))
    np.testing.assert_allclose(other.projected, honest.projected)
    assert honest.errors["projected"] < honest.errors["fixed"] < other.errors["projected"]


def test_the_check_needs_an_age_table_in_its_year(simulated, state):
    with pytest.raises(StudyError, match="2000, 2010 and 2022"):
        check_ages(simulated, state=state, year=2015)


def test_a_town_in_a_state_without_the_2022_age_table(brazil):
    without = replace(brazil, age_sex=brazil.age_sex.query("year < 2022"))
    projection = project_ages(without, state="SC", years=(2010, 2030), method="csp-vsg")
    rincao = projection.by_year("4220000")  # Balneário Rincão, created after the 2010 census
    assert rincao.at[2022, "total"] == pytest.approx(15_981)
    assert (rincao["6-14"] / rincao["total"]).between(0.08, 0.17).all()
    assert [projection.kind(year) for year in (2010, 2022)] == ["census", "modelled"]
