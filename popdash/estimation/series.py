"""estimate(dataset, plan): counted, interpolated and estimated years as one series."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from popdash.cache import kept
from popdash.dataset import Dataset, own_areas
from popdash.errors import StudyError
from popdash.estimation.adjusting import absorb, pin_table, pinned_paths
from popdash.estimation.dividing import corrections, estimated
from popdash.estimation.plan import Pin, Plan, resolve_plan
from popdash.estimation.result import Estimation
from popdash.i18n import msg
from popdash.methods import get_method
from popdash.methods.evidence import Records
from popdash.study import Frame, Totals
from popdash.study.choices import KEEP, override
from popdash.study.correction import correction_of
from popdash.study.rounding import whole_people
from popdash.study.totals import find_totals


def estimate(
    dataset: Dataset,
    plan: Plan | None = None,
    *,
    state: str | None = KEEP,
    years: int | tuple[int, int] | str | None = KEEP,
    method: str | None = KEEP,
    total: str | float | None = KEEP,
    base: tuple[int, int] | None = KEEP,
    pins: Sequence[Pin | str] = KEEP,
    shares: Mapping[str, float] = KEEP,
    scale_past: bool = KEEP,
    exact_dates: bool = KEEP,
    symptoms: Sequence[str] | None = KEEP,
    options: Mapping[str, str] = KEEP,
    range_level: int = KEEP,
) -> Estimation:
    """Estimate today's municipalities, in a year or in each year of a range.

    Args:
        plan: The choices below, to use again. A keyword overrides it.
        state: A state, or "all". Default: the dataset's only state, else all.
        years: 2030, (2023, 2030) or "2023-2030". Default: this year.
        method: A name from `registry(dataset)`. Default: the blend.
        total: A named projection, or a number for the last year. Default: the official projection.
        base: The two enumerations to learn from. Default: the last two censuses.
        pins: Populations that you know better, each a Pin or "CODE:YEAR=PEOPLE".
        shares: By code, a new municipality's share of itself and its parents, from 0 to 1.
        scale_past: Scale counted and interpolated years to the named total too.
        exact_dates: Measure time between reference dates, not in whole years.
        symptoms: Those to read. Default: all that cover the years.
        options: The method's own settings, by name.
        range_level: 80 (the default), 90 or 95.

    Returns:
        An Estimation. Its `people` are municipalities by year, and its `table` adds ranges and FPM bands.

    Raises:
        StudyError: The dataset cannot answer a choice.

    Example:
        >>> estimate(data, state="PR", years=(2023, 2030)).people.loc["4106902"]
    """
    chosen = override(
        plan or Plan(),
        state=state,
        years=years,
        method=method,
        total=total,
        base=base,
        pins=pins,
        shares=shares,
        scale_past=scale_past,
        exact_dates=exact_dates,
        symptoms=symptoms,
        options=options,
        range_level=range_level,
    )
    plan = resolve_plan(dataset, chosen)
    return estimate_years(dataset, plan, plan.span)


def estimate_years(dataset: Dataset, plan: Plan, wanted: Sequence[int]) -> Estimation:
    """A resolved plan in any years, such as a few far apart for a chart. The latest results are kept."""
    return _estimate(dataset, plan, tuple(wanted))


@kept(64)
def _estimate(dataset: Dataset, plan: Plan, wanted: tuple[int, ...]) -> Estimation:
    frame, method = plan.frame(dataset), get_method(str(plan.method))
    last = frame.base[1]
    # A method that publishes each member's own figure divides by that.
    divided_in = plan.span[-1] if method.corrected else last
    listed = own_areas(dataset).table.join(frame.division(divided_in))
    listed = listed[listed["state"].isin([frame.state, *frame.states])]
    areas = listed[listed["share"].notna()]
    state, past = areas["state"], frame.censuses(divided_in).loc[areas.index]

    years = sorted({*wanted, *(pin.year for pin in plan.pinned if pin.year)})
    totals = _totals(frame, plan, years)
    correction = corrections(correction_of(frame, totals), areas)
    cases = {year: frame.at(year, totals) for year in years if year > last}

    def people_in(year: int) -> pd.Series:
        if year in cases:
            return estimated(cases[year], method, areas, correction)
        people = interpolate(past, state, year, frame.records)
        return people * correction["factor"] if year in totals.values else people

    unpinned = _scaled(pd.DataFrame({year: people_in(year) for year in years}), state, totals.values)
    paths, pins = pinned_paths(unpinned, plan.pinned, past.columns), pin_table(unpinned, plan.pinned)
    people = pd.concat(
        absorb(part, paths, pins).apply(whole_people, raw=True) for _, part in unpinned.groupby(state)
    ).loc[areas.index, list(wanted)]
    return Estimation(
        frame=frame,
        plan=replace(plan, total=totals.choice),
        areas=areas,
        left_out=listed.drop(areas.index),
        people=people,
        unpinned=unpinned[list(wanted)],
        censuses=past,
        correction=correction,
        state_totals=totals,
        cases={year: case for year, case in cases.items() if year in wanted},
    )


def _totals(frame: Frame, plan: Plan, years: list[int]) -> Totals:
    """Years up to the end of the base period have none, unless the plan gives one a number or scales the past."""
    coming = tuple(year for year in years if year > frame.base[1])
    past = tuple(year for year in years if plan.scale_past and year not in coming)
    if isinstance(plan.total, str | None):
        return find_totals(frame, plan.total, coming, past=past)
    return find_totals(frame, plan.total, coming, typed_for=plan.span[-1])


def interpolate(censuses: pd.DataFrame, state: pd.Series, year: int, records: Records) -> pd.Series:
    """AiBi between the censuses around a year (Jardim, Annex 1). The state grows at a constant rate."""
    if year in censuses:
        return censuses[year]
    earlier, later = censuses.columns[censuses.columns < year], censuses.columns[censuses.columns > year]
    if earlier.empty:
        raise StudyError(
            msg("There is no census before {year} to start from. Choose a later year.", year=year)
        )
    start, end = records.time(earlier[-1]), records.time(later[0])
    elapsed = (records.time(year) - start) / (end - start)
    first, last = censuses[earlier[-1]].to_numpy(), censuses[later[0]].to_numpy()
    known, group = np.isfinite(first + last), state.factorize()[0]
    with np.errstate(divide="ignore", invalid="ignore"):
        growth = np.bincount(group, np.where(known, last, 0)) / np.bincount(group, np.where(known, first, 0))
        # The part of the state's growth that has happened; where there was none, the part of the time.
        done = np.where(abs(growth - 1) > 1e-9, (growth**elapsed - 1) / (growth - 1), elapsed)
    return pd.Series(first + (last - first) * done[group], censuses.index)


def _scaled(people: pd.DataFrame, state: pd.Series, totals: pd.DataFrame) -> pd.DataFrame:
    """Scale each state to its total, in the years that have one."""
    sums = people.groupby(state).sum()
    return people * (totals.reindex_like(sums) / sums).fillna(1).loc[state].to_numpy()
