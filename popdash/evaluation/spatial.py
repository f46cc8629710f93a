"""Do neighbours err together? Global and local Moran's I, through esda."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from popdash.cache import Shared, cached_property
from popdash.evaluation.shuffles import global_p, local_p

if TYPE_CHECKING:
    from libpysal.weights import W

SIGNIFICANCE = 0.05
SIGNIFICANCES = (SIGNIFICANCE, 0.01, 0.001)
MIN_AREAS = 4
CLUSTERS = ("high-high", "low-low", "high-low", "low-high", "not-significant", "no-neighbour")
_ESDA_QUADRANTS = np.array(["", "high-high", "low-high", "low-low", "high-low"])


def permutations(significance: float = SIGNIFICANCE, *, fdr: bool = False) -> int:
    """Enough for the least p to be a fiftieth of the threshold; a five-hundredth with the stricter filter."""
    return round((500 if fdr else 50) / significance) - 1


@dataclass(frozen=True, eq=False)
class Autocorrelation(Shared):
    """Global Moran's I and its p. The local statistics wait until they are read."""

    i: float
    p: float
    values: pd.Series
    weights: "W"
    fdr: bool
    significance: float = SIGNIFICANCE

    @cached_property
    def local(self) -> pd.DataFrame:
        """Each area's standardised value `z`, its neighbours' mean `lag`, `p` and `cluster`.

        As in GeoDa, p is one-sided, so about 10% of areas pass p <= 0.05 by chance. `fdr` applies Benjamini
        and Hochberg's filter.
        """
        from esda import Moran_Local
        from scipy.stats import false_discovery_control

        y, links = self.values.to_numpy("float64"), self.weights.sparse
        with np.errstate(all="ignore"):
            quadrants = _ESDA_QUADRANTS[Moran_Local(y, self.weights, permutations=0).q]
        z = (y - y.mean()) / y.std()
        p = local_p(z, links, permutations(self.significance, fdr=self.fdr))
        connected = np.isfinite(p)
        judged = p.copy()
        if self.fdr:
            judged[connected] = false_discovery_control(p[connected])
        cluster = np.where(judged <= self.significance, quadrants, "not-significant")
        table = {"z": z, "lag": links @ z, "p": p, "cluster": np.where(connected, cluster, "no-neighbour")}
        return pd.DataFrame(table, self.values.index)

    def counts(self) -> pd.Series:
        return self.local["cluster"].value_counts().reindex(CLUSTERS, fill_value=0)


def autocorrelation(
    values: pd.Series, weights: "W", *, fdr: bool = False, significance: float = SIGNIFICANCE
) -> Autocorrelation | None:
    """Moran's I of values that are in the order of `weights`. `fdr` and `significance` are for the clusters.

    None where it means nothing: too few areas, no neighbours, or values that are missing or all alike.
    """
    from esda import Moran

    y = values.to_numpy("float64")
    if len(y) < MIN_AREAS or not weights.sparse.nnz or not np.isfinite(y).all() or np.ptp(y) < 1e-9:
        return None
    with np.errstate(all="ignore"):
        overall = Moran(y, weights, permutations=0)
    p = global_p((y - y.mean()) / y.std(), weights.sparse, permutations())
    return Autocorrelation(float(overall.I), p, values, weights, fdr, significance)
