"""What a dataset holds, by variable and year, and where it came from."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from popdash.cache import kept
from popdash.dataset import Dataset, Origin
from popdash.i18n import Message, msg
from popdash.sources.importing.checked.preview import held_rows
from popdash.sources.importing.variables import VARIABLES, find_variable


@dataclass(frozen=True, eq=False)
class Holding:
    """`shares` is, for each year, the part of the areas (or states) of that time that have a figure."""

    name: str
    title: Message | str
    rows: int
    shares: pd.Series
    origins: tuple[Origin, ...]
    credit: str = ""


@kept(32)
def holdings(dataset: Dataset, state: str = "all") -> list[Holding]:
    """Every variable that popdash uses, whether the dataset has it or not, and the user's own symptoms."""
    return list(_holdings(dataset, state))


def _holdings(dataset: Dataset, state: str) -> Iterator[Holding]:
    areas = dataset.areas if state == "all" else dataset.areas[dataset.areas["state"] == state]
    codes, states = pd.Index(areas["code"]), pd.Index(areas["state"].unique())

    def origins(table: str) -> tuple[Origin, ...]:
        ours = [origin for origin in dataset.settings.origins if origin.table == table]
        return tuple(origin for origin in ours if not origin.states or states.isin(origin.states).any())

    undated = pd.Series(dtype="float64")
    yield Holding("areas", msg("List of areas"), len(areas), undated, origins("areas"))
    own = [find_variable(name, dataset) for name in dataset.symptoms if name not in VARIABLES]
    by_year = ("population", "official-estimates")
    for variable in sorted([*VARIABLES.values(), *own], key=lambda v: not (v.symptom or v.name in by_year)):
        rows = held_rows(dataset, variable)
        place = next(name for name in ("code", "state", "destination") if name in rows)
        if variable.table == "migration":
            rows = pd.concat([rows, rows.assign(destination=rows["origin"])])
        rows = rows[rows[place].astype("object").isin([*codes, *states])]
        shares = (
            _shares(dataset, rows[[place, "year"]].drop_duplicates(), codes, states)
            if "year" in rows
            else undated
        )
        info = dataset.settings.symptoms.get(variable.name) if variable.symptom else None
        credit = ", ".join(rows["source"].unique()) if "source" in rows else info.source if info else ""
        count = len(rows.drop_duplicates("destination")) if variable.table == "migration" else len(rows)
        yield Holding(variable.name, variable.title, count, shares, origins(variable.table), credit)
    splits = int(dataset.splits["code"].isin(codes).sum())
    yield Holding("splits", msg("Municipal parentage"), splits, undated, origins("splits"))


def _shares(dataset: Dataset, pairs: pd.DataFrame, codes: pd.Index, states: pd.Index) -> pd.Series:
    shares, censuses = {}, dataset.censuses()
    created = dataset.splits.groupby("code")["base_year"].max().reindex(codes)
    for year, places in pairs.iloc[:, 0].astype("object").groupby(pairs["year"]):
        census = max((census for census in censuses if census <= year), default=0)
        existing = codes[~(created >= census)]
        of_areas = places.isin(existing).sum() / max(len(existing), 1)
        shares[year] = of_areas or places.isin(states).sum() / len(states) or len(places) / len(codes)
    return pd.Series(shares, dtype="float64")
