"""The trend member, and the weight of the symptoms against it."""

import numpy as np

from popdash.cache import kept
from popdash.methods.blend.history import earlier_year, households
from popdash.methods.blend.lesson import Lesson
from popdash.methods.csp_vsg import variable_share
from popdash.methods.evidence import Records


def trend_shares(first: np.ndarray, last: np.ndarray, periods: float) -> np.ndarray:
    """CSP-VSG on shares, with a negative variable share counted as zero, so that the mean is positive.

    On people, it would hand the whole gap between a census and a total that is corrected for undercount to
    the areas that changed most. An area with no first figure is taken to have kept its share.
    """
    known = np.isfinite(first)
    first = np.where(known, first, last * (first[known].sum() / last[known].sum() if known.any() else 1))
    first, last = first / first.sum(), last / last.sum()
    both = last + variable_share(first, last, periods, 1).clip(min=0)
    return both / both.sum()


@kept(2)
def past_trend(records: Records, start: int) -> np.ndarray:
    """The growth in share since `start` as the trend before it would have had it; zero if none is known."""
    codes, growth = records.larger.index, np.zeros(len(records.larger))
    if (before := earlier_year(records, start)) is None:
        return growth
    earlier, first = households(records, before), households(records, start)
    periods = (records.time(records.last_year) - records.time(start)) / (
        records.time(start) - records.time(before)
    )
    for members in records.groups.values():
        rows = codes.get_indexer(members)
        if (rows := rows[np.isfinite(first[rows])]).size:
            shares = trend_shares(earlier[rows], first[rows], periods)
            growth[rows] = np.log(shares * first[rows].sum() / first[rows])
    return growth


def earned_weight(lesson: Lesson, learnt: np.ndarray) -> float:
    """The weight of `learnt` growth, from 0 to 1, in the mix that would have erred least over the base period.

    Each area is predicted by a fit that left it out, so a regression on too few areas earns little.
    """
    pool, start = lesson.pool, lesson.recipe.start
    first, last, trend = (
        pool.people(start),
        pool.people(pool.records.last_year),
        past_trend(pool.records, start),
    )

    def error(percent: int) -> float:
        mixed = first * np.exp(trend + (learnt - trend) * percent / 100)
        return float(np.abs(pool.log_ratio(mixed, last))[lesson.model.fitted].mean())

    tenth = min(range(0, 101, 10), key=error)
    return min(range(max(tenth - 9, 0), min(tenth + 10, 101)), key=error) / 100
