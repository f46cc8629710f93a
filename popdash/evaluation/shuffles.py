"""Permutation tests of Moran's I, one-sided as in esda and GeoDa, with a tie counted against significance.

esda shuffles for one area at a time, which takes time in the square of their number.
"""

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from scipy.sparse import csr_array

SEED = 12345
_BLOCK_CELLS = 100_000
_TIE = 1e-9


def global_p(z: np.ndarray, links: "csr_array", draws: int) -> float:
    """`z` is the standardised values, and `links` their weights."""
    random, block, products = np.random.default_rng(SEED), max(1, _BLOCK_CELLS // len(z)), []
    for done in range(0, draws, block):
        shuffled = random.permuted(np.tile(z, (min(block, draws - done), 1)), axis=1).T
        products.append(np.einsum("ij,ij->j", shuffled, links @ shuffled))
    gaps = np.concatenate(products) - z @ (links @ z)
    return float(min((gaps >= -_TIE).sum(), (gaps <= _TIE).sum()) + 1) / (draws + 1)


def local_p(z: np.ndarray, links: "csr_array", draws: int) -> np.ndarray:
    """Each area's neighbours against as many others drawn at random. NaN for an area that has none.

    An area's neighbours must all weigh the same. Areas with k neighbours share their draws: the first k of
    k + 1 distinct areas, where the last stands in for an area that has drawn itself.
    """
    counts, lag = np.diff(links.indptr), links @ z
    random = np.random.default_rng(SEED)
    drawn = np.array([random.choice(len(z), counts.max() + 1, replace=False) for _ in range(draws)])
    sums, p = z[drawn].cumsum(axis=1), np.full(len(z), np.nan)
    for k in np.unique(counts[counts > 0]):
        areas, means = np.flatnonzero(counts == k), sums[:, k - 1] / k
        draw, place = np.nonzero(counts[drawn[:, :k]] == k)
        itself = drawn[draw, place]
        mended = (sums[draw, k] - z[itself]) / k
        tails = []
        for side in (1, -1):
            limit = side * lag + _TIE
            change = (side * mended <= limit[itself]).astype(int) - (side * means[draw] <= limit[itself])
            shared = np.searchsorted(np.sort(side * means), limit[areas], side="right")
            tails.append(shared + np.bincount(itself, change, len(z))[areas])
        p[areas] = (np.minimum(*tails) + 1) / (draws + 1)
    return p
