"""Years in which a whole series behaves as it never did before: a new method, an epidemic, part of a year."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from popdash.cache import kept
from popdash.methods.evidence import Records
from popdash.methods.pooled.terms import Pool

# A step is odd if the areas' shares scatter this many times as widely as in any step of the base period,
SCATTER = 1.5
# or if the total's change lies this far outside all its earlier ones.
LURCH = 0.05
# Both limits widen by this many standard errors, for a series with few areas or few events.
BEYOND_CHANCE = 3


@dataclass(frozen=True)
class Break:
    """Odd years, which are not read, and what gave the first of them away."""

    years: tuple[int, ...]
    scatter: float | None  # as a multiple of the base period's widest; None if only the total was odd
    total: float  # the change in the total
    lasting: bool  # the series is no longer what it was. A flow's odd total is only an odd or incomplete year


@dataclass(frozen=True)
class _Step:
    years: int
    scatter: float
    total: float
    areas: int


@kept(64)
def find_break(records: Records, first: int, name: str, years: tuple[int, ...]) -> Break | None:
    """The odd years among those on record, for a base period from `first`.

    Each is judged by those before it, and by no census. After an odd year the series is read again only if
    it jumps back to where it was.
    """
    pool = Pool(records, {name: records.symptoms[name].until(max(years, default=0))})
    base = [year for year in years if first <= year <= records.last_year]
    usual = [_step(pool, name, *pair) for pair in pairwise(base)]
    if not usual:
        return None
    widest, good = max(usual, key=lambda step: step.scatter), base[-1]
    paces = [step.total / step.years for step in usual]

    def oddness(start: int, end: int) -> tuple[_Step, float, bool, bool]:
        step = _step(pool, name, start, end)
        limit = max(widest.scatter, 1e-3) * np.sqrt(max(step.years / widest.years, 1))
        outside = max(step.total - max(paces) * step.years, min(paces) * step.years - step.total)
        chance = BEYOND_CHANCE / np.sqrt(max(step.areas, 1))
        scattered = step.scatter > limit * (SCATTER + chance)
        return (
            step,
            float(step.scatter / limit),
            scattered,
            scattered or outside > LURCH + chance * widest.scatter,
        )

    odd: list[int] = []
    first_scatter, first_total = None, 0.0
    for previous, year in pairwise([good, *(year for year in years if year > records.last_year)]):
        step, scatter, scattered, is_odd = oddness(good, year)
        if is_odd or (previous != good and not oddness(previous, year)[3]):
            if not odd:
                first_scatter, first_total = scatter if scattered else None, float(np.expm1(step.total))
            odd.append(year)
        else:
            good = year
            paces.append(step.total / step.years)
    if not odd:
        return None
    lasting = odd[-1] > good and (first_scatter is not None or pool.symptoms[name].kind == "stock")
    return Break(tuple(odd), first_scatter, first_total, lasting)


def _step(pool: Pool, name: str, start: int, end: int) -> _Step:
    years, values = pool.yearly(name)
    before, after = (values[:, np.searchsorted(years, year)] for year in (start, end))
    change = pool.log_ratio(after, before)
    both = np.isfinite(change)
    if not both.any():
        return _Step(end - start, 0.0, 0.0, 0)
    # The ninth decile, so that a change in a fifth of the areas shows, and one in a few towns does not.
    scatter = np.quantile(np.abs(change[both]), 0.9)
    return _Step(
        end - start, float(scatter), float(np.log(after[both].sum() / before[both].sum())), both.sum()
    )
