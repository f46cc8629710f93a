"""What the areas were like up to the end of the base period: an earlier population, and their ages."""

import numpy as np
import pandas as pd

from popdash.dataset import study_areas
from popdash.methods.evidence import Evidence

AGE_BANDS = {"children": (0, 14), "young": (15, 24), "old": (60, 200)}


def earlier_year(evidence: Evidence) -> int | None:
    """The last census before the base period; failing that, the last count."""
    before = [
        (kind == "census", year) for year, kind in evidence.calendar.items() if year < evidence.first_year
    ]
    return max(before)[1] if before else None


def earlier_people(evidence: Evidence, year: int) -> pd.Series:
    """Each area's people in a year before the base period, NaN where unknown.

    Areas that were still one at that time are taken to have grown alike.
    """

    def carry_back() -> pd.Series:
        areas, first = evidence.areas, evidence.first_year
        if areas.level == evidence.known.settings.level:
            joined = study_areas(evidence.known, areas.level, year)
            people = joined.sum(evidence.known.population).loc[joined.membership[areas.table.index]]
        else:
            people = evidence.population
        found = evidence.population[first] * (people[year] / people[first]).to_numpy()
        return found.where((found > 0) & np.isfinite(found))

    return evidence.base_memo(("earlier people", year), carry_back)


def age_shares(evidence: Evidence, year: int) -> pd.DataFrame:
    """Each area's shares in AGE_BANDS, NaN without an age table, and whether that is `modelled`."""

    def add_up() -> pd.DataFrame:
        rows = evidence.known.age_sex[evidence.known.age_sex["year"] == year]
        ages = evidence.areas.sum(rows, by="age")
        people = ages.sum(axis="columns").replace(0, np.nan)
        bands = {
            band: ages.loc[:, (ages.columns >= low) & (ages.columns <= high)].sum(axis="columns") / people
            for band, (low, high) in AGE_BANDS.items()
        }
        modelled = evidence.areas.positions(rows.loc[rows["kind"] == "modelled", "code"])
        return pd.DataFrame(bands).assign(modelled=np.isin(np.arange(len(ages)), modelled))

    return evidence.base_memo(("age shares", year), add_up)
