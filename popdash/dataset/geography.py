"""What borders tell about a set of areas: land, centres and neighbours."""

import warnings
from typing import TYPE_CHECKING, Literal

import numpy as np
import pandas as pd

from popdash.cache import digest, on_disk
from popdash.dataset.areas import Areas
from popdash.dataset.boundaries import Boundaries

if TYPE_CHECKING:
    from scipy.sparse import csr_array

# IBGE's Albers projection for Brazil, which keeps areas true.
EQUAL_AREA = "+proj=aea +lat_0=-12 +lon_0=-54 +lat_1=-2 +lat_2=-22 +ellps=GRS80 +units=km"
# libpysal makes an object of every vertex: all Brazil at once would take hundreds of megabytes.
_BATCH = 900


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
    pairs = on_disk("contiguity-1", key, lambda: _touching(boundaries, members.index, rule))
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
    one, other = frame["code"].to_numpy()[np.hstack(pairs)]
    return pd.DataFrame({"one": one, "other": other}, dtype="str")
