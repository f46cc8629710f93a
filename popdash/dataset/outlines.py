"""Borders made light enough to send to a browser, and circles in their place for a cartogram."""

from typing import Any

import numpy as np
import pandas as pd

from popdash.cache import digest, on_disk
from popdash.dataset.areas import Areas
from popdash.dataset.boundaries import Boundaries

GRID = 20_000  # whole-number units along the map's longer side
TOLERANCE = 1 / 900  # of the longer side: under a pixel until the map is zoomed


def outline_key(boundaries: Boundaries, areas: Areas, codes: pd.Index) -> str:
    members = areas.members_of(codes)
    return digest(boundaries.digest, ",".join(members.index), ",".join(members))


def outlines(boundaries: Boundaries, areas: Areas, codes: pd.Index) -> dict[str, Any]:
    """`size`, and for each area that has borders: `codes`, `centres`, and `shapes`.

    A shape is a list of rings; a ring is x, y and then steps dx, dy, on a grid with y pointing down.
    """
    key = outline_key(boundaries, areas, codes)
    return on_disk("outlines-1", key, lambda: _outlines(boundaries, areas.members_of(codes)))


def _outlines(boundaries: Boundaries, members: pd.Series) -> dict[str, Any]:
    import shapely

    wkb = boundaries.wkb.reindex(members.index).dropna()
    if wkb.empty:
        return {"size": [GRID, GRID], "codes": [], "centres": [], "shapes": []}
    parts = pd.Series(shapely.from_wkb(wkb.to_numpy()), wkb.index)
    joined = {
        code: group.iloc[0] if len(group) == 1 else shapely.union_all(shapely.make_valid(group.to_numpy()))
        for code, group in parts.groupby(members)
    }
    shapes = np.array([_polygons(shape) for shape in joined.values()])
    # Far ocean islands (Trindade belongs to Vitória) would shrink the map: frame each area's largest part.
    mainland = [max(shape.geoms, key=lambda part: part.area, default=shape) for shape in shapes]
    west, south, east, north = shapely.total_bounds(mainland)
    squeeze = np.cos(np.radians((south + north) / 2))
    scale = GRID / max((east - west) * squeeze, north - south)

    def project(points: np.ndarray) -> np.ndarray:
        return (points - [west, north]) * [squeeze * scale, -scale]

    simple = shapely.coverage_simplify(shapely.transform(shapes, project), GRID * TOLERANCE)
    centres = project(shapely.get_coordinates(shapely.point_on_surface(mainland)))
    return {
        "size": [round((east - west) * squeeze * scale), round((north - south) * scale)],
        "codes": list(joined),
        "centres": centres.round().astype(int).tolist(),
        "shapes": [[_steps(ring.coords) for ring in shapely.get_rings(shapely.get_parts(s))] for s in simple],
    }


def _polygons(shape: Any) -> Any:
    import shapely

    parts = shapely.get_parts(shapely.get_parts(shape))
    return shapely.MultiPolygon([part for part in parts if part.geom_type == "Polygon"])


def _steps(points: Any) -> list[int]:
    return np.diff(np.asarray(points)[:-1].round().astype(int), axis=0, prepend=[[0, 0]]).ravel().tolist()


def cartogram(outline: dict[str, Any], people: pd.Series, rounds: int = 120) -> pd.DataFrame:
    """Dorling's circles: `x`, `y` and `r` on the outline's grid, with areas in proportion to people."""
    from scipy.spatial import KDTree

    home = pd.DataFrame(outline["centres"], outline["codes"], ["x", "y"], dtype="float64")
    home = home[home.index.isin(people.index)]
    if home.empty:
        return home.assign(r=0.0)
    covered = 0.2 * np.prod(outline["size"])
    radius = np.sqrt(people[home.index].to_numpy() / people[home.index].sum() * covered / np.pi)
    centre = home.to_numpy(copy=True)
    for turn in range(rounds):
        if turn % 8 == 0:
            # Two circles touch only within twice the larger radius; the margin covers the next few moves.
            near = KDTree(centre).query_ball_point(centre, 2 * radius + 2 * np.median(radius))
            one, other = np.repeat(np.arange(len(near)), [len(n) for n in near]), np.concatenate(near)
            once = (radius[one] > radius[other]) | ((radius[one] == radius[other]) & (one < other))
            one, other = one[once], other[once]
        apart = centre[one] - centre[other] + 1e-6
        distance = np.hypot(*apart.T)
        push = apart * (np.maximum(radius[one] + radius[other] - distance, 0) / distance)[:, None] * 0.7
        yielded = (radius[other] ** 2 / (radius[one] ** 2 + radius[other] ** 2))[:, None]
        np.add.at(centre, one, push * yielded)
        np.add.at(centre, other, push * (yielded - 1))
    return pd.DataFrame(centre, home.index, ["x", "y"]).assign(r=radius)
