"""The last steps of an estimate: the planner's pins, and whole people that add up."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from popdash.errors import StudyError
from popdash.estimation.plan import Pin
from popdash.i18n import msg


def pinned_paths(people: pd.DataFrame, pins: Sequence[Pin], censuses: Collection[int]) -> pd.DataFrame:
    """The pinned areas' people in every year, NaN where no pin bears on it.

    A pin's ratio to the estimate builds up from the census before it, fades by the census after it, and
    holds after the last. So a series has no spike in the pinned year.
    """
    paths = {}
    for code in dict.fromkeys(pin.code for pin in pins):
        own = {pin.year: pin.people for pin in pins if pin.code == code}
        estimates = people.reindex([code]).iloc[0]
        for year in own:
            if np.isnan(estimates[year]):
                raise StudyError(
                    msg("{code} has no figure in {year} to pin. Remove the pin.", code=code, year=year)
                )
        # An estimate at or below zero has no ratio: its pin holds in its own year only.
        ratios = {year: known / estimates[year] for year, known in own.items() if estimates[year] > 0}
        knots = pd.Series(dict.fromkeys(censuses, 1.0) | ratios).sort_index()
        ratio = np.interp(people.columns, knots.index, knots)
        paths[code] = pd.Series(own, dtype="float64").combine_first((estimates * ratio).where(ratio != 1))
    return pd.DataFrame(paths, people.columns).T


def absorb(people: pd.DataFrame, paths: pd.DataFrame, pins: pd.DataFrame) -> pd.DataFrame:
    """Hold one state's pinned paths fixed. The rest make up the difference, in proportion to size.

    In a year when they cannot, only that year's own pins hold, and the other paths give way too.
    """
    paths, pins, totals = paths.reindex_like(people).round(), pins.reindex_like(people), people.sum()
    fixed = paths.copy()
    for year in people.columns[paths.notna().any()]:
        if not _fits(people[year], paths[year]):
            fixed[year] = pins[year]
        if not _fits(people[year], fixed[year]):
            raise StudyError(
                msg(
                    "In {year} the pins come to {pinned:,.0f} people, and the others cannot make up the "
                    "total of {total:,.0f}. Change a pin, or the total.",
                    year=year,
                    pinned=fixed[year].sum(),
                    total=totals[year],
                )
            )
    free = paths.fillna(people).where(fixed.isna())
    return fixed.fillna(free * ((totals - fixed.sum()) / free.sum()))


def _fits(people: pd.Series, fixed: pd.Series) -> bool:
    free, room = people[fixed.isna()], people.sum() - fixed.sum()
    return bool(room > 0 and free.sum() > 0 if free.notna().any() else abs(room) < 1)


def pin_table(people: pd.DataFrame, pins: Sequence[Pin]) -> pd.DataFrame:
    """The planner's own figures in the shape of `people`, NaN elsewhere."""
    table = pd.DataFrame(np.nan, people.index, people.columns)
    for pin in pins:
        if pin.year in table:
            table.loc[pin.code, pin.year] = pin.people
    return table
