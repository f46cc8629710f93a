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
    factors, years = pd.DataFrame(1.0, figures.index, ["undercount", "border"]), {}
    for state, rows in figures.groupby(areas.table["state"]):
        published = official.columns[rows[official.columns].notna().mean() >= MIN_REPORTING]
        projection = projection_by_state(dataset).get(str(state), {})
        # The estimates share out that projection. Without it, they may be of any other kind.
        if published.empty or last not in projection:
            continue
        ends = sorted({published[0], published[-1]})
        rows = rows.dropna(subset=["counted", *ends])
        if len(rows):
            shares = rows / rows.sum()
            line = Line(before, ends[0], shares[before].to_numpy(), shares[ends[0]].to_numpy(), projection)
            base, expected = (pd.Series(line.shares(year), rows.index) for year in (last, ends[-1]))
            factors.loc[rows.index] = _factors(shares["counted"], base, expected, shares[ends[-1]])
            years[state] = ends[-1]
    own = factors.loc[areas.membership].set_axis(areas.membership.index)
    return CorrectedBase(own["undercount"], own["border"], pd.Series(years, dtype="int64"))


def _factors(counted: pd.Series, base: pd.Series, expected: pd.Series, latest: pd.Series) -> pd.DataFrame:
    """Split the ratio of the corrected base to the count into undercount and land gained or lost."""
    by_size = (base / counted)[counted.sort_values(kind="stable").index]
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(by_size, PEERS // 2, "edge"), PEERS)
    usual = pd.Series(np.median(windows, axis=1), by_size.index)
    whole = base / counted * latest / expected
    whole /= whole @ counted
    border = (whole / usual).where((whole / usual - 1).abs() > MOVED, 1.0)
    return pd.DataFrame({"undercount": whole / border, "border": border}, counted.index)
