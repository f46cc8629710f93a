"""The last census as the official estimates made after it imply: with the people it missed, on new borders.

Those estimates are AiBi on two corrected censuses, so each lies on a line that can be run back to the census.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from popdash.cache import Shared
from popdash.dataset import Dataset, own_areas, study_areas
from popdash.dataset.state_totals import projection_by_state
from popdash.methods.inputs import MIN_REPORTING
from popdash.methods.official_line import Line
from popdash.study.territory import counts, official_estimates

# The official correction goes by state and size, so a town's is read off this many of about its size.
PEERS = 7
# A town further than this from its peers, or from its own line, has gained or lost land.
MOVED = 0.02
# Borders move in a few towns. With half a state's towns this far off their lines, IBGE has drawn new ones,
# and its estimates from then on say nothing of the census.
REDRAWN = 0.005


@dataclass(frozen=True, eq=False)
class CorrectedBase(Shared):
    """Factors on the count, by today's code. Each is relative to the state, which they leave as it is."""

    undercount: pd.Series
    border: pd.Series
    years: pd.Series  # by state, the latest estimate that they rest on; a state with none is absent

    @classmethod
    def as_counted(cls, dataset: Dataset) -> "CorrectedBase":
        ones = pd.Series(1.0, own_areas(dataset).table.index)
        return cls(ones, ones, pd.Series(dtype="int64"))


def learn_base(dataset: Dataset, censuses: pd.DataFrame) -> CorrectedBase:
    """`censuses` are the last two enumerations, on today's borders."""
    before, last = censuses.columns
    # A municipality that is newer than the census shares its parents' correction.
    areas = study_areas(dataset, dataset.settings.level, last)
    official = official_estimates(dataset).loc[:, last + 1 :]
    figures = censuses.assign(counted=counts(dataset)[last]).join(official)
    figures = figures.groupby(areas.membership).sum(min_count=1)
    column = {name: values.to_numpy("float64") for name, values in figures.items()}
    factors, years = np.ones((len(figures), 2)), {}
    projections = projection_by_state(dataset)
    for state, inside in figures.groupby(areas.table["state"]).indices.items():
        published = [year for year in official if np.isfinite(column[year][inside]).mean() >= MIN_REPORTING]
        projection = projections.get(str(state), {})
        # The estimates share out that projection. Without it, they may be of any other kind.
        if not published or last not in projection:
            continue
        first = published[0]
        for year in published:
            rows = inside[np.isfinite(column["counted"] + column[first] + column[year])[inside]]
            if not len(rows):
                break
            shares = {name: _shares(column[name][rows]) for name in ("counted", before, first, year)}
            line = Line(before, first, shares[before], shares[first], projection)
            expected = line.shares(year)
            if np.median(np.abs(shares[year] / expected - 1)) > REDRAWN:
                break
            factors[inside] = 1
            factors[rows] = _factors(shares["counted"], line.shares(last), expected, shares[year])
            years[state] = year
    table = pd.DataFrame(factors, figures.index, ["undercount", "border"])
    own = table.loc[areas.membership].set_axis(areas.membership.index)
    return CorrectedBase(own["undercount"], own["border"], pd.Series(years, dtype="int64"))


def _shares(people: np.ndarray) -> np.ndarray:
    return people / (np.nansum(people) or np.nan)


def _factors(counted: np.ndarray, base: np.ndarray, expected: np.ndarray, latest: np.ndarray) -> np.ndarray:
    """Split the ratio of the corrected base to the count into two columns: undercount, and land gained or lost."""
    by_size, usual = np.argsort(counted, kind="stable"), np.empty(len(counted))
    padded = np.pad((base / counted)[by_size], PEERS // 2, "edge")
    usual[by_size] = np.median(np.lib.stride_tricks.sliding_window_view(padded, PEERS), axis=1)
    whole = base / counted * latest / expected
    whole /= whole @ counted
    border = np.where(np.abs(whole / usual - 1) > MOVED, whole / usual, 1.0)
    return np.column_stack([whole / border, border])
