"""IBGE's line. Its estimates are AiBi on two corrected censuses, and read no records.

So each lies on the line of the one before: O(t) = O(y) + a (T(t) - T(y)), where T is the state's projection,
a = (O(y) - P) / (T(y) - T(c)), and P is the earlier census c, scaled to T(c).
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from popdash.cache import cached_property
from popdash.dataset import Dataset
from popdash.dataset.state_totals import projection_by_state
from popdash.methods.inputs import MIN_REPORTING

PUBLISHED, COUNTED, FILLED, ANTICIPATED = "published", "census", "filled", "anticipated"
# IBGE drew new lines in 2004, 2008, 2011, 2013, 2018 and 2024, so none has served for more years ahead than this.
LONGEST_LINE = 5


def near(year: int) -> tuple[int, int]:
    """If the state grows more between a year and either of these than since the census, growth is no clock."""
    return year - 2, year + 1


@dataclass(frozen=True, eq=False)
class Line:
    """One state's areas, from their shares `first` in the year `start` to their shares `last` in `end`."""

    start: int
    end: int
    first: np.ndarray  # NaN for an area that was not counted then: it keeps its share
    last: np.ndarray
    projection: Mapping[int, float]

    def shares(self, year: int) -> np.ndarray:
        """Each area's share of the state. None falls below half of its last."""
        change = np.nan_to_num(self.first - self.last)
        return np.maximum(self.last + change * self._way_back(year), self.last / 2)

    def _way_back(self, year: int) -> float:
        """0 at `end` and 1 at `start`, which is as far as a falling projection can take the line."""
        by_growth = self._by_growth(year)
        too_flat = any(abs(self._by_growth(when)) > 1 for when in near(self.end))
        if too_flat or not np.isfinite(by_growth):
            return (self.end - year) / (self.end - self.start)
        return min(by_growth, 1.0)

    def _by_growth(self, year: int) -> float:
        first, last, total = (self.projection.get(when, np.nan) for when in (self.start, self.end, year))
        return (last - total) / (last - first) * first / total if last != first else np.nan


@dataclass(frozen=True, eq=False)
class Figure:
    """IBGE's figures for one state and year. `anchor` is the published or counted year that they go on from."""

    people: np.ndarray
    basis: str
    anchor: int


@dataclass(frozen=True, eq=False)
class Publications:
    """What IBGE has published on one state. Each array is by `codes`, with NaN for a gap."""

    codes: pd.Index
    estimates: Mapping[int, np.ndarray]
    counts: Mapping[int, np.ndarray]
    censuses: Mapping[int, np.ndarray]  # the same on today's borders, where a line starts
    calendar: Mapping[int, str]
    projection: Mapping[int, float]

    def figure(self, year: int) -> Figure | None:
        """None for a year that was not counted, and that no estimate precedes."""
        if year in self.estimates:
            return Figure(self.estimates[year], PUBLISHED, year)
        if year in self.counts:
            return Figure(self.counts[year], COUNTED, year)
        if not any(published < year for published in self.estimates):
            return None
        before = max(known for known in (*self.estimates, *self.counts) if known < year)
        after = min((published for published in self.estimates if published > year), default=None)
        if after is None:
            return Figure(self._along(before, year), ANTICIPATED, before)
        # An enumeration starts a new line, so a gap is filled from its own side of one.
        if any(year < counted <= after for counted in self.calendar):
            return Figure(self._along(before, year), FILLED, before)
        if any(before <= counted < year for counted in self.calendar):
            return Figure(self._along(after, year), FILLED, after)
        return Figure(self._along(after, year, since=before), FILLED, after)

    def peak(self, anchor: int, year: int) -> int | None:
        """The year in which a projection that was rising tops out, if it falls again by `year`."""
        start = self._earlier_census(anchor)
        if start is None or year < anchor or not {start, anchor, year} <= self.projection.keys():
            return None
        top = max(
            (when for when in self.projection if anchor <= when <= year), key=self.projection.__getitem__
        )
        return top if top < year and self.projection[start] < self.projection[anchor] else None

    def until(self, year: int, projection: Mapping[int, float]) -> "Publications":
        """What was known at the end of a year, with the `projection` of the time."""
        return replace(
            self,
            estimates={when: people for when, people in self.estimates.items() if when <= year},
            counts={when: people for when, people in self.counts.items() if when <= year},
            calendar={when: kind for when, kind in self.calendar.items() if when <= year},
            projection=projection,
        )

    def _along(self, anchor: int, year: int, since: int | None = None) -> np.ndarray:
        start, last = since or self._earlier_census(anchor), {**self.counts, **self.estimates}[anchor]
        if start is None:
            return last * self._total(anchor, year, None) / np.nansum(last)
        first = np.where(np.isnan(last), np.nan, self.estimates[since] if since else self.censuses[start])
        both = np.nansum(np.where(np.isnan(first), np.nan, last)) / np.nansum(last)
        # A falling projection runs the line backwards. Past the life of a line, the shares hold instead.
        peak = self.peak(anchor, year)
        until = year if peak is None else min(year, max(peak, anchor + LONGEST_LINE))
        totals = {when: self._total(anchor, when, start) for when in (*near(anchor), anchor, until, year)}
        if start in self.counts and {start, anchor} <= self.projection.keys():
            totals[start] = totals[anchor] * self.projection[start] / self.projection[anchor]
        else:
            totals[start] = self._sums[start]
        line = Line(start, anchor, both * first / np.nansum(first), last / np.nansum(last), totals)
        shares = line.shares(until)
        return shares / np.nansum(shares) * totals[year]

    def _earlier_census(self, anchor: int) -> int | None:
        """The census before the enumeration that the figures of `anchor` rest on."""
        latest = max((counted for counted in self.calendar if counted <= anchor), default=anchor)
        censuses = [
            counted
            for counted in self.counts.keys() & self.censuses
            if self.calendar.get(counted) == "census"
        ]
        return max((census for census in censuses if census < latest), default=None)

    @cached_property
    def _sums(self) -> dict[int, float]:
        return {when: float(np.nansum(people)) for when, people in {**self.counts, **self.estimates}.items()}

    def _total(self, anchor: int, year: int, start: int | None) -> float:
        """The published total moves with the projection. Without one, it goes on at its recent pace."""
        sums = self._sums
        if year in self.projection and anchor not in self.estimates:
            return self.projection[year]
        if year in self.projection and anchor in self.projection:
            return sums[anchor] * self.projection[year] / self.projection[anchor]
        if start is not None and start in self.estimates and start < year < anchor:
            return float(np.interp(year, [start, anchor], [sums[start], sums[anchor]]))
        # The median passes over the jump that a revision makes.
        recent = [
            when for when in self.estimates if anchor - 3 < when <= anchor and when - 1 in self.estimates
        ]
        steps = [sums[when] - sums[when - 1] for when in recent]
        if start is not None and len(steps) < 3:
            steps.append((sums[anchor] - sums[start]) / (anchor - start))
        pace = float(np.median(steps)) if steps else 0.0
        return max(sums[anchor] + pace * (year - anchor), sums[anchor] / 2)


def publications(
    dataset: Dataset,
    state: pd.Series,
    *,
    estimates: pd.DataFrame,
    counts: pd.DataFrame,
    censuses: pd.DataFrame,
    calendar: Mapping[int, str],
) -> dict[str, Publications]:
    """By state. `state` is that of each area, and the tables are areas by years."""
    projections = projection_by_state(dataset)

    tables = [table.reindex(state.index) for table in (estimates, counts, censuses)]

    def by_year(table: pd.DataFrame, rows: np.ndarray) -> dict[int, np.ndarray]:
        people = table.to_numpy("float64")[rows].T
        covered = (people > 0).mean(axis=1) >= MIN_REPORTING
        return dict(
            zip(table.columns[covered].tolist(), np.where(people > 0, people, np.nan)[covered], strict=True)
        )

    by_state = {}
    for name, rows in state.groupby(state).indices.items():
        published, counted, starts = (by_year(table, np.asarray(rows)) for table in tables)
        projection = projections.get(str(name), {})
        by_state[str(name)] = Publications(
            state.index[rows], published, counted, starts, calendar, projection
        )
    return by_state
