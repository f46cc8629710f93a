"""The blend for one larger area."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from popdash.errors import CannotRun
from popdash.i18n import Message, msg
from popdash.methods.blend.history import age_shares
from popdash.methods.blend.regression import Recipe, find_recipe, fit_recipe
from popdash.methods.blend.weights import earned_weight, past_trend, trend_shares
from popdash.methods.contract import Result
from popdash.methods.inputs import Inputs, shares
from popdash.methods.pooled.model import Model
from popdash.methods.pooled.terms import pool_of
from popdash.methods.symptoms import symptom_title

# No regression is believed beyond a twentyfold rise or fall in share. It keeps wild data finite and positive.
MAX_GROWTH = np.log(20)


@dataclass(frozen=True, eq=False)
class Mix:
    """What a blend is made of: `Result.details["mix"]`."""

    weights: dict[str, float]  # by member: "regression", "trend" or "interpolation"
    members: dict[str, pd.Series]  # each one's own estimates
    model: Model | None = None


def blend(inputs: Inputs) -> Result:
    periods = inputs.horizon / inputs.base_length
    if periods < 0:
        between = shares(inputs.last * (inputs.last / inputs.first) ** periods) * inputs.total
        return _alone("interpolation", between, msg("Between two enumerations, the blend interpolates."))
    first, last = inputs.first.to_numpy(), inputs.last.to_numpy()
    trend = pd.Series(trend_shares(first, last, periods) * inputs.total, inputs.codes)
    try:
        recipe = find_recipe(inputs)
        model = fit_recipe(pool_of(inputs.evidence), recipe)
    except CannotRun as error:
        note = msg(
            "The blend follows the trend alone, because its regression {reason}.", reason=error.message
        )
        return _alone("trend", trend, note)
    pool = pool_of(inputs.evidence)
    rows = pool.codes.get_indexer(inputs.codes)
    # The regression learnt what a whole base period does, so over a shorter horizon it is phased in.
    weight = earned_weight(pool, model) * min(periods, 1)
    regression = shares(inputs.last * np.exp(model.growth[rows].clip(-MAX_GROWTH, MAX_GROWTH))) * inputs.total
    past = weight * model.past[rows] + (1 - weight) * past_trend(inputs.evidence.records)[rows]
    mix = Mix({"regression": weight, "trend": 1 - weight}, {"regression": regression, "trend": trend}, model)
    return Result(
        shares(regression**weight * trend ** (1 - weight)) * inputs.total,
        _notes(inputs, recipe, model) + model.notes(inputs),
        model.fit,
        details={"mix": mix, "symptoms_until": recipe.until},
        hindcast=inputs.first * np.exp(past),
    )


def _alone(member: str, values: pd.Series, note: Message) -> Result:
    return Result(values, (note,), details={"mix": Mix({member: 1.0}, {member: values})})


def _notes(inputs: Inputs, recipe: Recipe, model: Model) -> tuple[Message, ...]:
    evidence, (first, last, target) = inputs.evidence, inputs.years
    notes = []
    read = [
        msg("{symptom} up to {year}", symptom=symptom_title(name), year=year)
        for name, year in recipe.symptoms
        if year > last
    ]
    if not read:
        note = msg(
            "No symptom is on record after {year}, so the blend goes by what was known then.", year=last
        )
        notes.append(note)
    elif any(year < target for _, year in recipe.symptoms):
        note = msg(
            "Since {year}, the blend has only {symptoms}. For the rest it goes by what was known in {year}.",
            year=last,
            symptoms=read,
        )
        notes.append(note)
    # A modelled table is usually fitted to the census that follows it.
    following = [year for year, kind in evidence.calendar.items() if kind == "census" and year <= target]
    reads_ages = any(kind == "ages" for kind, _ in model.parts)
    for year in (first, last) if reads_ages and evidence.back_test else ():
        after = [census for census in following if census > year]
        if after == [target] and inputs.local(age_shares(evidence.records, year)["modelled"]).any():
            notes.append(
                msg(
                    "The age table of {year} is modelled, perhaps with the {target} census in hand, so this "
                    "back-test is not wholly blind.",
                    year=year,
                    target=target,
                )
            )
    return tuple(notes)
