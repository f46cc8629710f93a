"""Recorded births, followed as cohorts: how many children each area has, and of which single ages."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from popdash.methods.cohort.duchesne import INDEX_RANGE, PRIOR_PEOPLE, differential
from popdash.methods.cohort.graduation import five_year_groups, quotient, sprague
from popdash.methods.symptoms import FLOW_YEARS

# From this age on, too many have moved for the births of a place to tell its single ages apart.
FOLLOWED_TO = 20
# Births and cohort ratios err in different ways, and neither is known to err less: they weigh the same.
BIRTHS_WEIGHT = 0.5
# What is left of an area's gap between children and births one census later, where it cannot be measured.
USUAL_PERSISTENCE = 0.5
_PRIOR_COHORT = PRIOR_PEOPLE / 5


@dataclass(frozen=True, eq=False)
class Births:
    """Yearly births, in the order of `years`, on the last axis. Gaps are filled from the nearest years."""

    years: range
    counts: np.ndarray

    def cohorts(self, year: int, ages: int) -> np.ndarray:
        """The births of those who are 0, 1, 2... in the middle of a year. The nearest record stands in."""
        later = year - np.arange(ages) - self.years[0]
        return (self.counts.take(later, -1, mode="clip") + self.counts.take(later - 1, -1, mode="clip")) / 2

    def on_record(self, year: int, ages: int) -> np.ndarray:
        """Which of those cohorts were born wholly in the years on record."""
        later = year - np.arange(ages)
        return (later > self.years[0]) & (later <= self.years[-1])


def recorded(table: pd.DataFrame) -> Births | None:
    """From areas by years. An area with no record at all has no births."""
    if table.shape[1] < 2:
        return None
    years = range(int(table.columns.min()), int(table.columns.max()) + 1)
    filled = table.reindex(columns=years).astype("float64").T.interpolate(limit_direction="both").T
    return Births(years, filled.fillna(0).to_numpy())


def with_birth_years(people: np.ndarray, births: Births | None, year: int) -> np.ndarray:
    """Split the young five-year groups again, with the dips and peaks of their births. Each keeps its total.

    `people` is areas by sex by single age.
    """
    if births is None or not (known := births.on_record(year, FOLLOWED_TO)).any():
        return people
    # Sprague's multipliers read two groups further, and take the last age as the open group.
    reach = FOLLOWED_TO + 11
    born = births.cohorts(year, reach) + _PRIOR_COHORT / 5
    dips = np.clip(quotient(born, sprague(five_year_groups(born)), 1.0), *INDEX_RANGE)
    groups = five_year_groups(people[..., :reach])
    young = (sprague(groups) * dips[:, None])[..., :FOLLOWED_TO]
    young *= quotient(groups[..., : FOLLOWED_TO // 5], five_year_groups(young)).repeat(5, axis=-1)
    young = np.where(five_year_groups(known).repeat(5), young, people[..., :FOLLOWED_TO])
    return np.concatenate([young, people[..., FOLLOWED_TO:]], axis=-1)


def _children_per_birth(births: Births, table: np.ndarray, year: int) -> np.ndarray | None:
    """In logs, against the state's: high where births go unregistered, or are registered elsewhere."""
    if not (known := births.on_record(year, 5)).any():
        return None
    born, children = births.cohorts(year, 5)[:, known].sum(axis=1), table[..., 0].sum(axis=1)
    return np.log(differential(children, born)) * (children > 0)


def allow_for_unregistered(births: Births, tables: dict[int, np.ndarray]) -> Births:
    """Correct each area's births by the children per birth that its last age table found.

    Registers improve, so the correction fades as fast as it did between the last two tables.
    """
    *earlier, last = tables
    gap = _children_per_birth(births, tables[last], last)
    if gap is None:
        return births
    before = _children_per_birth(births, tables[earlier[-1]], earlier[-1]) if earlier else None
    kept, length = USUAL_PERSISTENCE, 10
    if before is not None and before @ before > 0:
        kept, length = float(np.clip(gap @ before / (before @ before), 0, 1)), last - earlier[-1]
    since = np.maximum(np.array(births.years) - (last - 2.5), 0)
    return Births(births.years, births.counts * np.exp(np.outer(gap, kept ** (since / length))))


def birth_factors(expected: np.ndarray, born: np.ndarray) -> np.ndarray:
    """What moves each area's share of a cohort towards its share of the births. Areas by cohort, latest first.

    The result has one more column in front, for those not yet born: it goes by the last years together.
    """
    expected = expected * quotient(born.sum(axis=0), expected.sum(axis=0))
    latest = [cohorts[:, :FLOW_YEARS].sum(axis=1) + PRIOR_PEOPLE for cohorts in (born, expected)]
    ratios = np.column_stack([latest[0] / latest[1], (born + _PRIOR_COHORT) / (expected + _PRIOR_COHORT)])
    return np.where(born.any(axis=1, keepdims=True), np.clip(ratios**BIRTHS_WEIGHT, *INDEX_RANGE), 1.0)
