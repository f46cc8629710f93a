"""An Estimation: the figures, and the tables that are read from them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from popdash.cache import Shared, cached_property, kept
from popdash.dataset import Dataset, own_areas
from popdash.errors import StudyError
from popdash.estimation.adjusting import pin_table
from popdash.estimation.dividing import FALLBACK_METHOD
from popdash.estimation.listing import read_list
from popdash.estimation.notes import estimation_notes
from popdash.estimation.payment import payment_year
from popdash.estimation.plan import Plan
from popdash.estimation.sums import Sums, list_of, regions_of
from popdash.evaluation import fpm
from popdash.evaluation.ranges import Ranges
from popdash.i18n import Message, msg, tr
from popdash.methods import Method, get_method
from popdash.methods.blend.explain import weights_by_state
from popdash.study import Case, Frame, Totals
from popdash.study.choices import check_level
from popdash.study.official_figures import official_tests
from popdash.study.ranges import ranges_around
from popdash.study.territory import WHOLE_STATE
from popdash.study.totals import VISIBLE_STEP
from popdash.study.unpublished import TITLES, unpublished, unpublished_basis

# A municipality is close to an FPM limit when a change of this part of its people would cross it.
CLOSE = 0.02
CENSUS, INTERPOLATED = "census", "interpolated"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Estimation(Shared):
    """Wide tables are today's codes by year."""

    frame: Frame
    plan: Plan  # with its defaults filled in
    areas: pd.DataFrame  # `name` and `state`, and the columns of `territory.division`
    left_out: pd.DataFrame  # the listed areas that have no figure to start from
    people: pd.DataFrame  # whole people; NaN before the first figure of an area whose parents are unknown
    unpinned: pd.DataFrame  # the same before any pin, and not rounded
    censuses: pd.DataFrame  # on today's borders, up to the end of the base period
    correction: pd.DataFrame  # the columns of `dividing.corrections`
    state_totals: Totals
    cases: Mapping[int, Case]  # of the years that the method estimated

    def __repr__(self) -> str:
        return f"<Estimation by {self.plan.method}: {self.plan.state}, {self.period}>"

    @property
    def dataset(self) -> Dataset:
        return self.frame.dataset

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
        return self.frame.place

    @cached_property
    def totals(self) -> pd.DataFrame:
        """States by year."""
        return self.people.groupby(self.areas["state"]).sum()

    @cached_property
    def unpublished(self) -> dict[int, str]:
        """The years whose official figures are "anticipated" or "filled"."""
        bases = {year: unpublished_basis(case, self.method.name) for year, case in self.cases.items()}
        return {year: basis for year, basis in bases.items() if basis}

    @property
    def method_title(self) -> Message:
        """The method's title, which says so if the last year's official figures are not published ones."""
        return TITLES.get(self.basis(self.year), self.method.title)

    @property
    def line_tests(self) -> pd.DataFrame:
        """The blind tests of IBGE's line in this place, if any year's figures lie on it."""
        return official_tests(self.dataset, self.frame.state) if self.unpublished else pd.DataFrame()

    def basis(self, year: int) -> str:
        """Where a year's figures come from: "census", "interpolated" or the method's name.

        Official figures that IBGE has not published are "anticipated" or "filled".
        """
        if year in self.cases:
            return self.unpublished.get(year, self.method.name)
        return CENSUS if year in self.censuses else INTERPOLATED

    def bases(self, year: int) -> pd.Series:
        """`basis` for each area. Where a method falls back on another, it is that one's name."""
        if year not in self.cases:
            return pd.Series(self.basis(year), self.areas.index)
        labels = unpublished(self.cases[year], self.method.name).to_dict()
        bases = self.areas["state"].map(lambda state: labels.get(state, self.method.name))
        results, area = self.cases[year].run(self.method.name).results, self.areas["area"]
        if own := [result.basis for result in results.values() if result.basis is not None]:
            bases = pd.concat(own).reindex(area).set_axis(area.index).fillna(bases)
        return bases.where(self.areas["state"].isin(list(results)) & (area != WHOLE_STATE), FALLBACK_METHOD)

    @property
    def total_source(self) -> Message:
        if self.year in self.state_totals.values:
            return self.state_totals.source
        if self.year in self.censuses:
            return msg("the {year} enumeration", year=self.year)
        return msg("a constant rate between the censuses")

    @property
    def summary(self) -> str:
        """The estimate in one line, in the current language."""
        line = tr(
            "{place}, {year}: {total:,.0f} people, from {source}.",
            place=self.place,
            year=self.year,
            total=self.totals[self.year].sum(),
            source=self.total_source,
        )
        return f"{line} {self.method_title}." if self.year in self.unpublished else line

    def ranges(self, year: int | None = None) -> Ranges:
        """The ranges of a year's figures. Counted, interpolated and pinned figures have none."""
        return self._ranges(year or self.year)

    @kept(128)
    def _ranges(self, year: int) -> Ranges:
        if year not in self.cases:
            return Ranges(pd.DataFrame(index=self.areas.index))
        case, name = self.cases[year], self.method.name
        whole = case.run(name).values.reindex(self.areas["area"]).set_axis(self.areas.index)
        parts = (whole * self.areas["share"]).dropna()
        ranges = ranges_around(case, name, parts)
        # Pins and a member's own correction move a range along with its estimate.
        moved = (self.people[year] / parts).where(self.pinned[year].isna())
        return replace(ranges, quantiles=ranges.quantiles.mul(moved, axis="index").reindex(self.areas.index))

    def bounds(self, year: int | None = None) -> pd.DataFrame:
        """`lower` and `upper` at the plan's level, in whole people. NaN where there is no range."""
        return self.ranges(year).bounds(self.plan.range_level).round()

    @kept(6)
    def regions(self, level: str) -> Sums:
        """The sums of the municipalities by region, with `people`, `bounds()` and `table`.

        Args:
            level: "microregion", "mesoregion", "immediate", "intermediate" or "state", if the dataset has it.

        Raises:
            StudyError: The dataset has no such regions.

        Example:
            >>> estimate(data, state="PR", years=2030).regions("immediate").table
        """
        if check_level(self.dataset, level) == self.dataset.settings.level:
            raise StudyError(msg('The estimate itself is by "{level}". Choose a coarser level.', level=level))
        return regions_of(self, level)

    def sum_of(self, municipalities: str | Sequence[str], *, name: str | None = None) -> Sums:
        """The sum of any municipalities, such as a health region, in the same form as `regions`.

        Args:
            municipalities: Codes or names, as a list or with commas between them. A repeat counts once.
            name: What to call the sum. Default: how many it has.

        Raises:
            StudyError: The list is empty, or an entry is not exactly one municipality of this estimate.

        Example:
            >>> estimate(data, state="PR", years=2030).sum_of(["Londrina", "Cambé", "4109807"]).table
        """
        listing = read_list(self.dataset, self.areas.index, municipalities)
        if listing.problems or not listing.codes:
            raise StudyError(next(iter(listing.problems), msg("The list names no municipality.")))
        return list_of(self, listing, name)

    @cached_property
    def members(self) -> pd.DataFrame:
        """What a blend is made of in the last year: `state`, `member` and `weight` in %."""
        return weights_by_state(
            self.cases[self.year].run(self.method.name).results if self.year in self.cases else {}
        )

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
        corrected = (self.correction["factor"] - 1).abs().max() > VISIBLE_STEP
        counted = self.since not in self.state_totals.values or self.since not in self.people
        return bool(corrected and counted and self.year in self.state_totals.values)

    @cached_property
    def growth(self) -> pd.DataFrame:
        """The people in the year `since` (`start`), the `change` after it, and its yearly `rate`, in %.

        The rate leaves out any jump, which would make a shrinking town look like a growing one.
        """
        known = self.people if self.since in self.people else self.censuses
        start = known.reindex(columns=[self.since]).iloc[:, 0].round()
        return self.growth_of(self.people[self.year], start, self.correction["factor"])

    def growth_of(self, people: pd.Series, start: pd.Series, jump: pd.Series) -> pd.DataFrame:
        """`growth` for any places. `jump` is the factor that corrects each one's count."""
        if self.since is None:
            return pd.DataFrame(np.nan, people.index, ["start", "change", "rate"])
        ratio = people / start.where(start > 0)
        real = ratio / jump if self.jumps else ratio
        rate = real.clip(lower=0) ** (1 / (self.year - self.since)) - 1
        return pd.DataFrame({"start": start, "change": 100 * (ratio - 1), "rate": 100 * rate})

    @property
    def total_change(self) -> float:
        """The change in the total from the year `since`, in %."""
        return 100 * (self.people[self.year].sum() / self.growth["start"].sum() - 1)

    @property
    def group_names(self) -> dict[str, Message | str]:
        """The name of each `area` that today's codes are estimated in."""
        names = self.frame.records.areas.table["name"]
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
            .assign(basis=self.bases(year), pinned=self.pinned[year])
            .join(self.bands(year).assign(payment_year=payment_year(year)).add_prefix("fpm_"))
            for year in self.people.columns
        ]
        table = (
            pd.concat(parts)
            .dropna(subset="estimate")
            .astype({"estimate": "int64", "fpm_payment_year": "Int64"})
        )
        return table.rename_axis("code").reset_index().sort_values(["code", "year"], ignore_index=True)
