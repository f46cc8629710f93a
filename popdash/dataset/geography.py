"""What borders tell about a set of areas: land, centres and neighbours."""

import warnings
from typing import TYPE_CHECKING, Literal

import numpy as np
import pandas as pd

from popdash.cache import digest, on_disk
from popdash.dataset.areas import Areas
from popdash.dataset.boundaries import Boundaries

if TYPE_CHECKING:
    import geopandas as gpd
    from scipy.sparse import csr_array

# IBGE's Albers projection for Brazil, which keeps areas true.
EQUAL_AREA = "+proj=aea +lat_0=-12 +lon_0=-54 +lat_1=-2 +lat_2=-22 +ellps=GRS80 +units=km"
# libpysal makes an object of every vertex: all Brazil at once would take hundreds of megabytes.
_BATCH = 900
# An area reaches across a gap by a hundredth of its side, and by 25 m at most (in degrees).
_REACH_OF_SIDE, _LONGEST_REACH = 0.01, 25 / 111_000
_MORE_THAN_A_CORNER, _SURELY_A_BORDER = 3, 10
_MEET_AT_POINTS = "F***0****"  # in the DE-9IM notation


def places(boundaries: Boundaries, areas: Areas, codes: pd.Index) -> pd.DataFrame:
    """Each area's `land` in km² and its centre, `x` and `y` in km. NaN for one without borders."""
    members = areas.members_of(codes)

    def measure() -> pd.DataFrame:
        shapes = boundaries.frame(members.index).set_index("code").to_crs(EQUAL_AREA).geometry
        return pd.DataFrame({"land": shapes.area, "x": shapes.centroid.x, "y": shapes.centroid.y})

    parts = on_disk("places-1", digest(boundaries.digest, ",".join(members.index)), measure)
    land = parts["land"].groupby(members).sum()
    centres = (
        parts[["x", "y"]].mul(parts["land"], axis="index").groupby(members).sum().div(land, axis="index")
    )
    return centres.assign(land=land).reindex(codes)


def contiguity(
    boundaries: Boundaries, areas: Areas, codes: pd.Index, rule: Literal["queen", "rook"] = "queen"
) -> "csr_array":
    """Who borders whom, as a 0/1 matrix in the order of `codes`, from the unsimplified borders."""
    from scipy.sparse import coo_array

    members = areas.members_of(codes)
    key = digest(boundaries.digest, rule, ",".join(members.index))
    pairs = on_disk("contiguity-2", key, lambda: _touching(boundaries, members.index, rule))
    one, other = (codes.get_indexer(members.reindex(pairs[side])) for side in ("one", "other"))
    apart = one != other
    links = coo_array((np.ones(apart.sum()), (one[apart], other[apart])), (len(codes),) * 2).tocsr()
    return (links > 0).astype("float64")


def _touching(boundaries: Boundaries, codes: pd.Index, rule: str) -> pd.DataFrame:
    from libpysal import weights

    frame = boundaries.frame(codes)
    if len(frame) < 2:
        return pd.DataFrame({"one": [], "other": []}, dtype="str")
    builder, pairs = weights.Queen if rule == "queen" else weights.Rook, []
    for start in range(0, len(frame), _BATCH):
        batch = np.arange(start, min(start + _BATCH, len(frame)))
        near = np.union1d(batch, frame.sindex.query(frame.geometry.iloc[batch])[1])
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            graph = builder.from_dataframe(frame.iloc[near], use_index=False, silence_warnings=True)
        links = near[np.array(graph.sparse.nonzero())]
        pairs.append(links[:, np.isin(links[0], batch)])
    exact = np.hstack(pairs)
    one, other = frame["code"].to_numpy()[np.hstack([exact, _across_gaps(frame, exact, rule)])]
    return pd.DataFrame({"one": one, "other": other}, dtype="str")


def _across_gaps(frame: "gpd.GeoDataFrame", exact: np.ndarray, rule: str) -> np.ndarray:
    """The neighbours that share no vertex, since their borders were drawn a little apart or overlapping.

    Only an area that runs beside such a neighbour is given any, so a mesh that fits stays as it is.
    """
    import shapely
    from libpysal import weights

    shapes = frame.geometry.to_numpy()
    reach = np.minimum(np.sqrt(shapely.area(shapes)) * _REACH_OF_SIDE, _LONGEST_REACH)

    def unlinked(pairs: np.ndarray) -> np.ndarray:
        linked = np.isin(pairs[0] * len(shapes) + pairs[1], exact[0] * len(shapes) + exact[1])
        return pairs[:, (pairs[0] < pairs[1]) & ~linked]

    def beside(pairs: np.ndarray) -> np.ndarray:
        """How far two areas run side by side, in widths of the gap that they may have."""
        gap, (one, other) = reach[pairs].sum(axis=0), shapes[pairs]
        near = shapely.intersection(shapely.boundary(one), shapely.buffer(other, gap, quad_segs=2))
        return shapely.length(near) / gap

    close = unlinked(frame.sindex.query(shapes, predicate="dwithin", distance=2 * reach))
    astray = close[:, beside(close) > _SURELY_A_BORDER]
    loose = np.unique(astray[:, ~shapely.relate_pattern(*shapes[astray], _MEET_AT_POINTS)])
    if not len(loose):
        return exact[:, :0]
    around = np.unique(close[:, np.isin(close, loose).any(axis=0)])
    widened = frame.iloc[around].set_geometry(shapely.buffer(shapes[around], reach[around]), crs=frame.crs)
    graph = weights.fuzzy_contiguity(widened.reset_index(drop=True), silence_warnings=True)
    links = unlinked(around[np.array(graph.sparse.nonzero())])
    links = links[:, np.isin(links, loose).any(axis=0)]
    if rule == "rook":
        links = links[:, beside(links) > _MORE_THAN_A_CORNER]
    return np.hstack([links, links[::-1]])
