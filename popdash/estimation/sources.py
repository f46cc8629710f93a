"""The sources of a state's total side by side: where each leads, and how it did at the last census."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import pandas as pd

from popdash.dataset import Dataset
from popdash.errors import StudyError
from popdash.estimation.plan import Plan, resolve_plan
from popdash.i18n import Message
from popdash.methods import Evidence
from popdash.setting import study_evidence
from popdash.study import ALL, LAST_TARGET, Study, resolve
from popdash.totals import TOTAL_SOURCES, project, project_loosely, state_censuses

PROJECTED = tuple(name for name, source in TOTAL_SOURCES.items() if source.project)
CENSUSES_SHOWN = 4
LOOK_AHEAD = 10  # years past the last enumeration that a chart shows at the least


@dataclass(frozen=True, eq=False)
class Outlook:
    """Summed over the plan's states."""

    censuses: pd.Series  # people by year
    paths: pd.DataFrame  # years by source
    year: int  # the plan's last, or the first after the base period
    tested_on: int  # the last year of the base period
    errors: pd.Series  # by source: its error in % then, from what was known before
    failures: dict[str, Message]  # why a source does not reach `year`


def _ground(dataset: Dataset, plan: Plan) -> tuple[Evidence, pd.Index, int]:
    evidence = study_evidence(dataset, resolve(dataset, plan.study()))
    states = pd.Index([state for state in evidence.groups if plan.state in (ALL, state)])
    return evidence, states, max(plan.span[-1], evidence.last_year + 1)


def total_obstacles(dataset: Dataset, plan: Plan, names: Sequence[str] = PROJECTED) -> dict[str, Message]:
    """Why each named total that cannot serve a resolved plan cannot."""
    evidence, states, last = _ground(dataset, plan)
    years, found = [year for year in plan.span if year > evidence.last_year] or [last], {}
    for name in names:
        try:
            project(name, evidence, states, years)
        except StudyError as error:
            found[name] = error.message
    return found


def outlook(dataset: Dataset, plan: Plan) -> Outlook:
    plan = resolve_plan(dataset, plan)
    evidence, states, year = _ground(dataset, plan)
    last, failures = evidence.last_year, total_obstacles(dataset, plan)
    censuses = state_censuses(dataset, plan.base or ()).loc[states].sum(skipna=False).dropna()
    start = censuses.index[censuses.index <= last][-CENSUSES_SHOWN:][0]
    years = range(start, min(max(year, last + LOOK_AHEAD), LAST_TARGET) + 1)
    paths = {
        name: project_loosely(name, evidence, states, years).values.sum(skipna=False)
        for name in PROJECTED
        if name not in failures
    }
    errors = 100 * (_at_census(dataset, plan, states, last) / censuses[last] - 1)
    return Outlook(censuses.loc[start:], pd.DataFrame(paths, years), year, last, errors, failures)


def _at_census(dataset: Dataset, plan: Plan, states: pd.Index, year: int) -> pd.Series:
    """What each source would have given for a census, from the censuses and projections before it."""
    found = {}
    with suppress(StudyError):
        study = resolve(dataset, Study(state=plan.state, target=year, exact_dates=plan.exact_dates))
        evidence = study_evidence(dataset, study)
        for name in PROJECTED if evidence.horizon > 0 else ():
            with suppress(StudyError):
                found[name] = project(name, evidence, states, [year]).values[year].sum()
    return pd.Series(found, dtype="float64")
