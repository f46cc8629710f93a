"""The map: an island in the Atlantic, cut into states, regions and municipalities."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from popdash.dataset import Boundaries
from popdash.sources.simulator.names import place_names, state_labels

CENTRE = (-20.0, -15.0)  # longitude, latitude
INSTALLED = {1991: 1997, 2000: 2005, 2010: 2013}  # a new municipality's last census, and its first year
AREAS_PER_SPLIT = 20
_DIVISIONS = (("mesoregion", 20, "microregion", 6), ("intermediate", 28, "immediate", 8))  # areas in each


@dataclass(frozen=True)
class Land:
    """Today's municipalities, state after state. Each array has one row for each."""

    areas: pd.DataFrame
    boundaries: Boundaries
    labels: list[str]
    state: np.ndarray  # position in `labels`
    capitals: np.ndarray  # each state's row
    nearest: np.ndarray  # the rows of the area itself and of the six around it
    parent: np.ndarray  # the row it was split from, else its own
    installed: np.ndarray  # its first year, or 0

    def __len__(self) -> int:
        return len(self.state)

    def owner(self, year: int) -> np.ndarray:
        """The municipality that held each of today's in that year."""
        return np.where(self.installed > year, self.parent, np.arange(len(self)))

    def by_state(self, values: np.ndarray) -> np.ndarray:
        return np.add.reduceat(values, np.flatnonzero(np.diff(self.state, prepend=-1)))

    def field(self, rng: np.random.Generator) -> np.ndarray:
        """Noise of about unit variance in which neighbours are alike."""
        regional = rng.standard_normal(len(self))
        for _ in range(2):
            regional = regional[self.nearest].mean(axis=1)
        return 2.8 * regional + 0.55 * rng.standard_normal(len(self))


def draw_land(rng: np.random.Generator, sizes: np.ndarray) -> Land:
    from scipy.spatial import KDTree

    count = int(sizes.sum())
    seats, sea = _seats(rng, count)
    seats = seats[np.concatenate(_divide(seats, np.arange(count), sizes))]
    state, labels = np.repeat(np.arange(len(sizes)), sizes), state_labels(len(sizes))
    capitals = np.cumsum(sizes) - sizes + rng.integers(sizes)
    areas = pd.DataFrame(
        {
            "code": (9_000_001 + np.arange(count)).astype("str"),
            "name": place_names(rng, count),
            "state": np.array(labels)[state],
            "capital": np.isin(np.arange(count), capitals),
        }
    )
    for coarse, coarse_size, fine, fine_size in _DIVISIONS:
        large = _regions(seats, np.split(np.arange(count), np.cumsum(sizes)[:-1]), coarse_size)
        areas = areas.assign(**_region_columns(areas, fine, _regions(seats, large, fine_size), 90_001))
        areas = areas.assign(**_region_columns(areas, coarse, large, 9_001))
    nearest = KDTree(seats).query(seats, k=list(range(1, min(count, 7) + 1)))[1]
    borders = Boundaries(pd.Series(_cells(seats, sea), index=pd.Index(areas["code"])))
    return Land(areas, borders, labels, state, capitals, nearest, *_splits(rng, areas, nearest))


def _seats(rng: np.random.Generator, count: int) -> tuple[np.ndarray, np.ndarray]:
    """The points of a shaken honeycomb that lie inside a wavy coast, and those outside it."""
    reach = int(0.8 * np.sqrt(count)) + 4
    column, row = (grid.ravel() for grid in np.mgrid[-reach : reach + 1, -reach : reach + 1])
    points = np.column_stack([column + row % 2 / 2, row * np.sqrt(0.75)])
    points += rng.uniform(-0.33, 0.33, points.shape)
    angle, (one, other) = np.arctan2(points[:, 1], points[:, 0]), rng.uniform(0, 2 * np.pi, 2)
    coast = 1 + 0.1 * np.sin(2 * angle + one) + 0.07 * np.sin(5 * angle + other)
    points = points[np.argsort(np.hypot(*points.T) / coast)] * min(0.22, 25 / reach) + CENTRE
    return points[:count], points[count:]


def _cells(seats: np.ndarray, sea: np.ndarray) -> np.ndarray:
    """Voronoi cells as WKB. The points at sea close the coastal cells, so none needs clipping."""
    import shapely

    diagram = shapely.voronoi_polygons(shapely.multipoints(np.vstack([seats, sea])), ordered=True)
    return shapely.to_wkb(shapely.get_parts(diagram)[: len(seats)])


def _divide(seats: np.ndarray, rows: np.ndarray, sizes: np.ndarray) -> list[np.ndarray]:
    """Compact groups of these sizes, by cutting across the longer side again and again."""
    if len(sizes) == 1:
        return [rows]
    rows = rows[np.argsort(seats[rows, np.ptp(seats[rows], axis=0).argmax()])]
    half = len(sizes) // 2
    cut = sizes[:half].sum()
    return _divide(seats, rows[:cut], sizes[:half]) + _divide(seats, rows[cut:], sizes[half:])


def _regions(seats: np.ndarray, groups: list[np.ndarray], size: int) -> list[np.ndarray]:
    regions = []
    for rows in groups:
        parts = max(1, round(len(rows) / size))
        regions += _divide(seats, rows, (len(rows) + np.arange(parts)) // parts)
    return regions


def _region_columns(areas: pd.DataFrame, level: str, regions: list[np.ndarray], first_code: int) -> dict:
    region = np.empty(len(areas), dtype="int64")
    region[np.concatenate(regions)] = np.repeat(np.arange(len(regions)), [len(rows) for rows in regions])
    names = areas["name"].to_numpy()[[rows[0] for rows in regions]]
    return {f"{level}_code": (first_code + region).astype("str"), level: names[region]}


def _splits(rng: np.random.Generator, areas: pd.DataFrame, nearest: np.ndarray) -> tuple[np.ndarray, ...]:
    """A few areas were once part of the area next door, in the same regions."""
    rows, beside = np.arange(len(areas)), nearest[:, min(1, len(areas) - 1)]
    regions = areas[["microregion_code", "immediate_code"]].to_numpy()
    # Of two areas that are each other's nearest, only the later can be the child: no chains arise.
    able = (nearest[beside, -1 if len(areas) == 1 else 1] == rows) & (beside < rows)
    able &= (regions == regions[beside]).all(axis=1) & ~areas["capital"].to_numpy()
    children = rng.permutation(rows[able])[: len(areas) // AREAS_PER_SPLIT]
    parent, installed = rows.copy(), np.zeros(len(areas), dtype="int64")
    parent[children] = beside[children]
    installed[children] = np.resize(list(INSTALLED.values()), len(children))
    return parent, installed
