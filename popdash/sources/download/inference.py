"""Parentage from borders, for when no genealogy can be had.

A parent that is missed makes two areas' growth wrong, while one too many only makes a comparable area
larger. So every older neighbour that could have given the people is named.
"""

import pandas as pd

from popdash.dataset import Dataset

# A neighbour is cleared only if it fell short of the usual growth by less than this share of the newcomer.
LEAST_SHARE = 0.1
# Unless the suspects account for this share of the newcomer, no neighbour is cleared.
EXPLAINED = 0.5
TOUCHING_DEGREES = 0.0005  # about 50 m, for meshes whose borders do not quite meet


def _censuses(dataset: Dataset) -> pd.DataFrame:
    people = dataset.population[dataset.population["kind"] == "census"]
    return people.pivot(index="code", columns="year", values="value").reindex(dataset.areas["code"])


def newcomers(dataset: Dataset) -> pd.DataFrame:
    """`code, base_year, next_year`: the censuses before and after a municipality appeared (0: none yet)."""
    rows = []
    for _, people in _censuses(dataset).groupby(dataset.state_of):
        present = people.dropna(axis="columns", how="all").notna()
        years = [*present.columns, 0]
        for code, first in (~present).cumprod(axis="columns").sum(axis="columns").items():
            if first:
                rows.append((code, years[int(first) - 1], years[int(first)]))
    columns = {"code": "str", "base_year": "int64", "next_year": "int64"}
    return pd.DataFrame(rows, columns=list(columns)).astype(columns)


def _neighbours(dataset: Dataset) -> dict[str, set[str]]:
    import shapely

    if dataset.boundaries is None:
        return {}
    codes, shapes = dataset.boundaries.wkb.index, shapely.from_wkb(dataset.boundaries.wkb.to_numpy())
    one, other = shapely.STRtree(shapes).query(shapes, predicate="dwithin", distance=TOUCHING_DEGREES)
    neighbours: dict[str, set[str]] = {}
    for a, b in zip(codes[one], codes[other], strict=True):
        if a != b and a[:2] == b[:2]:
            neighbours.setdefault(a, set()).add(b)
    return neighbours


def _nearest(code: str, neighbours: dict[str, set[str]], older: set[str]) -> list[str]:
    """The older neighbours; for a newcomer ringed by others, those of the next ring."""
    reached = {code}
    while ring := {other for inner in reached for other in neighbours.get(inner, ())} - reached:
        if ring & older:
            return sorted(ring & older)
        reached |= ring
    return []


def infer_parents(dataset: Dataset, orphans: pd.DataFrame) -> pd.DataFrame:
    """Splits for these rows of `newcomers`."""
    people, neighbours, rows = _censuses(dataset), _neighbours(dataset), []
    for (state, base, following), group in orphans.groupby(
        [orphans["code"].map(dataset.state_of), "base_year", "next_year"]
    ):
        local = people[(dataset.state_of[people.index] == state).to_numpy()]
        before = local[base].dropna()
        after = local[following] if following else pd.Series(float("nan"), local.index)
        shortfall = before * (after / before).median() - after
        for code in group["code"]:
            near = shortfall[_nearest(code, neighbours, set(before.index))]
            suspects = near[near >= LEAST_SHARE * after[code]]
            chosen = suspects if suspects.sum() >= EXPLAINED * after[code] else near
            rows += [(code, base, parent) for parent in chosen.index]
    columns = {"code": "str", "base_year": "int64", "parent_code": "str"}
    return pd.DataFrame(rows, columns=list(columns)).astype(columns)
