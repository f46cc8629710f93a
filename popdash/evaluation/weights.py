"""Who counts as a neighbour."""

from typing import TYPE_CHECKING, Literal

import numpy as np
import pandas as pd

from popdash.dataset import Areas, Boundaries
from popdash.dataset.geography import contiguity, places
from popdash.i18n import msg

if TYPE_CHECKING:
    from libpysal.weights import W

WEIGHTS = {
    "queen": msg("Sharing a border or a corner (queen)"),
    "rook": msg("Sharing a border (rook)"),
    "knn": msg("The nearest few"),
    "distance": msg("Within the smallest distance that leaves nobody alone"),
}
DEFAULT_NEIGHBOURS, MAX_NEIGHBOURS = 6, 20
# A band is stretched when it is this many times what 95% of the areas need, and links this share of all pairs.
_FAR, _CROWDED = 3.0, 1 / 3


def spatial_weights(
    boundaries: Boundaries, areas: Areas, codes: pd.Index, kind: str = "queen", k: int = DEFAULT_NEIGHBOURS
) -> "W":
    """Row-standardised weights in the order of `codes`. An area without borders has no neighbour."""
    from libpysal import weights
    from scipy.sparse import coo_array

    if kind in ("queen", "rook"):
        rule: Literal["queen", "rook"] = "queen" if kind == "queen" else "rook"
        links = contiguity(boundaries, areas, codes, rule)
    else:
        centres = places(boundaries, areas, codes)[["x", "y"]].to_numpy()
        placed = np.flatnonzero(np.isfinite(centres).all(axis=1))
        one, other = _near(centres[placed], kind, k)
        links = coo_array((np.ones(len(one)), (placed[one], placed[other])), (len(codes),) * 2).tocsr()
    rows = np.split(links.indices, links.indptr[1:-1])
    graph = weights.W({area: row.tolist() for area, row in enumerate(rows)}, silence_warnings=True)
    graph.transform = "r"
    return graph


def far_areas(boundaries: Boundaries, areas: Areas, codes: pd.Index) -> pd.Index:
    """The few that stretch the distance band until it tells no place from another, as a far island does."""
    from scipy.spatial import KDTree

    centres = places(boundaries, areas, codes)[["x", "y"]].dropna()
    if len(centres) < 3:
        return codes[:0]
    tree, count = KDTree(centres), len(centres)
    nearest = tree.query(centres, k=2)[0][:, 1]
    linked = (tree.count_neighbors(tree, nearest.max()) - count) / (count * (count - 1))
    far = nearest > _FAR * np.quantile(nearest, 0.95, method="lower")
    return centres.index[far & (linked > _CROWDED)]


def _near(centres: np.ndarray, kind: str, k: int) -> tuple[np.ndarray, np.ndarray]:
    from libpysal import weights

    if len(centres) < 2:
        return np.array([], int), np.array([], int)
    if kind == "knn":
        graph = weights.KNN(centres, k=min(k, len(centres) - 1), silence_warnings=True)
    else:
        # The margin keeps the pair that sets the threshold from being lost to rounding.
        threshold = weights.min_threshold_distance(centres) * (1 + 1e-9)
        graph = weights.DistanceBand(centres, threshold, silence_warnings=True)
    links = graph.sparse.tocoo()
    return links.row, links.col
