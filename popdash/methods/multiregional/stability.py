"""Where a matrix leads if it never changes, and which of its entries matter most (Caswell, 2001)."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from popdash.methods.multiregional.matrix import STEP, GrowthMatrix, interpolate, walk

if TYPE_CHECKING:
    from scipy.sparse import sparray

NEAR = 0.01  # the share of people who would have to move to make the distribution the stable one
MOST_YEARS = 5000
_DENSE_UP_TO = 100


@dataclass(frozen=True, eq=False, repr=False)
class Stability:
    """The dominant eigenvalue `factor`, with its `right` and `left` vectors, whose product is 1.

    `shares` is the stable distribution among the areas, and `distances` the index of dissimilarity from it,
    now and after each step, until it is NEAR.
    """

    factor: float
    right: np.ndarray
    left: np.ndarray
    shares: np.ndarray
    distances: np.ndarray

    @property
    def rate(self) -> float:
        """The intrinsic growth rate, in percent a year."""
        return 100 * (self.factor ** (1 / STEP) - 1)

    def years_until(self, distance: float = NEAR) -> int | None:
        """The years until the distribution is this close to the stable one; None if beyond MOST_YEARS."""
        steps = np.flatnonzero(self.distances <= distance)
        return int(steps[0]) * STEP if len(steps) else None


def _dominant(growth: "sparray") -> tuple[float, np.ndarray]:
    from scipy.sparse.linalg import ArpackError, eigs

    size = growth.shape[0]
    try:
        if size <= _DENSE_UP_TO:
            values, vectors = np.linalg.eig(growth.toarray())
        else:
            values, vectors = eigs(growth, k=1, which="LR", v0=np.ones(size), ncv=40)
    except ArpackError:
        values, vectors = np.linalg.eig(growth.toarray())
    largest = values.real.argmax()
    vector = np.abs(vectors[:, largest])
    return float(values[largest].real), vector / vector.sum()


def stability(matrix: GrowthMatrix) -> Stability:
    """The long run of a matrix. It describes the present pattern, and is not a forecast."""
    (factor, right), (_, left), size = _dominant(matrix.growth), _dominant(matrix.growth.T), matrix.size
    with np.errstate(all="ignore"):
        # Both are undefined only where the part that grows fastest sends nobody to the areas.
        shares, left = right[:size] / right[:size].sum(), left / (left @ right)
        people, distances = matrix.end, []
        for _ in range(MOST_YEARS // STEP + 1):
            distances.append(np.abs(people[:size] / people[:size].sum() - shares).sum() / 2)
            if not distances[-1] > NEAR:
                break
            people = matrix.growth @ people / factor
    return Stability(factor, right, left, shares, np.array(distances))


def sensitivities(matrix: GrowthMatrix, horizon: float, counted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """How the `counted` areas' people at the horizon change with each of `moves.data` and the diagonal.

    These are exact derivatives: each step's weight on the result is carried back through the matrix.
    """
    path = walk(matrix.moves, matrix.diagonal, matrix.end, horizon)
    reached = counted * interpolate(path, horizon)
    of_moves, of_diagonal, weight = np.zeros(matrix.moves.nnz), *np.zeros((2, len(matrix.codes)))
    for step in range(len(path) - 1, 0, -1):
        power = max(1 - abs(horizon / STEP - step), 0)  # of this step, in the interpolation
        weight = matrix.growth.T @ weight + power * reached / path[step]
        of_moves += weight[matrix.destinations] * path[step - 1][matrix.origins]
        of_diagonal += weight * path[step - 1]
    return of_moves, of_diagonal
