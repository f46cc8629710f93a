"""Symptomatic methods without a regression: they share the total out by symptoms (Jardim, 2003, Annex 3)."""

from collections.abc import Mapping

import pandas as pd

from popdash.i18n import Message, msg
from popdash.methods.contract import Family, Method, Option, Result
from popdash.methods.inputs import Inputs, shares
from popdash.methods.symptoms import symptom_title

VITAL = ("births", "deaths")
WEIGHTING = Option(
    "vital-weights",
    msg("Weights of births and deaths"),
    {"equal": msg("Equal"), "inverse-cv": msg("By the inverse of their variation")},
)


def _shared_out(inputs: Inputs, indicator: pd.Series) -> pd.Series:
    """The total in proportion to an indicator. An area where it is NaN keeps its last share."""
    kept = shares(inputs.last)
    return (shares(indicator) * kept[indicator.notna()].sum()).fillna(kept) * inputs.total


def _gap(inputs: Inputs, name: str, gaps: pd.Series) -> Message:
    return msg(
        "Zero or missing {symptom} in {areas}: that symptom is taken to leave the share unchanged.",
        symptom=symptom_title(name),
        areas=inputs.names(gaps),
    )


def _mean(inputs: Inputs, indicators: Mapping[str, pd.Series]) -> Result:
    """The mean of the estimates that each symptom's indicator gives."""
    estimates = pd.DataFrame({name: _shared_out(inputs, values) for name, values in indicators.items()})
    notes = tuple(_gap(inputs, name, v.isna()) for name, v in indicators.items() if v.isna().any())
    return Result(estimates.mean(axis="columns"), notes)


def _positive(values: pd.Series) -> pd.Series:
    return values.where(values > 0)


def _grown(inputs: Inputs, before: pd.Series, after: pd.Series) -> pd.Series:
    return inputs.last * _positive(after) / _positive(before)


def pro_rata(inputs: Inputs) -> Result:
    """Each area has the same share of the people as of the symptom."""
    target = inputs.evidence.target_year
    return _mean(inputs, {name: _positive(s[target]) for name, s in inputs.symptoms(target).items()})


def proportional(inputs: Inputs) -> Result:
    """Each area's population grows as its symptom does."""
    _, last, target = inputs.years
    symptoms = inputs.symptoms(last, target)
    return _mean(inputs, {name: _grown(inputs, s[last], s[target]) for name, s in symptoms.items()})


def _vital_events(inputs: Inputs) -> dict[str, tuple[pd.Series, pd.Series]]:
    _, last, target = inputs.years
    return {name: (inputs.symptom(name, last), inputs.symptom(name, target)) for name in VITAL}


def vital_rates(inputs: Inputs) -> Result:
    """Each area's birth and death rates keep their ratio to the larger area's (Bogue, 1950).

    Events over the rate so expected come to T s_1 x_t / x_1, where x is the area's share of the events.
    """
    estimates, weights, notes = {}, {}, []
    for name, (before, after) in _vital_events(inputs).items():
        usable = (before > 0) & (after > 0)
        change = shares(after.where(usable)) / shares(before.where(usable))
        estimates[name] = shares(inputs.last) * change.fillna(1) * inputs.total
        weights[name] = _inverse_variation(after) if WEIGHTING.chosen(inputs) == "inverse-cv" else 1.0
        if not usable.all():
            notes.append(_gap(inputs, name, ~usable))
    weight = shares(pd.Series(weights))
    if weight.isna().any():  # a symptom that does not vary at all
        weight[:] = 1 / len(weight)
    if WEIGHTING.chosen(inputs) == "inverse-cv":
        notes.append(msg("Births weigh {births:.0%} and deaths {deaths:.0%}.", **weight.to_dict()))
    return Result(pd.DataFrame(estimates) @ weight, tuple(notes), details={"weights": weight.to_dict()})


def _inverse_variation(events: pd.Series) -> float:
    return events.mean() / events.std()


METHODS = (
    Method(
        name="pro-rata",
        function=pro_rata,
        check=lambda inputs: inputs.symptoms(inputs.evidence.target_year),
        symptomatic=True,
        title=msg("Pro rata"),
        family=Family.SYMPTOMATIC,
        colour="#90a4ae",
        summary=msg(
            "An area has the same share of the people as it has of a symptom, such as voters. It ignores "
            "the census, so it errs wherever the symptom is unusually common or rare. With several "
            "symptoms, it is the mean of their estimates."
        ),
        formula=r"\hat P = T\,x_t,\quad x = \frac{S}{\sum S}",
        needs=msg("At least one symptom for the target year."),
        reference="Jardim (2003), Annex 3, equation 1",
    ),
    Method(
        name="proportional",
        function=proportional,
        check=lambda inputs: inputs.symptoms(*inputs.years[1:]),
        symptomatic=True,
        title=msg("Proportional distribution"),
        family=Family.SYMPTOMATIC,
        colour="#4fc3f7",
        summary=msg(
            "An area's population grows from the last enumeration just as its symptom does. With several "
            "symptoms, it is the mean of their estimates."
        ),
        formula=r"\hat P = T\,\frac{P_1\,S_t / S_1}{\sum P_1\,S_t / S_1}",
        needs=msg("At least one symptom for the last enumeration and for the target year."),
        reference="Jardim (2003), Annex 3, equation 2",
    ),
    Method(
        name="vital-rates",
        function=vital_rates,
        check=_vital_events,
        symptomatic=True,
        options=(WEIGHTING,),
        title=msg("Vital rates"),
        family=Family.SYMPTOMATIC,
        colour="#546e7a",
        summary=msg(
            "An area's birth and death rates are taken to move with the state's. Its births and its deaths "
            "then each imply a population, and the two are averaged. Small towns have too few of either."
        ),
        formula=r"\hat P = a\,\frac{B_t}{b_t} + (1 - a)\,\frac{D_t}{d_t},\quad "
        r"b_t = \frac{B_1 / P_1}{\sum B_1 / \sum P_1}\,\frac{\sum B_t}{T}",
        needs=msg("Births and deaths for the last enumeration and for the target year."),
        reference="Bogue (1950), in Jardim (2003), Annex 3, equation 3",
    ),
)
