"""Each state's total in every year of an estimate."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from popdash.errors import StudyError
from popdash.estimation.plan import Plan
from popdash.i18n import Message, msg
from popdash.methods import Evidence
from popdash.totals import (
    OFFICIAL,
    OWN_FIGURE,
    one_state_only,
    project,
    project_loosely,
)

FALLBACK = "arithmetic"
# A projection further than this from the census, in the census year, makes a visible step in a series.
VISIBLE_STEP = 0.005
# A typed total that implies a faster yearly change than this has probably lost or gained a digit.
UNLIKELY_RATE = 0.05


@dataclass(frozen=True, eq=False)
class Yearly:
    choice: str | float
    values: pd.DataFrame  # states by the years that have a total from this choice
    source: Message
    notes: tuple[Message, ...] = ()
    # By state, the source's own figure for the last enumeration over the count. Methods run on the total
    # without it, since AiBi and its kin would take it for growth and give it all to the growing areas.
    coverage: pd.Series | None = None

    def coverage_of(self, state: str) -> float:
        return 1.0 if self.coverage is None else float(self.coverage[state])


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
    past = project_loosely(
        name, evidence, counted.index, sorted({*years, evidence.last_year} - {*coming})
    ).values
    start = past[evidence.last_year].fillna(counted)
    step = start.sum() / counted.sum() - 1
    if plan.scale_past:
        values = pd.concat([past.where(past > 0).dropna(axis="columns"), values], axis="columns")
    elif coming and abs(step) > VISIBLE_STEP:
        notes.append(_step_note(step, evidence.last_year))
    source = project_loosely(name, evidence, counted.index, list(values)).source
    return Yearly(name, values, source, tuple(notes), start / counted)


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
    notes = []
    if abs(np.log(total / counted.item())) > UNLIKELY_RATE * (horizon + 1):
        notes.append(
            msg(
                "Your total of {total:,.0f} is far from the {counted:,.0f} people counted in {year}. "
                "Check that it was typed right.",
                total=total,
                counted=counted.item(),
                year=evidence.last_year,
            )
        )
    if len(coming) > 1:
        notes.append(
            msg(
                "Your total is for {year}. The other years lie on a constant rate from the census to it.",
                year=year,
            )
        )
    return Yearly(total, pd.DataFrame([path], counted.index, coming), OWN_FIGURE, tuple(notes))
