"""What the areas were like up to the end of the base period: their households, their ages and their regions."""

import numpy as np
import pandas as pd

from popdash.cache import kept
from popdash.dataset import study_areas
from popdash.methods.evidence import Records
from popdash.methods.institutions import age_table, areas_sum, in_institutions

AGE_BANDS = {"children": (0, 14), "young": (15, 24), "old": (60, 200)}
# Whatever a planner's figure says, this part of an area's people is left in households.
LEAST_IN_HOUSEHOLDS = 0.05


def earlier_year(records: Records, year: int | None = None) -> int | None:
    """The last census before a year, by default the first base year; failing that, the last count."""
    end = year or records.first_year
    before = [(kind == "census", earlier) for earlier, kind in records.calendar.items() if earlier < end]
    return max(before)[1] if before else None


@kept(4)
def counted_people(records: Records, year: int) -> np.ndarray:
    """The people of each area that takes part, NaN where unknown.

    Before the base period, areas that were still one are taken to have grown alike.
    """
    areas, first, codes = records.areas, records.first_year, records.larger.index
    if year >= first:
        return records.population.loc[codes, year].to_numpy()
    if areas.level == records.known.settings.level:
        joined = study_areas(records.known, areas.level, year)
        people = joined.sum(records.known.population).loc[joined.membership[areas.table.index]]
    else:
        people = records.population
    # The areas' own figures go back to the last census that is not after the first base year.
    since = max(
        [y for y, kind in records.calendar.items() if kind == "census" and year < y <= first], default=first
    )
    earlier = records.population[since] * (people[year] / people[since]).to_numpy()
    return earlier.where((earlier > 0) & np.isfinite(earlier))[codes].to_numpy()


@kept()
def _taking_part(records: Records) -> np.ndarray:
    return records.areas.table.index.get_indexer(records.larger.index)


@kept(64)
def inmates(records: Records, year: int) -> np.ndarray:
    """The people in institutions, in each area that takes part."""
    return in_institutions(records.known, records.areas, year).to_numpy()[_taking_part(records)]


@kept(4)
def households(records: Records, year: int) -> np.ndarray:
    """The people of an enumeration who were not in institutions."""
    people = counted_people(records, year)
    return np.maximum(people - inmates(records, year), LEAST_IN_HOUSEHOLDS * people)


@kept(4)
def age_shares(records: Records, year: int) -> pd.DataFrame:
    """The shares of each area's households in AGE_BANDS; NaN without an age table."""
    table, areas = age_table(records.known, year), records.areas
    people = areas_sum(areas, table.codes, table.women + table.men - table.surplus)
    people, ages = people[_taking_part(records)], table.ages
    everyone = people.sum(axis=1)
    bands = {
        band: people[:, (ages >= low) & (ages <= high)].sum(axis=1) / np.where(everyone > 0, everyone, np.nan)
        for band, (low, high) in AGE_BANDS.items()
    }
    return pd.DataFrame(bands, records.larger.index)


@kept(4)
def modelled_ages(records: Records, year: int) -> pd.Index:
    """The areas whose age table was modelled, and not counted."""
    rows = records.known.age_sex
    rows = rows.loc[rows["year"] == year, ["code", "kind"]]
    return pd.Index(records.areas.membership.reindex(rows.loc[rows["kind"] == "modelled", "code"].unique()))


@kept()
def regions(records: Records) -> np.ndarray | None:
    """Each area's microregion or immediate region, as a number; None if the areas have neither."""
    listed = records.known.areas.set_index("code")
    for column in ("microregion_code", "immediate_code"):
        if column in listed and records.areas.level == records.known.settings.level:
            return pd.factorize(listed.loc[records.larger.index, column].fillna(""))[0]
    return None
