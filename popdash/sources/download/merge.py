"""Downloaded rows into a dataset, without touching the user's own.

A stored row is the download's only if an origin says so and no other origin (an import) covers its state
and year. Every other row is the user's, those with no origin at all included. A publisher's rows replace a
copy's, and never the other way round.
"""

import datetime as dt
from collections.abc import Collection, Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from popdash.dataset import Boundaries, Dataset, Origin, SymptomInfo
from popdash.dataset.schema import BOUNDARIES_FILE, ELSEWHERE, TABLES, symptom_table
from popdash.sources.download.copies.manifest import MARK
from popdash.sources.download.job import Delivery
from popdash.sources.download.people import DATES

Cell = tuple[str, int]  # a state and a year; year 0 in a table with no years
DOWNLOADED = ("download", "inferred", "copy")
FLOWS = ("births", "deaths")
# Several series share these tables' states and years, and each has its own origins.
_MANY_SERIES = ("state_totals", "state_age_sex", "migration")
# Here, rows from two sources cannot complete each other within a state and year.
_ALL_OR_NOTHING = ("age_sex", *_MANY_SERIES)


def merged(dataset: Dataset, delivery: Delivery) -> tuple[Dataset, set[Cell]]:
    """The dataset with the delivery in it, and where the user's rows stayed in place of delivered ones."""
    table, new = delivery.table, delivery.rows
    if delivery.how == "copy":
        new = new[~_came_by("download", dataset, delivery, new)]
    if new.empty:
        return dataset, set()
    state_of = new.set_index("code")["state"] if table == "areas" else pd.Series(dtype="str")
    state_of = state_of.combine_first(dataset.state_of)
    stored = stored_rows(dataset, table)
    series = _same_series(table, stored, new, dataset.states)
    old, new_cells = stored[series], _cells(new, state_of)
    old_cells = _cells(old, state_of)
    users = _users(dataset, table, delivery.source, old_cells)
    if _other_kind(dataset, table):
        return dataset, _distinct(new_cells)

    stale = ~users & _replaced(delivery, old_cells, _distinct(new_cells))
    staying = old[~stale]
    if table in _ALL_OR_NOTHING:
        blocked = _touching(new_cells, _distinct(old_cells, ~stale))
    else:
        key = ["code", "year"] if "year" in new else ["code"]
        blocked = pd.MultiIndex.from_frame(new[key]).isin(pd.MultiIndex.from_frame(staying[key]))
    filled, theirs = _distinct(new_cells, ~blocked), _distinct(old_cells, users)
    if table == "areas":
        rows = _areas(stored, new, users | (delivery.replaces == "nothing"))
    elif filled or stale.any():
        rows = pd.concat(
            [part for part in (stored[~series], staying, new[~blocked]) if len(part)] or [staying]
        )
    else:
        rows = stored
    origins = _origins(dataset, delivery, _distinct(old_cells, stale), filled, theirs & filled)
    dataset = replace(dataset, settings=replace(dataset.settings, origins=origins))
    changed = dataset if rows is stored else _with_rows(dataset, table, rows.reset_index(drop=True))
    return changed, _distinct(new_cells, blocked) & theirs


def copied_rows(dataset: Dataset, delivery: Delivery) -> pd.DataFrame:
    """The stored rows of a delivery's series that a copy brought, and that the user has not replaced."""
    table, stored = delivery.table, stored_rows(dataset, delivery.table)
    rows = stored[_same_series(table, stored, delivery.rows, dataset.states)]
    rows = rows[_came_by("copy", dataset, delivery, rows)]
    return rows[~_users(dataset, table, delivery.source, _cells(rows, dataset.state_of))]


def _came_by(how: str, dataset: Dataset, delivery: Delivery, rows: pd.DataFrame) -> np.ndarray:
    """Which rows lie in a state and year that the delivery's series got in this way."""
    origins = [o for o in _own_origins(dataset, delivery.table, delivery.source) if o.how == how]
    if not origins:
        return np.zeros(len(rows), dtype=bool)
    ends = _cells(rows, dataset.state_of)
    return _touching(ends, [cell for cell in _distinct(ends) if any(_covers(o, cell) for o in origins)])


def open_states(
    dataset: Dataset, wanted: Collection[str], year: int, source: str, *, states: bool
) -> set[str]:
    """The wanted states in which the user has no migration of this year and level."""
    rows = dataset.migration[dataset.migration["year"] == year]
    cells = _cells(rows[_between_states(rows, dataset.states) == states], dataset.state_of)
    return set(wanted) - {state for state, _ in _distinct(cells, _users(dataset, "migration", source, cells))}


def stored_rows(dataset: Dataset, table: str) -> pd.DataFrame:
    if table == "boundaries":
        wkb = dataset.boundaries.wkb if dataset.boundaries else pd.Series(dtype="object")
        return pd.DataFrame({"code": wkb.index.astype("str"), "wkb": wkb.to_numpy()})
    if name := _symptom(table):
        return dataset.symptoms.get(name, symptom_table(name).empty())
    return getattr(dataset, table)


def _symptom(table: str) -> str:
    return table.partition("/")[2]


def _usual(name: str) -> SymptomInfo:
    return SymptomInfo("flow" if name in FLOWS else "stock")


def _other_kind(dataset: Dataset, table: str) -> bool:
    """The user's "jobs" may be a flow of hires, which a stock of jobs must not continue."""
    info = dataset.settings.symptoms.get(_symptom(table))
    return info is not None and info.kind != _usual(_symptom(table)).kind


def _with_rows(dataset: Dataset, table: str, rows: pd.DataFrame) -> Dataset:
    settings = dataset.settings
    if table == "boundaries":
        return replace(dataset, boundaries=Boundaries(rows.set_index("code")["wkb"].sort_index()))
    if name := _symptom(table):
        sources = dict.fromkeys(origin.source for origin in settings.origins if origin.table == table)
        info = settings.symptoms.get(name)
        if info is None or all(o.how in DOWNLOADED for o in settings.origins if o.table == table):
            info = replace(_usual(name), source="; ".join(_without_repeats(sources)))
        settings = replace(settings, symptoms={**settings.symptoms, name: info})
        return replace(dataset, settings=settings, symptoms={**dataset.symptoms, name: rows})
    if table == "population":
        dates = {year: date for year, date in DATES.items() if (rows["year"] == year).any()}
        settings = replace(settings, dates={**dates, **settings.dates})
    return replace(dataset, settings=settings, **{table: rows})


def _without_repeats(sources: Collection[str]) -> list[str]:
    """Leave out "SINASC" beside "SINASC (2025: dados preliminares)". A copy is credited apart."""

    def repeats(one: str, other: str) -> bool:
        alike = one.endswith(MARK) == other.endswith(MARK)
        return one != other and alike and other.startswith(one.removesuffix(MARK))

    return [one for one in sources if not any(repeats(one, other) for other in sources)]


def _areas(stored: pd.DataFrame, new: pd.DataFrame, kept: np.ndarray) -> pd.DataFrame:
    """No area is ever dropped, since other tables name it. A kept row gains only what it left blank."""
    first = stored[kept & (stored["name"] != stored["code"])]
    rows = pd.concat([part for part in (first, new, stored) if len(part)]).replace("", np.nan)
    rows = rows.groupby("code", as_index=False).first()
    return rows.assign(capital=rows["capital"].fillna(False).astype(bool)).fillna("")


def _between_states(rows: pd.DataFrame, states: Collection[str]) -> pd.Series:
    places = [*states, ELSEWHERE]
    return rows["origin"].isin(places) & rows["destination"].isin(places)


def _same_series(table: str, stored: pd.DataFrame, new: pd.DataFrame, states: Collection[str]) -> np.ndarray:
    if table == "migration":
        return (_between_states(stored, states) == _between_states(new, states).all()).to_numpy()
    if table in _MANY_SERIES:
        return stored["source"].isin(new["source"].unique()).to_numpy()
    return np.ones(len(stored), dtype=bool)


def _cells(rows: pd.DataFrame, state_of: pd.Series) -> list[pd.MultiIndex]:
    """Each row's state and year: twice for migration, whose rows have two ends."""
    year = rows.get("year", rows.get("base_year", pd.Series(0, rows.index)))
    if "origin" in rows:
        one, other = rows["origin"], rows["destination"]
        places = [one.mask(one == ELSEWHERE, other), other.mask(other == ELSEWHERE, one)]
    else:
        places = [rows["state" if "state" in rows else "code"]]
    return [pd.MultiIndex.from_arrays([place.map(state_of).fillna(place), year]) for place in places]


def _distinct(ends: list[pd.MultiIndex], where: np.ndarray | slice = slice(None)) -> set[Cell]:
    return {(state, int(year)) for end in ends for state, year in end[where].unique()}


def _touching(ends: list[pd.MultiIndex], cells: Collection[Cell]) -> np.ndarray:
    return np.any([end.isin(list(cells)) if cells else np.zeros(len(end), bool) for end in ends], axis=0)


def _covers(origin: Origin, cell: Cell) -> bool:
    state, year = cell
    return state in (origin.states or [state]) and (not year or year in (origin.years or [year]))


def _own_origins(dataset: Dataset, table: str, source: str) -> list[Origin]:
    return [
        origin
        for origin in dataset.settings.origins
        if origin.table == table
        and origin.how in DOWNLOADED
        and (origin.source.removesuffix(MARK) == source.removesuffix(MARK) or table not in _MANY_SERIES)
    ]


def _imports(dataset: Dataset, table: str) -> list[Origin]:
    return [o for o in dataset.settings.origins if o.table == table and o.how not in DOWNLOADED]


def _users(dataset: Dataset, table: str, source: str, ends: list[pd.MultiIndex]) -> np.ndarray:
    ours, imports = _own_origins(dataset, table, source), _imports(dataset, table)
    theirs = [
        cell
        for cell in _distinct(ends)
        if any(_covers(o, cell) for o in imports) or not any(_covers(o, cell) for o in ours)
    ]
    return _touching(ends, theirs)


def _replaced(delivery: Delivery, ends: list[pd.MultiIndex], delivered: set[Cell]) -> np.ndarray:
    states = {state for state, _ in delivered}
    whole_states = {cell for cell in _distinct(ends) if cell[0] in states}
    return _touching(ends, {"years": delivered, "states": whole_states, "nothing": set()}[delivery.replaces])


def _origins(
    dataset: Dataset, delivery: Delivery, emptied: set[Cell], filled: set[Cell], shared: set[Cell]
) -> tuple[Origin, ...]:
    table, today = delivery.table, dt.date.today()
    ours, origins = _own_origins(dataset, table, delivery.source), []
    for origin in dataset.settings.origins:
        if origin not in ours or not origin.states:
            origins.append(origin)
            continue
        cells = {(state, year) for state in origin.states for year in origin.years or [0]} - emptied
        if (origin.how, origin.source, origin.date) == (delivery.how, delivery.source, today):
            filled = filled | cells
        else:
            origins += _grouped(origin, cells)
    # Once a download's origin covers them, rows of unknown origin need one of their own to stay the user's.
    unmarked = [cell for cell in shared if not any(_covers(o, cell) for o in _imports(dataset, table))]
    file = (
        TABLES[table].file
        if table in TABLES
        else BOUNDARIES_FILE
        if table == "boundaries"
        else f"{table}.csv"
    )
    origins += _grouped(Origin(table, "import", file, today), unmarked)
    return (*origins, *_grouped(Origin(table, delivery.how, delivery.source, today), filled))


def _grouped(model: Origin, cells: Iterable[Cell]) -> list[Origin]:
    """As few origins as cover exactly these cells."""
    years: dict[str, list[int]] = {}
    for state, year in sorted(cells):
        years.setdefault(state, []).extend([year] if year else [])
    states: dict[tuple[int, ...], list[str]] = {}
    for state, listed in years.items():
        states.setdefault(tuple(listed), []).append(state)
    return [replace(model, states=tuple(group), years=listed) for listed, group in states.items()]
