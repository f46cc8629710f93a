"""Ranges around a method's estimates, and the chances that follow from them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from popdash.cache import Shared
from popdash.evaluation import fpm
from popdash.evaluation.spread import LEVELS
from popdash.i18n import Message

# A band less likely than this, in percent, is not a nearby one.
LEAST_CHANCE = 1.0
_PERCENTS = np.array([*(50 - LEVELS[::-1] / 2), 50.0, *(50 + LEVELS / 2)])


@dataclass(frozen=True, eq=False)
class Ranges(Shared):
    """`quantiles` is areas by cumulative percent (10 and 90 bound the 80% range). NaN is no range.

    `reasons` say why some or all areas have none. `basis` says what the others are built on, and whether
    they include doubt about the total.
    """

    quantiles: pd.DataFrame
    basis: tuple[Message, ...] = ()
    reasons: tuple[Message, ...] = ()
    includes_total: bool = False

    @property
    def available(self) -> bool:
        return bool(self.quantiles.notna().to_numpy().any())

    @property
    def notes(self) -> tuple[Message, ...]:
        return self.basis + self.reasons

    def bounds(self, level: int = 80) -> pd.DataFrame:
        """Each area's `lower` and `upper`."""
        ends = self.quantiles.reindex(columns=[50 - level / 2, 50 + level / 2])
        return ends.set_axis(["lower", "upper"], axis="columns")

    def mean_errors(self, values: pd.Series) -> pd.Series:
        """The absolute error in percent to expect of each estimate, if its range is right. NaN without one."""
        quantiles = self.quantiles.dropna(how="all").dropna(axis="columns")
        errors = 100 * quantiles.rdiv(values, axis="index").sub(1).abs()
        errors[50.0] = 0.0
        errors = errors.loc[quantiles.index].sort_index(axis="columns")
        percents = errors.columns.to_numpy("float64")
        edges = [0, *(percents[1:] + percents[:-1]) / 2, 100]
        return (errors @ (np.diff(edges) / 100)).reindex(values.index)

    def band_chances(self, code: str) -> pd.DataFrame:
        """The nearby FPM bands: `coefficient`, `lowest` and `highest` population, and `chance` in percent.

        Empty for an area without a range. Whether the area has a band at all is `fpm.has_band`'s to say.
        """
        bands = fpm.band_table()
        below = _cumulative(self.quantiles.loc[[code] * len(fpm.UPPER_LIMITS)], fpm.UPPER_LIMITS + 0.5)
        bands["chance"] = np.diff([0, *below, 100])
        return bands[bands["chance"] >= LEAST_CHANCE].reset_index(drop=True)

    def chance_of_band(self, people: pd.Series) -> pd.Series:
        """For each area, the chance in percent that it is in the FPM band that `people` implies."""
        edges = np.array([-np.inf, *(fpm.UPPER_LIMITS + 0.5), np.inf])
        table, band = self.quantiles.loc[people.index], fpm.band(people).to_numpy()
        return pd.Series(_cumulative(table, edges[band + 1]) - _cumulative(table, edges[band]), people.index)


def _cumulative(table: pd.DataFrame, people: np.ndarray) -> np.ndarray:
    """For each row of quantiles, the chance in percent of fewer people than its own figure."""
    quantiles, percents = table.to_numpy("float64"), table.columns.to_numpy("float64")
    if not percents.size:
        return np.full(len(people), np.nan)
    # A row of a method's own bounds lacks some columns. NaN is neither under nor over, so it is skipped.
    under, over, rows = quantiles <= people[:, None], quantiles > people[:, None], np.arange(len(people))
    low, high = len(percents) - 1 - under[:, ::-1].argmax(axis=1), over.argmax(axis=1)
    with np.errstate(divide="ignore", invalid="ignore"):
        part = (people - quantiles[rows, low]) / (quantiles[rows, high] - quantiles[rows, low])
        between = percents[low] + part * (percents[high] - percents[low])
    any_under, any_over = under.any(axis=1), over.any(axis=1)
    return np.select([any_under & any_over, any_under, any_over], [between, 100.0, 0.0], np.nan)


def around(values: pd.Series, half_widths: np.ndarray) -> pd.DataFrame:
    """Quantiles that are symmetric in logs, so never negative. An estimate at or below zero has none."""
    logs = np.column_stack([-half_widths[:, ::-1], np.zeros(len(values)), half_widths])
    middle = values.to_numpy("float64")[:, None]
    return pd.DataFrame(np.where(middle > 0, middle, np.nan) * np.exp(logs), values.index, _PERCENTS)


def from_bounds(bounds: Mapping[int, pd.DataFrame]) -> pd.DataFrame:
    """A method's own `lower` and `upper` by level, as quantiles."""
    ends = {50 - level / 2: table["lower"] for level, table in bounds.items()}
    ends |= {50 + level / 2: table["upper"] for level, table in bounds.items()}
    return pd.DataFrame(ends).sort_index(axis="columns")


def range_measures(bounds: pd.DataFrame, estimate: pd.Series, observed: pd.Series) -> dict[str, float]:
    """`coverage` and `width` in percent, over the areas that have a range. Coverage needs a census."""
    ranged = bounds["lower"].notna()
    lower, upper, counted = bounds["lower"][ranged], bounds["upper"][ranged], observed[bounds.index][ranged]
    inside = ((lower <= counted) & (counted <= upper)).astype("float64").where(counted.notna())
    return {"coverage": 100 * inside.mean(), "width": 100 * ((upper - lower) / estimate[estimate > 0]).mean()}
