"""The range of any sum of an estimate's municipalities. Regions, lists and ages all take theirs from here."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from popdash.cache import kept
from popdash.study.sum_ranges import region_numbers, together

if TYPE_CHECKING:
    from popdash.estimation.result import Estimation


def sum_bounds(estimation: "Estimation", year: int, place: np.ndarray) -> pd.DataFrame:
    """Each sum's `lower` and `upper`, not rounded. `place` numbers each area's sum from 0; -1 leaves it out.

    A sum of one has that area's own range. There is none for a sum that cannot err, such as a whole state.
    """
    places, inside = place.max(initial=0) + 1, place >= 0
    people = np.bincount(place[inside], estimation.people[year].fillna(0).to_numpy()[inside], places)
    alone = inside & (np.bincount(place + 1)[place + 1] == 1)
    spread = _spreads(estimation, year, np.where(alone, -1, place), places)
    half = np.divide(spread, people, out=np.full(places, np.nan), where=spread > 0)
    bounds = people[:, None] * np.exp(np.outer(half, [-1, 1]))
    bounds[place[alone]] = estimation.ranges(year).bounds(estimation.plan.range_level).to_numpy()[alone]
    return pd.DataFrame(bounds, columns=["lower", "upper"])


def _spreads(estimation: "Estimation", year: int, place: np.ndarray, places: int) -> np.ndarray:
    """In people. States err apart, since each has its own total."""
    variance = np.zeros(places)
    if year not in estimation.cases or (place < 0).all():
        return variance
    own = _own_spreads(estimation, year)
    for state, rows in estimation.areas.groupby("state").indices.items():
        here = place[rows]
        if (here < 0).all() or (here == here[0]).all():
            continue
        model = together(estimation.cases[year], estimation.method.name, str(state))
        if model is None or np.isnan(own[rows]).any():
            variance[here[here >= 0]] = np.nan
        else:
            regions = region_numbers(estimation.dataset, estimation.areas.index[rows])
            variance += model.variances(own[rows], regions, here, places)
    return np.sqrt(variance)


@kept(128)
def _own_spreads(estimation: "Estimation", year: int) -> np.ndarray:
    """Half of each area's range, in people. A pin has none; another area without one gets its state's widest."""
    bounds = estimation.ranges(year).bounds(estimation.plan.range_level).astype("float64")
    half = np.log(bounds["upper"] / bounds["lower"].where(bounds["lower"] > 0)) / 2
    half = half.fillna(half.groupby(estimation.areas["state"]).transform("max"))
    people = estimation.people[year].fillna(0).abs()
    return (half.where(estimation.pinned[year].isna(), 0) * people).to_numpy("float64")
