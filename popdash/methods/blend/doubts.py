"""Symptoms that stray from the others further than they did in the base period, everywhere or in one area."""

from dataclasses import dataclass

import numpy as np

from popdash.methods.blend.lesson import AREAS_PER_TERM, Lesson
from popdash.methods.blend.terms import MOVING, PEOPLE, Guess, of_symptom, without
from popdash.methods.pooled.terms import Terms

# A series may stray this many times as far as in the base period, and a little more if it has few areas.
DRIFT = 1.25
# An area may stray as far as this part of the base period's areas did, or this many typical strays if that is more.
USUAL_AREAS, LEAST_LIMIT = 0.999, 4


@dataclass(frozen=True, eq=False)
class Doubt:
    """The part of a symptom's own news that is believed: in the whole series, and then in each area."""

    series: float
    areas: np.ndarray


@dataclass(frozen=True, eq=False)
class _Habit:
    """How a symptom's change followed from the other terms in the base period."""

    name: str
    guess: Guess
    scale: np.ndarray  # the typical stray of each area, which is larger in a small one
    limit: float

    def strays(self, terms: Terms) -> np.ndarray:
        key = "change", self.name
        return np.abs(terms[key] - self.guess(terms)[key]) / self.scale

    def believed(self, terms: Terms, trust: np.ndarray | float) -> Terms:
        return terms | {key: value + trust * (terms[key] - value) for key, value in self.guess(terms).items()}


def temper(
    lesson: Lesson, past: Terms, coming: Terms, recorded: dict[str, np.ndarray]
) -> tuple[Terms, dict[str, Doubt]]:
    """Draw each doubtful change towards what the other terms expect of it.

    `recorded` says which areas have their own figures, for each symptom with a change. One wild symptom makes
    the others look wild too, so the worst is dealt with first.
    """
    habits = [habit for name in recorded if (habit := _habit(lesson, past, coming, name))]
    series, waiting = {}, list(habits)
    while waiting:
        drifts = {habit: _drift(habit, coming, recorded[habit.name]) for habit in waiting}
        worst = max(waiting, key=lambda habit: drifts[habit])
        waiting.remove(worst)
        series[worst.name] = 1 / (1 + max(drifts[worst], 0))
        coming = worst.believed(coming, series[worst.name])
    areas = {habit.name: np.ones(len(lesson.growth)) for habit in habits}
    for _ in habits:
        excess = np.array([habit.strays(coming) / habit.limit for habit in habits])
        for place, habit in enumerate(habits):
            trust = np.where(excess.argmax(axis=0) == place, excess[place].clip(min=1) ** -2, 1)
            areas[habit.name] *= trust
            coming = habit.believed(coming, trust)
    return coming, {name: Doubt(series[name], areas[name]) for name in areas}


def discount_swings(lesson: Lesson, past: Terms, coming: Terms, known: dict[str, float]) -> Terms:
    """Take out of a few years' news what all areas of a size have in common. `known` is in periods, by symptom.

    That is one observation and not thousands, and mostly a swing in habits, as when births fall first in large
    cities. It is believed by degrees once the records span half a period.
    """
    steady = {key: values for key, values in past.items() if key[0] not in MOVING}
    rows, everyone = lesson.model.fitted, np.ones(len(lesson.growth), bool)
    if rows.sum() < AREAS_PER_TERM * len(steady):
        return coming
    for name, periods in known.items():
        if (keys := of_symptom(past, name, MOVING)) and periods < 1:
            expected = Guess.learn(steady, {key: past[key] for key in keys}, rows)(coming)
            news = {key: coming[key] - expected[key] for key in keys}
            common = Guess.learn(_curve(coming), news, everyone)(_curve(coming))
            coming = coming | {key: coming[key] - min(2 * (1 - periods), 1) * common[key] for key in keys}
    return coming


def _curve(terms: Terms) -> Terms:
    """A broken line in the log of the population."""
    size = terms[PEOPLE]
    return {("constant", ""): np.ones(len(size)), PEOPLE: size} | {
        ("bend", str(at)): (size - at).clip(min=0) for at in (0, 2, 4)
    }


def _habit(lesson: Lesson, past: Terms, coming: Terms, name: str) -> _Habit | None:
    """None if the areas are too few to tell what is usual."""
    keys, rows = of_symptom(past, name, MOVING), lesson.has(name)
    given = without(past, keys)
    if rows.sum() < 3 * len(given):
        return None
    guess = Guess.learn(given, {key: past[key] for key in keys}, rows)
    strays = np.abs(past["change", name] - guess(past)["change", name])[rows]
    strays = np.maximum(strays / np.sqrt(1 - len(given) / rows.sum()), 1e-3)
    sizes = past[PEOPLE][rows]
    # Noise falls with size, at most as fast as that of a count of events.
    power = np.clip(np.polyfit(sizes, np.log(strays), 1)[0], -0.5, 0) if np.ptp(sizes) else 0
    strays /= np.exp(power * sizes)
    typical = _typical(strays)
    scale = typical * np.exp(power * coming[PEOPLE].clip(sizes.min(), np.quantile(sizes, 0.95)))
    return _Habit(name, guess, scale, max(float(np.quantile(strays, USUAL_AREAS)) / typical, LEAST_LIMIT))


def _typical(strays: np.ndarray) -> float:
    """The root mean square, with the largest twentieth cut down so that a few areas cannot speak for all."""
    return float(np.sqrt(np.mean(np.minimum(strays, np.quantile(strays, 0.95)) ** 2)))


def _drift(habit: _Habit, coming: Terms, rows: np.ndarray) -> float:
    """The variance of the strays beyond what is allowed, in units of the base period's."""
    if not rows.any():
        return 0.0
    return _typical(habit.strays(coming)[rows]) ** 2 - (DRIFT + 2 / np.sqrt(rows.sum())) ** 2
