"""How far projections by age have erred: in the dataset's own back-tests, or else by a stated model."""

from contextlib import suppress
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from popdash.ages.back_test import checkable_years, start_of, state_test, structure_test
from popdash.cache import kept
from popdash.dataset import Dataset
from popdash.dataset.states import STATES
from popdash.errors import CannotRun
from popdash.evaluation.spread import LEVELS, MIN_ERRORS, Spread, fit_spread, log_errors
from popdash.i18n import Message, msg
from popdash.study.past_errors import ENOUGH_ERRORS

FEWEST_STATES, ENOUGH_STATES = 3, 6
NORMAL = np.array([NormalDist().inv_cdf(0.5 + level / 200) for level in LEVELS])

# The stated model: standard deviations of log errors after 12 years, with and without records of those years.
# They round off tests of Brazilian states from 2010 to 2022. An area's is for 1,000 people of those ages.
MODEL_YEARS, MODEL_POWER, MODEL_SIZES = 12, -0.2, (20.0, 100_000.0)
MODEL_AGES = (0, 10, 20, 35, 60)
MODEL_AREA = {True: (0.065, 0.055, 0.075, 0.05, 0.06), False: (0.085, 0.055, 0.075, 0.05, 0.06)}
MODEL_STATE = {True: (0.03, 0.025, 0.05, 0.03, 0.05), False: (0.1, 0.025, 0.05, 0.03, 0.05)}
MODEL_TOTAL = 0.08  # of the total of an area of 10,000 people, where the estimate has no range of its own

Span = tuple[int, int]  # five-year groups: the first, and the one after the last
UNBORN: Span = (0, 2)  # those whose births a test from one census to the next has to foresee


@dataclass(frozen=True, eq=False)
class StatedErrors:
    """Errors in a span of groups: an area's, given its total and the state's ages; and the state's own."""

    groups: int

    @property
    def years(self) -> int:
        """The horizon at which the errors were seen."""
        return MODEL_YEARS

    @property
    def notes(self) -> tuple[Message, ...]:
        note = msg(
            "The ranges come from a stated model of the errors, by age, size and horizon, because the dataset's "
            "age tables allow no test of their own."
        )
        return (note,)

    def of_areas(self, span: Span, records: bool) -> Spread:
        deviation = _in_span(MODEL_AREA[records], span) * self._rest(span) / 1000**MODEL_POWER
        return Spread(MODEL_POWER, MODEL_SIZES, deviation * NORMAL)

    def of_state(self, span: Span, records: bool) -> float:
        """A standard deviation."""
        return _in_span(MODEL_STATE[records], span) * self._rest(span)

    def _rest(self, span: Span) -> float:
        """The total is given, so the more ages a span has, the less it can err."""
        return 1 - (span[1] - span[0]) / self.groups


def _in_span(deviations: tuple[float, ...], span: Span) -> float:
    return float(np.take(deviations, np.searchsorted(MODEL_AGES, 5 * np.arange(*span), "right") - 1).mean())


@dataclass(frozen=True, eq=False)
class TestedErrors(StatedErrors):
    """For each state, its projected and counted people, ending in groups. `areas` are with and without records."""

    start: int
    census: int
    areas: dict[bool, list[np.ndarray]]
    states: list[np.ndarray]

    @property
    def years(self) -> int:
        return self.census - self.start

    @property
    def notes(self) -> tuple[Message, ...]:
        note = msg(
            "The ranges come from the errors made in projecting {last} from {start}, by age and size, and are "
            "scaled to the horizon.",
            start=self.start,
            last=self.census,
        )
        if len(self.states) >= FEWEST_STATES:
            return (note,)
        return note, msg(
            "Doubt about the state's own ages comes from a stated model, for lack of states to test."
        )

    @kept(128)
    def of_areas(self, span: Span, records: bool) -> Spread:
        people = [_summed(test, span) for test in self.areas[records]]
        # Against the state's, whose error is counted apart.
        projected = np.concatenate([ours * counted.sum() / ours.sum() for ours, counted in people])
        counted = np.concatenate([counted for _, counted in people])
        projected, counted = np.maximum(projected, 1), np.maximum(counted, 1)
        return fit_spread(log_errors(projected, counted), projected)

    @kept(128)
    def of_state(self, span: Span, records: bool) -> float:
        if len(self.states) < FEWEST_STATES:
            return super().of_state(span, records)
        errors = [log_errors(*_summed(test, span)) for test in self.states]
        tested = float(np.sqrt(np.mean(np.square(errors))))
        if records or span[1] > UNBORN[1]:
            return tested
        # Fertility surprises all states at once, so one period's errors would be a single draw.
        return max(tested, super().of_state(span, records))


def _summed(people: np.ndarray, span: Span) -> np.ndarray:
    return people[..., min(span[0], people.shape[-1] - 1) : span[1]].sum(axis=-1)


@kept(32)
def past_errors(known: Dataset, state: str, groups: int, *, official_ages: bool) -> StatedErrors:
    """From the state's last age table, and those of as many states near it as it takes."""
    if not (years := checkable_years(known, state)):
        return StatedErrors(groups)
    census, start = years[-1], start_of(known, state, years[-1])
    areas: dict[bool, list[np.ndarray]] = {True: [], False: []}
    states: list[np.ndarray] = []
    for other in _nearest(known, state):
        few_areas = sum(test.shape[1] for test in areas[True]) < ENOUGH_ERRORS
        if not few_areas and len(states) >= ENOUGH_STATES:
            break
        if census not in checkable_years(known, other) or start_of(known, other, census) != start:
            continue
        with suppress(CannotRun):
            states.append(state_test(known, other, census, official=official_ages))
            if few_areas and (known.state_of == other).sum() > 1:
                for records, tests in areas.items():
                    people = structure_test(known, other, census, records=records)
                    tests.append(people[:, people.any(axis=2).all(axis=0)])
    if sum(test.shape[1] for test in areas[False]) < MIN_ERRORS:
        return StatedErrors(groups)
    return TestedErrors(groups, start, census, areas, states)


def _nearest(known: Dataset, state: str) -> list[str]:
    """IBGE numbers the states by region, so near is near."""
    place = {
        label: int(STATES[label].code) if label in STATES else 100 + n for n, label in enumerate(known.states)
    }
    return sorted(known.states, key=lambda label: (abs(place[label] - place[state]), label))
