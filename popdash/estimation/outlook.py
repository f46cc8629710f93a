"""The sources of a state's total side by side: where each leads, and how it did at the last census."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import pandas as pd

from popdash.cache import Shared
from popdash.dataset import Dataset
from popdash.errors import StudyError
from popdash.estimation.plan import Plan, resolve_plan
from popdash.i18n import Message
from popdash.study import LAST_TARGET, Frame, open_frame
from popdash.study.total_sources import TOTAL_SOURCES, project, project_loosely, state_censuses
from popdash.study.totals import total_obstacle

PROJECTED = tuple(name for name, source in TOTAL_SOURCES.items() if source.project)
CENSUSES_SHOWN = 4
LOOK_AHEAD = 10  # years past the last enumeration that a chart shows at the least


@dataclass(frozen=True, eq=False)
class Outlook(Shared):
    """Summed over the plan's states."""

    censuses: pd.Series  # people by year
    paths: pd.DataFrame  # years by source
    year: int  # the plan's last, or the first after the base period
    tested_on: int  # the last year of the base period
    errors: pd.Series  # by source: its error in % then, from what was known before
    failures: dict[str, Message]  # why a source does not reach `year`


def total_obstacles(dataset: Dataset, plan: Plan, names: Sequence[str] = PROJECTED) -> dict[str, Message]:
    """Why each named total that cannot serve a resolved plan cannot."""
    frame = plan.frame(dataset)
    years = tuple(year for year in plan.span if year > frame.base[1]) or (frame.base[1] + 1,)
    return {name: reason for name in names if (reason := total_obstacle(frame, name, years))}


def outlook(dataset: Dataset, plan: Plan) -> Outlook:
    """Every named total for a plan's state and years, side by side. Raises StudyError.

    >>> outlook(data, Plan(state="PR", years=2040)).paths.loc[2040]
    """
    plan = resolve_plan(dataset, plan)
    frame, failures = plan.frame(dataset), total_obstacles(dataset, plan)
    last = frame.base[1]
    year = max(plan.span[-1], last + 1)
    censuses = state_censuses(dataset, frame.base).loc[frame.states].sum(skipna=False).dropna()
    start = censuses.index[censuses.index <= last][-CENSUSES_SHOWN:][0]
    years = range(start, min(max(year, last + LOOK_AHEAD), LAST_TARGET) + 1)
    paths = {
        name: project_loosely(name, frame.records, frame.states, years).values.sum(skipna=False)
        for name in PROJECTED
        if name not in failures
    }
    errors = 100 * (_at_census(frame) / censuses[last] - 1)
    return Outlook(censuses.loc[start:], pd.DataFrame(paths, years), year, last, errors, failures)


def _at_census(frame: Frame) -> pd.Series:
    """What each source would have given for the last base year, from the censuses and projections before it."""
    totals, year = {}, frame.base[1]
    with suppress(StudyError):
        test = open_frame(
            frame.dataset, state=frame.state, target=year, exact_dates=frame.reading.exact_dates
        )
        for name in PROJECTED if test.base[1] < year else ():
            with suppress(StudyError):
                totals[name] = project(name, test.records, frame.states, [year]).values[year].sum()
    return pd.Series(totals, dtype="float64")
