"""Permutation tests of Moran's I, one-sided as in esda and GeoDa, with a tie counted against significance.

esda shuffles for one area at a time, which takes time in the square of their number.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from popdash.cache import Memo

if TYPE_CHECKING:
    from scipy.sparse import csr_array

SEED = 12345
_BLOCK_CELLS = 100_000
_BLOCK_DRAWS = 10_000
_TIE = 1e-9
# Every method of a study is tested on the same shuffles, which take longer to draw than to use.
_shuffles = Memo(2)


def global_p(z: np.ndarray, links: "csr_array", draws: int) -> float:
    """`z` is the standardised values, and `links` their weights."""
    products = []
    for order in _shuffles((len(z), draws), lambda: _orders(len(z), draws)):
        shuffled = z.take(order)
        products.append(np.einsum("ij,ij->j", shuffled, links @ shuffled))
    gaps = np.concatenate(products) - z @ (links @ z)
    return float(min((gaps >= -_TIE).sum(), (gaps <= _TIE).sum()) + 1) / (draws + 1)


def _orders(areas: int, draws: int) -> list[np.ndarray]:
    """Blocks of shuffled positions, with a column for each draw."""
    random, block = np.random.default_rng(SEED), max(1, _BLOCK_CELLS // areas)
    rows = (np.tile(np.arange(areas), (min(block, draws - done), 1)) for done in range(0, draws, block))
    return [random.permuted(part, axis=1).T.astype(np.min_scalar_type(areas), order="C") for part in rows]


def local_p(z: np.ndarray, links: "csr_array", draws: int) -> np.ndarray:
    """Each area's neighbours against as many others drawn at random. NaN for an area that has none.

    An area's neighbours must all weigh the same. Areas with k neighbours share their draws: the first k of
    k + 1 distinct areas, where the last stands in for an area that has drawn itself.
    """
    counts, lag = np.diff(links.indptr), links @ z
    tails = sum(_tails(z, counts, lag, drawn) for drawn in _samples(len(z), counts.max() + 1, draws))
    return np.where(counts > 0, (np.min(tails, axis=0) + 1) / (draws + 1), np.nan)


def _tails(z: np.ndarray, counts: np.ndarray, lag: np.ndarray, drawn: np.ndarray) -> np.ndarray:
    """How many of the draws have a mean up to each area's `lag` (first row), and from it up (second)."""
    sums, tails = z[drawn].cumsum(axis=1), np.zeros((2, len(z)))
    for k in np.unique(counts[counts > 0]):
        areas, means = np.flatnonzero(counts == k), sums[:, k - 1] / k
        draw, place = np.nonzero(counts[drawn[:, :k]] == k)
        itself = drawn[draw, place]
        mended = (sums[draw, k] - z[itself]) / k
        for tail, side in zip(tails, (1, -1), strict=True):
            limit = side * lag + _TIE
            change = (side * mended <= limit[itself]).astype(int) - (side * means[draw] <= limit[itself])
            shared = np.searchsorted(np.sort(side * means), limit[areas], side="right")
            tail[areas] = shared + np.bincount(itself, change, len(z))[areas]
    return tails


def _samples(areas: int, size: int, draws: int) -> Iterator[np.ndarray]:
    """Rows of `size` distinct areas, in blocks, so that memory does not grow with the draws."""
    random = np.random.default_rng(SEED)
    # The first block is drawn row by row: the clusters at the usual threshold depend on this very sequence.
    yield np.array([random.choice(areas, size, replace=False) for _ in range(min(draws, _BLOCK_DRAWS))])
    for done in range(_BLOCK_DRAWS, draws, _BLOCK_DRAWS):
        yield _distinct(random, areas, size, min(_BLOCK_DRAWS, draws - done))


def _distinct(random: np.random.Generator, areas: int, size: int, rows: int) -> np.ndarray:
    """Draw with replacement, then draw again each cell that repeats one to its left."""
    if 2 * size > areas:  # repeats would be the rule
        return random.permuted(np.tile(np.arange(areas), (rows, 1)), axis=1)[:, :size]
    drawn, unsure = random.integers(areas, size=(rows, size)), np.arange(rows)
    while len(unsure):
        order = drawn[unsure].argsort(axis=1, kind="stable")
        row, place = np.nonzero(np.diff(np.take_along_axis(drawn[unsure], order, axis=1)) == 0)
        drawn[unsure[row], order[row, place + 1]] = random.integers(areas, size=len(row))
        unsure = unsure[np.unique(row)]
    return drawn
