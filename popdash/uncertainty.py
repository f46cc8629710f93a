"""Ranges for any method in any setting, or the reason why the data support none."""

import numpy as np
import pandas as pd

from popdash.errors import CannotRun
from popdash.evaluation.ranges import Ranges, around, from_bounds
from popdash.evaluation.spread import stretch
from popdash.i18n import Message, msg, some
from popdash.methods import Result, get_method
from popdash.rehearsal import Rehearsal, rehearse
from popdash.setting import Setting

# Stands in for the trend that a symptomatic method follows once its symptoms end.
TREND = "shift-share"

TOTAL_GIVEN = msg("The ranges take the state's total as given: they do not include doubt about it.")
TOTAL_DRAWN = msg("The ranges include doubt about the state's total.")


def find_ranges(setting: Setting, name: str, values: pd.Series | None = None) -> Ranges:
    """A method's ranges. A method's own come first; the others' are built from their earlier errors.

    `values` are the method's estimates shared out among the members of comparable areas, by the dataset's own
    codes, for ranges on today's municipalities. Raises CannotRun only if the method itself cannot run.
    """
    if values is not None:
        return _ranges(setting, name, values)
    return setting.evidence.memo(
        ("ranges", name, setting.key), lambda: _ranges(setting, name, setting.run(name).values)
    )


def _ranges(setting: Setting, name: str, values: pd.Series) -> Ranges:
    evidence, run = setting.evidence, setting.run(name)
    areas = _areas(setting, run.values, values)
    tables, basis = [], []
    lacking: dict[Message, list[str]] = {}
    for larger, rows in areas.groupby("larger"):
        result = run.results[str(larger)]
        try:
            table, note = _quantiles(setting, name, str(larger), result, rows)
        except CannotRun as error:
            lacking.setdefault(error.message, []).extend(rows["area"])
            continue
        tables.append(table)
        basis.append(note)
        if not result.bounds and (impossible := rows["area"][rows["estimate"] <= 0].tolist()):
            lacking.setdefault(msg("An estimate below zero has no range."), []).extend(impossible)
    if not tables:
        return Ranges(
            pd.DataFrame(index=values.index), reasons=(max(lacking, key=lambda r: len(lacking[r])),)
        )
    names = evidence.areas.table["name"]
    reasons = tuple(
        msg("{states}: {note}", states=some(names[codes].unique()), note=why)
        for why, codes in lacking.items()
    )
    drawn = not setting.study.scaled and any(result.bounds for result in run.results.values())
    quantiles = pd.concat(tables).sort_index(axis="columns").reindex(values.index)
    return Ranges(quantiles, (*dict.fromkeys(basis), TOTAL_DRAWN if drawn else TOTAL_GIVEN), reasons, drawn)


def _areas(setting: Setting, whole: pd.Series, values: pd.Series) -> pd.DataFrame:
    """For each `estimate`: its study `area` and `larger` area, its `part` of the area, its `people`."""
    evidence, area = setting.evidence, values.index
    if (whole.index.get_indexer(area) < 0).any():
        area = pd.Index(evidence.areas.membership.reindex(area))
    part = (values / whole.reindex(area).to_numpy()).fillna(1)
    return pd.DataFrame(
        {
            "estimate": values,
            "area": area,
            "larger": evidence.larger.reindex(area).to_numpy(),
            "part": part,
            "people": part.abs() * evidence.population[evidence.last_year].reindex(area).to_numpy(),
        }
    )[whole.index.get_indexer(area) >= 0]


def _quantiles(
    setting: Setting, name: str, larger: str, result: Result, rows: pd.DataFrame
) -> tuple[pd.DataFrame, Message]:
    if len(result.values) == 1:
        raise CannotRun(msg("No range for an area that is alone in its state: it simply gets the total."))
    if result.bounds:
        table = from_bounds(result.bounds).reindex(rows["area"]).set_axis(rows.index)
        return table.mul(rows["part"], axis="index"), msg("The ranges are the method's own, from its draws.")
    widths, note = _half_widths(setting, name, larger, result, rows["people"].to_numpy())
    return around(rows["estimate"], widths), note


def _half_widths(
    setting: Setting, name: str, larger: str, result: Result, people: np.ndarray
) -> tuple[np.ndarray, Message]:
    evidence, symptomatic = setting.evidence, get_method(name).symptomatic
    if evidence.horizon < 0:
        raise CannotRun(
            msg("No range for a year inside the base period: only errors ahead of it were tested.")
        )
    until = result.details.get("symptoms_until", evidence.target_year if symptomatic else evidence.last_year)
    end = evidence.time(evidence.last_year)
    followed = evidence.time(until) - end

    def widths(rehearsal: Rehearsal, years: float, followed: float) -> np.ndarray:
        tested = end - evidence.time(rehearsal.start)
        return rehearsal.spread.half_widths(people) * stretch(years, tested, followed)

    if symptomatic and until < evidence.target_year:
        trend = rehearse(setting, TREND, larger, fitted=False)
        after = widths(trend, evidence.horizon - followed, 0)
        if not followed:
            return after, _basis(setting, trend)
        own = rehearse(setting, name, larger, fitted=result.hindcast is not None)
        return np.hypot(widths(own, followed, followed), after), _basis(setting, own)
    own = rehearse(setting, name, larger, fitted=result.hindcast is not None)
    return widths(own, evidence.horizon, followed), _basis(setting, own)


def _basis(setting: Setting, rehearsal: Rehearsal) -> Message:
    return msg(
        "The ranges come from the errors made in estimating {last} from {start}, by population size, and are "
        "scaled to the horizon.",
        start=rehearsal.start,
        last=setting.evidence.last_year,
    )
