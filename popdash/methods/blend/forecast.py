"""What a lesson makes of the records since the base period. It serves every target that has the same records."""

from dataclasses import dataclass

import numpy as np

from popdash.cache import cached_property, kept
from popdash.methods.blend.breaks import Break
from popdash.methods.blend.doubts import Doubt, discount_swings, temper
from popdash.methods.blend.lesson import Lesson, filled
from popdash.methods.blend.recipe import years_on_record
from popdash.methods.blend.rehearsal import Rehearsal, rehearse
from popdash.methods.blend.terms import Households, nearby, read_terms
from popdash.methods.inputs import Inputs
from popdash.methods.pooled.terms import Terms
from popdash.methods.symptoms import Symptom

Growth = dict[str, np.ndarray]  # by member: the change in the log of each area's share


@dataclass(frozen=True)
class Reading:
    """How far one symptom is read."""

    name: str
    until: int
    skipped: tuple[int, ...]  # odd years before that

    def cut(self, symptom: Symptom, needed: int) -> Symptom:
        table = symptom.until(max(self.until, needed)).table
        return Symptom(symptom.kind, table.drop(columns=list(self.skipped)))


@dataclass(frozen=True, eq=False)
class Forecast:
    """Arrays are in the order of the pool's codes. A period is as long as the lesson's."""

    readings: tuple[Reading, ...]
    rehearsal: Rehearsal
    recorded: Terms  # as on record, with gaps
    terms: Terms  # as believed, at the pace of one period, with those of the areas nearby
    doubts: dict[str, Doubt]
    followed: float  # the periods that the records span; at least one

    @property
    def lesson(self) -> Lesson:
        return self.rehearsal.lesson

    def growth(self, periods: float, terms: Terms | None = None) -> Growth:
        """After so many periods, for the pool's areas or for other `terms`.

        What was foreseen in the last base year comes about evenly. What the records have added since has mostly
        happened already, so it comes sooner. Beyond the span that was learnt or followed, the pace fades.
        """
        informed = self._informed if terms is None else self.rehearsal.predict(terms)
        if periods >= 1:
            reach = min(periods, self.followed) + np.log1p(max(periods - self.followed, 0))
            return {member: growth * reach for member, growth in informed.items()}
        foreseen = self._foreseen if terms is None else self._without_news.predict(terms)
        return {
            member: growth * periods + (informed[member] - growth) * np.sqrt(periods)
            for member, growth in foreseen.items()
        }

    @property
    def _without_news(self) -> Rehearsal:
        return rehearse(self.lesson, (0,) * len(self.readings))

    @cached_property
    def _informed(self) -> Growth:
        return self.rehearsal.predict(self.terms)

    @cached_property
    def _foreseen(self) -> Growth:
        return self._without_news.predict(self.terms)


def find_forecast(lesson: Lesson, inputs: Inputs, breaks: dict[str, Break]) -> Forecast:
    """Read each symptom up to its last sound year in the state."""
    readings = []
    for name in lesson.symptoms:
        odd = breaks[name].years if name in breaks else ()
        until = max([inputs.evidence.last_year, *set(years_on_record(inputs, name)).difference(odd)])
        readings.append(Reading(name, until, tuple(year for year in odd if year < until)))
    return _forecast(lesson, tuple(readings))


def mirrored(lesson: Lesson, until: dict[str, int]) -> tuple[Rehearsal, float]:
    """The rehearsal that stands for symptoms read `until` these years, and the periods that they span.

    So old news is weighed as old news was in the base period.
    """
    last = lesson.pool.records.last_year
    known = [until[name] - last for name in lesson.symptoms]
    followed = max(1, max(known) / (last - lesson.recipe.start))
    return rehearse(lesson, tuple(max(round(years / followed), min(years, 1)) for years in known)), followed


@kept(16)
def _forecast(lesson: Lesson, readings: tuple[Reading, ...]) -> Forecast:
    records, recipe = lesson.pool.records, lesson.recipe
    last, needed = records.last_year, dict(recipe.symptoms)
    until = {reading.name: reading.until for reading in readings}
    rehearsal, followed = mirrored(lesson, until)
    pool = Households(records, {r.name: r.cut(records.symptoms[r.name], needed[r.name]) for r in readings})
    recorded = read_terms(pool, last, until, pool.years(recipe.start, last), ages=recipe.ages)
    recorded = {key: recorded[key] for key in rehearsal.recorded}
    paced = {
        key: values / followed if key[0] in ("change", "level") else values
        for key, values in recorded.items()
    }
    terms = filled(paced, rehearsal.recorded, lesson.symptoms, lesson.model.fitted)
    own = {name: np.isfinite(values) for (kind, name), values in recorded.items() if kind == "change"}
    terms, doubts = temper(lesson, rehearsal.terms, terms, own)
    known = {name: (year - last) / (last - recipe.start) for name, year in until.items()}
    terms = discount_swings(lesson, rehearsal.terms, terms, known)
    return Forecast(
        readings, rehearsal, recorded, terms | nearby(pool, rehearsal.whole(terms)), doubts, followed
    )
