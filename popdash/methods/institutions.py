"""People in institutions, such as prisons and barracks, who are replaced and do not age, vote or give birth."""

from dataclasses import dataclass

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


@dataclass(frozen=True, eq=False)
class AgeTable:
    """One year's people, as arrays of the dataset's own `codes` by `ages`."""

    codes: pd.Index
    ages: np.ndarray
    women: np.ndarray
    men: np.ndarray
    surplus: np.ndarray  # the men who are taken to be in institutions


def in_institutions(dataset: Dataset, areas: Areas, year: int) -> pd.Series:
    """Each area's people in institutions in any year: the planner's figure, else the age tables' surplus of men.

    Between two age tables the figure is interpolated, and after the last it is held. Zero where nothing is known.

    >>> in_institutions(data, own_areas(data), 2022)["3526506"]
    """
    people = _people(dataset, _last_change(dataset, year))
    return pd.Series(areas_sum(areas, people.index, people.to_numpy()), areas.table.index)


def in_institutions_by_age(dataset: Dataset, areas: Areas, year: int) -> pd.DataFrame:
    """The same people as areas by (`sex`, `age`), with the groups of the dataset's age tables.

    A planner's figure is spread like the area's own surplus, else like that of all areas, else like its adults.

    >>> in_institutions_by_age(data, own_areas(data), 2022).loc["3526506", "m"]
    """
    ages = sorted({age for known in _table_years(dataset) for age in age_table(dataset, known).ages.tolist()})
    groups = pd.MultiIndex.from_product([["f", "m"], ages], names=["sex", "age"])
    if not ages:
        return pd.DataFrame(index=areas.table.index, columns=groups, dtype="float64")
    people = _people(dataset, _last_change(dataset, year))
    men = _inferred(dataset, year).reindex(people.index, columns=ages).fillna(0).to_numpy()
    surplus = np.hstack([men * 0, men])
    if not (usual := surplus.sum(axis=0)).any():
        latest = age_table(dataset, _table_years(dataset)[-1])
        adults = pd.DataFrame([latest.women.sum(axis=0), latest.men.sum(axis=0)], columns=latest.ages)
        usual = (
            (adults.reindex(columns=ages, fill_value=0) * _between(np.array(ages), INMATE_AGES))
            .to_numpy()
            .ravel()
        )
    profile = np.where(surplus.any(axis=1, keepdims=True), surplus, usual)
    spread = profile / profile.sum(axis=1, keepdims=True) * people.to_numpy()[:, None]
    return pd.DataFrame(areas_sum(areas, people.index, spread), areas.table.index, groups)


def areas_sum(areas: Areas, codes: pd.Index, values: np.ndarray) -> np.ndarray:
    """Add up rows that go by the dataset's own codes into areas."""
    sums = np.zeros((len(areas.table) + 1, *values.shape[1:]))  # the last row is for a code with no area
    np.add.at(sums, areas.positions(codes.to_series()), values)
    return sums[:-1]


def _last_change(dataset: Dataset, year: int) -> int:
    """Every year after the last figure of any kind has the same people."""
    return min(year, _last_figure(dataset))


@kept()
def _last_figure(dataset: Dataset) -> int:
    given = (
        dataset.symptoms[INSTITUTIONS]["year"].tolist() + list(dataset.enumerations())
        if INSTITUTIONS in dataset.symptoms
        else []
    )
    return max([*_table_years(dataset), *given], default=0)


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


@kept(8)
def age_table(dataset: Dataset, year: int) -> AgeTable:
    rows = dataset.age_sex.loc[dataset.age_sex["year"].to_numpy() == year, ["code", "sex", "age", "value"]]
    (area, codes), (age, ages) = pd.factorize(rows["code"]), pd.factorize(rows["age"], sort=True)
    people = np.zeros((2, len(codes), len(ages)))
    people[rows["sex"].isin(["m"]).to_numpy("int8"), area, age] = rows["value"]
    women, men = people
    states = dataset.state_of.reindex(codes).to_numpy()
    return AgeTable(codes, ages.to_numpy(), women, men, _excess(women, men, ages.to_numpy(), states))


def _excess(women: np.ndarray, men: np.ndarray, ages: np.ndarray, states: np.ndarray) -> np.ndarray:
    """The men beyond those that an area's women imply, where they are far too many."""
    adult_women, adult_men = (people[:, _between(ages, TELLING_AGES)].sum(axis=1) for people in (women, men))
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = np.where((adult_men > 0) & (adult_women > 0), adult_men / adult_women, np.nan)
        usual = pd.Series(ratio).groupby(states).transform("median").to_numpy()
        beyond_chance = np.log(ratio / usual) > BEYOND_CHANCE * np.sqrt(1 / adult_men + 1 / adult_women)
    belief = ((ratio / usual - ORDINARY) / (CERTAIN - ORDINARY)).clip(0, 1)
    extra = (men - women * usual[:, None]).clip(min=0) * _between(ages, INMATE_AGES)
    return np.where(beyond_chance[:, None], extra * belief[:, None], 0)


def _surplus(dataset: Dataset, year: int) -> pd.DataFrame:
    table = age_table(dataset, year)
    some = table.surplus.any(axis=1)
    return pd.DataFrame(table.surplus[some], table.codes[some], table.ages)


def _between(ages: np.ndarray, limits: tuple[int, int]) -> np.ndarray:
    return (ages >= limits[0]) & (ages <= limits[1])
