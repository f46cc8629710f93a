"""What is on record about a larger area: age tables, its last enumeration, births and deaths."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from popdash.dataset import Dataset
from popdash.dataset.model import revision_year
from popdash.methods.cohort.tables import AgeTables, yearly
from popdash.methods.symptoms import MIN_MEMBERS_REPORTING

# A year with less than this share of the year before is still being registered.
_UNFINISHED = 0.7


@dataclass(frozen=True, eq=False, repr=False)
class History:
    tables: dict[int, np.ndarray]  # sex by group, by year in order
    last_year: int  # the last enumeration, which may have no age table
    last_total: float
    births: dict[int, float]
    deaths: dict[int, float]
    # The yearly loss, between the last two enumerations, that is only the later one's greater undercount.
    missed: float = 0.0


def registered(dataset: Dataset, name: str, codes: pd.Index, last_year: int) -> pd.DataFrame:
    """Births or deaths by area, in the years for which nearly everyone's area has reported."""
    table = yearly(dataset, name).loc[codes]
    people = yearly(dataset, "population")[last_year][codes].fillna(0).to_numpy()
    sums = table.sum().to_numpy()
    whole = (people @ table.notna().to_numpy() >= MIN_MEMBERS_REPORTING * people.sum()) & (sums > 0)
    whole[1:] &= sums[1:] >= _UNFINISHED * sums[:-1]
    return table.loc[:, whole]


def history(dataset: Dataset, tables: AgeTables, last_year: int, records_until: int) -> History:
    births, deaths = (
        registered(dataset, name, tables.codes, last_year).sum().loc[:records_until].to_dict()
        for name in ("births", "deaths")
    )
    counted = yearly(dataset, "population").loc[tables.codes].sum()
    earlier = [year for year in tables.people if year < last_year]
    return History(
        {year: people.sum(axis=0) for year, people in tables.people.items()},
        last_year,
        float(counted[last_year]),
        births,
        deaths,
        _missed(dataset, tables.codes, counted[[earlier[-1], last_year]]) if earlier else 0.0,
    )


def _missed(dataset: Dataset, codes: pd.Index, counted: pd.Series) -> float:
    """From a projection made after both enumerations, whose totals for them are corrected for undercount."""
    rows, (first, last) = dataset.state_totals, counted.index
    states = dataset.state_of[codes].unique()
    rows = rows[rows["state"].isin(states) & rows["year"].isin(counted.index)]
    rows = rows.assign(made=revision_year(rows["source"]))
    rows = rows[(rows["made"] > last) & (rows["made"] == rows["made"].max())]
    if len(rows) != 2 * len(states) or dataset.state_of.isin(states).sum() != len(codes):
        return 0.0
    true = rows.groupby("year")["value"].sum()
    if not np.all(true > 0):
        return 0.0
    return float((counted[first] / true[first] * true[last] - counted[last]) / (last - first))
