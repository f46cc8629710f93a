"""The trend member, and the weight of the regression against it."""

import numpy as np

from popdash.cache import kept
from popdash.methods.blend.history import earlier_people, earlier_year
from popdash.methods.csp_vsg import variable_share
from popdash.methods.evidence import Records
from popdash.methods.pooled.model import Model
from popdash.methods.pooled.terms import Pool


def trend_shares(first: np.ndarray, last: np.ndarray, periods: float) -> np.ndarray:
    """CSP-VSG on shares, with a negative variable share counted as zero, so that the mean is positive.

    On people, it would hand the whole gap between a census and a total that is corrected for undercount to
    the areas that changed most.
    """
    first, last = first / first.sum(), last / last.sum()
    both = last + variable_share(first, last, periods, 1).clip(min=0)
    return both / both.sum()


@kept()
def past_trend(records: Records) -> np.ndarray:
    """The base period's growth in share as the trend before it would have had it; zero if none is known."""
    codes, growth = records.larger.index, np.zeros(len(records.larger))
    if (before := earlier_year(records)) is None:
        return growth
    first = records.population.loc[codes, records.first_year].to_numpy()
    earlier = earlier_people(records, before)[codes].to_numpy()
    earlier = np.where(np.isnan(earlier), first, earlier)
    periods = records.base_length / (records.time(records.first_year) - records.time(before))
    for members in records.groups.values():
        rows = codes.get_indexer(members)
        shares = trend_shares(earlier[rows], first[rows], periods)
        growth[rows] = np.log(shares * first[rows].sum() / first[rows])
    return growth


@kept(32)
def earned_weight(pool: Pool, model: Model) -> float:
    """The regression's weight, from 0 to 1, in the mix that would have erred least over the base period.

    Each area is predicted by a fit that left it out, so a regression on too few areas earns little.
    """
    evidence, rows = pool.evidence, model.fitted
    first, last = pool.people(evidence.first_year), pool.people(evidence.last_year)
    regression, trend = model.past, past_trend(evidence.records)

    def error(percent: int) -> float:
        mixed = first * np.exp(trend + (regression - trend) * percent / 100)
        return float(np.abs(pool.log_ratio(mixed, last))[rows].mean())

    tenth = min(range(0, 101, 10), key=error)
    return min(range(max(tenth - 9, 0), min(tenth + 10, 101)), key=error) / 100
