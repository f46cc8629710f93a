"""Regions, and any other sums of an estimate's municipalities."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from popdash.cache import Shared, cached_property, kept
from popdash.dataset import study_areas
from popdash.dataset.areas import level_title
from popdash.estimation.expected import error_notes
from popdash.estimation.listing import Listing
from popdash.estimation.sum_bounds import sum_bounds
from popdash.i18n import Message, msg, some
from popdash.study.sum_ranges import divisions

if TYPE_CHECKING:
    from popdash.estimation.result import Estimation

LIST = "list"  # the level, and the code, of a planner's own sum


@dataclass(frozen=True, eq=False, repr=False)
class Sums(Shared):
    """Wide tables are the sums' codes by year. A sum has no FPM band."""

    estimation: "Estimation"
    level: str
    names: pd.Series  # by the sums' codes
    membership: pd.Series  # the sum of each municipality that is in one
    remarks: tuple[Message, ...] = ()  # on how the list was read

    def __repr__(self) -> str:
        return f"<Sums by {self.level} of {self.estimation!r}>"

    def _summed(self, figures: pd.DataFrame) -> pd.DataFrame:
        return figures.groupby(self.membership).sum(min_count=1).reindex(self.names.index)

    @cached_property
    def areas(self) -> pd.DataFrame:
        """Each sum's `name`, its `state` (or states), and how many `members` it has."""
        states = self.estimation.areas["state"].groupby(self.membership)
        listed = states.agg(lambda state: ", ".join(sorted(set(state))))
        return pd.DataFrame({"name": self.names, "state": listed, "members": states.size()}, self.names.index)

    @cached_property
    def members(self) -> pd.DataFrame:
        """The table of members.csv: each municipality, with its `region_code` and `region`."""
        table = self.estimation.areas.loc[self.membership.index, ["name", "state"]]
        table = table.assign(region_code=self.membership, region=self.membership.map(self.names))
        return table.rename_axis("code").reset_index().sort_values(["region_code", "code"], ignore_index=True)

    @cached_property
    def people(self) -> pd.DataFrame:
        return self._summed(self.estimation.people)

    def bounds(self, year: int | None = None) -> pd.DataFrame:
        """`lower` and `upper` at the plan's level, in whole people. NaN where there is no range."""
        return self._bounds(year or self.estimation.year)

    @kept(128)
    def _bounds(self, year: int) -> pd.DataFrame:
        place = self.names.index.get_indexer(self.membership.reindex(self.estimation.areas.index))
        return sum_bounds(self.estimation, year, place).set_axis(self.names.index).round()

    def bases(self, year: int) -> pd.Series:
        """The basis that all of a sum's members have, or else the year's."""
        bases = self.estimation.bases(year).groupby(self.membership)
        return bases.first().where(bases.nunique() == 1, self.estimation.basis(year))

    @cached_property
    def growth(self) -> pd.DataFrame:
        """As `Estimation.growth`."""
        estimation = self.estimation
        start = estimation.growth["start"]
        starts = pd.DataFrame({"start": start, "corrected": start * estimation.correction["factor"]})
        starts = self._summed(starts)
        return estimation.growth_of(
            self.people[estimation.year], starts["start"], starts["corrected"] / starts["start"]
        )

    @cached_property
    def table(self) -> pd.DataFrame:
        """The table of estimates.csv, with the municipalities' columns. Pins and the FPM's are empty."""
        parts = [
            self.areas[["name", "state"]]
            .assign(year=year, estimate=self.people[year])
            .join(self.bounds(year))
            .assign(basis=self.bases(year))
            for year in self.people.columns
        ]
        table = pd.concat(parts).dropna(subset="estimate").astype({"estimate": "int64"})
        table = table.rename_axis("code").reset_index().sort_values(["code", "year"], ignore_index=True)
        return table.reindex(columns=self.estimation.table.columns)

    @cached_property
    def notes(self) -> tuple[Message, ...]:
        """On the sums alone."""
        return (*self.remarks, *self._notes())

    @property
    def all_notes(self) -> tuple[Message, ...]:
        """With the estimate's own, less the error that is to be expected of a municipality."""
        municipal = list(error_notes(self.estimation))
        return (*self.notes, *(note for note in self.estimation.notes if note not in municipal))

    @property
    def title(self) -> Message:
        return msg("Your list") if self.level == LIST else level_title(self.level)

    def _notes(self) -> Iterator[Message]:
        estimation = self.estimation
        outside = estimation.areas["name"].drop(self.membership.index)
        if self.level != LIST and len(outside):
            yield msg("With no region, and so in none of the sums: {areas}.", areas=some(outside))
        if not estimation.ranges().available:
            return
        ranged = self.bounds()["lower"].notna()
        if (ranged & (self.areas["members"] > 1)).any():
            yield (
                msg(
                    "The range of a sum allows for neighbours erring together, as they did in an earlier "
                    "back-test, and for the state's total being given."
                )
                if divisions(estimation.dataset)
                else msg(
                    "The dataset names no regions, so the range of a sum cannot allow for neighbours erring "
                    "together. It may be too narrow."
                )
            )
        if not ranged.all():
            yield msg(
                "No range for {areas}: a whole state's total is given, as is a pin, and any other sum needs "
                "earlier errors.",
                areas=some(self.names[~ranged]),
            )


def regions_of(estimation: "Estimation", level: str) -> Sums:
    regions = study_areas(estimation.dataset, level, 0)
    membership = regions.membership.reindex(estimation.areas.index).dropna()
    return Sums(estimation, level, regions.table["name"].loc[np.unique(membership)], membership)


def list_of(estimation: "Estimation", listing: Listing, name: str | None = None) -> Sums:
    names, membership = pd.Series({LIST: name or str(listing.title)}), pd.Series(LIST, list(listing.codes))
    return Sums(estimation, LIST, names, membership, listing.notes)
