"""What the base period teaches: which symptoms earn their place, the regression, and the trees."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

import numpy as np

from popdash.cache import cached_property, kept
from popdash.methods.blend.forest import Forest, grow_forest
from popdash.methods.blend.recipe import Recipe
from popdash.methods.blend.terms import (
    PEOPLE,
    SYMPTOMATIC,
    Guess,
    Households,
    Key,
    by_size,
    nearby,
    of_symptom,
    read_terms,
    without,
)
from popdash.methods.evidence import Records
from popdash.methods.pooled.model import Model, fit_model
from popdash.methods.pooled.terms import Pool, Terms, complete

# The usual rule of thumb. With fewer areas than this for each term, the optional terms are left out.
AREAS_PER_TERM = 10
# With few areas even a good symptom cannot rule out chance, so it is enough to take this part off the error.
MATERIAL = 0.01
OPTIONAL = (("growth",), ("ages",), ("large change", "large level"), ("rate",))  # in the order that they join


@dataclass(frozen=True)
class Worth:
    """The regression's mean error in percent over the base period, in the areas that have the symptom.

    Each area is predicted by a fit that left it out.
    """

    without: float
    including: float
    chance: float  # the standard error of the gap between the two

    @property
    def gain(self) -> float:
        return self.without - self.including

    @property
    def earned(self) -> bool:
        return self.gain > min(self.chance, MATERIAL * self.without)


@dataclass(frozen=True, eq=False)
class Lesson:
    """One regression on a set of symptoms. Arrays are in the order of the pool's codes."""

    pool: Pool
    recipe: Recipe
    symptoms: tuple[str, ...]
    growth: np.ndarray
    recorded: Terms  # with gaps
    terms: Terms  # with the gaps filled
    model: Model
    worth: dict[str, Worth] = field(default_factory=dict)  # of every symptom that was offered

    @cached_property
    def forest(self) -> Forest | None:
        terms = without(self.terms, [("constant", "")]) | nearby(self.pool, self.terms)
        return grow_forest(terms, self.growth, self.model.fitted)

    @cached_property
    def errors(self) -> np.ndarray:
        return 100 * np.abs(self.model.past - self.growth)

    def has(self, name: str) -> np.ndarray:
        """Whether each area is in the fit, with its own figures for a symptom."""
        return self.model.fitted & complete(
            {key: self.recorded[key] for key in of_symptom(self.recorded, name)}
        )

    def regress(self, terms: Terms) -> np.ndarray:
        return self.model.predict(terms | by_size(terms))


@kept(4)
def learn(records: Records, recipe: Recipe) -> Lesson:
    """The lesson of the symptoms that earn their place. Raises CannotRun.

    The least useful is dropped and the others are judged again, so that of two twins one stays.
    """
    cut = {name: records.symptoms[name].until(year) for name, year in recipe.symptoms}
    pool, start, last = Households(records, cut), recipe.start, records.last_year
    recorded = read_terms(pool, start, dict.fromkeys(cut, last), pool.years(start, last), ages=recipe.ages)
    lesson = _fit(pool, recipe, recorded, tuple(cut))
    worth: dict[str, Worth] = {}
    while lesson.symptoms:
        fewer = {name: _fit_without(lesson, name) for name in lesson.symptoms}
        worth |= {name: _worth(lesson, other, name) for name, other in fewer.items()}
        idle = [name for name in lesson.symptoms if not worth[name].earned]
        if recipe.chosen or not idle:
            break
        lesson = fewer[min(idle, key=lambda name: worth[name].gain)]
    return replace(lesson, worth=worth)


def _fit_without(lesson: Lesson, name: str) -> Lesson:
    others = tuple(other for other in lesson.symptoms if other != name)
    recorded = without(lesson.recorded, of_symptom(lesson.recorded, name))
    return _fit(lesson.pool, lesson.recipe, recorded, others)


def _worth(lesson: Lesson, fewer: Lesson, name: str) -> Worth:
    rows = lesson.has(name)
    if not rows.any():
        return Worth(np.nan, np.nan, np.nan)
    before, after = fewer.errors[rows], lesson.errors[rows]
    return Worth(
        float(before.mean()), float(after.mean()), float((before - after).std() / np.sqrt(rows.sum()))
    )


def _fit(pool: Pool, recipe: Recipe, recorded: Terms, symptoms: tuple[str, ...]) -> Lesson:
    growth = pool.log_ratio(pool.people(pool.records.last_year), pool.people(recipe.start))
    having = [complete({key: recorded[key] for key in of_symptom(recorded, name)}) for name in symptoms]
    usable = np.isfinite(growth) & (np.any(having, axis=0) if symptoms else True)
    terms = filled(recorded, recorded, symptoms, usable)
    offered = without(terms | by_size(terms), [PEOPLE])
    design = _kinds(offered, ("constant", "change", "level", "size"))
    for kinds in OPTIONAL:
        wider = design | _kinds(offered, kinds)
        had = usable & complete(
            {key: v for key, v in recorded.items() if key in wider and key[0] not in SYMPTOMATIC}
        )
        if had.sum() >= AREAS_PER_TERM * len(wider):
            design = wider
    return Lesson(pool, recipe, symptoms, growth, recorded, terms, fit_model(pool, design, growth, usable))


def _kinds(terms: Terms, kinds: Collection[str]) -> Terms:
    return {key: values for key, values in terms.items() if key[0] in kinds}


def filled(terms: Terms, past: Terms, symptoms: Collection[str], usable: np.ndarray) -> Terms:
    """A gap in a symptom gets what the other terms led one to expect in the `past`; any other gap gets zero.

    So a series that covers only some states costs them none of what the others teach.
    """
    whole = {key: np.where(np.isnan(values), 0, values) for key, values in terms.items()}
    for name in symptoms:
        keys: list[Key] = of_symptom(terms, name)
        if complete({key: terms[key] for key in keys}).all():
            continue
        wanted = {key: past[key] for key in keys}
        expected = Guess.learn(without(past, keys), wanted, usable & complete(wanted))(terms)
        whole |= {key: np.where(np.isnan(terms[key]), expected[key], terms[key]) for key in keys}
    return whole
