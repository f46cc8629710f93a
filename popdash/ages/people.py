"""An estimate's people by sex and single age: the one path that users are served and back-tests measure."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from popdash.ages.state_ages import Revision, official_ages, revision_for
from popdash.cache import Shared, cached_property, kept
from popdash.dataset import Dataset
from popdash.errors import CannotRun, StudyError
from popdash.estimation import Estimation, Plan, estimate
from popdash.i18n import msg
from popdash.methods.cohort.assumptions import Assumptions
from popdash.methods.cohort.graduation import rake
from popdash.methods.cohort.municipal import Cohorts, project_cohorts
from popdash.methods.evidence import Records
from popdash.study import ALL, LAST_TARGET, Frame
from popdash.study.total_sources import COMPONENTS


@dataclass(frozen=True, eq=False, repr=False)
class PeopleByAge(Shared):
    """A state's municipalities by sex and single age, in each of `years`. Figures are not rounded."""

    estimation: Estimation  # of the municipalities' totals
    cohorts: Cohorts

    @classmethod
    def of(cls, dataset: Dataset, plan: Plan, assumptions: Assumptions) -> Self:
        """Raises StudyError."""
        cohorts = state_cohorts(plan.frame(dataset), assumptions)
        if plan.span[0] < cohorts.first_year:
            raise _out_of_range(plan.span[0], cohorts.first_year, LAST_TARGET)
        return cls(estimate(dataset, plan), cohorts)

    @property
    def dataset(self) -> Dataset:
        return self.estimation.dataset

    @property
    def plan(self) -> Plan:
        return self.estimation.plan

    @property
    def last_year(self) -> int:
        """That of the base period."""
        return self.estimation.frame.base[1]

    @cached_property
    def years(self) -> range:
        return self.plan.span

    @cached_property
    def areas(self) -> pd.DataFrame:
        return self.estimation.areas[["name", "state"]]

    @property
    def open_age(self) -> int:
        return self.cohorts.open_age

    def kind(self, year: int) -> str:
        """How a year's ages are known: one of KINDS."""
        if year > self.last_year:
            return "projected"
        if year not in self.cohorts.state.past:
            return "interpolated"
        given = self.cohorts.given
        if year not in given.people or year in given.modelled:
            return "modelled"
        counted = given.people[year].sum()
        return "scaled" if year in self.years and abs(self.totals[year].sum() - counted) >= 1 else "census"

    @cached_property
    def totals(self) -> pd.DataFrame:
        """Areas by years. Edited assumptions move every area in proportion, unless the total was typed."""
        people = self.estimation.people.fillna(0).astype("float64")
        if not isinstance(self.plan.total, str):
            return people
        state, coming = self.cohorts.state, [year for year in self.years if year > self.last_year]
        if self.plan.total == COMPONENTS:
            effect = state.totals[coming].round() / people.sum()
        else:
            effect = state.totals[coming] / state.totals_under(state.usual)[coming]
        return people * effect.reindex(people.columns).fillna(1)

    def revision(self, year: int) -> Revision | None:
        """The official projection that gives the state's ages in a year. None where they are popdash's own."""
        if self.plan.total == COMPONENTS or (year <= self.last_year and not self._corrected(year)):
            return None
        return revision_for(self.cohorts.known, str(self.plan.state), year)

    def _corrected(self, year: int) -> bool:
        """Whether the year's total includes the people whom the census missed."""
        totals = self.estimation.state_totals
        return year in totals.values and bool(totals.undercount.any())

    @kept(128)
    def _spread(self, year: int) -> np.ndarray:
        state, revision = self.cohorts.state, self.revision(year)
        if revision is None:
            ages = state.singles(year)
        else:
            ages = official_ages(revision, state, year, as_counted=not self._corrected(year))
        corrections = self.estimation.correction["factor"] if year > self.last_year else None
        totals = self.totals[year]
        people = self.cohorts.spread(year, totals, ages, corrections)
        if revision and year in self.cohorts.counted:
            return rake(people, totals.to_numpy(), ages)
        return people

    def people(self, year: int, code: str | None = None) -> np.ndarray:
        """Areas by sex (female, male) by single age; or sex by age for one area."""
        if year not in self.years:
            raise _out_of_range(year, self.years[0], self.years[-1])
        people = self._spread(year)
        if code is None:
            return people.copy()
        return people[self._row(code)].copy()

    def _row(self, code: str) -> int:
        if code not in self.areas.index:
            raise StudyError(
                msg(
                    'There is no area "{code}" in this estimate. Check its code and state.',
                    code=str(code)[:40],
                )
            )
        return int(self.areas.index.get_indexer([code])[0])


def _out_of_range(year: int, first: int, last: int) -> StudyError:
    return StudyError(
        msg(
            "The year {year} is out of range. Choose one from {first} to {last}.",
            year=year,
            first=first,
            last=last,
        )
    )


def state_cohorts(frame: Frame, assumptions: Assumptions) -> Cohorts:
    """What does not depend on the years, the method or the total. Raises StudyError."""
    if frame.state == ALL:
        raise StudyError(msg("Ages are projected one state at a time. Choose a state."))
    try:
        return _cohorts(frame.records, frame.state, assumptions)
    except CannotRun as error:
        raise StudyError(
            msg(
                "{state} cannot be projected by age: the method {reason}. Download or import its population by "
                "age and sex.",
                state=frame.place,
                reason=error.message,
            )
        ) from None


@kept(16)
def _cohorts(records: Records, state: str, assumptions: Assumptions) -> Cohorts:
    if assumptions == Assumptions():
        return project_cohorts(records.known, state, records.last_year)
    return _cohorts(records, state, Assumptions()).under(assumptions)
