"""How a symptomatic method reaches a year that its symptoms do not, outside a back-test.

Symptoms end in different years. Dropping each as it ends would change the regression from one year to the
next, and repeating its last value would read as a halt in growth. So one that ends early is carried on by
its own trend while any other still has records. After the last record of all, the population is.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from popdash.cache import kept
from popdash.i18n import Message, msg
from popdash.methods.contract import Result
from popdash.methods.evidence import Evidence
from popdash.methods.inputs import MIN_REPORTING, Inputs, shares
from popdash.methods.symptoms import Symptom, symptom_title


@dataclass(frozen=True, eq=False)
class CarriedSymptom(Symptom):
    """After an area's last record, its value goes on at its yearly rate over the base period."""

    first_year: int
    last_year: int

    def at(self, year: int) -> pd.Series:
        recorded = super().at
        if year <= self.last_year:
            return recorded(year)
        first, last = recorded(self.first_year), recorded(self.last_year)
        rate = np.log(last.where(last > 0) / first.where(first > 0)) / (self.last_year - self.first_year)
        latest = (self.table.notna() * self.table.columns).max(axis="columns")
        ends = latest.clip(self.last_year, year).astype("int64")
        values = pd.Series(np.nan, self.table.index)
        for end in ends.unique():
            values = values.mask(ends == end, recorded(end))
        return values * np.exp(rate.fillna(0) * (year - ends))


@kept(32)
def _usable(evidence: Evidence, larger: str) -> dict[str, int]:
    """The symptoms to go by, each with its last year on record in this larger area.

    Unless it was asked for, one that ends before the last enumeration is no guide to the years after it.
    """
    if evidence.back_test or evidence.horizon <= 0:
        return {}
    inputs, ends = Inputs(evidence, larger), {}
    for name in evidence.chosen_symptoms or sorted(evidence.symptoms):
        table = evidence.symptoms[name].table
        years = table.columns[(table.loc[inputs.codes].to_numpy() > 0).mean(axis=0) >= MIN_REPORTING]
        if years.empty:
            continue
        current = years[-1] >= evidence.last_year and inputs.covers(name, evidence.last_year)
        if current or evidence.chosen_symptoms:
            ends[name] = int(years[-1])
    return ends


@kept(32)
def _carried(evidence: Evidence, names: tuple[str, ...]) -> Evidence:
    base, recorded = (evidence.first_year, evidence.last_year), evidence.symptoms
    carried = {name: CarriedSymptom(recorded[name].kind, recorded[name].table, *base) for name in names}
    return replace(evidence, symptoms=carried)


def last_reading(inputs: Inputs) -> Inputs:
    """The inputs that a symptomatic method is run on: those of the last year with a symptom on record.

    In a back-test, or with no symptom at all, they are the study's own.
    """
    if not (ends := _usable(inputs.evidence, inputs.larger_area)):
        return inputs
    evidence = inputs.evidence
    earlier = evidence.at(max(*ends.values(), evidence.last_year + 1))
    people = inputs.last.sum()
    total = people * (inputs.total / people) ** (earlier.horizon / evidence.horizon)
    return replace(inputs, evidence=_carried(earlier, tuple(ends)), total=total)


def trend_share(inputs: Inputs, years: float) -> pd.Series:
    """Shares some years after the base period: rising ones by equal steps, falling ones at an equal rate.

    So none runs away and none reaches zero.
    """
    first, last, periods = shares(inputs.first), shares(inputs.last), years / inputs.base_length
    return shares((last + (last - first) * periods).where(last >= first, last * (last / first) ** periods))


def with_changeover(method: Callable[[Inputs], Result], inputs: Inputs) -> Result:
    """Run a method as far as the symptoms go, and continue from there by trend."""
    if not (ends := _usable(inputs.evidence, inputs.larger_area)):
        return method(inputs)
    _, last, target = inputs.years
    year, reading = max(*ends.values(), last), last_reading(inputs)
    if year > last:
        result, horizon = method(reading), reading.horizon
        result = replace(result, notes=result.notes + _carried_notes(ends, year))
        if year == target:
            return result
        share = result.values / reading.total
    else:
        result, horizon, share = Result(inputs.last), 0.0, shares(inputs.last)
    moved = share * trend_share(inputs, inputs.horizon) / trend_share(inputs, horizon)
    note = msg("The symptoms end in {year}. From there on, each area follows its past trend.", year=year)
    return replace(
        result,
        values=shares(moved) * share.sum() * inputs.total,
        notes=(*result.notes, note),
        bounds={},
        details={**result.details, "symptoms_until": year},
    )


def _carried_notes(ends: dict[str, int], year: int) -> tuple[Message, ...]:
    return tuple(
        msg(
            "The records of {symptoms} end in {year}, and are carried on by their own trend.",
            symptoms=[symptom_title(name) for name in ends if ends[name] == end],
            year=end,
        )
        for end in sorted(set(ends.values()) - {year})
    )
