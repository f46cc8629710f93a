"""What the areas were like up to the end of the base period: an earlier population, and their ages."""

import numpy as np
import pandas as pd

from popdash.cache import kept
from popdash.dataset import study_areas
from popdash.methods.evidence import Records

AGE_BANDS = {"children": (0, 14), "young": (15, 24), "old": (60, 200)}


def earlier_year(records: Records) -> int | None:
    """The last census before the base period; failing that, the last count."""
    before = [
        (kind == "census", year) for year, kind in records.calendar.items() if year < records.first_year
    ]
    return max(before)[1] if before else None


@kept(4)
def earlier_people(records: Records, year: int) -> pd.Series:
    """Each area's people in a year before the base period, NaN where unknown.

    Areas that were still one at that time are taken to have grown alike.
    """
    areas, first = records.areas, records.first_year
    if areas.level == records.known.settings.level:
        joined = study_areas(records.known, areas.level, year)
        people = joined.sum(records.known.population).loc[joined.membership[areas.table.index]]
    else:
        people = records.population
    earlier = records.population[first] * (people[year] / people[first]).to_numpy()
    return earlier.where((earlier > 0) & np.isfinite(earlier))


@kept(4)
def age_shares(records: Records, year: int) -> pd.DataFrame:
    """Each area's shares in AGE_BANDS, NaN without an age table, and whether that is `modelled`."""
    rows = records.known.age_sex[records.known.age_sex["year"] == year]
    ages = records.areas.sum(rows, by="age")
    people = ages.sum(axis="columns").replace(0, np.nan)
    bands = {
        band: ages.loc[:, (ages.columns >= low) & (ages.columns <= high)].sum(axis="columns") / people
        for band, (low, high) in AGE_BANDS.items()
    }
    modelled = records.areas.positions(rows.loc[rows["kind"] == "modelled", "code"])
    return pd.DataFrame(bands).assign(modelled=np.isin(np.arange(len(ages)), modelled))
