"""estimate(dataset, plan): counted, interpolated and estimated years as one series."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from popdash.cache import Memo
from popdash.dataset import Dataset, own_areas
from popdash.errors import CannotRun, StudyError
from popdash.estimation import territory
from popdash.estimation.adjusting import absorb, pin_table, pinned_paths, whole_people
from popdash.estimation.plan import Plan, resolve_plan
from popdash.estimation.result import Estimation
from popdash.estimation.yearly import Yearly, yearly_totals
from popdash.i18n import msg
from popdash.methods import Evidence, get_method
from popdash.setting import Setting, study_evidence
from popdash.study import ALL, Study, resolve
from popdash.totals import Totals

_KEPT = 64


def estimate(dataset: Dataset, plan: Plan | None = None, **choices: Any) -> Estimation:
    """Estimate today's municipalities. Keywords are the fields of Plan, and override `plan`.

    Raises StudyError for a choice that the dataset cannot answer.
    """
    plan = resolve_plan(dataset, replace(plan or Plan(), **choices))
    return estimate_years(dataset, plan, plan.span)


def estimate_years(dataset: Dataset, plan: Plan, wanted: Sequence[int]) -> Estimation:
    """A resolved plan in any years, such as a few far apart for a chart. The latest results are kept."""
    kept = dataset.memo("estimations", lambda: Memo(_KEPT))
    return kept((repr(plan), tuple(wanted)), lambda: _estimate(dataset, plan, list(wanted)))


def _estimate(dataset: Dataset, plan: Plan, wanted: list[int]) -> Estimation:
    study = resolve(dataset, plan.study())
    evidence = study_evidence(dataset, study)
    divided, past = _territory(dataset, evidence, plan)
    areas = own_areas(dataset).table.join(divided)
    areas = areas if plan.state == ALL else areas[areas["state"] == plan.state]
    listed, areas = areas, areas[areas["share"].notna() & areas["state"].isin(evidence.groups)]
    if areas.empty:
        raise StudyError(msg("No area has a population in all of these years. Choose other years."))
    state, past = areas["state"], past.loc[areas.index]

    years = sorted({*wanted, *(pin.year for pin in plan.pinned if pin.year)})
    yearly = yearly_totals(evidence, plan, past[evidence.last_year].groupby(state).sum(), years)
    settings = {
        year: _setting(dataset, study, evidence.at(year), areas, yearly)
        for year in years
        if year > evidence.last_year
    }
    columns = {
        year: _estimated(settings[year], areas)
        if year in settings
        else interpolate(past, state, year, evidence)
        for year in years
    }
    unpinned = _scaled(pd.DataFrame(columns), state, yearly.values)
    paths, pins = pinned_paths(unpinned, plan.pinned, past.columns), pin_table(unpinned, plan.pinned)
    people = pd.concat(
        absorb(part, paths, pins).apply(whole_people, raw=True) for _, part in unpinned.groupby(state)
    ).loc[areas.index, wanted]
    return Estimation(
        dataset=dataset,
        plan=replace(plan, total=yearly.choice),
        areas=areas,
        left_out=listed.drop(areas.index),
        people=people,
        censuses=past,
        yearly=yearly,
        settings={year: setting for year, setting in settings.items() if year in wanted},
    )


def _territory(dataset: Dataset, evidence: Evidence, plan: Plan) -> tuple[pd.DataFrame, pd.DataFrame]:
    # The official estimate publishes each member's own figure, and the planner expects to see that one.
    earliest = plan.span[-1] if plan.method == "official" else evidence.last_year

    def divide() -> tuple[pd.DataFrame, pd.DataFrame]:
        divided = territory.division(dataset, evidence, plan.shares, earliest)
        return divided, territory.past_on_todays_borders(dataset, evidence, divided)

    return divide() if plan.shares else dataset.memo(("territory", plan.base, earliest), divide)


def interpolate(censuses: pd.DataFrame, state: pd.Series, year: int, evidence: Evidence) -> pd.Series:
    """AiBi between the censuses around a year (Jardim, Annex 1). The state grows at a constant rate."""
    if year in censuses:
        return censuses[year]
    earlier, later = censuses.columns[censuses.columns < year], censuses.columns[censuses.columns > year]
    if earlier.empty:
        raise StudyError(
            msg("There is no census before {year} to start from. Choose a later year.", year=year)
        )
    start, end = evidence.time(earlier[-1]), evidence.time(later[0])
    elapsed = (evidence.time(year) - start) / (end - start)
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


def _reached(areas: pd.DataFrame) -> pd.Series:
    """The part of each state that lies in comparable areas."""
    return 1 - areas["share"].where(areas["area"] == territory.WHOLE_STATE, 0).groupby(areas["state"]).sum()


def _setting(
    dataset: Dataset, study: Study, evidence: Evidence, areas: pd.DataFrame, yearly: Yearly
) -> Setting:
    """One year on comparable areas. Their total leaves room for the codes that no method reaches."""
    reached = _reached(areas)
    totals = Totals(
        yearly.values[evidence.target_year] * reached / reached.index.map(yearly.coverage_of), yearly.source
    )
    codes = evidence.larger.index[evidence.larger.isin(reached.index)]
    study = replace(study, target=evidence.target_year, total=yearly.choice)
    return Setting(dataset, study, evidence, codes, None, totals, ())


def _estimated(setting: Setting, areas: pd.DataFrame) -> pd.Series:
    """Run the method, and divide each comparable area among its members."""
    (name,) = setting.study.methods or ()
    try:
        values = setting.run(name).values.reindex(setting.codes)
    except CannotRun as error:
        raise StudyError(
            msg(
                "{method} cannot estimate {year}: it {reason}. Choose another method.",
                method=get_method(name).title,
                year=setting.evidence.target_year,
                reason=error.message,
            )
        ) from None
    if values.isna().any():  # among all the states, one in which the method cannot run
        values = values.fillna(setting.run("constant-share").values)
    whole = values.reindex(areas["area"]).set_axis(areas.index)
    totals = setting.totals.values / _reached(areas)
    return whole.fillna(areas["state"].map(totals)) * areas["share"]
