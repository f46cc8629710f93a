"""What the blend learns from in one state: the period, the symptoms that cover it, and the age tables."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from popdash.cache import kept
from popdash.errors import CannotRun
from popdash.i18n import msg
from popdash.methods.blend.breaks import Break, find_break
from popdash.methods.blend.history import age_shares, households
from popdash.methods.evidence import Records
from popdash.methods.inputs import MIN_REPORTING, Inputs
from popdash.methods.institutions import INSTITUTIONS

# Over fewer years than this, the change between two enumerations is mostly their own errors.
SHORTEST_PERIOD = 6


@dataclass(frozen=True)
class Recipe:
    """States with the same recipe share one fit."""

    start: int  # the fit is from this enumeration to the last base year
    symptoms: tuple[
        tuple[str, int], ...
    ]  # each with the last year that its value in the last base year needs
    ages: bool
    chosen: bool  # the user named the symptoms, so none is left out for its worth


def find_recipe(inputs: Inputs) -> tuple[Recipe, dict[str, Break]]:
    """With the odd years of the symptoms that have any. Raises CannotRun if none covers the base period.

    A series that is no longer what it was is left out, unless the user named it or there is no other.
    """
    evidence, records = inputs.evidence, inputs.evidence.records
    start, names = _period(inputs)
    breaks = {
        name: odd
        for name in names
        if (odd := find_break(records, start, name, years_on_record(inputs, name)))
    }
    if not (chosen := evidence.chosen_symptoms is not None):
        names = [name for name in names if not (name in breaks and breaks[name].lasting)] or names
    ages = all(
        np.isfinite(age_shares(records, year).to_numpy()[rows_of(inputs)]).mean() >= MIN_REPORTING
        for year in (evidence.last_year, start)
    )
    return Recipe(
        start, tuple((name, _needed(inputs, name, breaks.get(name))) for name in names), ages, chosen
    ), breaks


def _period(inputs: Inputs) -> tuple[int, list[str]]:
    """The enumeration to learn from, an earlier one if the base period is short, and the symptoms that cover it."""
    evidence, (first, last, _) = inputs.evidence, inputs.years
    named = sorted(evidence.symptoms) if evidence.chosen_symptoms is None else evidence.chosen_symptoms
    offered = [name for name in named if name != INSTITUTIONS and _covers(inputs, name, last)]
    longer = [year for year in evidence.calendar if last - year >= SHORTEST_PERIOD]
    for start in [max(longer), first] if longer and last - first < SHORTEST_PERIOD else [first]:
        names = [name for name in offered if _covers(inputs, name, start)]
        if (
            names
            and np.isfinite(households(evidence.records, start)[rows_of(inputs)]).mean() >= MIN_REPORTING
        ):
            return start, names
    raise CannotRun(msg("needs a symptom, such as births or voters, for {years}", years=[first, last]))


def _needed(inputs: Inputs, name: str, odd: Break | None) -> int:
    """A stock with no figure for the last base year is interpolated up to its next one, if that is sound."""
    last = inputs.evidence.last_year
    if inputs.evidence.symptoms[name].kind == "flow":
        return last
    following = min([year for year in years_on_record(inputs, name) if year >= last], default=last)
    return last if odd and following in odd.years else following


def rows_of(inputs: Inputs) -> np.ndarray:
    """Where a state's areas are among all those that take part."""
    return _rows(inputs.evidence.records)[inputs.larger_area]


@kept()
def _rows(records: Records) -> Mapping[str, np.ndarray]:
    # A plain dict would be copied for every caller.
    return MappingProxyType(
        {state: records.larger.index.get_indexer(codes) for state, codes in records.groups.items()}
    )


def _covers(inputs: Inputs, name: str, year: int) -> bool:
    return year in years_on_record(inputs, name) or inputs.covers(name, year)


def years_on_record(inputs: Inputs, name: str) -> tuple[int, ...]:
    """The years that may be read in which a symptom covers the state."""
    years = inputs.evidence.symptoms[name].table.columns.to_numpy()
    return tuple(years[_reported(inputs.evidence.records, name, inputs.larger_area)[: len(years)]].tolist())


@kept(1024)
def _reported(records: Records, name: str, larger: str) -> np.ndarray:
    """By year on record, whether enough of a state's areas have a figure."""
    return (records.symptoms[name].table.to_numpy()[records.rows[larger]] > 0).mean(axis=0) >= MIN_REPORTING
