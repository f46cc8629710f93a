"""The blend's regression: pooled rate correlation, with past growth, ages and room for small towns' noise."""

from dataclasses import dataclass

import numpy as np

from popdash.cache import kept
from popdash.errors import CannotRun
from popdash.i18n import msg
from popdash.methods.blend.history import AGE_BANDS, age_shares, earlier_people, earlier_year
from popdash.methods.inputs import MIN_REPORTING, Inputs
from popdash.methods.pooled.model import Model, fit_model
from popdash.methods.pooled.terms import Pool, Terms, complete, plain_terms

# The usual rule of thumb. With fewer areas than this for each term, the optional terms are left out.
AREAS_PER_TERM = 10


@dataclass(frozen=True)
class Recipe:
    """The data that a state has. States with the same recipe share one fit."""

    symptoms: tuple[tuple[str, int], ...]  # each with the last year in which it is read
    ages: bool

    @property
    def until(self) -> int:
        return max(year for _, year in self.symptoms)


def find_recipe(inputs: Inputs) -> Recipe:
    """Raises CannotRun if no symptom covers the base period."""
    evidence, (first, last, _) = inputs.evidence, inputs.years
    chosen = sorted(evidence.symptoms) if evidence.chosen_symptoms is None else evidence.chosen_symptoms
    names = [name for name in chosen if inputs.covers(name, first) and inputs.covers(name, last)]
    if not names:
        raise CannotRun(msg("needs a symptom, such as births or voters, for {years}", years=[first, last]))
    ages = all(
        inputs.local(age_shares(evidence.records, year)["old"]).notna().mean() >= MIN_REPORTING
        for year in (last, first)
    )
    return Recipe(tuple((name, _last_on_record(inputs, name)) for name in names), ages)


def _last_on_record(inputs: Inputs, name: str) -> int:
    table, (_, last, target) = inputs.evidence.symptoms[name].table, inputs.years
    covered = (table.to_numpy()[table.index.get_indexer(inputs.codes)] > 0).mean(axis=0) >= MIN_REPORTING
    return max([last, *(year for year in table.columns[covered].tolist() if year <= target)])


@kept(32)
def fit_recipe(pool: Pool, recipe: Recipe) -> Model:
    first, last, target = pool.evidence.first_year, pool.evidence.last_year, pool.evidence.target_year
    seen = dict(recipe.symptoms)
    mirrored = {
        name: first + _mirror(year - last, last - first, target - last) for name, year in seen.items()
    }
    past, coming = plain_terms(pool, mirrored, first, last), plain_terms(pool, seen, last, target)
    before = earlier_year(pool.evidence)
    optional = []
    if before is not None:
        earlier = earlier_people(pool.evidence.records, before)[pool.codes].to_numpy()
        optional.append(
            (
                _growth(pool, earlier, before, first, last),
                _growth(pool, pool.people(first), first, last, target),
            )
        )
    if recipe.ages:
        optional.append((_ages(pool, first, last), _ages(pool, last, target)))
    optional.append((_by_size(past, pool.people(first)), _by_size(coming, pool.people(last))))
    for more_past, more_coming in optional:
        wider = past | more_past
        if complete(wider).sum() >= AREAS_PER_TERM * len(wider):
            past, coming = wider, coming | more_coming
    return fit_model(pool, past, coming)


def _mirror(known: int, base_length: int, horizon: int) -> float:
    """The years of the base period in which to read a symptom that is `known` for part of the horizon.

    It gets the same part, so that its coefficient, and the errors behind the ranges, are those of old news.
    That is not rounded, and stops shrinking at the years known, so that a series of targets has no steps.
    """
    return min(max(known * base_length / horizon, known), base_length)


def _growth(pool: Pool, earlier: np.ndarray, before: int, start: int, end: int) -> Terms:
    """The growth in share that the pace of the period before would give."""
    periods = pool.years(start, end) / pool.years(before, start)
    return {("growth", ""): pool.log_ratio(pool.people(start), earlier) * periods}


def _ages(pool: Pool, start: int, end: int) -> Terms:
    shares, years = age_shares(pool.evidence.records, start).loc[pool.codes], pool.years(start, end)
    return {("ages", band): pool.centred(shares[band].to_numpy()) * years for band in AGE_BANDS}


def _by_size(terms: Terms, people: np.ndarray) -> Terms:
    """The symptoms' terms again, fading out towards the smallest areas, whose few events are mostly noise."""
    fade = people / (people + np.median(people))
    return {
        (f"large {kind}", name): values * fade
        for (kind, name), values in terms.items()
        if kind in ("change", "level")
    }
