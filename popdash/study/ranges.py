"""Ranges for any method in any case, or the reason why the data support none."""

import numpy as np
import pandas as pd

from popdash.cache import kept
from popdash.errors import CannotRun
from popdash.evaluation.ranges import Ranges, around, from_bounds
from popdash.evaluation.spread import stretch
from popdash.i18n import Message, msg, some
from popdash.methods import Result, get_method
from popdash.methods.blend.history import earlier_year
from popdash.methods.evidence import Records, estimated_areas
from popdash.study.case import Case, Run
from popdash.study.past_errors import PastErrors, past_errors
from popdash.study.unpublished import line_ranges

# Stands in for the trend that a symptomatic method follows once its symptoms end.
TREND = "shift-share"
# Symptoms remove most drift, so much of the blend's error is the enumerations' own, which no short horizon
# shrinks. It counts for this many years of drift.
COUNTING_YEARS = 2

TOTAL_GIVEN = msg("The ranges take the state's total as given: they do not include doubt about it.")
TOTAL_DRAWN = msg("The ranges include doubt about the state's total.")


@kept(32)
def find_ranges(case: Case, name: str) -> Ranges:
    """A method's ranges. Its own come first; the others' are built from their earlier errors.

    Raises CannotRun only if the method itself cannot run.
    """
    return ranges_around(case, name, case.run(name).values)


def ranges_around(case: Case, name: str, values: pd.Series) -> Ranges:
    """Ranges for the method's estimates, or for their parts by the dataset's own codes."""
    if (along_the_line := line_ranges(case, name, values)) is not None:
        return along_the_line
    evidence, run = case.evidence, case.run(name)
    areas = _areas(case, run, values)
    results, tables, basis = run.results, [], []
    lacking: dict[Message, list[str]] = {}
    for larger, rows in areas.groupby("larger"):
        result = results[str(larger)]
        try:
            table, note = _quantiles(case, name, str(larger), result, rows)
        except CannotRun as error:
            lacking.setdefault(error.message, []).extend(rows["area"])
            continue
        tables.append(table)
        basis.append(note)
        if not result.bounds and (impossible := rows["estimate"].to_numpy() <= 0).any():
            lacking.setdefault(msg("An estimate below zero has no range."), []).extend(
                rows["area"][impossible]
            )
    if not tables:
        return Ranges(
            pd.DataFrame(index=values.index), reasons=(max(lacking, key=lambda r: len(lacking[r])),)
        )
    names = evidence.areas.table["name"]
    reasons = tuple(
        msg("{states}: {note}", states=some(names[codes].unique()), note=why)
        for why, codes in lacking.items()
    )
    drawn = not case.scaled and any(result.bounds for result in results.values())
    quantiles = pd.concat(tables).sort_index(axis="columns").reindex(values.index)
    return Ranges(quantiles, (*dict.fromkeys(basis), TOTAL_DRAWN if drawn else TOTAL_GIVEN), reasons, drawn)


def _areas(case: Case, run: Run, values: pd.Series) -> pd.DataFrame:
    """For each `estimate`: its `area`, `larger` area and `people`, and its `ratio` to the method's result.

    `estimated` is whether its last base figure was.
    """
    evidence, area, whole = case.evidence, values.index, run.values
    if (whole.index.get_indexer(area) < 0).any():
        area = pd.Index(evidence.areas.membership.reindex(area))
    part = (values / whole.reindex(area).to_numpy()).fillna(1)
    return pd.DataFrame(
        {
            "estimate": values,
            "area": area,
            "larger": evidence.larger.reindex(area).to_numpy(),
            "ratio": (values / run.uncorrected.reindex(area).to_numpy()).fillna(1),
            "people": part.abs() * evidence.population[evidence.last_year].reindex(area).to_numpy(),
            "estimated": _estimated(evidence.records).get_indexer(area) >= 0,
        }
    )[whole.index.get_indexer(area) >= 0]


def _quantiles(
    case: Case, name: str, larger: str, result: Result, rows: pd.DataFrame
) -> tuple[pd.DataFrame, Message]:
    if len(result.values) == 1:
        raise CannotRun(msg("No range for an area that is alone in its state: it simply gets the total."))
    if result.bounds:
        table = from_bounds(result.bounds).reindex(rows["area"]).set_axis(rows.index)
        return table.mul(rows["ratio"], axis="index"), msg("The ranges are the method's own, from its draws.")
    widths, note = _half_widths(case, name, larger, result, rows)
    return around(rows["estimate"], widths), note


def _half_widths(
    case: Case, name: str, larger: str, result: Result, rows: pd.DataFrame
) -> tuple[np.ndarray, Message]:
    evidence, symptomatic = case.evidence, get_method(name).symptomatic
    if evidence.horizon < 0:
        raise CannotRun(
            msg("No range for a year inside the base period: only errors ahead of it were tested.")
        )
    until = result.details.get("symptoms_until", evidence.target_year if symptomatic else evidence.last_year)
    end = evidence.time(evidence.last_year)
    followed, people = evidence.time(until) - end, rows["people"].to_numpy()
    counting = COUNTING_YEARS if "mix" in result.details and result.hindcast is not None else 0
    # A last base figure that was only estimated has been drifting since the census before it.
    estimated = rows["estimated"].to_numpy()
    uncounted = end - evidence.time(earlier_year(evidence, evidence.last_year) or evidence.first_year)

    def widths(past: PastErrors, years: float, followed: float) -> np.ndarray:
        tested = end - evidence.time(past.start) + counting
        usual, longer = (
            stretch(years + extra, tested, followed + extra) for extra in (counting, counting + uncounted)
        )
        return past.spread.half_widths(people) * np.where(estimated, longer, usual)[:, None]

    if symptomatic and until < evidence.target_year:
        trend = past_errors(case, TREND, larger)
        after = widths(trend, evidence.horizon - followed, 0)
        if not followed:
            return after, _basis(case, trend)
        own = past_errors(case, name, larger, result)
        return np.hypot(widths(own, followed, followed), after), _basis(case, own)
    own = past_errors(case, name, larger, result)
    return widths(own, evidence.horizon, followed), _basis(case, own)


@kept()
def _estimated(records: Records) -> pd.Index:
    return estimated_areas(records.known, records.areas, [records.last_year])


def _basis(case: Case, past: PastErrors) -> Message:
    if past.matched:
        return msg(
            "The ranges come from a back-test of {last} from {start}, with records that ended as soon after it "
            "began as these do. They go by population size, and are scaled to the horizon.",
            start=past.start,
            last=case.evidence.last_year,
        )
    return msg(
        "The ranges come from the errors made in estimating {last} from {start}, by population size, and are "
        "scaled to the horizon.",
        start=past.start,
        last=case.evidence.last_year,
    )
