"""A dataset's age tables as arrays, checked and brought to one set of age groups."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from popdash.cache import kept
from popdash.dataset import Dataset, own_areas
from popdash.errors import CannotRun
from popdash.i18n import Message, msg, some
from popdash.methods.cohort.graduation import quotient
from popdash.methods.cohort.labels import cell_title
from popdash.methods.inputs import MIN_REPORTING

LOWEST_OPEN_AGE, HIGHEST_OPEN_AGE = 65, 100
_GROUPS = HIGHEST_OPEN_AGE // 5 + 1


@dataclass(frozen=True, eq=False, repr=False)
class AgeTables:
    """The age tables of some of the dataset's areas. Each area's sums to its enumeration."""

    codes: pd.Index
    people: dict[int, np.ndarray]  # by year, in order: areas by sex by group
    modelled: tuple[int, ...]
    notes: tuple[Message, ...]


@kept(8)
def yearly(dataset: Dataset, name: str) -> pd.DataFrame:
    """The population, or a symptom, as the dataset's areas by year."""
    rows = dataset.population if name == "population" else dataset.symptoms.get(name, dataset.population[:0])
    return own_areas(dataset).sum(rows)


@kept()
def _cells(dataset: Dataset) -> dict[int, tuple[np.ndarray, np.ndarray]]:
    """For each year: every area's five-year groups, NaN where it has no row, and whether it is modelled."""
    rows, areas = dataset.age_sex, own_areas(dataset)
    area, years, values = areas.positions(rows["code"]), rows["year"].to_numpy(), rows["value"].to_numpy()
    group = np.minimum(rows["age"].to_numpy() // 5, _GROUPS - 1)
    cell = (area * 2 + (rows["sex"] == "m").to_numpy()) * _GROUPS + group
    modelled, size, by_year = (rows["kind"] == "modelled").to_numpy(), len(areas.table), {}
    for year in np.unique(years).tolist():
        these = (years == year) & (area >= 0)
        sums, count = (np.bincount(cell[these], w, size * 2 * _GROUPS) for w in (values[these], None))
        people = np.where(count > 0, sums, np.nan).reshape(size, 2, _GROUPS)
        by_year[year] = people, np.bincount(area[these & modelled], minlength=size) > 0
    return by_year


def table_years(dataset: Dataset, codes: pd.Index) -> list[int]:
    """The enumerations in which most of these areas have an age table."""
    population, enumerations = yearly(dataset, "population"), dataset.enumerations()
    rows, years = population.index.get_indexer(codes), []
    for year, (people, _) in _cells(dataset).items():
        if year in enumerations:
            peopled = rows[population[year].to_numpy()[rows] > 0]
            if len(peopled) and (np.nansum(people[peopled], axis=(1, 2)) > 0).mean() >= MIN_REPORTING:
                years.append(year)
    return years


def age_tables(dataset: Dataset, codes: pd.Index, years: list[int]) -> AgeTables:
    """These years' tables, with the lowest open group among them. Raises CannotRun if a group is missing."""
    population = yearly(dataset, "population")
    rows, names = population.index.get_indexer(codes), own_areas(dataset).table["name"]
    raw = {year: _cells(dataset)[year][0][rows] for year in years}
    groups = min(_count_groups(table, year) for year, table in raw.items())
    people, notes = {}, []
    for year, table in raw.items():
        table, totals = _close_at(table, groups), np.nan_to_num(population[year].to_numpy()[rows])
        gaps = np.isnan(table) & (totals > 0)[:, None, None]
        if gaps.any():
            sex, group = np.argwhere(gaps)[0, 1:]
            notes.append(
                msg(
                    "The {year} age table has gaps in {areas}, such as {cell}. The state's shares fill them.",
                    year=year,
                    areas=some(names.iloc[rows[gaps.any(axis=(1, 2))]]),
                    cell=cell_title(sex, group, groups),
                )
            )
        people[year] = _filled(table, totals)
    modelled = tuple(year for year in years if _cells(dataset)[year][1][rows].any())
    if modelled:
        notes.append(
            msg(
                "Part of the table by age and sex is modelled in {years}, such as some areas, or the split by sex.",
                years=list(modelled),
            )
        )
    return AgeTables(codes, people, modelled, tuple(notes))


def summed(people: np.ndarray, area: np.ndarray, areas: int) -> np.ndarray:
    """Add up the rows that have the same `area`."""
    width = math.prod(people.shape[1:])
    cells = (area[:, None] * width + np.arange(width)).ravel()
    return np.bincount(cells, people.ravel(), areas * width).reshape(areas, *people.shape[1:])


def _count_groups(table: np.ndarray, year: int) -> int:
    present = np.isfinite(table).any(axis=0)
    groups = int(np.flatnonzero(present.any(axis=0))[-1]) + 1
    if len(missing := np.argwhere(~present[:, : groups - 1])):
        raise CannotRun(
            msg(
                "needs {cell} in the {year} age table, which must have five-year groups or single ages",
                cell=cell_title(missing[0, 0], missing[0, 1], groups),
                year=year,
            )
        )
    if 5 * (groups - 1) < LOWEST_OPEN_AGE:
        raise CannotRun(
            msg(
                "needs age groups up to {lowest} at least, and the {year} age table ends at {age}",
                lowest=LOWEST_OPEN_AGE,
                year=year,
                age=5 * (groups - 1),
            )
        )
    return groups


def _close_at(table: np.ndarray, groups: int) -> np.ndarray:
    closed, oldest = table[..., :groups].copy(), table[..., groups - 1 :]
    closed[..., -1] = np.where(np.isnan(oldest).all(axis=-1), np.nan, np.nansum(oldest, axis=-1))
    return closed


def _filled(table: np.ndarray, totals: np.ndarray) -> np.ndarray:
    """Gaps filled at the share of the areas that have the cell, and each area scaled to its enumeration."""
    known = np.isfinite(table) & (np.nansum(table, axis=(1, 2)) > 0)[:, None, None]
    shares = quotient(np.nansum(table, axis=0), np.tensordot(totals, known, 1))
    table = np.where(known, table, totals[:, None, None] * shares)
    return table * quotient(totals, table.sum(axis=(1, 2)))[:, None, None]
