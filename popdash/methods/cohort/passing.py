"""Residents who are replaced by others of their age, and do not grow old in place: inmates and students."""

import numpy as np
import pandas as pd

from popdash.cache import kept
from popdash.dataset import Dataset, own_areas
from popdash.methods.cohort.duchesne import INDEX_RANGE, differential
from popdash.methods.cohort.labels import SEXES
from popdash.methods.cohort.tables import summed
from popdash.methods.institutions import INSTITUTIONS, in_institutions_by_age

# The groups 15-19 to 25-29, and those on either side of them.
_STUDENTS, _SIDES = np.arange(3, 6), (2, 6)


def inmates(known: Dataset, codes: pd.Index, year: int, groups: int) -> np.ndarray:
    """The people in institutions, as areas by sex by group."""
    rows = own_areas(known).table.index.get_indexer(codes)
    return _inmates(known, min(year, _last_change(known)), groups)[rows]


@kept()
def _last_change(known: Dataset) -> int:
    given = known.symptoms[INSTITUTIONS]["year"].unique().tolist() if INSTITUTIONS in known.symptoms else []
    return max([*known.enumerations(), *given])


@kept(32)
def _inmates(known: Dataset, year: int, groups: int) -> np.ndarray:
    table = in_institutions_by_age(known, own_areas(known), year)
    people = np.zeros((len(table), 2, groups))
    for (sex, age), column in zip(table.columns, table.to_numpy().T, strict=True):
        people[:, SEXES.index(sex), min(age // 5, groups - 1)] += column
    return people


def student_factors(tables: list[np.ndarray], area: np.ndarray) -> np.ndarray:
    """Areas by group: how far ages 15 to 29 stand above or below the ages on either side, in every table.

    A university town has a bulge there, and the towns that send it students have a dent. What one table shows
    and another does not is a cohort's own, and grows older with it.
    """
    bulges = []
    for table in tables:
        people = summed(table, area, area.max() + 1).sum(axis=1)
        profile = np.log(differential(people, people.sum(axis=1, keepdims=True) * np.ones_like(people)))
        younger, older = (profile[:, [side]] for side in _SIDES)
        line = younger + (older - younger) * (_STUDENTS - _SIDES[0]) / (_SIDES[1] - _SIDES[0])
        bulges.append(profile[:, _STUDENTS] - line)
    lasting = np.maximum(np.min(bulges, axis=0), 0) + np.minimum(np.max(bulges, axis=0), 0)
    factors = np.ones((len(area), tables[0].shape[-1]))
    factors[:, _STUDENTS] = np.clip(np.exp(lasting), *INDEX_RANGE)[area]
    return factors
