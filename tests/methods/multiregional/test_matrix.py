from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from popdash.methods.multiregional.scenarios import scale_migration, steer
from popdash.methods.multiregional.stability import sensitivities, stability

matrices = st.tuples(st.integers(2, 30), st.integers(0, 1000))


def test_the_papers_equation_2(paper):
    moving = paper.migration_only.toarray().round(4)
    assert moving.tolist() == [[0.9373, 0.0127], [0.0627, 0.9873]]
    # The paper multiplies its rounded probabilities. The exact ones move 1,775 and 1,345 thousand people.
    assert (moving @ paper.start).round().tolist() == [27874, 106354]
    assert paper.migration_only @ paper.start == pytest.approx([27873, 106355])


def test_the_papers_equation_3(paper):
    assert paper.growth.toarray().round(4).tolist() == [[1.0401, 0.0127], [0.0627, 1.0529]]
    assert paper.growth @ paper.start == pytest.approx([30783, 113308])


def test_steering_finds_the_papers_diagonal(paper):
    unadjusted = replace(paper, diagonal=1 - paper.leaving, end=paper.start)
    assert steer(unadjusted, paper.end, 5).diagonal.round(4).tolist() == [1.0401, 1.0529]


@given(matrices)
def test_takes_its_start_to_the_census(random_matrix, shape):
    matrix = random_matrix(*shape)
    assert matrix.growth @ matrix.start == pytest.approx(matrix.end)


@given(matrices, st.floats(0, 4))
def test_migration_alone_conserves_people(random_matrix, shape, factor):
    matrix = random_matrix(*shape)
    alone = scale_migration(replace(matrix, diagonal=1 - matrix.leaving), factor)
    assert (matrix.migration_only @ matrix.end).sum() == pytest.approx(matrix.end.sum())
    assert alone.project(30).sum() == pytest.approx(matrix.end.sum())


def test_a_horizon_between_steps_is_interpolated(paper):
    ten, fifteen = (np.linalg.matrix_power(paper.growth.toarray(), n) @ paper.end for n in (2, 3))
    assert paper.project(10) == pytest.approx(ten)
    assert paper.project(12) == pytest.approx(ten * (fifteen / ten) ** 0.4)
    assert paper.project(0).tolist() == [30783, 113308]


def test_without_migration_each_area_keeps_its_natural_growth(paper):
    natural = np.array([(30783 - 1345 + 1775) / 28303, (113308 - 1775 + 1345) / 105925])
    assert scale_migration(paper, 0).project(10) == pytest.approx(paper.end * natural**2)


@pytest.mark.parametrize("factor", [0, 0.5, 2])
def test_one_areas_scenario_changes_only_its_own_moves(random_matrix, factor):
    matrix = random_matrix()
    expected = matrix.moves.toarray()
    expected[3] *= factor
    expected[:, 3] *= factor
    changed = scale_migration(matrix, factor, "003")
    assert changed.moves.toarray() == pytest.approx(expected)
    assert changed.natural == pytest.approx(matrix.natural)


def test_nobody_leaves_twice(random_matrix):
    changed = scale_migration(random_matrix(), 10)
    assert changed.diagonal.min() == 0
    assert changed.natural == pytest.approx(random_matrix().natural)


@pytest.mark.parametrize("horizon", [1, 5, 12, 48])
def test_steering_reaches_the_target(random_matrix, horizon):
    matrix = random_matrix()
    target = matrix.project(horizon) * np.linspace(0.95, 1.1, 12)
    assert steer(matrix, target, horizon).project(horizon) == pytest.approx(target)


@pytest.mark.parametrize("size", [2, 12, 150])
def test_the_stable_state_is_where_the_matrix_leads(random_matrix, size):
    matrix = random_matrix(size)
    dense, stable = matrix.growth.toarray(), stability(matrix)
    factor = np.linalg.eigvals(dense).real.max()
    far = np.linalg.matrix_power(dense / factor, 20_000) @ matrix.end
    assert (1 + stable.rate / 100) ** 5 == pytest.approx(factor)
    assert stable.shares == pytest.approx(far / far.sum())
    before, then = (matrix.project(stable.years_until() - back) for back in (5, 0))
    distances = [np.abs(people / people.sum() - stable.shares).sum() / 2 for people in (before, then)]
    assert distances[0] > 0.01 >= distances[1]


@pytest.mark.parametrize("horizon", [3, 10, 12])
def test_sensitivities_match_finite_differences(random_matrix, horizon):
    matrix, counted, nudge = random_matrix(), np.arange(12) < 4, 1e-7
    of_moves, of_diagonal = sensitivities(matrix, horizon, counted)

    def slope(**change):
        return (replace(matrix, **change).project(horizon) - matrix.project(horizon)) @ counted / nudge

    for cell in (0, 7, matrix.moves.nnz - 1):
        moves = matrix.moves.copy()
        moves.data[cell] += nudge
        assert of_moves[cell] == pytest.approx(slope(moves=moves), rel=1e-4, abs=1e-3)
    nudged = [slope(diagonal=matrix.diagonal + nudge * row) for row in np.eye(12)]
    assert of_diagonal == pytest.approx(nudged, rel=1e-4, abs=1e-3)
