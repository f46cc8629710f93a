"""Today's municipalities: how comparable areas are divided among them, and the censuses on their borders."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from popdash.cache import kept
from popdash.dataset import Dataset, own_areas
from popdash.errors import StudyError
from popdash.i18n import msg
from popdash.methods.evidence import Records

WHOLE_STATE = ""


@kept(2)
def _wide(dataset: Dataset, table: str) -> pd.DataFrame:
    return own_areas(dataset).sum(getattr(dataset, table))


def counts(dataset: Dataset) -> pd.DataFrame:
    """The enumerations as published: today's codes by year."""
    people = _wide(dataset, "population")
    return people.where(people > 0)


def official_estimates(dataset: Dataset) -> pd.DataFrame:
    people = _wide(dataset, "official_estimates")
    return people.where(people > 0)


def division(
    dataset: Dataset, records: Records, own_shares: Mapping[str, float], earliest: int
) -> pd.DataFrame:
    """Each of today's codes, with the comparable `area` that it is estimated in and its `share` of that.

    Shares are those of the first year, from `earliest` on, by which every member had a figure:
    `year`, with `basis` "enumeration" or "official". The planner's own have the basis "own". A code that no
    method can reach, for want of a past or of parents, has a share of the WHOLE_STATE. One with no figure
    at all has NaN.
    """
    counted, last = counts(dataset), records.last_year
    official = official_estimates(dataset)
    figures = counted.loc[:, last:].combine_first(official.loc[:, official.columns > last]).sort_index(axis=1)
    area = records.areas.membership.reindex(figures.index)
    inside = pd.Series(records.larger.index.get_indexer(area) >= 0, area.index)
    state = own_areas(dataset).table["state"]

    born = figures.notna().idxmax(axis="columns").where(figures.notna().any(axis="columns"))
    year = born.groupby(area).transform("max").fillna(last).astype("int64")
    year = year.clip(lower=figures.columns[figures.columns <= max(earliest, last)].max())
    latest = figures.ffill(axis="columns")
    cell = np.arange(len(figures)), figures.columns.get_indexer(year)
    weight = pd.Series(latest.to_numpy()[cell], figures.index)
    of_state = weight / latest.groupby(state).transform("sum").to_numpy()[cell]

    own = pd.Series(own_shares, dtype="float64").reindex(figures.index)
    _check_own(own, area.where(inside, state), inside & (area.map(area.value_counts()) == 1), weight)
    free = weight.where(own.isna())
    of_area = free / free.groupby(area).transform("sum") * (1 - own.groupby(area).transform("sum"))
    basis = pd.Series("official", figures.index).mask(year.isin(list(records.calendar)), "enumeration")
    return pd.DataFrame(
        {
            "area": area.where(inside, WHOLE_STATE),
            "share": own.fillna(of_area.where(inside, of_state)),
            "basis": basis.mask(own.notna(), "own"),
            "year": year,
        }
    )


def _check_own(own: pd.Series, group: pd.Series, alone: pd.Series, weight: pd.Series) -> None:
    if (wrong := own.notna() & alone).any():
        raise StudyError(
            msg(
                "{code} is estimated by itself, so it has no share to set. Pin it instead.",
                code=wrong.idxmax(),
            )
        )
    others = (own.isna() & weight.notna()).groupby(group).transform("any")
    if (wrong := own.notna() & ((own.groupby(group).transform("sum") >= 1) | ~others)).any():
        raise StudyError(
            msg(
                "The shares set around {code} leave nothing for the parents. Lower or remove one.",
                code=wrong.idxmax(),
            )
        )


def past_on_todays_borders(dataset: Dataset, records: Records, divided: pd.DataFrame) -> pd.DataFrame:
    """Each census up to the end of the base period, with today's municipalities taken out of their parents.

    NaN before an area's first figure, where its parents are not known.
    """
    counted, last = counts(dataset), records.last_year
    years = sorted({year for year in dataset.censuses() if year < last} | {last}, reverse=True)
    later = divided["share"] * divided["area"].map(records.population[last])
    censuses = {}
    for year in years:
        carried = _carry_back(later, counted[year], dataset.splits)
        if year == last:
            # A newcomer and its parents start from the shares that they will keep. Otherwise the land that
            # one parent gave beyond its size would show as a loss of people.
            moved = carried.where((carried - counted[year].fillna(0)).abs() > 1e-6)
            parts, area = later.where(moved.notna()), divided["area"]
            scale = moved.groupby(area).transform("sum") / parts.groupby(area).transform("sum")
            carried = (parts * scale).fillna(carried)
        later = censuses[year] = carried
    return pd.DataFrame(censuses).sort_index(axis="columns")


def censuses_on_todays_borders(dataset: Dataset, since: int) -> pd.DataFrame:
    """The censuses from a year on, each divided as the latest figures are. It needs no base period."""
    counted = counts(dataset)
    figures = pd.concat([counted, official_estimates(dataset)], axis="columns").sort_index(axis="columns")
    later, censuses = figures.ffill(axis="columns").iloc[:, -1], {}
    for year in sorted((year for year in dataset.censuses() if year >= since), reverse=True):
        later = censuses[year] = _carry_back(later, counted[year], dataset.splits)
    return pd.DataFrame(censuses, counted.index)


def _carry_back(later: pd.Series, counted: pd.Series, splits: pd.DataFrame) -> pd.Series:
    """Divide each area counted in a census between itself and its children, as they stood later.

    Nobody records how much each parent gave, so a child comes from its parents in proportion to their size.
    """
    links = _ancestors(later.index[later.notna() & counted.isna()], counted.dropna().index, splits)
    size = counted.reindex(links["parent_code"]).set_axis(links.index)
    given = size / size.groupby(links["code"]).transform("sum") * later.reindex(links["code"]).to_numpy()
    kept = later.fillna(counted)
    change = counted / (kept + given.groupby(links["parent_code"]).sum().reindex(kept.index, fill_value=0))
    children = (given * change.reindex(links["parent_code"]).to_numpy()).groupby(links["code"]).sum()
    return (kept * change).fillna(children)


def _ancestors(young: pd.Index, old: pd.Index, splits: pd.DataFrame) -> pd.DataFrame:
    """Links from each young code to its nearest ancestors among the old."""
    parents: dict[str, list[str]] = {}
    for code, parent in zip(splits["code"].tolist(), splits["parent_code"].tolist(), strict=True):
        parents.setdefault(code, []).append(parent)
    existing, links = set(old.tolist()), []
    for code in young:
        seen, waiting = {code}, [code]
        while waiting:
            elders = set(parents.get(waiting.pop(), ())) - seen
            seen |= elders
            links += [(code, parent) for parent in sorted(elders & existing)]
            waiting += sorted(elders - existing)
    return pd.DataFrame(links, columns=["code", "parent_code"], dtype="str")
