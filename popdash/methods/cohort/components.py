"""The cohort-component projection, in five-year steps (Jardim, 3.1.1)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from popdash.methods.cohort.fertility import SEX_AT_BIRTH, period_births


@dataclass(frozen=True, eq=False)
class Rates:
    """One five-year period."""

    fertility: np.ndarray  # yearly births per woman, for 15-19 to 45-49
    survival: np.ndarray  # by sex, into each group: from birth, from the group below, into the open group
    migrants: np.ndarray  # net, in five years, by sex and group


def one_group_older(people: np.ndarray) -> np.ndarray:
    """Everyone moved up a group, with the last two pooled and nobody in the first."""
    older = np.zeros_like(people)
    older[..., 1:] = people[..., :-1]
    older[..., -1] += people[..., -1]
    return older


def step(people: np.ndarray, rates: Rates) -> np.ndarray:
    """Five years on. Half the migrants move at the start and half at the end. No group goes below zero."""
    half = rates.migrants / 2
    later = one_group_older(np.maximum(people + half, 0)) * rates.survival
    births = period_births(people, np.maximum(later + half, 0), rates.fertility)
    later[:, 0] = births * SEX_AT_BIRTH * rates.survival[:, 0]
    return np.maximum(later + half, 0)


def project(people: np.ndarray, year: int, periods: Sequence[Rates]) -> dict[int, np.ndarray]:
    """The people in `year` and at the end of each period."""
    tables = {year: people.astype("float64")}
    for rates in periods:
        tables[year + 5] = step(tables[year], rates)
        year += 5
    return tables
