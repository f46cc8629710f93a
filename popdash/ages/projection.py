"""project_ages(dataset): any method's totals, spread by age and sex on the cohorts' structure."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from popdash.ages.bands import RATIOS, USUAL_BANDS, Band, parse_bands
from popdash.ages.people import PeopleByAge
from popdash.ages.ranges import BandRanges
from popdash.dataset import Dataset
from popdash.dataset.state_totals import latest_projections
from popdash.estimation import Plan, estimate
from popdash.estimation.notes import method_notes, total_notes
from popdash.i18n import Message, msg, some
from popdash.methods.cohort.assumptions import Assumptions
from popdash.methods.cohort.graduation import five_year_groups, quotient
from popdash.methods.cohort.labels import SEXES
from popdash.study.total_sources import COMPONENTS
from popdash.study.totals import FALLBACK, VISIBLE_STEP

Place = str | Sequence[str] | None  # an area, a sum of areas, or the state
MANY_INMATES = 0.03  # of an area's people, for a note to name it
KINDS = {
    "census": msg("counted"),
    "scaled": msg("scaled"),
    "modelled": msg("modelled"),
    "interpolated": msg("interpolated"),
    "projected": msg("projected"),
}


@dataclass(frozen=True, eq=False, repr=False)
class AgeProjection(PeopleByAge):
    """A state's municipalities by age and sex, as tables. Figures are not rounded."""

    def __repr__(self) -> str:
        return f"<AgeProjection of {self.plan.state}, {self.years[0]} to {self.years[-1]}>"

    def _rows(self, code: Place) -> list[int]:
        if not code:
            return list(range(len(self.areas)))
        return sorted({self._row(one) for one in ([code] if isinstance(code, str) else code)})

    def _place(self, year: int, code: Place) -> np.ndarray:
        return self.people(year)[self._rows(code)].sum(axis=0)

    def pyramid(self, year: int, code: Place = None, *, percent: bool = False) -> pd.DataFrame:
        """Five-year groups by sex, for an area, a list of them or the state."""
        groups = five_year_groups(self._place(year, code))
        table = pd.DataFrame(groups.T, pd.RangeIndex(0, self.open_age + 1, 5, name="age"), list(SEXES))
        return 100 * table / groups.sum() if percent else table

    def median_age(self, year: int, code: Place = None) -> float:
        younger = np.cumsum([0, *self._place(year, code).sum(axis=0)])
        return float(np.interp(younger[-1] / 2, younger, np.arange(len(younger))))

    def _bands(self, bands: str | Sequence[Band]) -> tuple[Band, ...]:
        return parse_bands(bands if isinstance(bands, str) else ",".join(map(str, bands)), self.open_age)

    def by_area(self, year: int, bands: str | Sequence[Band] = USUAL_BANDS) -> pd.DataFrame:
        """Each area's `total`, its people in each band ("6-14"), and the RATIOS."""
        return _summary(self.people(year), self._bands(bands), self.areas.index)

    def by_year(self, code: Place = None, bands: str | Sequence[Band] = USUAL_BANDS) -> pd.DataFrame:
        """The columns of `by_area` for an area, a list of them or the state, in each year."""
        people = np.array([self._place(year, code) for year in self.years])
        return _summary(people, self._bands(bands), pd.Index(self.years, name="year"))

    def bands_table(self, bands: str | Sequence[Band] = USUAL_BANDS) -> pd.DataFrame:
        """The table of bands.csv: one row per area and year."""
        parts = [
            self.areas.assign(year=year, kind=self.kind(year)).join(self.by_area(year, bands).round(2))
            for year in self.years
        ]
        table = pd.concat(parts).rename_axis("code").reset_index()
        return self._labelled(table.sort_values(["code", "year"], ignore_index=True))

    def _labelled(self, table: pd.DataFrame) -> pd.DataFrame:
        """With each year's `basis`, where any of the totals is an official figure that IBGE has not published."""
        if not self.estimation.unpublished:
            return table
        return table.assign(
            basis=table["year"].map({year: self.estimation.basis(year) for year in self.years})
        )

    def ranges(
        self, bands: str | Sequence[Band] = USUAL_BANDS, *, codes: Sequence[str] | None = None
    ) -> pd.DataFrame:
        """Each band of one place in each year: `year`, `band`, `value`, `lower` and `upper`.

        Args:
            bands: Such as "6-14, 60+".
            codes: The municipalities that add up to the place. Default: the whole state.

        Years up to the last age table have no range, and hold NaN.

        Example:
            >>> ages.ranges("4-5", codes=["2507507", "2503209"])
        """
        if codes is None:
            return self._ranged(bands, np.zeros(len(self.areas), int))
        place = np.full(len(self.areas), -1)
        place[[self._row(code) for code in ([codes] if isinstance(codes, str) else codes)]] = 0
        return self._ranged(bands, place)

    def ranges_table(self, bands: str | Sequence[Band] = USUAL_BANDS) -> pd.DataFrame:
        """The table of ranges.csv: the same for every municipality, behind its `code`."""
        table = self._ranged(bands, np.arange(len(self.areas))).round(2)
        table.insert(0, "code", self.areas.index.repeat(len(table) // len(self.areas)))
        return table

    def _ranged(self, bands: str | Sequence[Band], place: np.ndarray) -> pd.DataFrame:
        """One row per place, year and band."""
        parsed, ranges, figures = self._bands(bands), BandRanges(self), []
        for year in self.years:
            places = ranges.places(year, place)
            figures += [ranges.bounds(places, band) for band in parsed]
        value, lower, upper = np.array(figures).transpose(1, 2, 0).reshape(3, -1)
        later, which = np.divmod(np.arange(len(value)) % len(figures), len(parsed))
        labels = np.array([str(band) for band in parsed], dtype=object)
        return pd.DataFrame(
            {
                "year": self.years[0] + later,
                "band": labels[which],
                "value": value,
                "lower": lower,
                "upper": upper,
            }
        )

    @property
    def range_notes(self) -> tuple[Message, ...]:
        """What the ranges are built on. Empty if no year has one."""
        return BandRanges(self).notes if self.years[-1] > self.cohorts.households.counted_in else ()

    def table(self, *, single_ages: bool = False, code: Place = None) -> pd.DataFrame:
        """The table of ages.csv: one row per area, year, sex and age. `age` is a group's lower bound."""
        rows = self._rows(code)
        areas = self.areas.iloc[rows]
        people = np.stack([self.people(year)[rows] for year in self.years], axis=1)
        people = people if single_ages else five_year_groups(people)
        area, year, sex, age = np.indices(people.shape).reshape(4, -1)
        named = areas.rename_axis("code").reset_index()
        table = pd.DataFrame(
            {
                **{name: _repeated(column, area) for name, column in named.items()},
                "year": year + self.years[0],
                "sex": _repeated(pd.Series(SEXES), sex),
                "age": age if single_ages else 5 * age,
                "value": people.ravel().round(2),
                "kind": _repeated(pd.Series([self.kind(y) for y in self.years]), year),
            }
        )
        return self._labelled(table)

    @property
    def basis(self) -> Message:
        """Where the figures of the last year come from."""
        year, last = self.years[-1], self.last_year
        if year <= last:
            return msg("Ages in {year} are {kind}.", year=year, kind=KINDS[self.kind(year)])
        revision = self.revision(year)
        return msg(
            "Projected from the {last} enumeration. Municipalities' shares: {method}. State's total: {source}. "
            "State's ages: {ages}.",
            ages=revision.title if revision else msg("the cohort-component projection"),
            last=last,
            method=self.estimation.method_title,
            source=self.estimation.state_totals.source,
        )

    def corrected_like(self, later: "AgeProjection") -> "AgeProjection":
        """These past years on the footing of a later projection: with those missed, and on its borders.

        A change from there is growth alone. It is this very projection where there is nothing to correct.
        """
        factors = later.estimation.correction["factor"]
        if not self.years[-1] <= self.last_year < later.years[0] or (factors - 1).abs().max() <= VISIBLE_STEP:
            return self
        # A typed total belongs to its own year. Like a straight line, it goes on from the count.
        total = later.plan.total if isinstance(later.plan.total, str) else FALLBACK
        plan = replace(later.plan, years=self.plan.years, total=total, scale_past=True, pins=())
        scaled = estimate(self.dataset, plan)
        return AgeProjection(scaled, self.cohorts) if self.years[-1] in scaled.state_totals.values else self

    def notes(self, code: str | None = None) -> tuple[Message, ...]:
        """What a reader of the state's figures, or of one area's, should know."""
        return (*self.table_notes(code), *self._state_notes(), *self._total_notes(code))

    def table_notes(self, code: str | None = None) -> tuple[Message, ...]:
        """Those about the ages, whatever the total."""
        inmates = pd.Series(self.cohorts.inmates(self.years[-1]).sum(axis=(1, 2)), self.cohorts.given.codes)
        share = (inmates / self.totals[self.years[-1]]).dropna().sort_values(ascending=False)
        named = [area for area in share.index[share >= MANY_INMATES] if code in (None, area)]
        if not named or self.years[-1] <= self.cohorts.households.counted_in:
            return self.cohorts.notes
        note = msg(
            "In {areas}, about {people:,.0f} people seem to live in institutions, such as a prison. They keep "
            "their number and their ages.",
            areas=some(self.areas.loc[named, "name"]),
            people=float(f"{inmates[named].sum():.2g}"),
        )
        return (*self.cohorts.notes, note)

    def _state_notes(self) -> tuple[Message, ...]:
        """Whose the state's ages are, where that is not plain from `basis`."""
        coming = [year for year in self.years if year > self.last_year]
        if self.plan.total == COMPONENTS or not coming:
            return ()
        notes = []
        if own := [year for year in coming if self.revision(year) is None]:
            years = str(own[0]) if len(own) == 1 else f"{own[0]}–{own[-1]}"
            notes.append(
                msg(
                    "No official projection by age covers {years}, so the state's ages are popdash's own.",
                    years=years,
                )
            )
        revision, (census, counted) = (
            self.revision(coming[-1]),
            max(self.cohorts.state.history.tables.items()),
        )
        if revision and revision.overtaken(self.cohorts.state):
            notes.append(
                msg(
                    "The state's children born from {year:.0f} on follow the recorded births, which the official "
                    "projection did not have.",
                    year=revision.made,
                )
            )
        if revision and revision.covers(census) and self._corrected(coming[-1]):
            missed = quotient(revision.groups(census, counted)[:, 0].sum(), counted[:, 0].sum()) - 1
            if missed > VISIBLE_STEP:
                notes.append(
                    msg(
                        "The official ages hold {missed:.1%} more children under 5 in {year} than the census "
                        "counted.",
                        missed=float(missed),
                        year=census,
                    )
                )
        return tuple(notes)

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
        assumptions: Edits to fertility, mortality and migration. Each moves the figures by its own effect.
        scale_past: Scale counted and interpolated years to the named total too.

    Returns:
        An AgeProjection, with `by_area`, `by_year`, `ranges`, `pyramid` and `table`.

    Raises:
        StudyError: The state has no age table, or the dataset cannot answer a choice.

    Example:
        >>> project_ages(data, state="PR", years=2030).by_area(2030, "6-14")
    """
    plan = Plan(state=state, years=years, method=method, total=total, base=base, scale_past=scale_past)
    return project_plan(dataset, plan, assumptions or Assumptions())


def project_plan(dataset: Dataset, plan: Plan, assumptions: Assumptions) -> AgeProjection:
    """An estimate's own people, pins and all, by age and sex. Raises StudyError."""
    return AgeProjection.of(dataset, plan, assumptions)
