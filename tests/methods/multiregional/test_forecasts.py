from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse import csr_array

from popdash.comparison import compare
from popdash.methods.multiregional import draws

PLAIN, MONTE_CARLO, BAYESIAN = "multiregional", "multiregional-monte-carlo", "multiregional-bayesian"
STUDY = {"base": (2000, 2010), "target": 2022, "spatial": False}


def result(dataset, name, **choices):
    state = dataset.states[0]
    return compare(dataset, **STUDY, state=state, methods=[name], **choices).runs[name].results[state]


def test_the_noise_is_the_papers(random_matrix):
    matrix = random_matrix(40)
    moves, diagonal = draws.noise(matrix)(np.random.default_rng(0), 2000)
    for drawn, cells in ((moves, matrix.moves.data), (diagonal, matrix.diagonal)):
        assert (drawn / cells).mean() == pytest.approx(1, abs=1e-3)
        assert (drawn / cells).std() == pytest.approx(cells.std(ddof=1), rel=0.01)


def test_noise_by_size_follows_each_classs_spread(random_matrix):
    matrix = random_matrix(50)
    _, diagonal = draws.noise(matrix, by_size=True)(np.random.default_rng(0), 4000)
    for members in np.split(matrix.end.argsort(), 5):
        own = matrix.diagonal[members]
        assert (diagonal[:, members] / own).std() == pytest.approx(own.std(ddof=1), rel=0.02)


def test_no_probability_is_negative_however_wild_the_noise(paper):
    wild = replace(paper, moves=csr_array([[0, 0.001], [0.95, 0]]), diagonal=np.array([0.05, 3.0]))
    moves, diagonal = draws.noise(wild)(np.random.default_rng(0), 1000)
    assert (moves.min(), moves.max(), diagonal.min()) == (0, 1, 0)


def test_batches_give_what_a_loop_over_dense_matrices_gives(random_matrix, monkeypatch):
    matrix = random_matrix()
    monkeypatch.setattr(draws, "BATCH_CELLS", 7 * (matrix.moves.nnz + 12))
    sampler, expected = draws.noise(matrix), []
    for moves, diagonal in zip(*sampler(np.random.default_rng(draws.SEED), 20), strict=True):
        dense = np.diag(diagonal.astype("float64"))
        dense[matrix.destinations, matrix.origins] = moves
        ten, fifteen = (np.linalg.matrix_power(dense, n) @ matrix.end for n in (2, 3))
        expected.append(ten**0.6 * fifteen**0.4)
    assert draws.simulate(matrix, sampler, [12], 20)[0] == pytest.approx(np.array(expected))


def test_bounds_are_central_quantiles_and_the_whole_range():
    bounds = draws.quantile_bounds(np.arange(1001.0)[:, None], ["a"])
    limits = {level: table.loc["a"].round(6).tolist() for level, table in bounds.items()}
    assert limits == {80: [100, 900], 90: [50, 950], 95: [25, 975], 100: [0, 1000]}


@pytest.mark.parametrize("name", [MONTE_CARLO, BAYESIAN])
def test_ranges_follow_the_total_only_when_scaled(simulated, name):
    small, large = (result(simulated, name, total=total) for total in (1e6, 3e6))
    assert large.bounds[80].to_numpy() == pytest.approx(3 * small.bounds[80].to_numpy())
    assert large.values.between(large.bounds[80]["lower"], large.bounds[80]["upper"]).all()
    small, large = (result(simulated, name, total=total, scaled=False) for total in (1e6, 3e6))
    assert large.bounds[95].equals(small.bounds[95])


@pytest.mark.parametrize("options", [{"migration-noise": "size"}, {"migration-draws": "200"}])
def test_options_change_the_draws(simulated, options):
    usual, other = result(simulated, MONTE_CARLO), result(simulated, MONTE_CARLO, options=options)
    assert not other.bounds[80].equals(usual.bounds[80])
    assert other.values.to_numpy() == pytest.approx(usual.values.to_numpy(), rel=0.04)


def test_a_target_inside_the_base_period_is_declined(simulated):
    comparison = compare(
        simulated, base=(2000, 2010), target=2005, total=1e6, state=simulated.states[0], methods=[PLAIN]
    )
    assert str(comparison.failures[PLAIN]) == "needs a target after the base period"


@pytest.mark.parametrize("scaled", [True, False])
def test_sao_paulo_is_within_the_papers_error(brazil, scaled):
    comparison = compare(brazil, **STUDY, state="SP", methods=[PLAIN, MONTE_CARLO, BAYESIAN], scaled=scaled)
    assert comparison.measures["areas"].tolist() == [645, 645]
    assert comparison.measures["mape"].max() <= 11.6
    assert "two growth matrices, and has only that of 2010" in str(comparison.failures[BAYESIAN])


def test_the_states_matrix_of_2022_runs(brazil):
    comparison = compare(brazil, level="state", base=(2010, 2022), target=2030, methods=[PLAIN, MONTE_CARLO])
    assert comparison.values.shape == (27, 2) and (comparison.values > 0).all(axis=None)
    assert "full origin-destination table of 2022" in str(comparison.runs[PLAIN].notes[0])
