"""Do neighbours err together? Global and local Moran's I, through esda."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

if TYPE_CHECKING:
    from libpysal.weights import W

SEED = 12345
SIGNIFICANCE = 0.05
PERMUTATIONS, FDR_PERMUTATIONS = 999, 9999
MIN_AREAS = 4
_BLOCK_CELLS = 100_000
CLUSTERS = ("high-high", "low-low", "high-low", "low-high", "not-significant", "no-neighbour")
_ESDA_QUADRANTS = np.array(["", "high-high", "low-high", "low-low", "high-low"])

_global_random_state = threading.Lock()


@contextmanager
def _seeded() -> Iterator[None]:
    """esda draws from NumPy's global state: seed it for one thread at a time, and put it back."""
    with _global_random_state, warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        state = np.random.get_state()  # noqa: NPY002
        np.random.seed(SEED)  # noqa: NPY002
        try:
            yield
        finally:
            np.random.set_state(state)  # noqa: NPY002


@dataclass(frozen=True, eq=False)
class Autocorrelation:
    """Global Moran's I and its p. The local statistics cost much more, and wait until they are read."""

    i: float
    p: float
    values: pd.Series
    weights: "W"
    fdr: bool

    @cached_property
    def local(self) -> pd.DataFrame:
        """Each area's standardised value `z`, its neighbours' mean `lag`, `p` and `cluster`.

        As in GeoDa, p is one-sided, so about 10% of areas pass p <= 0.05 by chance. `fdr` applies Benjamini
        and Hochberg's filter.
        """
        from esda import Moran_Local
        from scipy.stats import false_discovery_control

        y, links = self.values.to_numpy("float64"), self.weights.sparse
        with _seeded():
            draws = FDR_PERMUTATIONS if self.fdr else PERMUTATIONS
            local = Moran_Local(
                y, self.weights, permutations=draws, seed=SEED, keep_simulations=False, n_jobs=1
            )
        connected = np.diff(links.indptr) > 0
        p = np.where(connected, local.p_sim, np.nan)
        judged = p.copy()
        if self.fdr:
            judged[connected] = false_discovery_control(p[connected])
        cluster = np.where(judged <= SIGNIFICANCE, _ESDA_QUADRANTS[local.q], "not-significant")
        z = (y - y.mean()) / y.std()
        table = {"z": z, "lag": links @ z, "p": p, "cluster": np.where(connected, cluster, "no-neighbour")}
        return pd.DataFrame(table, self.values.index)

    def counts(self) -> pd.Series:
        return self.local["cluster"].value_counts().reindex(CLUSTERS, fill_value=0)


def autocorrelation(values: pd.Series, weights: "W", *, fdr: bool = False) -> Autocorrelation | None:
    """Moran's I of values that are in the order of `weights`.

    None where it means nothing: too few areas, no neighbours, or values that are missing or all alike.
    """
    from esda import Moran

    y = values.to_numpy("float64")
    if len(y) < MIN_AREAS or not weights.sparse.nnz or not np.isfinite(y).all() or np.ptp(y) < 1e-9:
        return None
    with np.errstate(all="ignore"):
        overall = Moran(y, weights, permutations=0)
    return Autocorrelation(float(overall.I), _permutation_p(y - y.mean(), weights), values, weights, fdr)


def _permutation_p(z: np.ndarray, weights: "W") -> float:
    """A one-sided p as esda's, but several times faster, and with a tie counted against significance."""
    random, links = np.random.default_rng(SEED), weights.sparse
    block, products = max(1, _BLOCK_CELLS // len(z)), []
    for done in range(0, PERMUTATIONS, block):
        shuffled = random.permuted(np.tile(z, (min(block, PERMUTATIONS - done), 1)), axis=1).T
        products.append(np.einsum("ij,ij->j", shuffled, links @ shuffled))
    gaps = ((np.concatenate(products) - z @ (links @ z)) / (z @ z)).round(12)
    return float(min((gaps >= 0).sum(), (gaps <= 0).sum()) + 1) / (PERMUTATIONS + 1)
