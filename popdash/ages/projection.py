"""project_ages(dataset): any method's totals, spread by age and sex on the cohorts' structure."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from popdash.ages.bands import RATIOS, USUAL_BANDS, Band, parse_bands
from popdash.cache import Shared, cached_property, kept
from popdash.dataset import Dataset
from popdash.errors import CannotRun, StudyError
from popdash.estimation import Estimation, Plan, estimate
from popdash.estimation.notes import method_notes, total_notes
from popdash.i18n import Message, msg, some
from popdash.methods import get_method
from popdash.methods.cohort.assumptions import Assumptions
from popdash.methods.cohort.graduation import five_year_groups
from popdash.methods.cohort.labels import SEXES
from popdash.methods.cohort.municipal import Cohorts, project_cohorts
from popdash.methods.evidence import Records
from popdash.study import ALL, LAST_TARGET, Frame
from popdash.study.total_sources import COMPONENTS, latest_projections

KINDS = {
    "census": msg("counted"),
    "scaled": msg("scaled"),
    "modelled": msg("modelled"),
    "interpolated": msg("interpolated"),
    "projected": msg("projected"),
}


@dataclass(frozen=True, eq=False, repr=False)
class AgeProjection(Shared):
    """A state's municipalities by sex and single age, in each of `years`. Figures are not rounded."""

    estimation: Estimation  # of the municipalities' totals
    cohorts: Cohorts

    @property
    def dataset(self) -> Dataset:
        return self.estimation.dataset

    @property
    def plan(self) -> Plan:
        return self.estimation.plan

    @property
    def last_year(self) -> int:
        """That of the base period."""
        return self.estimation.frame.base[1]

    def __repr__(self) -> str:
        return f"<AgeProjection of {self.plan.state}, {self.years[0]} to {self.years[-1]}>"

    @property
    def years(self) -> range:
        return self.plan.span

    @property
    def areas(self) -> pd.DataFrame:
        return self.estimation.areas[["name", "state"]]

    @property
    def open_age(self) -> int:
        return self.cohorts.open_age

    def kind(self, year: int) -> str:
        """How a year's ages are known: one of KINDS."""
        if year > self.last_year:
            return "projected"
        if year not in self.cohorts.tables:
            return "interpolated"
        given = self.cohorts.given
        if year not in given.people or year in given.modelled:
            return "modelled"
        counted = given.people[year].sum()
        return "scaled" if year in self.years and abs(self.totals[year].sum() - counted) >= 1 else "census"

    @cached_property
    def totals(self) -> pd.DataFrame:
        """Areas by years. Edited assumptions move every area in proportion, unless the total was typed."""
        people = self.estimation.people.fillna(0).astype("float64")
        if not isinstance(self.plan.total, str):
            return people
        state, coming = self.cohorts.state, [year for year in self.years if year > self.last_year]
        if self.plan.total == COMPONENTS:
            effect = state.totals[coming].round() / people.sum()
        else:
            effect = state.totals[coming] / state.totals_under(state.usual)[coming]
        return people * effect.reindex(people.columns).fillna(1)

    @kept(128)
    def _spread(self, year: int) -> np.ndarray:
        return self.cohorts.spread(year, self.totals[year])

    def people(self, year: int, code: str | None = None) -> np.ndarray:
        """Areas by sex (female, male) by single age; or sex by age for one area."""
        if year not in self.years:
            raise _out_of_range(year, self.years[0], self.years[-1])
        people = self._spread(year)
        if code is None:
            return people.copy()
        if code not in self.areas.index:
            raise StudyError(
                msg(
                    'There is no area "{code}" in this estimate. Check its code and state.',
                    code=str(code)[:40],
                )
            )
        return people[self.areas.index.get_loc(code)].copy()

    def _place(self, year: int, code: str | None) -> np.ndarray:
        return self.people(year, code) if code else self.people(year).sum(axis=0)

    def pyramid(self, year: int, code: str | None = None, *, percent: bool = False) -> pd.DataFrame:
        """Five-year groups by sex, for an area or the state."""
        groups = five_year_groups(self._place(year, code))
        table = pd.DataFrame(groups.T, pd.RangeIndex(0, self.open_age + 1, 5, name="age"), list(SEXES))
        return 100 * table / groups.sum() if percent else table

    def median_age(self, year: int, code: str | None = None) -> float:
        younger = np.cumsum([0, *self._place(year, code).sum(axis=0)])
        return float(np.interp(younger[-1] / 2, younger, np.arange(len(younger))))

    def _bands(self, bands: str | Sequence[Band]) -> tuple[Band, ...]:
        return parse_bands(bands if isinstance(bands, str) else ",".join(map(str, bands)), self.open_age)

    def by_area(self, year: int, bands: str | Sequence[Band] = USUAL_BANDS) -> pd.DataFrame:
        """Each area's `total`, its people in each band ("6-14"), and the RATIOS."""
        return _summary(self.people(year), self._bands(bands), self.areas.index)

    def by_year(self, code: str | None = None, bands: str | Sequence[Band] = USUAL_BANDS) -> pd.DataFrame:
        """The columns of `by_area` for an area or the state, in each year."""
        people = np.array([self._place(year, code) for year in self.years])
        return _summary(people, self._bands(bands), pd.Index(self.years, name="year"))

    def bands_table(self, bands: str | Sequence[Band] = USUAL_BANDS) -> pd.DataFrame:
        """The table of bands.csv: one row per area and year."""
        parts = [
            self.areas.assign(year=year, kind=self.kind(year)).join(self.by_area(year, bands).round(2))
            for year in self.years
        ]
        return (
            pd.concat(parts)
            .rename_axis("code")
            .reset_index()
            .sort_values(["code", "year"], ignore_index=True)
        )

    def table(self, *, single_ages: bool = False, code: str | None = None) -> pd.DataFrame:
        """The table of ages.csv: one row per area, year, sex and age. `age` is a group's lower bound."""
        areas = self.areas.loc[[code]] if code and self.people(self.years[0], code).size else self.areas
        rows = self.areas.index.get_indexer(areas.index)
        people = np.stack([self.people(year)[rows] for year in self.years], axis=1)
        people = people if single_ages else five_year_groups(people)
        area, year, sex, age = np.indices(people.shape).reshape(4, -1)
        named = areas.rename_axis("code").reset_index()
        return pd.DataFrame(
            {
                **{name: _repeated(column, area) for name, column in named.items()},
                "year": year + self.years[0],
                "sex": _repeated(pd.Series(SEXES), sex),
                "age": age if single_ages else 5 * age,
                "value": people.ravel().round(2),
                "kind": _repeated(pd.Series([self.kind(y) for y in self.years]), year),
            }
        )

    @property
    def basis(self) -> Message:
        """Where the figures of the last year come from."""
        year, last = self.years[-1], self.last_year
        if year <= last:
            return msg("Ages in {year} are {kind}.", year=year, kind=KINDS[self.kind(year)])
        return msg(
            "Projected from the {last} enumeration. Municipalities' shares: {method}. State's total: {source}.",
            last=last,
            method=get_method(str(self.plan.method)).title,
            source=self.estimation.state_totals.source,
        )

    def notes(self, code: str | None = None) -> tuple[Message, ...]:
        """What a reader of the state's figures, or of one area's, should know."""
        return (*self.table_notes(code), *self._total_notes(code))

    def table_notes(self, code: str | None = None) -> tuple[Message, ...]:
        """Those about the ages, whatever the total."""
        lopsided = self.areas.index.intersection(self.cohorts.lopsided)
        if code:
            lopsided = lopsided[lopsided == code]
        if lopsided.empty:
            return self.cohorts.notes
        note = msg(
            "In {areas}, young men far outnumber young women, as around a prison or a building site. The "
            "method has them grow old there, so the figures by age are less sure.",
            areas=some(self.areas.loc[lopsided, "name"]),
        )
        return (*self.cohorts.notes, note)

    def _total_notes(self, code: str | None) -> tuple[Message, ...]:
        notes = (*total_notes(self.estimation, code), *method_notes(self.estimation))
        if not isinstance(self.plan.total, str):
            return (*notes, msg("Your own total holds, so the assumptions move the ages but not the total."))
        if self.plan.total != COMPONENTS:
            return notes
        return (*notes, *self._against_official())

    def _against_official(self) -> tuple[Message, ...]:
        rows, year = latest_projections(self.dataset), self.years[-1]
        official = rows.loc[(rows["state"] == self.plan.state) & (rows["year"] == year), "value"]
        if official.empty or year <= self.last_year:
            return ()
        note = msg(
            "These figures go on from the people counted, and so compare with the census. The official projection, "
            "which adds those whom a census misses, differs by {gap:+.1%} in {year}.",
            gap=official.item() / self.totals[year].sum() - 1,
            year=year,
        )
        return (note,)


def _repeated(labels: pd.Series, which: np.ndarray) -> pd.Categorical:
    return pd.Categorical(labels).take(which)


def _summary(people: np.ndarray, bands: Sequence[Band], index: pd.Index) -> pd.DataFrame:
    counts = {str(band): band.count(people) for band in bands}
    ratios = {name: ratio.of(people) for name, ratio in RATIOS.items()}
    return pd.DataFrame({"total": people.sum(axis=(1, 2)), **counts, **ratios}, index)


def _out_of_range(year: int, first: int, last: int) -> StudyError:
    return StudyError(
        msg(
            "The year {year} is out of range. Choose one from {first} to {last}.",
            year=year,
            first=first,
            last=last,
        )
    )


def state_cohorts(frame: Frame, assumptions: Assumptions) -> Cohorts:
    """What does not depend on the years, the method or the total. Raises StudyError."""
    if frame.state == ALL:
        raise StudyError(msg("Ages are projected one state at a time. Choose a state."))
    try:
        return _cohorts(frame.records, frame.state, assumptions)
    except CannotRun as error:
        raise StudyError(
            msg(
                "{state} cannot be projected by age: the method {reason}. Download or import its population by "
                "age and sex.",
                state=frame.place,
                reason=error.message,
            )
        ) from None


@kept(16)
def _cohorts(records: Records, state: str, assumptions: Assumptions) -> Cohorts:
    return project_cohorts(records.known, state, records.last_year, assumptions)


def project_ages(
    dataset: Dataset,
    *,
    state: str | None = None,
    years: int | tuple[int, int] | str | None = None,
    method: str | None = None,
    total: str | float | None = None,
    base: tuple[int, int] | None = None,
    assumptions: Assumptions | None = None,
    scale_past: bool = False,
) -> AgeProjection:
    """Project a state's municipalities by age and sex. Their totals are those of `estimate`.

    Args:
        state: One state. Default: the dataset's only one.
        years: 2030, (2023, 2030) or "2023-2030". Default: this year.
        method: The method for the municipalities' totals. Default: the blend.
        total: A named projection, or a number for the last year. Default: the official projection.
        base: The two enumerations to learn from. Default: the last two censuses.
        assumptions: Edits to fertility, mortality and migration. Each moves a named total by its own effect.
        scale_past: Scale counted and interpolated years to the named total too.

    Returns:
        An AgeProjection, with `by_area`, `by_year`, `pyramid` and `table`.

    Raises:
        StudyError: The state has no age table, or the dataset cannot answer a choice.

    Example:
        >>> project_ages(data, state="PR", years=2030).by_area(2030, "6-14")
    """
    plan = Plan(state=state, years=years, method=method, total=total, base=base, scale_past=scale_past)
    return project_plan(dataset, plan, assumptions or Assumptions())


def project_plan(dataset: Dataset, plan: Plan, assumptions: Assumptions) -> AgeProjection:
    """An estimate's own people, pins and all, by age and sex. Raises StudyError."""
    cohorts = state_cohorts(plan.frame(dataset), assumptions)
    if plan.span[0] < min(cohorts.tables):
        raise _out_of_range(plan.span[0], min(cohorts.tables), LAST_TARGET)
    return AgeProjection(estimate(dataset, plan), cohorts)
