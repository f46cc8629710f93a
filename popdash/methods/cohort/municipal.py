"""Today's municipalities by age and sex in any year, from whichever age tables there are."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from popdash.cache import kept
from popdash.dataset import Dataset, study_areas
from popdash.errors import CannotRun
from popdash.i18n import Message, msg
from popdash.methods.cohort import migrants, passing
from popdash.methods.cohort.assumptions import Assumptions
from popdash.methods.cohort.births import (
    Births,
    allow_for_unregistered,
    birth_factors,
    recorded,
    with_birth_years,
)
from popdash.methods.cohort.duchesne import INDEX_RANGE, growth_index, project_areas
from popdash.methods.cohort.estimators import LAST_YEAR, LONGEST_BASE
from popdash.methods.cohort.graduation import (
    along_cohorts,
    five_year_groups,
    in_year,
    quotient,
    rake,
    sprague,
)
from popdash.methods.cohort.history import history, registered
from popdash.methods.cohort.state import StateProjection, project_state
from popdash.methods.cohort.tables import AgeTables, age_tables, summed, table_years, yearly

# Institutions are never taken to hold more than this part of an area, or of an age group.
MOST_INMATES = 0.95


@dataclass(frozen=True, eq=False, repr=False)
class Households:
    """The areas' people outside institutions, by cohort ratios and births. No edited assumption changes them."""

    # Areas by sex by group, at the state's past tables and future steps, without the students' bulge.
    tables: dict[int, np.ndarray]
    students: np.ndarray  # that bulge, as a factor: areas by single age
    counted_in: int  # the year of the last age table
    births: Births | None

    @kept(16)
    def _singles(self, year: int) -> np.ndarray:
        return sprague(self.tables[year])

    def _by_cohorts(self, year: int) -> np.ndarray:
        start, end = max(y for y in self.tables if y <= year), min(y for y in self.tables if y >= year)
        people = along_cohorts(self._singles(start), self._singles(end), end - start, year - start)
        return people * self.students[:, None]

    @kept(8)
    def _newborn(self, year: int) -> np.ndarray:
        """Areas by age: those born since the last age table."""
        return self._by_cohorts(year)[..., : year - self.counted_in].sum(axis=1)

    def in_year(self, year: int, totals: np.ndarray, corrections: np.ndarray) -> np.ndarray:
        """The structure by sex and single age of areas with these totals. Zero stands for one unknown.

        `corrections` are the factors by which the totals depart from the last count with nobody moving.
        """
        people = self._by_cohorts(year)
        if year > self.counted_in:
            growth = _growth_by_age(people, totals / corrections, year - self.counted_in)
            growth *= corrections[:, None]
            people *= self._towards_births(year, growth)[:, None]
        return with_birth_years(people, self.births, year)

    def _towards_births(self, year: int, growth: np.ndarray) -> np.ndarray:
        """That growth, with each cohort born since the last age table drawn towards its recorded births."""
        if not self.births or (until := min(year, self.births.years[-1])) <= self.counted_in:
            return growth
        # Births already show what an area had grown by then, so that growth is not counted twice.
        newborn, elapsed = self._newborn(until), (until - self.counted_in) / (year - self.counted_in)
        expected = newborn * growth[:, : newborn.shape[-1]] ** elapsed
        factors = birth_factors(expected, self.births.cohorts(until, newborn.shape[-1]))
        ages = np.arange(min(year - self.counted_in, growth.shape[-1] - 1))
        growth[:, ages] *= factors[:, np.maximum(ages - (year - until) + 1, 0)]
        return growth


def _growth_by_age(people: np.ndarray, totals: np.ndarray, years: int) -> np.ndarray:
    """Areas by age. What a total has beyond the cohorts' own is migrants, of the ages that move."""
    sizes, state = people.sum(axis=(1, 2)), people.sum(axis=(0, 1))
    beyond = quotient(totals, sizes * quotient(totals.sum(), sizes.sum(), 1.0))
    beyond[beyond <= 0] = 1
    moving = migrants.mobility(len(state), years)
    moving *= state.sum() / (state @ moving)
    return beyond[:, None] * np.exp(np.outer(np.log(np.clip(beyond, *INDEX_RANGE)), moving - 1))


@dataclass(frozen=True, eq=False, repr=False)
class Cohorts:
    known: Dataset
    given: AgeTables
    state: StateProjection
    counted: dict[int, np.ndarray]  # the age tables, on today's borders
    households: Households
    notes: tuple[Message, ...]

    @property
    def first_year(self) -> int:
        return min(self.counted)

    @property
    def groups(self) -> int:
        return self.counted[self.first_year].shape[-1]

    @property
    def open_age(self) -> int:
        return 5 * (self.groups - 1)

    def under(self, assumptions: Assumptions) -> "Cohorts":
        """The same areas in a state with other assumptions. Raises StudyError."""
        return replace(self, state=project_state(self.state.history, LAST_YEAR, assumptions))

    def inmates(self, year: int) -> np.ndarray:
        """Areas by sex by group."""
        return passing.inmates(self.known, self.given.codes, year, self.groups)

    def spread(
        self, year: int, totals: pd.Series, state: np.ndarray, corrections: pd.Series | None = None
    ) -> np.ndarray:
        """These totals by sex and single age. Outside the age tables' years they add up to `state`'s structure.

        An area that the tables do not know takes that structure. `corrections` are the factors for undercount
        and new borders that the totals include.
        """
        rows, wanted = self.given.codes.get_indexer(totals.index), totals.to_numpy("float64")
        if year in self.counted:
            people = with_birth_years(sprague(self.counted[year]), self.households.births, year)
            return _scaled(people, rows, wanted, state)
        state = state * quotient(wanted.sum(), state.sum())
        inmates = self.inmates(year)[rows] * (rows >= 0)[:, None, None]
        held = np.flatnonzero(inmates.any(axis=(1, 2)))
        inside = sprague(inmates[held])
        inside *= np.minimum(quotient(MOST_INMATES * wanted[held], inside.sum(axis=(1, 2))), 1)[:, None, None]
        inside *= np.minimum(quotient(MOST_INMATES * state, inside.sum(axis=0)), 1)
        outside = wanted - np.bincount(held, inside.sum(axis=(1, 2)), len(wanted))
        sizes = np.bincount(rows[rows >= 0], outside[rows >= 0], len(self.given.codes))
        factors = pd.Series(corrections, self.given.codes, "float64").fillna(1).to_numpy()
        people = _scaled(self.households.in_year(year, sizes, factors), rows, outside, state)
        people = rake(people, outside, state - inside.sum(axis=0))
        people[held] += inside
        return people


def _scaled(people: np.ndarray, rows: np.ndarray, totals: np.ndarray, state: np.ndarray) -> np.ndarray:
    people = people[rows]
    people[(rows < 0) | (people.sum(axis=(1, 2)) == 0)] = state
    people *= quotient(totals, people.sum(axis=(1, 2)))[:, None, None]
    return people


def project_cohorts(
    known: Dataset, state: str, last_year: int, until: int = LAST_YEAR, *, records: bool = True
) -> Cohorts:
    """Project a state and its areas from the enumeration of `last_year`, by default. Raises CannotRun.

    If that has no age table, the latest one is carried to it and fitted to each area's count. Without
    `records`, later births and deaths are not read.
    """
    codes = known.state_of.index[known.state_of == state].sort_values()
    if not (years := [year for year in table_years(known, codes) if year <= last_year]):
        raise CannotRun(msg("needs an age table for {year} or earlier", year=last_year))
    given = age_tables(known, codes, years)
    recorded_to = until if records else last_year
    projection = project_state(history(known, given, last_year, recorded_to), until)
    count = yearly(known, "population")[last_year][codes].fillna(0).to_numpy()
    counted = {year: _on_todays_borders(known, given, year, count) for year in years}
    outside = {
        year: table - np.minimum(passing.inmates(known, codes, year, table.shape[-1]), MOST_INMATES * table)
        for year, table in counted.items()
    }
    growth, students, notes = _changes(known, codes, outside)
    tables = {year: table / students[:, None] for year, table in outside.items()}
    if projection.bridge:
        carried = in_year(project_areas(tables[years[-1]], growth, projection.bridge), last_year)
        tables[last_year] = rake(five_year_groups(carried), count, projection.past[last_year])
        note = msg(
            "The dataset has no age table for {last}. Ages are those of {year} carried forward, with the "
            "state's births and deaths, and fitted to each area's {last} count. Download or import the {last} "
            "table to start from counted ages.",
            year=years[-1],
            last=last_year,
        )
        notes = (note, *notes)
    tables |= project_areas(tables[last_year], growth, projection.future)
    births = recorded(registered(known, "births", codes, last_year).loc[:, :recorded_to])
    bulge = sprague(5 * students)
    bulge[:, -1] = 1
    households = Households(tables, bulge, years[-1], births and allow_for_unregistered(births, counted))
    return Cohorts(known, given, projection, counted, households, notes + given.notes)


def comparable(known: Dataset, codes: pd.Index, since: int) -> np.ndarray:
    """A number for each code, shared by those whose borders are only comparable together."""
    return pd.factorize(study_areas(known, known.settings.level, since).membership[codes])[0]


def _changes(
    known: Dataset, codes: pd.Index, tables: dict[int, np.ndarray]
) -> tuple[np.ndarray, np.ndarray, tuple[Message, ...]]:
    """The growth indices and student factors of the last two tables. An area takes its comparable area's."""
    *earlier, last = tables
    if not earlier or last - earlier[-1] > LONGEST_BASE:
        note = msg(
            "Cohort ratios need an age table before that of {year}. This is uniform ageing instead: every "
            "area's cohorts change as the state's do, whatever the ages of those who move.",
            year=last,
        )
        return np.ones_like(tables[last]), np.ones_like(tables[last][:, 0]), (note,)
    area, both = comparable(known, codes, earlier[-1]), [tables[earlier[-1]], tables[last]]
    students = passing.student_factors(both, area)
    start, end = (summed(table / students[:, None], area, area.max() + 1) for table in both)
    return growth_index(start, end, last - earlier[-1])[area], students, ()


def _on_todays_borders(known: Dataset, given: AgeTables, year: int, counted: np.ndarray) -> np.ndarray:
    """A table in which an area that was later divided is shared out as at the last enumeration."""
    people = given.people[year]
    if not (later := (people.sum(axis=(1, 2)) == 0) & (counted > 0)).any():
        return people
    area = comparable(known, given.codes, year)
    share = quotient(counted, np.bincount(area, counted)[area])
    divided = summed(people, area, area.max() + 1)[area] * share[:, None, None]
    return np.where(np.isin(area, area[later])[:, None, None], divided, people)
