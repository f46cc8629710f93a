"""The blend for one larger area."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from popdash.errors import CannotRun
from popdash.i18n import msg
from popdash.methods.blend.forecast import Forecast, find_forecast
from popdash.methods.blend.history import households, inmates
from popdash.methods.blend.lesson import learn
from popdash.methods.blend.notes import forecast_notes, institution_notes
from popdash.methods.blend.recipe import find_recipe, rows_of
from popdash.methods.blend.weights import trend_shares
from popdash.methods.contract import Result
from popdash.methods.inputs import Inputs, shares

# No model is believed beyond a twentyfold rise or fall in share. It keeps wild data finite and positive.
MAX_GROWTH = np.log(20)


@dataclass(frozen=True, eq=False)
class Mix:
    """What a blend is made of: `Result.details["mix"]`."""

    weights: dict[str, float]  # by member: "regression", "trees", "trend" or "interpolation"
    members: dict[str, pd.Series]  # each one's own estimates
    start: int  # the enumeration from which it learnt
    periods: float  # the horizon, in periods from there to the last base year
    institutions: pd.Series | None = None  # the people in them, who are in every member's estimates alike
    forecast: Forecast | None = None


def blend(inputs: Inputs) -> Result:
    first = inputs.evidence.first_year
    if (periods := inputs.horizon / inputs.base_length) < 0:
        values = shares(inputs.last * (inputs.last / inputs.first) ** periods) * inputs.total
        mix = Mix({"interpolation": 1.0}, {"interpolation": values}, first, periods)
        return Result(
            values, (msg("Between two enumerations, the blend interpolates."),), details={"mix": mix}
        )
    try:
        recipe, breaks = find_recipe(inputs)
        lesson = learn(inputs.evidence.records, recipe)
        if not lesson.symptoms:
            raise CannotRun(msg("has no symptom that lowers its error in the base period"))
    except CannotRun as error:
        note = msg(
            "The blend follows the trend alone, because its regression {reason}.", reason=error.message
        )
        values, mix = _mix(inputs, first, None)
        return Result(values, (note, *institution_notes(inputs)), details={"mix": mix})
    forecast = find_forecast(lesson, inputs, breaks)
    values, mix = _mix(inputs, lesson.recipe.start, forecast)
    return Result(
        values,
        (*forecast_notes(inputs, forecast, breaks), *institution_notes(inputs)),
        lesson.model.fit,
        details={"mix": mix, "symptoms_until": max(reading.until for reading in forecast.readings)},
        hindcast=_hindcast(inputs, forecast),
    )


def _mix(inputs: Inputs, start: int, forecast: Forecast | None) -> tuple[pd.Series, Mix]:
    """The members share out the households. People in institutions keep their share of the state."""
    records, rows, (_, last, target) = inputs.evidence.records, rows_of(inputs), inputs.years
    before, people = (households(records, year)[rows] for year in (start, last))
    periods = inputs.horizon / (records.time(last) - records.time(start))
    members, weights = {"trend": trend_shares(before, people, periods)}, {"trend": 1.0}
    if forecast:
        growth, weight = forecast.growth(periods), forecast.rehearsal.weight
        grown = {name: people * np.exp(growth[name][rows].clip(-MAX_GROWTH, MAX_GROWTH)) for name in growth}
        members = grown | members
        weights = dict.fromkeys(grown, weight / len(grown)) | {"trend": 1 - weight}
    arrivals = inmates(records, target)[rows] - inmates(records, last)[rows]
    apart = (inputs.last.to_numpy() - people + arrivals).clip(min=0)
    scale = inputs.total / (people.sum() + apart.sum())

    def everyone(member: np.ndarray) -> pd.Series:
        return pd.Series((member / member.sum() * people.sum() + apart) * scale, inputs.codes)

    mixed = np.prod([members[name] ** weight for name, weight in weights.items()], axis=0)
    estimates = {name: everyone(member) for name, member in members.items()}
    return everyone(mixed), Mix(
        weights, estimates, start, periods, pd.Series(apart * scale, inputs.codes), forecast
    )


def _hindcast(inputs: Inputs, forecast: Forecast) -> pd.Series:
    records, rows, start = inputs.evidence.records, rows_of(inputs), forecast.lesson.recipe.start
    grown = households(records, start)[rows] * np.exp(forecast.rehearsal.hindcast[rows])
    grown *= households(records, records.last_year)[rows][np.isfinite(grown)].sum() / np.nansum(grown)
    return pd.Series(grown + inmates(records, start)[rows], inputs.codes)
