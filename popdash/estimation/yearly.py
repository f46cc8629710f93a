"""Each state's total in every year of an estimate, and how the sources of totals compare."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from popdash.dataset import Dataset
from popdash.errors import StudyError
from popdash.estimation.plan import Plan, resolve_plan
from popdash.i18n import Message, msg
from popdash.methods import Evidence
from popdash.setting import study_evidence
from popdash.study import ALL, Study, resolve
from popdash.totals import (
    OFFICIAL,
    OWN_FIGURE,
    TOTAL_SOURCES,
    Projection,
    one_state_only,
    project,
    state_censuses,
)

FALLBACK = "arithmetic"
# A projection further than this from the census, in the census year, makes a visible step in a series.
VISIBLE_STEP = 0.005


@dataclass(frozen=True, eq=False)
class Yearly:
    choice: str | float
    values: pd.DataFrame  # states by the years that have a total from this choice
    source: Message
    notes: tuple[Message, ...] = ()
    # By state, the source's own figure for the last enumeration over the count. Methods run on the total
    # without it, since AiBi and its kin would take it for growth and give it all to the growing areas.
    coverage: pd.Series | float = 1.0


def yearly_totals(evidence: Evidence, plan: Plan, counted: pd.Series, years: Sequence[int]) -> Yearly:
    """The totals for `years`. `counted` is each state's people at the end of the base period.

    Years up to then have none, unless the plan gives one a number or scales the past.
    """
    coming = [year for year in years if year > evidence.last_year]
    if plan.total is not None and not isinstance(plan.total, str):
        return _own(evidence, plan.total, plan.span[-1], counted, coming)
    name, notes = plan.total or OFFICIAL, []
    try:
        found = project(name, evidence, counted.index, coming)
    except StudyError:
        if plan.total:
            raise
        name, found = FALLBACK, project(FALLBACK, evidence, counted.index, coming)
        notes.append(msg("No official projection covers these years, so the total follows a straight line."))
    values = found.values
    past = _unchecked(name, evidence, counted.index, sorted({*years, evidence.last_year} - {*coming})).values
    start = past[evidence.last_year].fillna(counted)
    step = start.sum() / counted.sum() - 1
    if plan.scale_past:
        values = pd.concat([past.where(past > 0).dropna(axis="columns"), values], axis="columns")
    elif coming and abs(step) > VISIBLE_STEP:
        notes.append(_step_note(step, evidence.last_year))
    source = _unchecked(name, evidence, counted.index, list(values)).source
    return Yearly(name, values, source, tuple(notes), start / counted)


def _unchecked(name: str, evidence: Evidence, states: pd.Index, years: Sequence[int]) -> Projection:
    source = TOTAL_SOURCES[name].project
    assert source is not None
    return source(evidence, states, years)


def _step_note(step: float, year: int) -> Message:
    if step > 0:
        return msg(
            "For {year} this total is {step:.1%} above the census, as IBGE's projections add the people "
            "that a census misses. Every figure jumps by that much after {year}, and the jump is not growth.",
            year=year,
            step=step,
        )
    return msg(
        "For {year} this total is {step:.1%} below the census. Every figure drops by that much after {year}, "
        "and the drop is not a loss of people.",
        year=year,
        step=-step,
    )


def _own(evidence: Evidence, total: float, year: int, counted: pd.Series, coming: list[int]) -> Yearly:
    """The planner's number in its year, reached from the last enumeration at a constant rate."""
    one_state_only(len(counted))
    if year <= evidence.last_year:
        later = project(FALLBACK, evidence, counted.index, coming).values
        return Yearly(total, later.join(pd.Series(total, counted.index, name=year)), OWN_FIGURE)
    elapsed = np.array([evidence.time(y) for y in coming]) - evidence.time(evidence.last_year)
    horizon = evidence.time(year) - evidence.time(evidence.last_year)
    path = counted.item() * (total / counted.item()) ** (elapsed / horizon)
    note = msg(
        "Your total is for {year}. The other years lie on a constant rate from the census to it.", year=year
    )
    return Yearly(total, pd.DataFrame([path], counted.index, coming), OWN_FIGURE, (note,) * (len(coming) > 1))


@dataclass(frozen=True, eq=False)
class Outlook:
    """The sources of a total side by side, summed over the plan's states."""

    censuses: pd.Series  # people by year
    paths: pd.DataFrame  # years by source
    tested_on: int  # the last enumeration
    errors: pd.Series  # by source: its error in % at that enumeration, from what was known before it
    failures: dict[str, Message]  # why a source has no path


def outlook(dataset: Dataset, plan: Plan) -> Outlook:
    plan = resolve_plan(dataset, plan)
    evidence = study_evidence(dataset, resolve(dataset, plan.study()))
    states = pd.Index(dataset.states if plan.state == ALL else [plan.state])
    last = evidence.last_year
    censuses = state_censuses(dataset, (evidence.first_year, last)).loc[states].sum(skipna=False).dropna()
    known = censuses.index[censuses.index <= last]
    years = range(known[-3:][0], max(plan.span[-1], last + 1) + 1)
    paths, failures = {}, {}
    for name in (name for name, source in TOTAL_SOURCES.items() if source.project):
        try:
            project(name, evidence, states, [years[-1]])
            paths[name] = _unchecked(name, evidence, states, years).values.sum(skipna=False)
        except StudyError as error:
            failures[name] = error.message
    errors = 100 * (_at_census(dataset, plan, states, last) / censuses[last] - 1)
    return Outlook(censuses, pd.DataFrame(paths, years), last, errors, failures)


def _at_census(dataset: Dataset, plan: Plan, states: pd.Index, year: int) -> pd.Series:
    """What each source would have given for a census, from the censuses and projections before it."""
    found = {}
    with suppress(StudyError):
        study = resolve(dataset, Study(state=plan.state, target=year, exact_dates=plan.exact_dates))
        evidence = study_evidence(dataset, study)
        for name, source in TOTAL_SOURCES.items():
            with suppress(StudyError):
                if source.project and evidence.horizon > 0:
                    found[name] = project(name, evidence, states, [year]).values[year].sum()
    return pd.Series(found, dtype="float64")
