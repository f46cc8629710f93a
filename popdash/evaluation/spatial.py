"""Do neighbours err together? Global and local Moran's I, through esda."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

if TYPE_CHECKING:
    from libpysal.weights import W

SEED = 12345
SIGNIFICANCE = 0.05
PERMUTATIONS, FDR_PERMUTATIONS = 999, 9999
MIN_AREAS = 4
CLUSTERS = ("high-high", "low-low", "high-low", "low-high", "not-significant", "no-neighbour")
_ESDA_QUADRANTS = np.array(["", "high-high", "low-high", "low-low", "high-low"])

_global_random_state = threading.Lock()


@dataclass(frozen=True, eq=False)
class Autocorrelation:
    """`local` has each area's standardised value `z`, its neighbours' mean `lag`, `p` and `cluster`."""

    i: float
    p: float
    local: pd.DataFrame

    def counts(self) -> pd.Series:
        return self.local["cluster"].value_counts().reindex(CLUSTERS, fill_value=0)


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


def autocorrelation(values: pd.Series, weights: "W", *, fdr: bool = False) -> Autocorrelation | None:
    """Moran's I and the local clusters of finite values, in the order of `weights`.

    None where it means nothing: too few areas, no neighbours, or values that are all alike. As in GeoDa, p is
    one-sided, so about 10% of areas pass p <= 0.05 by chance; `fdr` applies Benjamini and Hochberg's filter.
    """
    from esda import Moran, Moran_Local
    from scipy.stats import false_discovery_control

    y = values.to_numpy("float64")
    connected = np.diff(weights.sparse.indptr) > 0
    if len(y) < MIN_AREAS or not connected.any() or not np.isfinite(y).all() or np.ptp(y) < 1e-9:
        return None
    with _seeded():
        overall = Moran(y, weights, permutations=PERMUTATIONS)
        draws = FDR_PERMUTATIONS if fdr else PERMUTATIONS
        local = Moran_Local(y, weights, permutations=draws, seed=SEED, keep_simulations=False, n_jobs=1)
    p = np.where(connected, local.p_sim, np.nan)
    judged = p.copy()
    if fdr:
        judged[connected] = false_discovery_control(p[connected])
    cluster = np.where(judged <= SIGNIFICANCE, _ESDA_QUADRANTS[local.q], "not-significant")
    z = (y - y.mean()) / y.std()
    table = {
        "z": z,
        "lag": weights.sparse @ z,
        "p": p,
        "cluster": np.where(connected, cluster, "no-neighbour"),
    }
    return Autocorrelation(float(overall.I), float(overall.p_sim), pd.DataFrame(table, values.index))
