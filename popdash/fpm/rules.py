"""From bands to coefficients, and from coefficients to shares of a state's money."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from popdash.evaluation import fpm as law


@dataclass(frozen=True, eq=False)
class Division:
    """One year's division of each state's money. Arrays are by municipality, with NaN for none."""

    state: np.ndarray  # as positions
    band: np.ndarray  # the coefficient that population alone gives
    floor: np.ndarray  # the one that a transition rule holds
    cut: float  # the part of the gain over the band that goes to the others
    own: np.ndarray  # the user's, which counts as it is
    until_july: "Division | None" = None  # in the year that changed halfway

    @property
    def held(self) -> np.ndarray:
        return np.isnan(self.own) & (self.floor > self.band)

    def outcome(self, band: np.ndarray | None = None) -> tuple[np.ndarray, np.ndarray]:
        """Each coefficient, and each share of the state's money.

        With `band`, what each would have if it were in that band and all the others stayed in theirs.
        """
        band = self.band if band is None else band
        mine = self._parts(band)
        fixed, free, released = (
            np.bincount(self.state, now)[self.state] - now + then
            for now, then in zip(self._parts(self.band), mine, strict=True)
        )
        # With nobody to take them, the cuts stay in the state's money, which is divided all the same.
        bonus = np.divide(released, free, out=np.zeros(len(free)), where=free > law.STEP)
        coefficient = np.where(np.isnan(band), np.nan, mine[0] + mine[1] * (1 + bonus))
        share = coefficient / (fixed + free * (1 + bonus))
        if self.until_july is not None:
            earlier = np.nan_to_num(self.until_july.outcome()[1])
            share = law.CHANGEOVER_PART * share + (1 - law.CHANGEOVER_PART) * earlier
        return coefficient, share

    def _parts(self, band: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Coefficients that are fixed, those that are free to take a part of the cuts, and the cuts."""
        given = ~np.isnan(self.own)
        held = ~given & (self.floor > band)
        released = np.where(held, self.cut * (self.floor - band), 0)
        fixed = np.select([given, held], [self.own, self.floor - released], 0)
        return fixed, np.where(given | held, 0, np.nan_to_num(band)), released


def rests_on(year: int) -> tuple[int, ...]:
    """The earlier years of payment whose coefficients reach a year through the transition rules."""
    before_freeze = law.FREEZE[0] - 1
    if year in law.FREEZE:
        return (before_freeze,)
    if law.CHANGEOVER <= year < law.TRANSITION_ENDS:
        chain = (before_freeze, law.FREEZE[-1], law.CHANGEOVER, law.CHANGEOVER + 1)
        return tuple(earlier for earlier in chain if earlier < year)
    return ()


def years_needed(years: Iterable[int]) -> list[int]:
    return sorted({needed for year in years for needed in (year, *rests_on(year))})


def divide(bands: pd.DataFrame, own: pd.DataFrame, state: pd.Series) -> dict[int, Division]:
    """Each year's Division. The tables are municipalities by years, and hold every year that one rests on."""
    positions = state.factorize()[0]
    nobody = np.full(len(state), np.nan)
    divisions: dict[int, Division] = {}

    def coefficient(year: int) -> np.ndarray:
        return divisions[year].outcome()[0]

    for year in sorted(bands.columns):
        given = own[year].where(bands[year].notna()).to_numpy()
        floor = _floor(year, coefficient, bands) if rests_on(year) else nobody
        until_july = Division(positions, floor, nobody, 0, given) if year == law.CHANGEOVER else None
        divisions[year] = Division(
            positions, bands[year].to_numpy(), floor, law.CUTS.get(year, 0), given, until_july
        )
    return divisions


def _floor(year: int, coefficient: Callable[[int], np.ndarray], bands: pd.DataFrame) -> np.ndarray:
    if year in law.FREEZE:
        return coefficient(law.FREEZE[0] - 1)
    if year == law.CHANGEOVER:
        return coefficient(law.FREEZE[-1])
    kept = coefficient(law.CHANGEOVER)
    return np.where(kept > bands[law.CHANGEOVER + 1].to_numpy(), kept, np.nan)
