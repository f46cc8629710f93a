"""Muniz's descriptions of the matrices and of the simulated futures."""

import numpy as np
import pytest
from scipy.sparse import csr_array

from popdash.methods.multiregional import GrowthMatrix
from popdash.migration import analyse_migration, cells
from popdash.migration.futures import MONTE_CARLO


@pytest.fixture(scope="module")
def analysis(simulated):
    return analyse_migration(simulated, state=simulated.states[0], base=(2000, 2010), draws=200)


def test_table_2_for_the_matrix_of_table_1():
    flows = csr_array([[26528, 1775], [1345, 104580]])
    matrix = GrowthMatrix.from_flows(["SP", "rest"], flows, [28303, 105925], [30783, 113308])
    table = cells.summary({1990: matrix}).set_index("part")
    assert table.loc["diagonal", ["min", "max", "mean"]].tolist() == pytest.approx(
        [1.0401, 1.0529, 1.0465], abs=1e-4
    )
    assert table.loc["flows", ["cells", "filled", "median", "sd"]].tolist() == pytest.approx(
        [2, 50, 0.0377, 0.05 / 2**0.5], abs=1e-4
    )


def test_each_cell_is_paired_with_the_same_cell_a_census_earlier(simulated, analysis):
    earlier = analyse_migration(simulated, state=simulated.states[0], base=(1991, 2000)).entries
    # Areas that were split in between are other areas in the earlier study.
    both = analysis.cell_pairs.merge(earlier, on=["origin_name", "destination_name"]).query("part == 'flows'")
    assert len(both) > 100
    assert (both["earlier"] / both["value"]).median() == pytest.approx(1)
    assert analysis.cells["year"].tolist() == [2000, 2010] * 2
    flows = analysis.cell_pairs.query("part == 'flows'")
    line = analysis.cell_lines.loc["flows", ["slope", "intercept"]]
    np.testing.assert_allclose(line, np.polyfit(flows["earlier"], flows["later"], 1))


def test_the_distribution_is_of_the_futures_that_give_the_range(analysis):
    row = analysis.forecasts[analysis.forecasts["method"] == MONTE_CARLO].iloc[3]
    classes = analysis.distribution(row["code"])
    assert classes["futures"].sum() == 200
    assert (classes["lower"].min(), classes["upper"].max()) == pytest.approx(
        (row["lower_100"], row["upper_100"])
    )


def test_the_areas_outside_their_range_are_those_that_the_back_test_counts(analysis):
    misses = analysis.misses(MONTE_CARLO, 80)
    assert 100 * (misses == 0).mean() == pytest.approx(
        analysis.back_test.by_noise(80).at["state", "coverage"]
    )
    rows = analysis.forecasts[analysis.forecasts["method"] == MONTE_CARLO].set_index("code")[misses != 0]
    assert (np.sign(rows["observed"] - rows["estimate"]) == misses[misses != 0]).all()


def test_the_posterior_draws_are_those_that_the_table_sums_up(analysis):
    means = analysis.posterior.groupby(["regression", "term"])["value"].mean()
    assert means["flows", "slope"] == pytest.approx(
        analysis.regressions.set_index(["regression", "term"]).at[("flows", "slope"), "mean"]
    )
