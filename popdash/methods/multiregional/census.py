"""Growth matrices from the evidence: the last base year's, and that of the census before it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from popdash.cache import kept
from popdash.dataset import study_areas
from popdash.dataset.schema import ELSEWHERE
from popdash.errors import CannotRun
from popdash.i18n import Message, msg, some
from popdash.methods.evidence import Evidence
from popdash.methods.multiregional.flows import Flows, UnsoundFlows, quoted, read_flows
from popdash.methods.multiregional.matrix import STEP, GrowthMatrix


@dataclass(frozen=True, eq=False, repr=False)
class CensusMatrix:
    """One census's matrix, the flows that it came from, and what the reader should know about it."""

    matrix: GrowthMatrix
    flows: Flows
    notes: tuple[Message, ...]


@kept(64)
def last_matrix(evidence: Evidence, larger: str, *, pooled: bool = False) -> CensusMatrix:
    """The matrix of the five years up to the end of the base period. Raises CannotRun."""
    flows = read_flows(evidence.known, evidence.areas, evidence.groups[larger], evidence.last_year)
    growth = yearly_growth(evidence, evidence.first_year, evidence.last_year)
    return _build(evidence, flows.pooled() if pooled else flows, growth)


@kept(64)
def earlier_matrix(evidence: Evidence, larger: str, *, pooled: bool = False) -> CensusMatrix:
    """The matrix of the census before, on the same areas. Raises CannotRun."""
    last, period = evidence.last_year, earlier_period(evidence)
    if period is None:
        raise CannotRun(
            msg(
                "needs two growth matrices, and has only that of {year}: an earlier one "
                "would take two more censuses before it",
                year=last,
            )
        )
    try:
        flows = read_flows(evidence.known, evidence.areas, evidence.groups[larger], period[1])
    except UnsoundFlows:
        raise
    except CannotRun:
        raise CannotRun(
            msg(
                "needs two growth matrices, and has only that of {year}: there are no flows for {earlier}",
                year=last,
                earlier=period[1],
            )
        ) from None
    return _build(evidence, flows.pooled() if pooled else flows, yearly_growth(evidence, *period))


def earlier_period(evidence: Evidence) -> tuple[int, int] | None:
    """The last two censuses before the end of the base period."""
    years = [
        year
        for year, kind in evidence.calendar.items()
        if kind == "census" and year < evidence.last_year and year in evidence.population
    ]
    return (years[-2], years[-1]) if len(years) > 1 else None


@kept(4)
def yearly_growth(evidence: Evidence, first: int, last: int) -> pd.Series:
    """Every area's yearly growth factor between two enumerations; NaN where it has none.

    Before the base period borders may have differed, so an area takes its comparable group's growth.
    """
    known, areas, people = evidence.known, evidence.areas, evidence.population
    if first < evidence.first_year and areas.level == known.settings.level:
        groups = study_areas(known, areas.level, first)
        sums = groups.sum(known.population[known.population["year"].isin([first, last])])
        people = sums.reindex(groups.membership[people.index]).set_axis(people.index)
    ratio = people[last].where(people[last] > 0) / people[first].where(people[first] > 0)
    return ratio ** (1 / (evidence.time(last) - evidence.time(first)))


def _build(evidence: Evidence, flows: Flows, growth: pd.Series) -> CensusMatrix:
    codes, table, pool = flows.codes, flows.table(), len(flows.codes)
    counted = evidence.population[flows.year]
    people = pd.DataFrame({"start": counted / growth**STEP, "end": counted}).dropna()
    if len(lacking := codes.difference(people.index)):
        raise CannotRun(
            msg(
                "needs the population of {areas} in {year} and in the census before",
                areas=_names(evidence, lacking),
                year=flows.year,
            )
        )
    own, rest = people.loc[codes].to_numpy(), people.drop(codes).sum().to_numpy()
    _check_balance(evidence, flows, *own.T)
    notes = _notes(evidence, flows)
    exchange = max(table[[pool]].sum(), table[:, [pool]].sum())
    if not exchange:
        return CensusMatrix(GrowthMatrix.from_flows(codes, table[:pool, :pool], *own.T), flows, notes)
    if rest.min() < 2 * exchange:
        # Only the pool's growth reaches the areas, not its size, so their own total can stand in for it.
        rest = rest + own.sum(axis=0)
        notes += (
            msg("The dataset lacks the rest of the country, so it is taken to have grown like these areas."),
        )
    matrix = GrowthMatrix.from_flows([*codes, ELSEWHERE], table, *np.vstack([own, rest]).T)
    return CensusMatrix(matrix, flows, notes)


def _check_balance(evidence: Evidence, flows: Flows, start: np.ndarray, end: np.ndarray) -> None:
    for side, residents in ((flows.origin, start), (flows.destination, end)):
        movers = np.bincount(side, flows.people, len(residents) + 1)[:-1]
        if (movers <= residents * (1 + 1e-9)).all():
            continue
        worst = int(np.argmax(movers / residents))
        facts = {
            "row": quoted(flows.rows[side == worst].sort_values("value").iloc[-1]),
            "area": evidence.areas.table.at[flows.codes[worst], "name"],
            "movers": movers[worst],
            "residents": residents[worst],
        }
        raise UnsoundFlows(_too_many_leave(**facts) if side is flows.origin else _too_many_arrive(**facts))


def _too_many_leave(row: str, area: str, movers: float, residents: float) -> Message:
    return msg(
        "cannot use the migration row {row}: in all, {movers:,.0f} people leave {area}, which had about "
        "{residents:,.0f} residents five years before. Correct that row, or the area's others",
        row=row,
        area=area,
        movers=movers,
        residents=residents,
    )


def _too_many_arrive(row: str, area: str, movers: float, residents: float) -> Message:
    return msg(
        "cannot use the migration row {row}: in all, {movers:,.0f} people arrive in {area}, where the census "
        "found {residents:,.0f}. Correct that row, or the area's others",
        row=row,
        area=area,
        movers=movers,
        residents=residents,
    )


def _notes(evidence: Evidence, flows: Flows) -> tuple[Message, ...]:
    notes = [flows.source]
    if len(flows.missing):
        notes.append(
            msg(
                "The flows say nothing of {areas}, so all growth there is in the diagonal.",
                areas=_names(evidence, flows.missing),
            )
        )
    own_level = evidence.known.settings.level
    if flows.kind != "full" and evidence.areas.level not in (own_level, "state"):
        notes.append(
            msg(
                "Totals also count moves inside a region, so its arrivals and departures are overstated. "
                "Their balance is right."
            )
        )
    if flows.year == evidence.last_year and evidence.base_length < STEP:
        notes.append(msg("The base period is under five years long, so its growth is extended backwards."))
    return tuple(notes)


def _names(evidence: Evidence, codes: pd.Index) -> list[object]:
    return some(evidence.areas.table.loc[codes, "name"])
