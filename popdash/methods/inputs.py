"""What a method is given: one larger area's share of the evidence, and its total."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from popdash.cache import cached_property, kept
from popdash.dataset import Boundaries
from popdash.dataset.geography import contiguity, places
from popdash.errors import CannotRun
from popdash.i18n import Message, msg, some
from popdash.methods.evidence import Evidence
from popdash.methods.symptoms import symptom_title

if TYPE_CHECKING:
    from scipy.sparse import csr_array

# A symptom covers a year when at least this share of the areas have a value. The rest are gaps.
MIN_REPORTING = 0.5


def shares(values: pd.Series) -> pd.Series:
    return values / values.sum()


@dataclass(frozen=True, eq=False, repr=False)
class Inputs:
    """`total` is all that a method learns of the target census. Every series is indexed by `codes`."""

    evidence: Evidence  # the other states are here too, for a method that pools them
    larger_area: str
    total: float = math.nan  # there is none while only asking whether a method can run
    scaled: bool = True  # whether the result will be scaled to the total

    @property
    def codes(self) -> pd.Index:
        return self.evidence.groups[self.larger_area]

    @property
    def _rows(self) -> np.ndarray:
        return self.evidence.rows[self.larger_area]

    def local(self, values: pd.Series) -> pd.Series:
        """This larger area's part of a series over all of `evidence.areas`."""
        return pd.Series(values.to_numpy()[self._rows], self.codes)

    @cached_property
    def first(self) -> pd.Series:
        return self.local(self.evidence.population[self.evidence.first_year])

    @cached_property
    def last(self) -> pd.Series:
        return self.local(self.evidence.population[self.evidence.last_year])

    @property
    def years(self) -> tuple[int, int, int]:
        """The two base years and the target."""
        return self.evidence.first_year, self.evidence.last_year, self.evidence.target_year

    @property
    def base_length(self) -> float:
        return self.evidence.base_length

    @property
    def horizon(self) -> float:
        return self.evidence.horizon

    def names(self, which: pd.Series | np.ndarray) -> list[object]:
        """The first few names of the areas where `which` is true, for a message."""
        codes = which.index if isinstance(which, pd.Series) else self.codes
        return some(self.evidence.areas.table["name"].loc[codes[np.asarray(which)]])

    def symptom(self, name: str, year: int) -> pd.Series:
        """A symptom's values, NaN in an area with a gap. Raises CannotRun if it does not cover the year."""
        if name not in self.evidence.symptoms or not self.covers(name, year):
            raise CannotRun(self._lack(name, year))
        return self.local(self.evidence.symptom(name, year))

    def _lack(self, name: str, year: int) -> Message:
        early, late = sorted((year, self.evidence.last_year))
        for start in self.evidence.known.settings.breaks_in(name):
            if early < start <= late:
                return msg(
                    "needs {symptom} measured in one way from {early} to {late}, and the method changed in {year}",
                    symptom=symptom_title(name),
                    early=early,
                    late=late,
                    year=start,
                )
        return msg("needs {symptom} for {year}", symptom=symptom_title(name), year=year)

    def covers(self, name: str, year: int) -> bool:
        return bool((self.evidence.symptom(name, year).to_numpy()[self._rows] > 0).mean() >= MIN_REPORTING)

    def symptoms(self, *years: int) -> dict[str, pd.DataFrame]:
        """The chosen symptoms, else all that cover `years` (default: the base years and the target).

        Each is a table of areas by year. Raises CannotRun when a chosen one, or every one, falls short.
        """
        return self._symptoms(years or self.years)

    @kept(8)
    def _symptoms(self, years: tuple[int, ...]) -> dict[str, pd.DataFrame]:
        names = self.evidence.chosen_symptoms
        if names is None:
            known = sorted(self.evidence.symptoms)
            names = tuple(name for name in known if all(self.covers(name, year) for year in years))
        if not names:
            raise CannotRun(msg("needs a symptom, such as births or voters, for {years}", years=list(years)))
        return {
            name: pd.DataFrame({year: self.symptom(name, year).to_numpy() for year in years}, self.codes)
            for name in names
        }

    def boundaries(self) -> Boundaries:
        if self.evidence.known.boundaries is None:
            raise CannotRun(msg("needs the areas' borders"))
        return self.evidence.known.boundaries

    @cached_property
    def land(self) -> pd.Series:
        """Land area in km², NaN for an area without borders."""
        return places(self.boundaries(), self.evidence.areas, self.codes)["land"]

    @cached_property
    def neighbours(self) -> "csr_array":
        """Who borders whom, as a 0/1 matrix in the order of `codes`."""
        return contiguity(self.boundaries(), self.evidence.areas, self.codes)
