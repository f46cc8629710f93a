"""A projection by age made from what was known before a census, beside that census."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from popdash.ages.people import PeopleByAge
from popdash.ages.state_ages import official_ages, revision_for
from popdash.cache import kept
from popdash.dataset import Dataset
from popdash.errors import StudyError
from popdash.estimation import Plan
from popdash.i18n import Message, msg
from popdash.methods import get_method
from popdash.methods.cohort.assumptions import Assumptions
from popdash.methods.cohort.estimators import NOT_BLIND
from popdash.methods.cohort.graduation import five_year_groups
from popdash.methods.cohort.history import history
from popdash.methods.cohort.municipal import comparable, project_cohorts
from popdash.methods.cohort.state import project_state
from popdash.methods.cohort.tables import age_tables, summed, table_years
from popdash.methods.symptoms import unbroken


@dataclass(frozen=True, eq=False, repr=False)
class BackTest:
    """Arrays of comparable areas by sex by group."""

    tables: tuple[int, ...]  # the years of the age tables that the projection learnt from
    area_of: pd.Series  # each code's row
    first: np.ndarray  # the last of those tables
    projected: np.ndarray
    observed: np.ndarray
    notes: tuple[Message, ...]
    served: PeopleByAge | None  # None if the method could not run


def _codes(dataset: Dataset, state: str) -> pd.Index:
    return dataset.state_of.index[dataset.state_of == state].sort_values()


@kept(64)
def _years(dataset: Dataset, state: str) -> list[int]:
    return table_years(dataset, _codes(dataset, state))


def checkable_years(dataset: Dataset, state: str) -> list[int]:
    """The years with an age table and an earlier one to project from."""
    return _years(dataset, state)[1:]


def start_of(dataset: Dataset, state: str, year: int) -> int:
    """The age table that a test of one of those years starts from."""
    return max(earlier for earlier in _years(dataset, state) if earlier < year)


@kept(4)
def _known(dataset: Dataset, start: int, year: int) -> Dataset:
    known = unbroken(dataset.until(start, year, back_test=True), start)
    # As in every back-test, later official estimates are not read as corrections of the starting count.
    official = known.official_estimates[known.official_estimates["year"] <= start]
    return replace(known, official_estimates=official)


def back_test(dataset: Dataset, state: str, year: int, method: str) -> BackTest:
    """Of the census of `year` it learns only the state's total. Raises CannotRun."""
    codes, start = _codes(dataset, state), start_of(dataset, state, year)
    known, answer = (
        _known(dataset, start, year),
        age_tables(dataset, codes, [y for y in _years(dataset, state) if y <= year]),
    )
    total = float(answer.people[year].sum().round())
    earlier = [y for y in known.censuses(state) if y < start] or [
        y for y in known.enumerations(state) if y < start
    ]
    plan = Plan(
        state=state, years=year, method=method, total=total, base=(max(earlier, default=start), start)
    )
    served, notes = None, []
    try:
        served = PeopleByAge.of(known, plan, Assumptions())
        cohorts, rows, people = served.cohorts, codes.get_indexer(served.areas.index), served.people(year)
    except StudyError:
        cohorts, rows = project_cohorts(known, state, start, year), np.arange(len(codes))
        sizes = pd.Series(answer.people[start].sum(axis=(1, 2)), codes)
        people = cohorts.spread(year, sizes * total / sizes.sum(), cohorts.state.singles(year))
        notes.append(
            msg(
                "{method} cannot be run from {year}, so in this test each area keeps its share of the state.",
                method=get_method(method).title,
                year=start,
            )
        )
    area, groups = comparable(dataset, codes, start), min(answer.people[year].shape[-1], cohorts.groups)
    first, projected, observed = (
        summed(_closed(table, groups), places, area.max() + 1)
        for table, places in (
            (answer.people[start], area),
            (five_year_groups(people), area[rows]),
            (answer.people[year], area),
        )
    )
    notes += [
        *(note for note in cohorts.notes if note not in cohorts.given.notes),
        *answer.notes,
        *([NOT_BLIND] if start in answer.modelled else []),
    ]
    tables = tuple(cohorts.given.people)[-2:]
    return BackTest(tables, pd.Series(area, codes), first, projected, observed, tuple(notes), served)


@kept(128)
def state_test(dataset: Dataset, state: str, year: int, *, official: bool) -> np.ndarray:
    """The state alone, which is much quicker: its projected and its counted groups. Raises CannotRun."""
    codes, start = _codes(dataset, state), start_of(dataset, state, year)
    known = _known(dataset, start, year)
    tables = age_tables(known, codes, [y for y in _years(dataset, state) if y <= start])
    projection, revision = (
        project_state(history(known, tables, start, year), year),
        revision_for(known, state, year) if official else None,
    )
    ages = (
        official_ages(revision, projection, year, as_counted=True) if revision else projection.singles(year)
    )
    projected, observed = (
        five_year_groups(ages).sum(axis=0),
        age_tables(dataset, codes, [year]).people[year].sum(axis=(0, 1)),
    )
    groups = min(len(projected), len(observed))
    return np.array(
        [_closed(projected * observed.sum() / projected.sum(), groups), _closed(observed, groups)]
    )


@kept(64)
def structure_test(dataset: Dataset, state: str, year: int, *, records: bool) -> np.ndarray:
    """Areas by group, projected and counted, if each area's total were known. Raises CannotRun.

    Without `records`, it reads no birth or death after the age table that it starts from.
    """
    codes, start = _codes(dataset, state), start_of(dataset, state, year)
    cohorts = project_cohorts(_known(dataset, start, year), state, start, year, records=records)
    counted, area = age_tables(dataset, codes, [year]).people[year], comparable(dataset, codes, start)
    people = cohorts.spread(year, pd.Series(counted.sum(axis=(1, 2)), codes), cohorts.state.singles(year))
    groups = min(counted.shape[-1], cohorts.groups)
    both = [_closed(table.sum(axis=1), groups) for table in (five_year_groups(people), counted)]
    return np.array([summed(table, area, area.max() + 1) for table in both])


def _closed(people: np.ndarray, groups: int) -> np.ndarray:
    return np.add.reduceat(people, np.arange(groups), axis=-1)
