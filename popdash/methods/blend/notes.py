"""What the reader of a blend must be told: what it went by, and what it doubted."""

from collections.abc import Iterator

import numpy as np

from popdash.cache import kept
from popdash.i18n import Message, msg, some
from popdash.methods.blend.breaks import Break
from popdash.methods.blend.forecast import Forecast
from popdash.methods.blend.history import inmates, modelled_ages
from popdash.methods.blend.recipe import rows_of
from popdash.methods.blend.terms import of_symptom
from popdash.methods.evidence import Records
from popdash.methods.inputs import Inputs
from popdash.methods.institutions import INSTITUTIONS
from popdash.methods.symptoms import symptom_title

# Trust that is higher than this moves an estimate too little to be worth a note.
NOTABLE_DOUBT = 0.9


def forecast_notes(inputs: Inputs, forecast: Forecast, breaks: dict[str, Break]) -> Iterator[Message]:
    yield from _period(inputs, forecast)
    yield from _left_out(inputs, forecast)
    yield from _age_of_records(inputs, forecast)
    for name, odd in breaks.items():
        yield break_note(name, odd, read=name in forecast.lesson.symptoms)
    yield from _doubts(inputs, forecast)
    yield from _gaps(inputs, forecast)
    yield from _blindness(inputs, forecast)
    yield from forecast.lesson.model.notes


def institution_notes(inputs: Inputs) -> Iterator[Message]:
    people = inmates(inputs.evidence.records, inputs.evidence.target_year)[rows_of(inputs)]
    if not people.any():
        return
    largest = rows_of(inputs)[np.argsort(-people, kind="stable")[: np.count_nonzero(people)]]
    values = {"people": people.sum(), "areas": some(_names(inputs.evidence.records)[largest].tolist())}
    if INSTITUTIONS in inputs.evidence.symptoms:
        yield msg(
            "The blend holds {people:,.0f} people in institutions apart, in {areas}: by your figures, else by "
            "the surplus of men in the age table.",
            **values,
        )
    else:
        yield msg(
            "The blend holds {people:,.0f} people in institutions apart, in {areas}. They are inferred from the "
            "surplus of men in the age table.",
            **values,
        )


@kept()
def _names(records: Records) -> np.ndarray:
    return records.areas.table.loc[records.larger.index, "name"].to_numpy()


def _named(inputs: Inputs, which: np.ndarray) -> list[object]:
    return some(_names(inputs.evidence.records)[rows_of(inputs)[which]].tolist())


def _period(inputs: Inputs, forecast: Forecast) -> Iterator[Message]:
    (first, last, _), start = inputs.years, forecast.lesson.recipe.start
    if start != first:
        yield msg(
            "The change from {first} to {last} is mostly the errors of the two enumerations, so the blend "
            "learns from {start} to {last}.",
            first=first,
            last=last,
            start=start,
        )


def _left_out(inputs: Inputs, forecast: Forecast) -> Iterator[Message]:
    lesson = forecast.lesson
    years = {"first": lesson.recipe.start, "last": inputs.evidence.last_year}
    if idle := [symptom_title(name) for name in lesson.worth if name not in lesson.symptoms]:
        yield msg(
            "The blend leaves out {symptoms}, which did not lower its error from {first} to {last}. Choose the "
            "symptoms yourself to overrule that.",
            symptoms=idle,
            **years,
        )
    named = inputs.evidence.chosen_symptoms or ()
    if short := [symptom_title(name) for name in named if name not in (*lesson.worth, INSTITUTIONS)]:
        yield msg(
            "The blend cannot read {symptoms}, for lack of figures for {first} or {last}.",
            symptoms=short,
            **years,
        )


def _age_of_records(inputs: Inputs, forecast: Forecast) -> Iterator[Message]:
    _, last, target = inputs.years
    read = [
        msg("{symptom} up to {year}", symptom=symptom_title(reading.name), year=reading.until)
        for reading in forecast.readings
        if reading.until > last
    ]
    if not read:
        yield msg(
            "No symptom is on record after {year}, so the blend goes by what was known then.", year=last
        )
    elif any(reading.until < target for reading in forecast.readings):
        yield msg(
            "Since {year}, the blend has only {symptoms}. For the rest it goes by what was known in {year}.",
            year=last,
            symptoms=read,
        )


def break_note(name: str, odd: Break, *, read: bool) -> Message:
    values = {"symptom": symptom_title(name), "year": odd.years[0]}
    if odd.scatter is None:
        sign = msg(
            "In {year} the total of {symptom} moved by {change:+.0%}, unlike any year before.",
            change=odd.total,
            **values,
        )
    else:
        sign = msg(
            "In {year} the areas' shares of {symptom} moved {times:.1f} times as much as they ever did in the "
            "base period.",
            times=odd.scatter,
            **values,
        )
    if read:
        return msg("{sign} The blend skips {years} in that series.", sign=sign, years=some(odd.years))
    return msg("{sign} The blend leaves that series out.", sign=sign)


def _doubts(inputs: Inputs, forecast: Forecast) -> Iterator[Message]:
    for name, doubt in forecast.doubts.items():
        if doubt.series < NOTABLE_DOUBT:
            yield msg(
                "Since {year}, the series of {symptom} has strayed from the other records further than in the "
                "base period. The blend believes {trust:.0%} of what it adds to them.",
                year=inputs.evidence.last_year,
                symptom=symptom_title(name),
                trust=doubt.series,
            )
        if (doubted := doubt.areas[rows_of(inputs)] < NOTABLE_DOUBT).any():
            yield msg(
                "In {areas}, the change in {symptom} is further from the other records than almost any in the "
                "base period, so the blend trusts it less.",
                areas=_named(inputs, doubted),
                symptom=symptom_title(name),
            )


def _gaps(inputs: Inputs, forecast: Forecast) -> Iterator[Message]:
    for name in forecast.lesson.symptoms:
        lacking = np.isnan(sum(forecast.recorded[key] for key in of_symptom(forecast.recorded, name)))[
            rows_of(inputs)
        ]
        if lacking.any():
            yield msg(
                "Zero or missing {symptom} in {areas}: the blend goes by the other records there.",
                symptom=symptom_title(name),
                areas=_named(inputs, lacking),
            )


def _blindness(inputs: Inputs, forecast: Forecast) -> Iterator[Message]:
    """A modelled age table is usually fitted to the census that follows it."""
    evidence, (_, last, target) = inputs.evidence, inputs.years
    if not (evidence.back_test and forecast.lesson.recipe.ages):
        return
    for year in (forecast.lesson.recipe.start, last):
        following = [later for later, kind in evidence.calendar.items() if kind == "census" and later > year]
        if following[:1] == [target] and inputs.codes.isin(modelled_ages(evidence.records, year)).any():
            yield msg(
                "The age table of {year} is modelled, perhaps with the {target} census in hand, so this "
                "back-test is not wholly blind.",
                year=year,
                target=target,
            )
