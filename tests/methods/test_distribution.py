"""Pro rata, proportional distribution and vital rates (Jardim, Annex 3), and the regression with dummies."""

import numpy as np
import pandas as pd
import pytest

from popdash.comparison import compare
from tests.handmade import handmade

PARANA = {"state": "PR", "base": (2000, 2007), "target": 2010, "counted_only": True, "spatial": False}
CENSUSES = {
    2000: {"A": 900, "B": 2_900, "C": 5_000},
    2010: {"A": 1_000, "B": 3_000, "C": 6_000},
    2020: {"A": 1_500, "B": 3_500, "C": 7_000},
}
BIRTHS = {2010: {"A": 20, "B": 60, "C": 80}, 2020: {"A": 40, "B": 60, "C": 100}}
DEATHS = {2010: {"A": 10, "B": 20, "C": 50}, 2020: {"A": 10, "B": 30, "C": 50}}


def run(name, births=BIRTHS, **choices):
    dataset = handmade(CENSUSES, flows={"births": births, "deaths": DEATHS})
    return compare(dataset, methods=[name], spatial=False, **choices).runs[name]


@pytest.mark.parametrize(
    ("name", "symptoms", "mape"),
    [("pro-rata", ["voters"], 7.272), ("proportional", ["voters"], 3.514), ("vital-rates", None, 7.236)],
)
def test_parana_matches_a_separate_implementation(brazil, name, symptoms, mape):
    errors = compare(brazil, **PARANA, methods=[name], symptoms=symptoms).errors[name]
    assert len(errors) == 391
    assert errors.abs().mean() == pytest.approx(mape, abs=0.0005)


def test_pro_rata_gives_each_area_its_share_of_the_symptom():
    assert run("pro-rata", symptoms=["births"]).values.tolist() == pytest.approx([2_400, 3_600, 6_000])


def test_proportional_grows_each_area_as_its_symptom():
    grown = np.array([2_000, 3_000, 7_500])
    assert run("proportional", symptoms=["births"]).values.tolist() == pytest.approx(grown * 12_000 / 12_500)


@pytest.mark.parametrize("name", ["pro-rata", "proportional"])
def test_several_symptoms_give_the_mean_of_their_estimates(name):
    apart = [run(name, symptoms=[symptom]).values for symptom in ("births", "deaths")]
    pd.testing.assert_series_equal(run(name).values, sum(apart) / 2)


def by_bogue(events):
    """Equation 3 as it is printed: the events over the rate that the area is expected to have."""
    people, before, after = pd.Series(CENSUSES[2010]), pd.Series(events[2010]), pd.Series(events[2020])
    return after / ((before / people) / (before.sum() / people.sum()) * (after.sum() / 12_000))


def test_vital_rates_average_what_births_and_deaths_imply():
    expected = (by_bogue(BIRTHS) + by_bogue(DEATHS)) / 2
    assert run("vital-rates", scaled=False).values.tolist() == pytest.approx(expected.tolist())


def test_vital_rates_can_weigh_by_the_inverse_coefficient_of_variation():
    births, deaths = (200 / 3) / np.std([40, 60, 100], ddof=1), 30 / 20
    expected = (births * by_bogue(BIRTHS) + deaths * by_bogue(DEATHS)) / (births + deaths)
    result = run("vital-rates", scaled=False, options={"vital-weights": "inverse-cv"})
    assert result.values.tolist() == pytest.approx(expected.tolist())
    assert [str(note) for note in result.notes] == ["Births weigh 59% and deaths 41%."]


@pytest.mark.parametrize("name", ["pro-rata", "proportional"])
def test_an_area_with_no_births_keeps_its_share_and_is_named(name):
    result = run(name, {**BIRTHS, 2020: {"A": 0, "B": 60, "C": 100}}, symptoms=["births"])
    assert result.values["A"] == pytest.approx(1_200)
    assert "Zero or missing births in A" in str(result.notes[0])


def test_vital_rates_say_which_record_is_missing():
    comparison = compare(handmade(CENSUSES, flows={"births": BIRTHS}), methods=["vital-rates"])
    assert str(comparison.failures["vital-rates"]) == "needs deaths for 2010"


def test_the_dummies_split_the_state_at_its_medians_in_the_first_base_year(simulated):
    name, state = "ratio-correlation-dummies", simulated.states[0]
    comparison = compare(simulated, state=state, methods=[name], symptoms=["voters"], spatial=False)
    inputs = comparison.case.inputs[state]
    voters = inputs.symptoms()["voters"]
    x, density = voters / voters.sum(), inputs.first / inputs.land
    terms = [x[2010] / x[2000], inputs.first > inputs.first.median(), density > density.median()]
    response = (inputs.last / inputs.last.sum()) / (inputs.first / inputs.first.sum())
    expected = np.linalg.lstsq(np.column_stack([np.ones(len(x)), *terms]), response)[0]
    assert comparison.coefficients["coefficient"].tolist() == pytest.approx(expected)
