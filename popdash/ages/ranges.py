"""Ranges for an age band in any place of a state: one municipality, a sum of them, or the state."""

from dataclasses import dataclass

import numpy as np

from popdash.ages.bands import Band
from popdash.ages.past_errors import NORMAL, Span, StatedErrors, past_errors
from popdash.ages.people import PeopleByAge
from popdash.evaluation.spread import LEVELS, stretch
from popdash.i18n import Message
from popdash.methods.cohort.graduation import quotient
from popdash.study.ranges import TOTAL_GIVEN
from popdash.study.total_sources import COMPONENTS

# The groups that a test from one census to the next had to foresee the births of.
_UNBORN: Span = (0, 2)


@dataclass(frozen=True, eq=False)
class BandRanges:
    errors: StatedErrors
    counted_in: int  # the year of the last age table
    recorded_to: int  # the last year with births on record, or that one
    level: int

    @classmethod
    def of(cls, people: PeopleByAge) -> "BandRanges":
        cohorts, plan = people.cohorts, people.plan
        errors = past_errors(
            cohorts.known,
            str(plan.state),
            str(plan.method),
            cohorts.groups,
            official_ages=plan.total != COMPONENTS,
        )
        counted_in = cohorts.households.counted_in
        return cls(errors, counted_in, max([counted_in, *cohorts.state.history.births]), plan.range_level)

    @property
    def notes(self) -> tuple[Message, ...]:
        return (*self.errors.notes, TOTAL_GIVEN)

    def bounds(
        self, year: int, band: Band, people: np.ndarray, in_state: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """Around places with so many `people` in a band, out of the state's. NaN up to the last age table.

        Errors add up in squares: those of the years that records follow, and those of the years after.
        """
        if year <= self.counted_in:
            return np.full(len(people), np.nan), np.full(len(people), np.nan)
        groups, tested = self.errors.groups, self.errors.years
        last = 5 * groups - 1 if band.last is None else band.last
        span, ahead = (band.first // 5, last // 5 + 1), max(year - self.recorded_to, 0)
        followed, unborn = year - self.counted_in - ahead, np.mean(np.arange(band.first, last + 1) < ahead)

        def width(ages: Span, *, records: bool) -> np.ndarray:
            return self._half_width(ages, records, people, in_state)

        # Children who are already born are as sure as the youngest that the test had counted.
        born = width((max(span[0], _UNBORN[1]), max(span[1], _UNBORN[1] + 1)), records=False)
        later = (1 - unborn) * born + unborn * np.maximum(born, width(_UNBORN, records=False))
        half = np.hypot(
            width(span, records=True) * stretch(followed, tested, followed), later * stretch(ahead, tested)
        )
        # However near the year, the number of births is a matter of chance.
        half = np.maximum(half, NORMAL[self._column] * np.sqrt(unborn / np.maximum(people, 1)))
        return people * np.exp(-half), people * np.exp(half)

    @property
    def _column(self) -> int:
        return LEVELS.tolist().index(self.level)

    def _half_width(self, span: Span, records: bool, people: np.ndarray, in_state: float) -> np.ndarray:
        """In logs. A sum of areas errs like one area of its size; past half the state, the rest holds it."""
        own = self.errors.of_areas(span, records).half_widths(people)[:, self._column]
        free = np.clip(2 * (1 - quotient(people, np.array(in_state))), 0, 1)
        return np.hypot(own * np.sqrt(free), NORMAL[self._column] * self.errors.of_state(span, records))
