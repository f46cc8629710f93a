"""The base period as it would have looked with old records, and how well it would then have been foreseen."""

from dataclasses import dataclass

import numpy as np

from popdash.cache import cached_property, kept
from popdash.methods.blend.lesson import Lesson, filled
from popdash.methods.blend.terms import MOVING, Guess, by_size, nearby, of_symptom, read_terms
from popdash.methods.blend.weights import earned_weight, past_trend
from popdash.methods.pooled.terms import Terms


@dataclass(frozen=True, eq=False)
class Rehearsal:
    """The base period, as it would have looked with only the first years of each symptom."""

    lesson: Lesson
    recorded: Terms
    terms: Terms
    rest: Guess | None  # of the terms that those years leave unknown

    def whole(self, terms: Terms) -> Terms:
        """The terms of a whole period, with what is not on record as the base period leads one to expect."""
        return terms | self.rest(terms | by_size(terms)) if self.rest else terms

    def predict(self, terms: Terms) -> dict[str, np.ndarray]:
        """One period's growth by member: `regression` and, with enough areas, `trees`."""
        whole, forest = self.whole(terms), self.lesson.forest
        return {"regression": self.lesson.regress(whole)} | (
            {"trees": forest.predict(whole)} if forest else {}
        )

    @cached_property
    def regression(self) -> np.ndarray:
        """The base period's growth, with each area left out of the fit."""
        lesson = self.lesson
        return lesson.regress(self.whole(self.terms)) + lesson.model.past - lesson.regress(lesson.terms)

    @cached_property
    def learnt(self) -> np.ndarray:
        """The same, as the mean of the regression and the trees."""
        if (forest := self.lesson.forest) is None:
            return self.regression
        whole = self.whole(self.terms)
        return (self.regression + forest.held_out(whole | nearby(self.lesson.pool, whole))) / 2

    @cached_property
    def weight(self) -> float:
        return earned_weight(self.lesson, self.learnt)

    @cached_property
    def hindcast(self) -> np.ndarray:
        trend = past_trend(self.lesson.pool.records, self.lesson.recipe.start)
        return self.weight * self.learnt + (1 - self.weight) * trend


@kept(16)
def rehearse(lesson: Lesson, years: tuple[int, ...]) -> Rehearsal:
    """`years` is how many of the base period's are known, for each of the lesson's symptoms."""
    pool, start, last = lesson.pool, lesson.recipe.start, lesson.pool.records.last_year
    until = {name: start + known for name, known in zip(lesson.symptoms, years, strict=True)}
    unknown = [key for name in until if until[name] < last for key in of_symptom(lesson.terms, name, MOVING)]
    if not unknown:
        return Rehearsal(lesson, lesson.recorded, lesson.terms, None)
    recorded = read_terms(pool, start, until, pool.years(start, last), ages=lesson.recipe.ages)
    terms = filled(recorded, recorded, lesson.symptoms, lesson.model.fitted)
    # A guess on more terms than the regression could afford would flatter its errors.
    given = {key: v for key, v in (terms | by_size(terms)).items() if key in lesson.model.coefficients}
    rest = Guess.learn(given, {key: lesson.terms[key] for key in unknown}, lesson.model.fitted)
    return Rehearsal(lesson, recorded, terms, rest)
