"""Ranges for an age band in any place of a state: one municipality, a sum of them, or the state."""

from dataclasses import dataclass, replace

import numpy as np

from popdash.ages.bands import Band
from popdash.ages.past_errors import (
    MODEL_POWER,
    MODEL_SIZES,
    MODEL_TOTAL,
    MODEL_YEARS,
    NORMAL,
    UNBORN,
    Span,
    StatedErrors,
    past_errors,
)
from popdash.ages.people import PeopleByAge
from popdash.cache import cached_property, kept
from popdash.estimation import Estimation
from popdash.estimation.sum_bounds import sum_bounds
from popdash.evaluation.spread import LEVELS, stretch
from popdash.i18n import Message, msg
from popdash.methods.cohort.graduation import quotient
from popdash.methods.cohort.tables import summed
from popdash.study.ranges import TOTAL_GIVEN
from popdash.study.total_sources import COMPONENTS


@dataclass(frozen=True, eq=False)
class Places:
    """In one year, each with its people by single age and the half-width, in logs, of its total's range."""

    year: int
    people: np.ndarray
    doubt: np.ndarray
    state: np.ndarray  # by single age
    held: np.ndarray  # whether the doubt already allows for the rest of the state


@dataclass(frozen=True, eq=False)
class BandRanges:
    """Three errors add up in squares: of a place's total, of its ages given that, and of the state's ages."""

    served: PeopleByAge

    @cached_property
    def errors(self) -> StatedErrors:
        cohorts, plan = self.served.cohorts, self.served.plan
        official = plan.total != COMPONENTS
        return past_errors(cohorts.known, str(plan.state), cohorts.groups, official_ages=official)

    @property
    def notes(self) -> tuple[Message, ...]:
        estimation, notes = self.served.estimation, self.errors.notes
        if len(estimation.areas) > 1 and np.isnan(_own_doubt(estimation, estimation.year)).all():
            notes += (msg("Doubt about each municipality's total comes from a stated model too."),)
        return (*notes, TOTAL_GIVEN)

    def places(self, year: int, place: np.ndarray) -> Places:
        """`place` numbers the place of each of the projection's areas, from 0; -1 leaves an area out.

        A sum's total has the estimate's range for it. With none, it errs like one area of its size.
        """
        people, estimation = self.served.people(year).sum(axis=1), self.served.estimation
        sizes, inside = people.sum(axis=1), place >= 0
        stated = MODEL_TOTAL * (np.clip(sizes, *MODEL_SIZES) / 10_000) ** MODEL_POWER * self._normal
        stated *= stretch(year - self.served.last_year, MODEL_YEARS)
        own = _own_doubt(estimation, year)
        own, order = np.where(np.isnan(own), stated, own), np.argsort(sizes)
        sums = summed(people[inside], place[inside], place.max(initial=0) + 1)
        doubt = np.interp(sums.sum(axis=1), sizes[order], own[order])
        alone = inside & (np.bincount(place + 1)[place + 1] == 1)
        doubt[place[alone]] = np.where(estimation.pinned[year].isna(), own, 0)[alone]
        held = np.zeros(len(sums), bool)
        if (inside & ~alone).any() and not estimation.method.corrected:
            lower, upper = (
                sum_bounds(estimation, year, np.where(alone, -1, place))
                .reindex(range(len(sums)))
                .to_numpy()
                .T
            )
            held = lower > 0
            doubt[held] = np.log(upper[held] / lower[held]) / 2
        return Places(year, sums, doubt, people.sum(axis=0), held)

    def bounds(self, places: Places, band: Band) -> np.ndarray:
        """Each place's people in a band, and its lower and upper bounds, which are NaN up to the last age table."""
        people, in_state = (band.count(ages[..., None, :]) for ages in (places.people, places.state))
        half = np.full(len(people), np.nan)
        if places.year > self.served.cohorts.households.counted_in:
            own, state = self._half_widths(places.year, band, people)
            # Past half the state, a place is held ever more tightly by the rest.
            free = np.clip(2 * (1 - quotient(people, in_state)), 0, 1)
            half = np.sqrt(np.where(places.held, 1, free) * places.doubt**2 + free * own**2 + state**2)
        return people * np.exp([0 * people, -half, half])

    def _half_widths(self, year: int, band: Band, people: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """In logs: of the places' own ages, and of the state's."""
        if band.first == 0 and band.last is None:  # all ages are the total, whose doubt is counted apart
            return np.zeros(len(people)), np.zeros(len(people))
        cohorts, errors = self.served.cohorts, self.errors
        counted_in = cohorts.households.counted_in
        ahead = max(year - max([counted_in, *cohorts.state.history.births]), 0)
        followed, last = year - counted_in - ahead, cohorts.open_age + 4 if band.last is None else band.last
        span, unborn = (band.first // 5, last // 5 + 1), np.mean(np.arange(band.first, last + 1) < ahead)

        def widths(ages: Span, *, records: bool) -> np.ndarray:
            spread = errors.of_areas(ages, records)
            own = replace(spread, quantiles=spread.quantiles[[self._column]]).half_widths(people)[:, 0]
            return np.array([own, np.full(len(own), self._normal * errors.of_state(ages, records))])

        # Children who are already born are as sure as the youngest that the test had counted.
        later = widths(span if span[1] > UNBORN[1] + 1 else (UNBORN[1], UNBORN[1] + 1), records=False)
        if unborn:
            later += unborn * np.maximum(widths(UNBORN, records=False) - later, 0)
        own, state = np.hypot(
            widths(span, records=True) * stretch(followed, errors.years, followed),
            later * stretch(ahead, errors.years),
        )
        # However near the year, the number of births is a matter of chance.
        return np.maximum(own, self._normal * np.sqrt(unborn / np.maximum(people, 1))), state

    @cached_property
    def _column(self) -> int:
        return LEVELS.tolist().index(self.served.plan.range_level)

    @property
    def _normal(self) -> float:
        return NORMAL[self._column]


@kept(128)
def _own_doubt(estimation: Estimation, year: int) -> np.ndarray:
    """From the estimate's own ranges. Those of an official figure are about what will be published."""
    if estimation.method.corrected:
        return np.full(len(estimation.areas), np.nan)
    bounds = estimation.ranges(year).bounds(estimation.plan.range_level)
    return np.log((bounds["upper"] / bounds["lower"].where(bounds["lower"] > 0)).to_numpy("float64")) / 2
