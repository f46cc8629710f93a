"""An Estimation: the figures, and the tables that are read from them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from popdash.dataset import Dataset, own_areas, study_areas
from popdash.dataset.states import state_name
from popdash.estimation.adjusting import pin_table
from popdash.estimation.notes import estimation_notes
from popdash.estimation.plan import Plan
from popdash.estimation.territory import WHOLE_STATE
from popdash.estimation.yearly import VISIBLE_STEP, Yearly
from popdash.evaluation import fpm
from popdash.evaluation.ranges import Ranges
from popdash.i18n import Message, msg, tr
from popdash.methods import Method, get_method
from popdash.methods.blend.explain import member_table
from popdash.setting import Setting
from popdash.study import ALL
from popdash.uncertainty import find_ranges

# A municipality is close to an FPM limit when a change of this part of its people would cross it.
CLOSE = 0.02
CENSUS, INTERPOLATED = "census", "interpolated"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Estimation:
    """Wide tables are today's codes by year."""

    dataset: Dataset
    plan: Plan  # with its defaults filled in
    areas: pd.DataFrame  # `name` and `state`, and the columns of `territory.division`
    left_out: pd.DataFrame  # the listed areas that have no figure to start from
    people: pd.DataFrame  # whole people; NaN before the first figure of an area whose parents are unknown
    censuses: pd.DataFrame  # on today's borders, up to the end of the base period
    yearly: Yearly
    settings: Mapping[int, Setting]  # of the years that the method estimated

    def __repr__(self) -> str:
        return f"<Estimation by {self.plan.method}: {self.plan.state}, {self.period}>"

    @property
    def method(self) -> Method:
        return get_method(str(self.plan.method))

    @property
    def year(self) -> int:
        """The last year."""
        return self.plan.span[-1]

    @property
    def period(self) -> str:
        return str(self.year) if len(self.plan.span) == 1 else f"{self.plan.span[0]}–{self.year}"

    @property
    def place(self) -> Message | str:
        return msg("All states") if self.plan.state == ALL else state_name(str(self.plan.state))

    @cached_property
    def totals(self) -> pd.DataFrame:
        """States by year."""
        return self.people.groupby(self.areas["state"]).sum()

    def basis(self, year: int) -> str:
        """Where a year's figures come from: "census", "interpolated" or the method's name."""
        if year in self.settings:
            return self.method.name
        return CENSUS if year in self.censuses else INTERPOLATED

    @property
    def total_source(self) -> Message:
        if self.year in self.yearly.values:
            return self.yearly.source
        if self.year in self.censuses:
            return msg("the {year} enumeration", year=self.year)
        return msg("a constant rate between the censuses")

    @property
    def summary(self) -> str:
        """The estimate in one line, in the current language."""
        return tr(
            "{place}, {year}: {total:,.0f} people, from {source}.",
            place=self.place,
            year=self.year,
            total=self.totals[self.year].sum(),
            source=self.total_source,
        )

    @cached_property
    def _ranges(self) -> dict[int, Ranges]:
        return {}

    def ranges(self, year: int | None = None) -> Ranges:
        """The ranges of a year's figures. Counted, interpolated and pinned figures have none."""
        year = year or self.year
        if year not in self._ranges:
            self._ranges[year] = self._find_ranges(year)
        return self._ranges[year]

    def _find_ranges(self, year: int) -> Ranges:
        if year not in self.settings:
            return Ranges(pd.DataFrame(index=self.areas.index))
        setting, name = self.settings[year], self.method.name
        whole = setting.run(name).values.reindex(self.areas["area"]).set_axis(self.areas.index)
        raw = (whole * self.areas["share"]).dropna()
        found = find_ranges(setting, name, raw)
        # Pins and the census's undercount move a range along with its estimate.
        moved = (self.people[year] / raw).where(self.pinned[year].isna())
        return replace(found, quantiles=found.quantiles.mul(moved, axis="index").reindex(self.areas.index))

    def bounds(self, year: int | None = None) -> pd.DataFrame:
        """`lower` and `upper` at the plan's level, in whole people. NaN where there is no range."""
        return self.ranges(year).bounds(self.plan.range_level).round()

    @cached_property
    def members(self) -> pd.DataFrame:
        """What a blend is made of in the last year: `state`, `member` and `weight` in %."""
        results = self.settings[self.year].run(self.method.name).results if self.year in self.settings else {}
        rows = [(state, *row) for state, result in results.items() for row in member_table(result).to_numpy()]
        return pd.DataFrame(rows, columns=["state", "member", "weight"])

    @cached_property
    def notes(self) -> tuple[Message, ...]:
        return estimation_notes(self)

    @property
    def since(self) -> int | None:
        """The year that growth is measured from: the first of a range, else the census before."""
        if len(self.plan.span) > 1:
            return self.plan.span[0]
        return max((year for year in self.censuses.columns if year < self.year), default=None)

    @property
    def jumps(self) -> bool:
        """Whether the figures step from the count to a corrected level between `since` and the last year."""
        corrected = self.yearly.coverage is not None and (self.yearly.coverage - 1).abs().max() > VISIBLE_STEP
        counted = self.since not in self.yearly.values or self.since not in self.people
        return bool(corrected and counted and self.year in self.yearly.values)

    @cached_property
    def growth(self) -> pd.DataFrame:
        """The people in the year `since` (`start`), the `change` after it, and its yearly `rate`, in %.

        The rate leaves out any jump, which would make a shrinking town look like a growing one.
        """
        if self.since is None:
            return pd.DataFrame(np.nan, self.areas.index, ["start", "change", "rate"])
        start = (self.people if self.since in self.people else self.censuses)[self.since].round()
        ratio = self.people[self.year] / start.where(start > 0)
        real = ratio / self.areas["state"].map(self.yearly.coverage_of) if self.jumps else ratio
        rate = real.clip(lower=0) ** (1 / (self.year - self.since)) - 1
        return pd.DataFrame({"start": start, "change": 100 * (ratio - 1), "rate": 100 * rate})

    @property
    def total_change(self) -> float:
        """The change in the total from the year `since`, in %."""
        return 100 * (self.people[self.year].sum() / self.growth["start"].sum() - 1)

    @property
    def group_names(self) -> dict[str, Message | str]:
        """The name of each `area` that today's codes are estimated in."""
        names = study_areas(self.dataset, self.dataset.settings.level, min(self.plan.base or ())).table[
            "name"
        ]
        return {**names.to_dict(), WHOLE_STATE: msg("The whole state")}

    @cached_property
    def banded(self) -> pd.Series:
        """Which areas have an FPM band."""
        return fpm.has_band(own_areas(self.dataset))[self.areas.index]

    def bands(self, year: int | None = None) -> pd.DataFrame:
        """The FPM `coefficient`, `to_next` and `to_previous` of the areas that have a band.

        `chance` is that of really being in the band, in %, where there is a range.
        """
        people, ranges = self.people.loc[self.banded, year or self.year].dropna(), self.ranges(year)
        return fpm.limits(people).assign(
            chance=ranges.chance_of_band(people).round(1) if ranges.available else np.nan
        )

    def close_to_limit(self, within: float = CLOSE) -> pd.DataFrame:
        """Those that a small change would move to another band in the last year, the closest first.

        `people` is that change, negative for a loss, and `becomes` the coefficient after it.
        """
        bands = self.bands()
        up = bands["to_next"].fillna(np.inf) <= bands["to_previous"].fillna(np.inf)
        table = self.areas.loc[bands.index, ["name", "state"]].assign(
            estimate=self.people[self.year].reindex(bands.index),
            coefficient=bands["coefficient"],
            chance=bands["chance"],
            people=bands["to_next"].where(up, -bands["to_previous"]),
            becomes=(bands["coefficient"] + np.where(up, fpm.STEP, -fpm.STEP)).round(1),
        )
        close = table[table["people"].abs() <= within * table["estimate"]]
        return close.sort_values("people", key=abs, kind="stable")

    @cached_property
    def pinned(self) -> pd.DataFrame:
        """The planner's own figures, NaN elsewhere."""
        return pin_table(self.people, self.plan.pinned)

    @cached_property
    def shares(self) -> pd.DataFrame:
        """The areas that are estimated with others, and the shares by which they are divided again."""
        areas = self.areas[self.areas["share"] < 1].sort_values(["area", "share"], ascending=[True, False])
        table = areas[["name", "state"]].assign(
            comparable_area=areas["area"],
            share_pct=100 * areas["share"],
            share_basis=areas["basis"],
            share_year=areas["year"].where(areas["basis"] != "own"),
        )
        return table.rename_axis("code").reset_index()

    @cached_property
    def table(self) -> pd.DataFrame:
        """The table of estimates.csv: one row per area and year."""
        parts = [
            self.areas[["name", "state"]]
            .assign(year=year, estimate=self.people[year])
            .join(self.bounds(year))
            .assign(basis=self.basis(year), pinned=self.pinned[year])
            .join(self.bands(year).add_prefix("fpm_"))
            for year in self.people.columns
        ]
        table = pd.concat(parts).dropna(subset="estimate").astype({"estimate": "int64"})
        return table.rename_axis("code").reset_index().sort_values(["code", "year"], ignore_index=True)
