"""Duchesne's cohort ratios: areas projected by how their cohorts differed from the state's (Jardim, 4.2)."""

from typing import TYPE_CHECKING

import numpy as np

from popdash.methods.cohort.components import one_group_older
from popdash.methods.cohort.fertility import period_births
from popdash.methods.cohort.graduation import quotient, sprague

if TYPE_CHECKING:
    from popdash.methods.cohort.state import Leg

# An index is measured as if the cohort had this many more people, who behaved like the state's. Chance alone
# moves a cohort of 100 by about a tenth, which is as much as places really differ.
PRIOR_PEOPLE = 100.0
INDEX_RANGE = (0.5, 2.0)


def differential(observed: np.ndarray, exposed: np.ndarray, prior: float = PRIOR_PEOPLE) -> np.ndarray:
    """Each area's observed / exposed over the state's, drawn towards 1 where the numbers are small."""
    expected = exposed * quotient(observed.sum(axis=0), exposed.sum(axis=0))
    return quotient(observed + prior, expected + prior, otherwise=1.0)


def growth_index(first: np.ndarray, last: np.ndarray, length: int, prior: float = PRIOR_PEOPLE) -> np.ndarray:
    """K, the five-year differential growth into each group, from two tables `length` years apart.

    Each cohort is followed over the real interval, the oldest pooled. A five-year step takes the geometric
    mean of the cohorts that passed through it, so that with tables five years apart it is the paper's index.
    The index at birth is the square root of the first step's.
    """
    open_age = 5 * (first.shape[-1] - 1)
    starts = np.arange(0, open_age - length + 1, 5)
    before = np.add.reduceat(first, starts // 5, axis=-1)
    after = np.add.reduceat(sprague(last), starts + length, axis=-1)
    growth = np.log(np.maximum(differential(after, before, prior), 1e-9)) * 5 / length
    growth[(first.sum(axis=(1, 2)) == 0) | (last.sum(axis=(1, 2)) == 0)] = 0  # an area with no past to go by
    steps, ends = np.arange(0, open_age, 5), np.append(starts[:-1] + length, open_age)
    overlap = np.maximum(np.minimum(ends[:, None], steps + 5) - np.maximum(starts[:, None], steps), 0)
    index = np.clip(np.exp(growth @ (overlap / overlap.sum(axis=0))), *INDEX_RANGE)
    return np.concatenate([np.sqrt(index[..., :1]), index], axis=-1)


def fertility_index(people: np.ndarray, prior: float = PRIOR_PEOPLE) -> np.ndarray:
    """IDF: children under 5 per woman aged 15 to 39, over the state's."""
    return differential(people[:, :, 0].sum(axis=1), people[:, 0, 3:8].sum(axis=1), prior)


def to_state(people: np.ndarray, state: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Scale the areas to the state in every cell. One that no area has is shared out by `weights`."""
    people = np.where(people.sum(axis=0) > 0, people, weights.reshape(-1, *[1] * state.ndim))
    return people * quotient(state, people.sum(axis=0))


def project_areas(people: np.ndarray, growth: np.ndarray, leg: "Leg") -> dict[int, np.ndarray]:
    """The areas at each of the state's steps.

    The state's cohort ratio and survival from birth are the same for all areas, so scaling to the state
    applies them.
    """
    fertility, tables = fertility_index(people), {min(leg.tables): people}
    for year, rates in zip(leg.tables, leg.periods, strict=False):
        state, sizes = leg.tables[year + 5], people.sum(axis=(1, 2))
        later = to_state(one_group_older(people) * growth, state, sizes)
        births = fertility * period_births(people, later, rates.fertility)
        later[..., 0] = to_state(births[:, None] * growth[..., 0], state[:, 0], sizes)
        tables[year + 5] = people = later
    return tables
