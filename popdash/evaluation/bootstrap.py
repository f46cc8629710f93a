"""Is the gap between two methods more than chance? A paired bootstrap that resamples whole regions."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from popdash.dataset import Areas, Dataset
from popdash.errors import CannotRun
from popdash.i18n import Message, msg

DRAWS, SEED, LEVEL = 2000, 12345, 95
# A bootstrap of fewer regions than this is far too sure of itself.
MIN_REGIONS = 10
# Coarsest first: errors are shared over long distances, and larger blocks keep more of that.
_BLOCKS = ("intermediate", "mesoregion", "immediate", "microregion")


@dataclass(frozen=True)
class Gap:
    """`other`'s MAPE less `one`'s, in points, on the areas that both have: above zero, `one` is better."""

    one: Message | str
    other: Message | str
    difference: float
    lower: float
    upper: float
    regions: int

    @property
    def more_than_chance(self) -> bool:
        return self.lower > 0 or self.upper < 0

    @property
    def sentence(self) -> Message:
        if max(abs(self.lower), abs(self.upper)) < 0.005:
            return msg("{one} and {other} err alike.", one=self.one, other=self.other)
        ahead = self.difference >= 0
        return msg(
            "The mean error of {better} is {gap:.2f} points below that of {worse}. {verdict} Drawing the "
            "{regions:,d} regions again at random, 95% of the gaps lie between {lower:.2f} and {upper:.2f}.",
            better=self.one if ahead else self.other,
            worse=self.other if ahead else self.one,
            gap=abs(self.difference),
            verdict=msg("That is more than chance.")
            if self.more_than_chance
            else msg("That could be chance."),
            regions=self.regions,
            lower=self.lower if ahead else -self.upper,
            upper=self.upper if ahead else -self.lower,
        )


def regions_of(dataset: Dataset, areas: Areas, codes: pd.Index) -> pd.Series:
    """Each area's region: the coarsest division of which there are enough. Raises CannotRun if none has."""
    listed = dataset.areas.set_index("code").reindex(areas.membership.index)
    for level in _BLOCKS:
        if f"{level}_code" in listed:
            region = (
                listed[f"{level}_code"].replace("", np.nan).groupby(areas.membership).first().reindex(codes)
            )
            if region.nunique() >= MIN_REGIONS:
                return region.fillna(codes.to_series())
    state = areas.table.loc[codes, "state"]
    if state.nunique() >= MIN_REGIONS:
        return state
    raise CannotRun(
        msg(
            "Whether the gap is more than chance cannot be told here: neighbours err together, so the test "
            "needs at least {n} regions.",
            n=MIN_REGIONS,
        )
    )


def paired_gap(errors: pd.DataFrame, regions: pd.Series, titles: tuple[Message | str, Message | str]) -> Gap:
    """`errors` has two methods' percentage errors. Each draw takes the same regions for both."""
    gaps = errors.iloc[:, 1].abs() - errors.iloc[:, 0].abs()
    block, _ = pd.factorize(regions, sort=True)
    sums, sizes = np.bincount(block, gaps.to_numpy()), np.bincount(block)
    drawn = np.random.default_rng(SEED).integers(len(sums), size=(DRAWS, len(sums)))
    lower, upper = np.percentile(
        sums[drawn].sum(axis=1) / sizes[drawn].sum(axis=1), [50 - LEVEL / 2, 50 + LEVEL / 2]
    )
    return Gap(*titles, float(gaps.mean()), float(lower), float(upper), len(sums))
