"""The areas of a study: comparable municipalities, or a coarser level."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from popdash.cache import Shared, cached_property, kept
from popdash.dataset.model import Dataset
from popdash.dataset.states import state_name
from popdash.i18n import Message, msg

LEVEL_TITLES = {
    "municipality": msg("Municipalities"),
    "microregion": msg("Microregions"),
    "mesoregion": msg("Mesoregions"),
    "immediate": msg("Immediate regions"),
    "intermediate": msg("Intermediate regions"),
    "state": msg("States"),
}


def level_title(level: str) -> Message:
    return LEVEL_TITLES.get(level, msg("Areas"))


@dataclass(frozen=True, eq=False, repr=False)
class Areas(Shared):
    """A grouping of the dataset's own areas.

    `table` is indexed by code, in order, with `name`, `state`, `members` (how many), `member_names`
    (of a comparable area with several), `capital`, and `crossed` (a split crossed its border).
    `membership` maps each of the dataset's codes to its area's.
    """

    level: str
    table: pd.DataFrame
    membership: pd.Series

    @cached_property
    def _position(self) -> np.ndarray:
        # The last entry answers for a code with no area.
        return np.append(self.table.index.get_indexer(self.membership), -1)

    def positions(self, codes: pd.Series) -> np.ndarray:
        """The row of `table` that each of the dataset's codes belongs to, or -1."""
        which, distinct = pd.factorize(codes)
        return self._position[self.membership.index.get_indexer(distinct)][which]

    def sum(self, rows: pd.DataFrame, by: str = "year") -> pd.DataFrame:
        """Add up `code, <by>, value` rows into areas by `by`. NaN where no member has a row."""
        position = self.positions(rows["code"])
        inside = position >= 0
        column, labels = pd.factorize(rows[by].to_numpy()[inside], sort=True)
        cell, shape = position[inside] * len(labels) + column, (len(self.table), len(labels))
        sums = np.bincount(cell, rows["value"].to_numpy("float64")[inside], shape[0] * shape[1])
        present = np.bincount(cell, minlength=len(sums)) > 0
        return pd.DataFrame(np.where(present, sums, np.nan).reshape(shape), self.table.index, labels)

    def members_of(self, codes: pd.Index) -> pd.Series:
        """The part of `membership` that lies in these areas."""
        return self.membership[codes.get_indexer(self.membership) >= 0]


@kept(48)
def study_areas(dataset: Dataset, level: str, first_year: int) -> Areas:
    """The areas whose figures can be compared from `first_year` on."""
    census = max((year for year in dataset.censuses() if year <= first_year), default=first_year)
    splits = dataset.splits[dataset.splits["base_year"] >= census]
    if level == dataset.settings.level:
        return _comparable(dataset, splits, first_year)
    return _coarser(dataset, splits, level)


@kept()
def own_areas(dataset: Dataset) -> Areas:
    """Today's areas, each by itself."""
    return _comparable(dataset, dataset.splits.iloc[:0], 0)


def _listed(dataset: Dataset) -> pd.DataFrame:
    listed = dataset.areas.set_index("code").sort_index()
    return listed.assign(capital=listed["capital"].astype(bool) if "capital" in listed else False)


def _comparable(dataset: Dataset, splits: pd.DataFrame, first_year: int) -> Areas:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    listed = _listed(dataset)
    links = (listed.index.get_indexer(splits["code"]), listed.index.get_indexer(splits["parent_code"]))
    _, group = connected_components(
        coo_array((np.ones(len(splits)), links), (len(listed),) * 2), directed=False
    )
    people = dataset.population[dataset.population["year"] == first_year].set_index("code")["value"]
    # Each group goes by the code of its largest member.
    ranked = np.argsort(-people.reindex(listed.index).fillna(-1).to_numpy("float64"), kind="stable")
    leader = ranked[np.unique(group[ranked], return_index=True)[1]][group]
    leaders, members = np.unique(leader, return_counts=True)
    membership = pd.Series(listed.index[leader], listed.index)

    own_names = listed["name"].tolist()
    joined: dict[int, list[str]] = {}
    for row in ranked[np.bincount(group)[group[ranked]] > 1].tolist():
        joined.setdefault(int(leader[row]), []).append(own_names[row])
    names = [joined.get(row) or [own_names[row]] for row in leaders.tolist()]
    table = pd.DataFrame(
        {
            "name": pd.array(
                [" + ".join(n) if len(n) <= 2 else f"{n[0]} + {len(n) - 1}" for n in names], "str"
            ),
            "state": listed["state"].array[leaders],
            "members": members,
            "capital": np.bincount(leader, listed["capital"])[leaders] > 0,
            "member_names": pd.array([", ".join(n) if len(n) > 1 else "" for n in names], "str"),
            "crossed": False,
        },
        listed.index[leaders],
    )
    return Areas(dataset.settings.level, table, membership)


def _coarser(dataset: Dataset, splits: pd.DataFrame, level: str) -> Areas:
    listed = _listed(dataset)
    if level == "state":
        region, names = listed["state"], listed["state"].map(state_name)
    else:
        region, names = listed[f"{level}_code"].replace("", np.nan), listed[level].replace("", np.nan)
        # Some lists of regions have "¿" where a dash was lost to an old encoding.
        names = names.replace(" ¿ ", " - ", regex=True)
        # IBGE gives a municipality newer than a regional division no place in it: it goes with a parent.
        parents = dataset.splits.groupby("code")["parent_code"].min()
        region = region.fillna(parents.map(region).dropna().astype("str"))
    table = (
        listed.assign(name=names)
        .groupby(region.rename("code"))
        .agg(name=("name", "first"), state=("state", "first"), members=("state", "size"))
    )
    child, parent = splits["code"].map(region), splits["parent_code"].map(region)
    crossed = table.index.isin([*child[child != parent], *parent[child != parent]])
    return Areas(level, table.assign(capital=False, member_names="", crossed=crossed), region.dropna())
