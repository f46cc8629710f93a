"""People in institutions, such as prisons and barracks, who are replaced and do not age, vote or give birth."""

from typing import TypeVar

import numpy as np
import pandas as pd

from popdash.cache import kept
from popdash.dataset import Areas, Dataset

# The series that holds the planner's own figures. It is imported like a symptom, but is not read as one.
INSTITUTIONS = "institutions"
TELLING_AGES = (20, 49)  # where a surplus of men shows
INMATE_AGES = (15, 69)  # where it is then counted
# Men per woman, over the state's usual ratio. Farming alone reaches the first; past the second all the surplus
# counts. They are about three and five times the spread between ordinary municipalities.
ORDINARY, CERTAIN = 1.2, 1.35
# In a village the ratio must also lie this many standard errors above the usual one.
BEYOND_CHANCE = 4

Table = TypeVar("Table", pd.Series, pd.DataFrame)


def in_institutions(dataset: Dataset, areas: Areas, year: int) -> pd.Series:
    """Each area's people in institutions in any year: the planner's figure, else the age tables' surplus of men.

    Between two age tables the figure is interpolated, and after the last it is held. Zero where nothing is known.

    >>> in_institutions(data, own_areas(data), 2022)["3526506"]
    """
    return _summed(_people(dataset, year), areas)


def in_institutions_by_age(dataset: Dataset, areas: Areas, year: int) -> pd.DataFrame:
    """The same people as areas by (`sex`, `age`), with the groups of the dataset's age tables.

    A planner's figure is spread like the area's own surplus, else like that of all areas, else like its adults.

    >>> in_institutions_by_age(data, own_areas(data), 2022).loc["3526506", "m"]
    """
    if not (years := _table_years(dataset)):
        return pd.DataFrame(index=areas.table.index, columns=pd.MultiIndex.from_arrays([[], []]), dtype=float)
    people = _people(dataset, year)
    surplus = _inferred(dataset, year).reindex(people.index, fill_value=0.0)
    usual = surplus.sum()
    if not usual.any():
        everyone = _age_table(dataset, years[-1]).sum().reindex(surplus.columns, fill_value=0.0)
        usual = everyone * _between(everyone.index.get_level_values("age"), INMATE_AGES)
    profile = surplus.div(surplus.sum(axis="columns"), axis="index").fillna(usual / usual.sum())
    return _summed(profile.mul(people, axis="index"), areas)


def _summed(table: Table, areas: Areas) -> Table:
    return table.groupby(areas.membership).sum().reindex(areas.table.index, fill_value=0.0)


@kept(96)
def _people(dataset: Dataset, year: int) -> pd.Series:
    """By the dataset's own codes, for those that have any."""
    inferred = _inferred(dataset, year).sum(axis="columns")
    if INSTITUTIONS not in dataset.symptoms:
        return inferred
    rows = dataset.symptoms[INSTITUTIONS].sort_values("year")
    given = rows[rows["year"] <= year].groupby("code")["value"].last()
    if year >= max(dataset.enumerations(), default=year):
        # A first figure that is later than the last count says who was there, not that they have all just come.
        given = given.combine_first(rows.groupby("code")["value"].first())
    return given.astype("float64").combine_first(inferred)


@kept()
def _table_years(dataset: Dataset) -> list[int]:
    return sorted(dataset.age_sex["year"].unique().tolist())


def _inferred(dataset: Dataset, year: int) -> pd.DataFrame:
    years = _table_years(dataset)
    if not years:
        return pd.DataFrame(index=pd.Index([], dtype="str"), dtype="float64")
    before = max([y for y in years if y <= year], default=years[0])
    after = min([y for y in years if y >= year], default=years[-1])
    if before == after:
        return _surplus(dataset, before)
    part = (year - before) / (after - before)
    return (
        (_surplus(dataset, before) * (1 - part)).add(_surplus(dataset, after) * part, fill_value=0).fillna(0)
    )


def _age_table(dataset: Dataset, year: int) -> pd.DataFrame:
    rows = dataset.age_sex[dataset.age_sex["year"] == year]
    table = rows.pivot(index="code", columns=["sex", "age"], values="value")
    groups = pd.MultiIndex.from_product([["f", "m"], sorted(rows["age"].unique())], names=["sex", "age"])
    return table.reindex(columns=groups).fillna(0).astype("float64")


@kept(8)
def _surplus(dataset: Dataset, year: int) -> pd.DataFrame:
    """The men beyond those that an area's women imply, for the areas where they are far too many."""
    table = _age_table(dataset, year)
    men, women = table["m"], table["f"]
    telling = _between(men.columns, TELLING_AGES)
    adult_men, adult_women = (
        men.loc[:, telling].sum(axis="columns"),
        women.loc[:, telling].sum(axis="columns"),
    )
    ratio = (adult_men / adult_women).where((adult_men > 0) & (adult_women > 0))
    usual = ratio.groupby(dataset.state_of).transform("median")
    beyond_chance = np.log(ratio / usual) > BEYOND_CHANCE * np.sqrt(1 / adult_men + 1 / adult_women)
    belief = ((ratio / usual - ORDINARY) / (CERTAIN - ORDINARY)).clip(0, 1).where(beyond_chance, 0)
    extra = (men - women.mul(usual, axis="index")).clip(lower=0) * _between(men.columns, INMATE_AGES)
    extra = extra.mul(belief, axis="index")[belief > 0]
    return pd.concat({"f": extra * 0, "m": extra}, axis="columns", names=["sex", "age"])


def _between(ages: pd.Index, limits: tuple[int, int]) -> np.ndarray:
    return (ages >= limits[0]) & (ages <= limits[1])
