"""Many possible matrices, and the populations that they lead to (Muniz's equations 4 and 5)."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from popdash.methods.multiregional.matrix import GrowthMatrix, interpolate, walk

SEED = 2018
ALL_DRAWS = 100
LEVELS = (80, 90, 95, ALL_DRAWS)
SIZE_CLASSES, SMALLEST_CLASS = 5, 10
# Cells drawn at a time: enough to keep Python's overhead small, few enough to stay in the processor's cache.
BATCH_CELLS = 200_000

# Gives that many matrices: their `moves.data` and their diagonals, one row each.
Sampler = Callable[[np.random.Generator, int], tuple[np.ndarray, np.ndarray]]


def size_classes(matrix: GrowthMatrix) -> np.ndarray:
    """Up to five classes by population, with equally many areas. The rest of the country is in none (-1)."""
    count = int(np.clip(matrix.size // SMALLEST_CLASS, 1, SIZE_CLASSES))
    rank = matrix.end[: matrix.size].argsort(kind="stable").argsort()
    return np.append(rank * count // matrix.size, [-1] * (len(matrix.codes) - matrix.size)).astype("int64")


def _spread(values: np.ndarray, classes: np.ndarray) -> np.ndarray:
    """The standard deviation of each value's class, or of all values for one outside the classes."""
    within = pd.Series(values).groupby(classes).transform("std").where(classes >= 0)
    return within.fillna(values.std(ddof=1) if len(values) > 1 else 0).to_numpy()


def noise(matrix: GrowthMatrix, *, by_size: bool = False) -> Sampler:
    """Each cell times its own N(1, s), and never below zero.

    s is the standard deviation of the non-zero probabilities, or of the diagonal: over the whole matrix, as
    in the paper, or within the size class of the cell's origin, as it suggests.
    """
    classes = size_classes(matrix) if by_size else np.full(len(matrix.codes), -1)
    cells = np.append(matrix.moves.data, matrix.diagonal)
    spread = np.append(_spread(matrix.moves.data, classes[matrix.origins]), _spread(matrix.diagonal, classes))
    mean, deviation = cells.astype("float32"), (cells * spread).astype("float32")

    def draw(rng: np.random.Generator, count: int) -> tuple[np.ndarray, np.ndarray]:
        drawn = rng.standard_normal((count, len(cells)), dtype="float32")
        drawn *= deviation
        drawn += mean
        np.maximum(drawn, 0, out=drawn)
        moves, diagonal = np.hsplit(drawn, [matrix.moves.nnz])
        return np.minimum(moves, 1), diagonal

    return draw


def simulate(matrix: GrowthMatrix, sampler: Sampler, horizons: Sequence[float], draws: int) -> np.ndarray:
    """The areas' populations by horizon, draw and area. Each drawn matrix is kept for all its steps.

    A batch of matrices is one block-diagonal sparse matrix, so a step of them all is one product.
    """
    from scipy.sparse import block_diag

    rng = np.random.default_rng(SEED)
    batch = int(np.clip(BATCH_CELLS // (matrix.moves.nnz + len(matrix.codes)), 1, draws))
    blocks, people = block_diag([matrix.moves] * batch, format="csr"), np.tile(matrix.end, batch)
    populations = np.empty((len(horizons), draws, matrix.size))
    for done in range(0, draws, batch):
        moves, diagonal = sampler(rng, batch)
        blocks.data[:] = moves.ravel()
        path = walk(blocks, diagonal.ravel(), people, max(horizons))
        for place, horizon in enumerate(horizons):
            reached = interpolate(path, horizon).reshape(batch, -1)
            populations[place, done : done + batch] = reached[: draws - done, : matrix.size]
    return populations


def quantile_bounds(draws: np.ndarray, codes: pd.Index) -> dict[int, pd.DataFrame]:
    """The central interval that holds each level's share of the draws (rows), for each area (column)."""
    tails = np.array([[50 - level / 2, 50 + level / 2] for level in LEVELS])
    limits = np.percentile(draws, tails, axis=0)
    return {
        level: pd.DataFrame({"lower": lower, "upper": upper}, codes)
        for level, (lower, upper) in zip(LEVELS, limits, strict=True)
    }
