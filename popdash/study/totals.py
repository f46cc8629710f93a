"""A frame's totals in the years asked for: as counted, from a named source, or the planner's own."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from popdash.cache import kept
from popdash.errors import StudyError
from popdash.i18n import Message, msg
from popdash.methods.evidence import COUNTRY
from popdash.study.total_sources import (
    OBSERVED,
    OFFICIAL,
    OWN_FIGURE,
    Totals,
    one_state_only,
    project,
    project_loosely,
)

if TYPE_CHECKING:
    from popdash.study.frame import Frame

__all__ = ["FALLBACK", "VISIBLE_STEP", "Totals", "find_totals", "total_obstacle"]

FALLBACK = "arithmetic"
# A projection further than this from the census, in the census year, makes a visible step in a series.
VISIBLE_STEP = 0.005
# A typed total that implies a faster yearly change than this has probably lost or gained a digit.
UNLIKELY_RATE = 0.05


@kept(32)
def find_totals(
    frame: "Frame",
    choice: str | float | None,
    years: tuple[int, ...],
    *,
    past: tuple[int, ...] = (),
    typed_for: int | None = None,
) -> Totals:
    """Totals for all of `years`, and for those of `past` that a named source has. Raises StudyError.

    A number is the total of the year `typed_for`, by default the last. With no choice the total is the
    official projection, or else a straight line.
    """
    if choice == OBSERVED:
        (year,) = years
        counted = frame.observed.groupby(frame.larger).sum().to_frame(year)
        return Totals(counted, msg("the {year} enumeration", year=year), OBSERVED, whole=False)
    if choice is None and total_obstacle(frame, OFFICIAL, years):
        note = msg("No official projection covers these years, so the total follows a straight line.")
        line = _named(frame, FALLBACK, years, past)
        return replace(line, notes=(note, *line.notes))
    if choice is None or isinstance(choice, str):
        return _named(frame, choice or OFFICIAL, years, past)
    return _typed(frame, choice, typed_for or years[-1], years)


@kept(64)
def total_obstacle(frame: "Frame", name: str, years: tuple[int, ...]) -> Message | None:
    """Why a named source cannot give the totals of these years."""
    try:
        project(name, frame.records, frame.states, years)
    except StudyError as error:
        return error.message
    return None


def _named(frame: "Frame", name: str, years: tuple[int, ...], past: tuple[int, ...]) -> Totals:
    records, last = frame.records, frame.base[1]
    values = project(name, records, frame.states, years).values
    before = project_loosely(name, records, frame.states, sorted({*past, last})).values
    scaled = before[list(past)]
    values = pd.concat([scaled.where(scaled > 0).dropna(axis="columns"), values], axis="columns")
    start = before[last].where(before[last] > 0)
    if frame.level == "state":
        values, start = values.sum().to_frame(COUNTRY).T, pd.Series({COUNTRY: start.sum(skipna=False)})
    start = start.fillna(frame.counted)
    step = start.sum() / frame.counted.sum() - 1
    jumps = abs(step) > VISIBLE_STEP and not past and max(years, default=last) > last
    source = project_loosely(name, records, frame.states, list(values)).source
    undercount = (start / frame.counted - 1).round(12)
    return Totals(values, source, name, undercount, (_step_note(step, last),) if jumps else ())


def _step_note(step: float, year: int) -> Message:
    if step > 0:
        return msg(
            "For {year} this total is {step:.1%} above the census, as IBGE's projections add the people "
            "that a census misses. The figures jump after {year}, and the jump is not growth.",
            year=year,
            step=step,
        )
    return msg(
        "For {year} this total is {step:.1%} below the census. The figures drop after {year}, "
        "and the drop is not a loss of people.",
        year=year,
        step=-step,
    )


def _typed(frame: "Frame", total: float, year: int, years: tuple[int, ...]) -> Totals:
    """The planner's number in its year, reached from the last enumeration at a constant rate."""
    one_state_only(len(frame.counted))
    records, last, counted = frame.records, frame.base[1], frame.counted.item()
    others, notes = [other for other in years if other != year], []
    horizon = records.time(year) - records.time(last)
    if year <= last:
        values = project(FALLBACK, records, frame.states, others).values if others else None
    else:
        elapsed = np.array([records.time(other) for other in others]) - records.time(last)
        values = pd.DataFrame(
            [counted * (total / counted) ** (elapsed / horizon)], frame.counted.index, others
        )
        if abs(np.log(total / counted)) > UNLIKELY_RATE * (horizon + 1):
            notes.append(
                msg(
                    "Your total of {total:,.0f} is far from the {counted:,.0f} people counted in {year}. "
                    "Check that it was typed right.",
                    total=total,
                    counted=counted,
                    year=last,
                )
            )
        if others:
            notes.append(
                msg(
                    "Your total is for {year}. The other years lie on a constant rate from the census to it.",
                    year=year,
                )
            )
    values = pd.concat([values, pd.Series(total, frame.counted.index, name=year)], axis="columns")
    whole = not (records.held_out or records.counted_only)
    return Totals(values.sort_index(axis="columns"), OWN_FIGURE, total, notes=tuple(notes), whole=whole)
