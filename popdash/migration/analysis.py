"""One place's growth matrix, and everything that follows from it."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass

import pandas as pd

from popdash.cache import Shared, cached_property, kept
from popdash.dataset.schema import ELSEWHERE
from popdash.dataset.states import state_name
from popdash.errors import CannotRun, StudyError
from popdash.evaluation.spatial import MIN_AREAS, Autocorrelation, autocorrelation
from popdash.i18n import Message, msg, tr
from popdash.methods import Evidence
from popdash.methods.multiregional import census
from popdash.methods.multiregional.flows import Flows
from popdash.methods.multiregional.matrix import GrowthMatrix
from popdash.methods.multiregional.shock import shock_size
from popdash.methods.multiregional.stability import Stability, stability
from popdash.methods.multiregional.transition import transition
from popdash.migration import cells, description, futures, periods, scenarios
from popdash.migration.back_test import BackTest, back_test, every_period
from popdash.study import Frame
from popdash.study.frame import frame_weights
from popdash.study.neighbours import band_or_nearest
from popdash.text import fold

GOALS = ("last", "first")


@dataclass(frozen=True, eq=False, repr=False)
class Migration(Shared):
    """Tables are computed when first read. Forecasts are not scaled to any total.

    An `area` is a code or a name. What needs data that the dataset lacks raises CannotRun.
    """

    frame: Frame
    evidence: Evidence
    matrix: GrowthMatrix
    flows: Flows
    notes: tuple[Message, ...]
    noise: str
    draws: int

    def __repr__(self) -> str:
        return f"<Migration: {self.larger}, {self.base} to {self.target}>"

    @property
    def kind(self) -> str:
        """What the flows are: a "full" table, a "partial" one with totals, or "totals" alone."""
        return self.flows.kind

    @property
    def larger(self) -> str:
        return futures.larger_area(self.frame)

    @property
    def base(self) -> tuple[int, int]:
        return self.frame.base

    @property
    def target(self) -> int:
        return self.evidence.target_year

    @property
    def summary(self) -> str:
        """The study in one line, in the current language."""
        return tr(
            "{place}: migration in the five years to {last}, growth of {first}–{last}, target {target}.",
            place=self.frame.place,
            first=self.base[0],
            last=self.base[1],
            target=self.target,
        )

    @cached_property
    def names(self) -> pd.Series:
        """Each code's name. Those of the pool and of the larger area may be Messages."""
        pool = msg("Rest of the country") if self.kind == "full" else msg("Other places")
        total = msg("{place} (total)", place=self.frame.place)
        return pd.Series({**self.frame.areas["name"], ELSEWHERE: pool, self.larger: total})

    def code(self, area: str) -> str:
        """The code of the comparable area that has this code or name, or such a member."""
        members = self.evidence.areas.members_of(self.frame.codes)
        if area in self.frame.codes or area in members.index:
            return area if area in self.frame.codes else members[area]
        own = self.frame.dataset.areas.set_index("code").loc[members.index, "name"].set_axis(members)
        for names in (self.frame.areas["name"], own):
            if len(codes := names.index[names.map(fold) == fold(str(area))].unique()) == 1:
                return codes[0]
        raise StudyError(
            msg('{place} has no single area "{area}". Give its code.', place=self.frame.place, area=area)
        )

    def _named(self, table: pd.DataFrame) -> pd.DataFrame:
        table = table.rename_axis("code").reset_index()
        table.insert(1, "name", table["code"].map(self.names))
        return table

    def _ends_named(self, table: pd.DataFrame) -> pd.DataFrame:
        table.insert(1, "origin_name", table["origin"].map(self.names))
        table.insert(3, "destination_name", table["destination"].map(self.names))
        return table

    @cached_property
    def entries(self) -> pd.DataFrame:
        """The matrix, one row for each entry that is not zero."""
        return self._ends_named(description.entries(self.matrix))

    @cached_property
    def areas(self) -> pd.DataFrame:
        """Each area's people, arrivals and departures, and those of INDICATORS that the data allow."""
        evidence, now = self.evidence, description.describe(self.matrix)
        period = census.earlier_period(evidence)
        try:
            before = census.earlier_matrix(evidence, self.larger).matrix
        except CannotRun:
            before = None
        growth = census.yearly_growth(evidence, *period) if period else None
        return self._named(now.join(description.changes(now, growth, before)))

    @property
    def indicators(self) -> list[str]:
        return [name for name in description.INDICATORS if name in self.areas]

    def clusters(self, indicator: str) -> Autocorrelation | None:
        """Global and local Moran's I on the weights of `neighbours`. None without borders, or enough areas."""
        if indicator not in self.indicators:
            raise StudyError(
                msg('There is no indicator "{name}". Use {known}.', name=indicator, known=self.indicators)
            )
        return self._clusters(indicator)

    @kept(16)
    def _clusters(self, indicator: str) -> Autocorrelation | None:
        values = self.areas.set_index("code")[indicator].dropna()
        if self.frame.dataset.boundaries is None or len(values) < MIN_AREAS:
            return None
        weights = frame_weights(self.frame, tuple(values.index.tolist()), self.neighbours[0])
        return autocorrelation(values, weights)

    @cached_property
    def neighbours(self) -> tuple[str, Message | None]:
        """The kind of weights behind Moran's I, and what to say of them."""
        return band_or_nearest(self.frame, pd.Index(self.areas["code"]))

    @cached_property
    def moran(self) -> pd.DataFrame:
        """Each indicator's global Moran's I, and its p."""
        rows = [(name, moran.i, moran.p) for name in self.indicators if (moran := self.clusters(name))]
        return pd.DataFrame(rows, columns=["indicator", "moran_i", "moran_p"])

    @cached_property
    def local_clusters(self) -> pd.DataFrame:
        """Each area's local Moran for each indicator."""
        parts = {name: moran.local for name in self.indicators if (moran := self.clusters(name))}
        return self._named(pd.concat(parts, names=["indicator"]).reset_index(0) if parts else pd.DataFrame())

    def partners(self, area: str) -> pd.DataFrame:
        """Where an area's arrivals came from and its departures went, the busiest place first."""
        areas = self.evidence.areas
        table = self._named(description.partners(self.flows, areas, self.code(area)))
        beyond = areas.table["name"] + " (" + areas.table["state"] + ")"
        outside = table["code"].map(beyond).fillna(table["code"].map(state_name))
        return table.assign(name=table["name"].where(table["code"].isin(self.matrix.codes), outside))

    @cached_property
    def cells(self) -> pd.DataFrame:
        """The number, mean, spread and extremes of the diagonal and of the flows, in this matrix and the one before."""
        matrices = {self.base[1]: self.matrix}
        with suppress(CannotRun):
            earlier = census.earlier_matrix(self.evidence, self.larger)
            matrices[earlier.flows.year] = earlier.matrix
        return cells.summary(matrices)

    @cached_property
    def cell_pairs(self) -> pd.DataFrame:
        """Each cell of this matrix (`later`) beside the same cell of the one before (`earlier`)."""
        return self._ends_named(cells.pairs(transition(self.evidence, self.larger)))

    @cached_property
    def cell_lines(self) -> pd.DataFrame:
        """The correlation and the least-squares line of those pairs, for the diagonal and for the flows."""
        return cells.lines(self.cell_pairs)

    @cached_property
    def regressions(self) -> pd.DataFrame:
        """The posterior of each term of the regressions from the earlier matrix to this one."""
        tables = {
            name: fit.summary.assign(
                cells=fit.used.sum(), outliers=(~fit.used).sum(), converged=fit.converged
            )
            for name, fit in transition(self.evidence, self.larger).fits.items()
        }
        return pd.concat(tables, names=["regression"]).reset_index()

    @cached_property
    def posterior(self) -> pd.DataFrame:
        """Every draw of those regressions' terms, by `chain` and `step`."""
        tables = {name: fit.chains for name, fit in transition(self.evidence, self.larger).fits.items()}
        return pd.concat(tables, names=["regression"]).reset_index(0).reset_index(drop=True)

    @cached_property
    def _futures(self) -> tuple[pd.DataFrame, dict[str, Message]]:
        forecasts, failures = {}, {}
        for method in futures.FORECASTS:
            try:
                forecasts[method] = futures.forecast(
                    self.evidence, self.larger, method, self.noise, self.draws
                )
            except CannotRun as error:
                failures[method] = error.message
        return pd.concat(forecasts, names=["method"]).reset_index(), failures

    @property
    def failures(self) -> Mapping[str, Message]:
        """Why each forecast that is missing could not run."""
        return self._futures[1]

    @cached_property
    def forecasts(self) -> pd.DataFrame:
        """Each area and method at the target, with the limits of each range; 100 is that of all draws."""
        rows = self._futures[0]
        rows = rows[(rows["year"] == self.target) & (rows["code"] != self.larger)]
        table = self._named(rows.set_index("code"))
        table.insert(5, "observed", table["code"].map(self.frame.observed))
        return table

    def path(self, area: str | None = None) -> pd.DataFrame:
        """One area's forecasts, or those of the total, every five years up to the target."""
        rows = self._futures[0]
        return self._named(rows.set_index("code").loc[[self.larger if area is None else self.code(area)]])

    def counted(self, area: str | None = None) -> pd.Series:
        """One area's people, or the total, in the base years and in a target that was counted."""
        people = self.frame.areas[["first", "last"]].set_axis(self.base, axis="columns")
        if self.frame.back_test:
            people[self.target] = self.frame.observed
        return people.sum() if area is None else people.loc[self.code(area)]

    def misses(self, method: str, level: int) -> pd.Series:
        """By area: -1 where the target's census is below a method's range, 1 above it, and 0 inside."""
        rows = self.forecasts[self.forecasts["method"] == method].set_index("code").dropna(subset="observed")
        above, below = rows["observed"] > rows[f"upper_{level}"], rows["observed"] < rows[f"lower_{level}"]
        return above.astype("int64") - below

    def distribution(self, area: str | None = None, method: str = futures.MONTE_CARLO) -> pd.DataFrame:
        """The simulated futures of one area, or of the total, at the target, counted in equal classes."""
        noise = futures.noise_of(method, self.noise)
        drawn = futures.populations(self.evidence, self.larger, method, noise, self.draws)[-1]
        if area is None:
            return futures.distribution(drawn.sum(axis=1))
        return futures.distribution(drawn[:, self.matrix.codes.get_loc(self.code(area))])

    @property
    def shock(self) -> float:
        """The standard deviation of the common shock, in percent of five years' growth factor."""
        return 100 * shock_size(self.evidence, self.larger)

    @cached_property
    def back_test(self) -> BackTest | None:
        """This study, if its target was counted; else the latest period that a census followed, if any."""
        if self.frame.back_test:
            return back_test(self.frame, self.draws)
        return next(self._back_tests(self.base), None)

    @cached_property
    def every_period(self) -> pd.DataFrame:
        """Each kind of range's coverage, width and interval score, on every period that a census followed."""
        return every_period(self._back_tests())

    def _back_tests(self, *first: tuple[int, int]) -> Iterator[BackTest]:
        dataset, state, level = self.frame.dataset, self.frame.state, self.frame.level
        for base in [*first, *periods.migration_periods(dataset, state, level)]:
            if target := periods.next_census(dataset, state, base[1]):
                yield back_test(periods.set_up(dataset, state, level, base, target), self.draws)

    def what_if(self, factor: float, area: str | None = None) -> pd.DataFrame:
        """The total and each area at the target, with all migration, or one area's, times `factor`."""
        code = None if area is None else self.code(area)
        table = scenarios.what_if(self.matrix, self.evidence.horizon, factor, code)
        return self._named(pd.concat([scenarios.with_difference(table.sum().to_frame(self.larger).T), table]))

    def sensitivity(self, area: str | None = None) -> pd.DataFrame:
        """The entries by their effect on the target's total, or on one area."""
        code, horizon = None if area is None else self.code(area), self.evidence.horizon
        return self._ends_named(scenarios.sensitivity(self.matrix, self.stability, horizon, code))

    @cached_property
    def stability(self) -> Stability:
        """The intrinsic growth `rate`, and the `years_until()` the distribution is stable."""
        return stability(self.matrix)

    @cached_property
    def stable(self) -> pd.DataFrame:
        """Each area's share at the census and in the stable distribution."""
        return self._named(scenarios.stable_shares(self.matrix, self.stability))

    @property
    def has_stable_shares(self) -> bool:
        """False for a lone area, and where the part that grows fastest sends nobody to the areas."""
        return self.matrix.size > 1 and bool(self.stable["stable_share"].notna().all())

    @property
    def approach(self) -> pd.DataFrame:
        """The `distance` from the stable distribution, in percent, by `years` after the census."""
        return scenarios.approach(self.stability)

    def needed_growth(self, goal: str | Mapping[str, float] | pd.Series = "last") -> pd.DataFrame:
        """The change in each area's own growth that would reach a distribution by the target year.

        The goal is the shares of the "last" or "first" base year, or shares or populations by code.
        """
        if isinstance(goal, str):
            if goal not in GOALS:
                raise StudyError(msg('The goal is "last", "first", or populations by code.'))
            goal = self.frame.areas[goal]
        return self._named(scenarios.needed_growth(self.matrix, self.evidence.horizon, goal))
