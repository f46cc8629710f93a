"""Where a state's total comes from."""

import pytest

from popdash.ages import project_ages
from popdash.comparison import set_up
from popdash.errors import StudyError
from popdash.estimation import Plan, outlook
from popdash.study import Study
from tests.handmade import handmade

CENSUSES = {2000: {"A": 300, "B": 500}, 2010: {"A": 400, "B": 600}, 2020: {"A": 450, "B": 650}}
PROJECTIONS = {"ibge-2015": {2020: 1_210, 2030: 1_300}, "ibge-2021": {2020: 1_122, 2030: 1_250}}


def total(dataset, **study):
    case = set_up(dataset, Study(methods=["linear"], **study)).case
    return case.people.sum(), str(case.totals.source)


def test_the_official_total_is_the_latest_projection():
    dataset = handmade(CENSUSES, totals=PROJECTIONS)
    assert total(dataset, target=2030) == (1_250, "IBGE's projection (2021 revision)")


def test_a_back_test_uses_only_a_projection_made_before_its_census():
    assert total(handmade(CENSUSES, totals=PROJECTIONS), total="official")[0] == 1_210
    with pytest.raises(StudyError, match="no projection for XX made before 2020"):
        total(handmade(CENSUSES, totals={"ibge-2021": {2020: 1_122}}), total="official")


def test_the_offices_own_projection_comes_before_ibges():
    dataset = handmade(CENSUSES, totals={**PROJECTIONS, "office": {2030: 1_111}})
    assert total(dataset, target=2030) == (1_111, "the projection office")


def test_a_year_that_no_projection_covers_says_so():
    with pytest.raises(StudyError, match=r"no official total for XX in 2031. Choose another total"):
        total(handmade(CENSUSES, totals=PROJECTIONS), target=2031, total="official")
    assert total(handmade(CENSUSES, totals=PROJECTIONS), target=2031)[1] == "the arithmetic curve"


@pytest.mark.parametrize(
    ("curve", "people"), [("arithmetic", 1_200), ("geometric", 1_210), ("logistic", 1_141.5)]
)
def test_a_curve_runs_through_the_states_censuses(curve, people):
    assert total(handmade(CENSUSES), target=2030, total=curve)[0] == pytest.approx(people, abs=0.1)


def test_a_logistic_whose_conditions_fail_names_the_state_and_the_way_out():
    dataset = handmade({**CENSUSES, 2020: {"A": 400, "B": 500}})
    with pytest.raises(
        StudyError, match=r"For XX, the logistic curve needs a population that rose.*Choose another"
    ):
        total(dataset, target=2030, total="logistic")


def test_a_line_that_reaches_zero_is_refused():
    with pytest.raises(StudyError, match="nobody is left in XX in 2040"):
        total(handmade({**CENSUSES, 2020: {"A": 200, "B": 300}}), target=2040, total="arithmetic")


def test_the_national_projection_is_shared_by_aibi_apart_from_the_people_that_the_census_missed(simulated):
    people = simulated.population.groupby([simulated.population["code"].map(simulated.state_of), "year"])
    first, last = (people["value"].sum().xs(year, level="year") for year in (2010, 2022))
    nation = total(simulated, state="all", target=2030)[0]
    at_census = simulated.state_totals.query("source == 'simulated-2024' and year == 2022")["value"].sum()
    corrected = last * at_census / last.sum()
    expected = corrected + (last - first) / (last - first).sum() * (nation - at_census)
    by_state = [
        total(simulated, state=state, target=2030, total="national-aibi")[0] for state in expected.index
    ]
    assert by_state == pytest.approx(expected.tolist())


def test_one_state_is_no_nation():
    with pytest.raises(StudyError, match="needs several states"):
        total(handmade(CENSUSES, totals=PROJECTIONS), target=2030, total="national-aibi")


def test_the_cohort_component_total_is_that_of_the_projection_by_age(simulated):
    state = simulated.states[0]
    by_age = project_ages(simulated, state=state, years=2035, total="cohort-component").pyramid(2035, None)
    projected = total(simulated, state=state, target=2035, total="cohort-component")[0]
    assert projected == pytest.approx(by_age.to_numpy().sum(), abs=1)


def test_the_outlook_judges_each_total_by_what_was_known_before_the_last_census():
    seen = outlook(handmade(CENSUSES, totals=PROJECTIONS), Plan(years=2030))
    assert seen.censuses.to_dict() == {2000: 800, 2010: 1_000, 2020: 1_100}
    assert seen.paths.loc[2030, ["official", "arithmetic"]].tolist() == [1_250, 1_200]
    assert seen.paths.loc[[2000, 2010, 2020], "logistic"].tolist() == pytest.approx([800, 1_000, 1_100])
    expected = {"official": 10, "arithmetic": 100 / 11, "geometric": 150 / 11}
    assert seen.errors.to_dict() == pytest.approx(expected)
    assert set(seen.failures) == {"national-aibi", "cohort-component"}
