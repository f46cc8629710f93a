import numpy as np
import pandas as pd
import pytest
import shapely

from popdash.dataset import study_areas, write_dataset
from popdash.dataset.geography import contiguity
from popdash.dataset.schema import TABLES
from popdash.dataset.states import STATE_OF_CODE, STATES
from popdash.errors import PopdashError
from popdash.sources.simulator import simulate


@pytest.fixture(scope="module")
def exact():
    return simulate(symptom_noise=0)


@pytest.fixture(scope="module")
def areas(exact):
    return study_areas(exact, "municipality", 1991)


def test_the_seed_decides_everything(simulated):
    again = simulate()
    for table in TABLES:
        pd.testing.assert_frame_equal(getattr(again, table), getattr(simulated, table))
    for name, rows in simulated.symptoms.items():
        pd.testing.assert_frame_equal(again.symptoms[name], rows)
    assert again.boundaries.digest == simulated.boundaries.digest
    assert not simulate(seed=1).population.equals(simulated.population)


def test_it_cannot_be_taken_for_brazil(simulated):
    assert simulated.settings.simulated
    assert not set(simulated.states) & set(STATES)
    assert not simulated.areas["code"].str[:2].isin(list(STATE_OF_CODE)).any()


@pytest.mark.parametrize(
    ("choice", "sizes"),
    [
        ({"areas": [1]}, [1]),
        ({"areas": [1, 15, 2]}, [1, 15, 2]),
        ({"states": 9, "areas": 20}, [3, 3, *[2] * 7]),
    ],
)
def test_states_of_any_size_make_a_valid_dataset(choice, sizes, tmp_path):
    stored = write_dataset(simulate(**choice), tmp_path).areas.groupby("state", sort=False)
    assert stored.size().tolist() == sizes
    assert (stored["capital"].sum() == 1).all()


@pytest.mark.parametrize(
    "choice", [{"states": 0}, {"areas": 2}, {"areas": []}, {"areas": 10**9}, {"symptom_noise": -1}]
)
def test_an_impossible_request_is_refused(choice):
    with pytest.raises(PopdashError):
        simulate(**choice)


def test_borders_cover_one_island_without_gaps_or_overlaps(simulated):
    cells = simulated.boundaries.frame().geometry.to_numpy()
    island = shapely.coverage_union_all(cells)
    assert shapely.coverage_is_valid(cells)
    assert island.geom_type == "Polygon"
    assert not island.interiors


@pytest.mark.parametrize(
    ("fine", "coarse"),
    [
        ("microregion_code", "mesoregion_code"),
        ("immediate_code", "intermediate_code"),
        ("mesoregion_code", "state"),
    ],
)
def test_regions_nest(simulated, fine, coarse):
    assert (simulated.areas.groupby(fine)[coarse].nunique() == 1).all()


def test_a_new_municipality_has_no_figure_before_it_exists(simulated):
    first_counted = simulated.population.groupby("code")["year"].min()
    assert set(simulated.splits["base_year"]) == {1991, 2000, 2010}
    assert (simulated.splits["code"].map(first_counted) > simulated.splits["base_year"]).all()
    assert (first_counted.drop(simulated.splits["code"]) == 1991).all()


def test_the_count_leaves_the_largest_towns_estimated(simulated):
    count = simulated.population.query("year == 2007").groupby("kind")["value"]
    assert count.min()["estimated"] > count.max()["count"]


def test_age_tables_add_up_to_the_censuses(simulated):
    censuses = simulated.population.query("kind == 'census'").set_index(["code", "year"])["value"]
    assert simulated.age_sex.groupby(["code", "year"])["value"].sum().to_dict() == censuses.to_dict()


def test_births_deaths_and_migrants_explain_each_areas_growth(exact, areas):
    people = areas.sum(exact.population)
    natural = (
        (areas.sum(exact.symptoms["births"]) - areas.sum(exact.symptoms["deaths"]))
        .loc[:, 2001:2010]
        .sum(axis=1)
    )
    residual = people[2010] - people[2000] - natural
    assert abs(residual.sum()) < 0.001 * people[2010].sum()
    into, out_of = (
        areas.sum(exact.migration.rename(columns={end: "code"})) for end in ("destination", "origin")
    )
    assert np.corrcoef(residual / people[2010], (into - out_of)[2010] / people[2010])[0, 1] > 0.9


def test_flows_between_states_are_the_sum_of_their_municipalities(simulated):
    flows = simulated.migration
    between = flows[flows["origin"].isin(simulated.states)].set_index(["origin", "destination", "year"])[
        "value"
    ]
    summed = flows.groupby(
        [flows[end].map(simulated.state_of) for end in ("origin", "destination")] + ["year"]
    )
    assert {key: n for key, n in summed["value"].sum().items() if key[0] != key[1]} == between.to_dict()


def test_growth_partly_persists_and_is_alike_among_neighbours(exact, areas):
    growth = np.log(areas.sum(exact.population)).diff(axis=1)
    links = contiguity(exact.boundaries, areas, areas.table.index)
    assert 0.3 < growth[2000].corr(growth[2022]) < 0.9
    assert np.corrcoef(growth[2022], links @ growth[2022] / links.sum(axis=1))[0, 1] > 0.2


def test_noise_has_its_stated_size_and_touches_only_the_symptoms(exact):
    noisy = simulate(symptom_noise=0.1)
    pd.testing.assert_frame_equal(noisy.population, exact.population)
    error = np.log(noisy.symptoms["voters"]["value"] / exact.symptoms["voters"]["value"])
    assert error.std() == pytest.approx(0.1, rel=0.15)


def test_official_estimates_add_up_to_the_projection_of_their_day(simulated):
    estimates = simulated.official_estimates.query("year == 2021")
    summed = estimates.groupby(estimates["code"].map(simulated.state_of))["value"].sum()
    projected = simulated.state_totals.query("year == 2021 and source == 'simulated-2018'")
    assert summed.tolist() == pytest.approx(projected["value"].tolist(), abs=30)
