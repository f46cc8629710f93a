"""Today's municipalities by age and sex in any year, from whichever age tables there are."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from popdash.dataset import Dataset, study_areas
from popdash.errors import CannotRun
from popdash.i18n import Message, msg
from popdash.methods.cohort.assumptions import Assumptions
from popdash.methods.cohort.duchesne import growth_index, project_areas
from popdash.methods.cohort.estimators import LAST_YEAR, LONGEST_BASE
from popdash.methods.cohort.graduation import five_year_groups, in_year, quotient, rake
from popdash.methods.cohort.history import history
from popdash.methods.cohort.state import StateProjection, project_state
from popdash.methods.cohort.tables import AgeTables, age_tables, summed, table_years, yearly

LOPSIDED = 1.5  # men per woman


@dataclass(frozen=True, eq=False, repr=False)
class Cohorts:
    given: AgeTables
    state: StateProjection
    tables: dict[int, np.ndarray]  # areas by sex by group, at the state's past tables and future steps
    notes: tuple[Message, ...]

    @property
    def open_age(self) -> int:
        return 5 * (self.tables[min(self.tables)].shape[-1] - 1)

    @property
    def lopsided(self) -> pd.Index:
        """The areas whose last age table has far more men than women aged 20 to 49."""
        women, men = self.given.people[max(self.given.people)][..., 4:10].sum(axis=-1).T
        return self.given.codes[men > LOPSIDED * women]

    def spread(self, year: int, totals: pd.Series) -> np.ndarray:
        """These totals by sex and single age, adding up to the state's structure.

        An area that the tables do not know takes the state's structure.
        """
        rows, state = self.given.codes.get_indexer(totals.index), self.state.singles(year)
        people = in_year(self.tables, year)[rows]
        people[(rows < 0) | (people.sum(axis=(1, 2)) == 0)] = state
        people *= quotient(totals.to_numpy("float64"), people.sum(axis=(1, 2)))[:, None, None]
        return people if year in self.given.people else rake(people, totals.to_numpy("float64"), state)


def project_cohorts(
    known: Dataset, state: str, last_year: int, assumptions: Assumptions | None = None, until: int = LAST_YEAR
) -> Cohorts:
    """Project a state and its areas from the enumeration of `last_year`. Raises CannotRun or StudyError.

    If that has no age table, the latest one is carried to it and fitted to each area's count.
    """
    codes = known.state_of.index[known.state_of == state].sort_values()
    if not (years := [year for year in table_years(known, codes) if year <= last_year]):
        raise CannotRun(msg("needs an age table for {year} or earlier", year=last_year))
    given = age_tables(known, codes, years)
    projection = project_state(history(known, given, last_year, until), until, assumptions)
    counted = yearly(known, "population")[last_year][codes].fillna(0).to_numpy()
    tables = {year: _on_todays_borders(known, given, year, counted) for year in years}
    growth, notes = _growth(known, given)
    if projection.bridge:
        carried = in_year(project_areas(tables[years[-1]], growth, projection.bridge), last_year)
        tables[last_year] = rake(five_year_groups(carried), counted, projection.past[last_year])
        note = msg(
            "The dataset has no age table for {last}. Ages are those of {year} carried forward, with the "
            "state's births and deaths, and fitted to each area's {last} count. Download or import the {last} "
            "table to start from counted ages.",
            year=years[-1],
            last=last_year,
        )
        notes = (note, *notes)
    tables |= project_areas(tables[last_year], growth, projection.future)
    return Cohorts(given, projection, tables, notes + given.notes)


def comparable(known: Dataset, codes: pd.Index, since: int) -> np.ndarray:
    """A number for each code, shared by those whose borders are only comparable together."""
    return pd.factorize(study_areas(known, known.settings.level, since).membership[codes])[0]


def _growth(known: Dataset, given: AgeTables) -> tuple[np.ndarray, tuple[Message, ...]]:
    """The growth indices of the last two tables. Each municipality takes those of its comparable area."""
    *earlier, last = given.people
    if not earlier or last - earlier[-1] > LONGEST_BASE:
        note = msg(
            "Cohort ratios need an age table before that of {year}. This is uniform ageing instead: every "
            "area's cohorts change as the state's do, whatever the ages of those who move.",
            year=last,
        )
        return np.ones_like(given.people[last]), (note,)
    area = comparable(known, given.codes, earlier[-1])
    start, end = (summed(given.people[year], area, area.max() + 1) for year in (earlier[-1], last))
    return growth_index(start, end, last - earlier[-1])[area], ()


def _on_todays_borders(known: Dataset, given: AgeTables, year: int, counted: np.ndarray) -> np.ndarray:
    """A table in which an area that was later divided is shared out as at the last enumeration."""
    people, area = given.people[year], comparable(known, given.codes, year)
    later = (people.sum(axis=(1, 2)) == 0) & (counted > 0)
    share = quotient(counted, np.bincount(area, counted)[area])
    divided = summed(people, area, area.max() + 1)[area] * share[:, None, None]
    return np.where(np.isin(area, area[later])[:, None, None], divided, people)
