"""One census's migrants, summed into a larger area's members and a common pool."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

import numpy as np
import pandas as pd

from popdash.cache import kept
from popdash.dataset import Areas, Dataset
from popdash.dataset.schema import ELSEWHERE
from popdash.errors import CannotRun
from popdash.i18n import Message, msg
from popdash.methods.inputs import MIN_REPORTING

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Kind = Literal["full", "partial", "totals"]
SIDES = ("origin", "destination")


class UnsoundFlows(CannotRun):
    """There are flows, but a row of them cannot be true."""


@dataclass(frozen=True, eq=False, repr=False)
class Flows:
    """The `rows` of migration.csv that count. `origin` and `destination` are their places in `codes`.

    The place after the last code is the pool: the rest of the country, and moves whose other end is unknown.
    """

    year: int
    codes: pd.Index
    rows: pd.DataFrame
    origin: np.ndarray
    destination: np.ndarray
    unnamed: np.ndarray  # the row does not say where its other end is
    missing: pd.Index  # the areas that the table says nothing about

    @property
    def people(self) -> np.ndarray:
        return self.rows["value"].to_numpy("float64")

    @property
    def kind(self) -> Kind:
        return "full" if not self.unnamed.any() else "totals" if self.unnamed.all() else "partial"

    @property
    def source(self) -> Message:
        """Which kind of table this is, as a sentence."""
        if self.kind == "full":
            return msg("The matrix uses the full origin-destination table of {year}.", year=self.year)
        if self.kind == "totals":
            return msg(
                "The data give only each area's total arrivals and departures in {year}, not the routes. "
                "So the matrix sends every move through one common pool, shown as “Other places”.",
                year=self.year,
            )
        return msg(
            "The matrix uses a partial origin-destination table of {year}, with totals: "
            "the moves that it omits go through one common pool, shown as “Other places”.",
            year=self.year,
        )

    def table(self) -> "csr_array":
        """People by origin and destination, with the pool last."""
        from scipy.sparse import coo_array

        return coo_array((self.people, (self.origin, self.destination)), (len(self.codes) + 1,) * 2).tocsr()

    def pooled(self) -> "Flows":
        """The same moves as totals alone: each goes into the pool, and comes out of it."""
        pool = np.full(len(self.rows), len(self.codes))
        origin, destination = np.append(self.origin, pool), np.append(pool, self.destination)
        kept = origin != destination
        rows = pd.concat([self.rows, self.rows])[kept]
        return replace(
            self, rows=rows, origin=origin[kept], destination=destination[kept], unnamed=kept[kept]
        )


def quoted(row: pd.Series) -> str:
    """A row as migration.csv has it, for the reader to search for."""
    return f"{row['origin']},{row['destination']},{row['year']},{row['value']:.15g}"


def read_flows(known: Dataset, areas: Areas, codes: pd.Index, year: int) -> Flows:
    """A year's flows for one larger area. Raises CannotRun where the table does not cover it."""
    states = areas.level == "state"
    rows = _placed(known, areas, year)
    # Rows between states repeat the moves of the municipal rows, so the two are never added.
    for part in [rows[rows["own"] == own] for own in ((False, True) if states else (True,))]:
        flows = _select(areas, codes, part, year)
        # Municipal totals count moves inside a state, so they are not flows between states.
        if flows and not (states and flows.kind == "totals" and part["own"].any()):
            return flows
    if states:
        raise CannotRun(msg("needs migration flows between states for {year}", year=year))
    raise CannotRun(msg("needs migration flows for {year}", year=year))


@kept(16)
def _placed(known: Dataset, areas: Areas, year: int) -> pd.DataFrame:
    """A year's rows, with each end's position in `areas` (-1 for none). `own`: an end is an area's code."""
    rows = known.migration.loc[known.migration["year"] == year, [*SIDES, "year", "value"]]
    places = pd.Index([*known.areas["code"], *known.states, ELSEWHERE]).unique()
    ends = [places.get_indexer(rows[side]) for side in SIDES]
    if (wrong := (ends[0] < 0) | (ends[1] < 0)).any():
        problem = msg(
            "cannot use the migration row {row}, which has an unknown code. Correct it, or add the area",
            row=quoted(rows[wrong].iloc[0]),
        )
        raise UnsoundFlows(problem)
    if (wrong := ~rows["value"].between(0, np.inf, inclusive="left")).any():
        problem = msg(
            "cannot use the migration row {row}, which is negative or not a number. Correct it",
            row=quoted(rows[wrong].iloc[0]),
        )
        raise UnsoundFlows(problem)
    position = areas.positions(places.to_series())
    if areas.level == "state":
        position = np.maximum(position, pd.Index(areas.table["state"]).get_indexer(places))
    own = np.minimum(*ends) < len(known.areas)
    return rows.assign(start=position[ends[0]], end=position[ends[1]], own=own)


def _select(areas: Areas, codes: pd.Index, rows: pd.DataFrame, year: int) -> Flows | None:
    table, pool = areas.table, len(codes)
    place = np.full(len(table) + 1, pool)
    place[table.index.get_indexer(codes)] = np.arange(pool)
    rows = rows[(place[rows["start"]] < pool) | (place[rows["end"]] < pool)]
    origin, destination = place[rows["start"]], place[rows["end"]]
    # A municipality's flow with its own state names no other end, just like one with "elsewhere".
    vague = [ELSEWHERE, *([] if areas.level == "state" else table.loc[codes, "state"].unique())]
    unnamed = (rows["origin"].isin(vague) | rows["destination"].isin(vague)).to_numpy()
    # Another state's table reaches into this one, but says nothing of the moves inside it.
    telling = unnamed | (np.maximum(origin, destination) < pool) | (pool == 1)
    covered = np.isin(np.arange(pool), [origin[telling], destination[telling]])
    moved = (origin != destination) & (rows["value"].to_numpy() > 0)
    if covered.mean() < MIN_REPORTING or not moved.any():
        return None
    missing = codes[~np.isin(np.arange(pool), [origin, destination])]
    return Flows(year, codes, rows[moved], origin[moved], destination[moved], unnamed[moved], missing)
