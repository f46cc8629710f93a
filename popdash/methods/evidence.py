"""Everything that a method may know, for every state. The answer is not in it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import pandas as pd

from popdash.cache import Memo
from popdash.dataset import Areas, Dataset, study_areas
from popdash.methods.symptoms import Symptom

COUNTRY = "BR"


@dataclass(frozen=True, eq=False, repr=False)
class Evidence:
    """Frozen knowledge at the end of a base period. Wide tables are areas by years."""

    known: Dataset  # cut by `Dataset.until`, on the dataset's own codes
    areas: Areas
    larger: pd.Series  # the larger area of each area that takes part
    first_year: int
    last_year: int
    target_year: int
    calendar: Mapping[int, str]  # every enumeration's year and kind, later ones too, without its figures
    population: pd.DataFrame
    official: pd.DataFrame
    symptoms: Mapping[str, Symptom]
    chosen_symptoms: tuple[str, ...] | None = None  # None: all that cover the years
    counted_only: bool = False
    exact_dates: bool = False
    options: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def memo(self) -> Memo:
        """For work that several states or methods share, such as a pooled fit."""
        # One state's Compare page leaves some fifty entries, and a server has every state open at once.
        return Memo(4096)

    @cached_property
    def base_memo(self) -> Memo:
        """For work that does not depend on the target. Evidence made by `at` shares it."""
        return Memo(512)

    @cached_property
    def groups(self) -> dict[str, pd.Index]:
        """The codes in each larger area."""
        return {str(name): codes for name, codes in self.larger.groupby(self.larger).groups.items()}

    @property
    def back_test(self) -> bool:
        return self.target_year in self.calendar

    def time(self, year: int) -> float:
        return self.known.moment(year) if self.exact_dates else float(year)

    @property
    def base_length(self) -> float:
        return self.time(self.last_year) - self.time(self.first_year)

    @property
    def horizon(self) -> float:
        """Years from the end of the base period to the target; negative for a target inside it."""
        return self.time(self.target_year) - self.time(self.last_year)

    def symptom(self, name: str, year: int) -> pd.Series:
        """A symptom's value for every area, NaN where there is none. Nothing is known past the target."""
        if year > self.target_year:
            return pd.Series(float("nan"), self.population.index)
        return self.memo(("symptom", name, year), lambda: self.symptoms[name].at(year))

    def at(self, year: int) -> "Evidence":
        """The same evidence, aimed at an earlier target. Much quicker than gathering it again."""
        if year >= self.target_year:
            return self
        return self.base_memo(("at", year), lambda: self._aimed_at(year))

    def sibling(self, **changes: Any) -> "Evidence":
        """A copy with the same base period and areas, which shares the work already done on those."""
        copy = replace(self, **changes)
        vars(copy).update(base_memo=self.base_memo, groups=self.groups)
        return copy

    def _aimed_at(self, year: int) -> "Evidence":
        back_test = year in self.calendar
        return self.sibling(
            target_year=year,
            known=self.known.until(self.last_year, year, back_test=back_test),
            population=self.population.drop(columns=year, errors="ignore"),
            official=self.official.loc[:, self.official.columns <= year - back_test],
            symptoms={name: symptom.until(year) for name, symptom in self.symptoms.items()},
        )


def estimated_areas(dataset: Dataset, areas: Areas, years: Collection[int]) -> pd.Index:
    """The areas with a figure that was estimated, not counted, in one of these years."""
    rows = dataset.population
    codes = rows.loc[(rows["kind"] == "estimated") & rows["year"].isin(years), "code"]
    return pd.Index(areas.membership.reindex(codes).dropna().unique())


def gather(
    dataset: Dataset,
    level: str,
    base: tuple[int, int],
    target: int,
    *,
    symptoms: tuple[str, ...] | None = None,
    counted_only: bool = False,
    exact_dates: bool = False,
    options: Mapping[str, str] | None = None,
) -> Evidence:
    """Cut the dataset down to what a method may know, and sum it into the study's areas.

    An area takes part if it has people in both base years and, in a back-test, a row in the target year.
    """
    first, last = base
    calendar = dataset.enumerations()
    areas = study_areas(dataset, level, first)
    known = dataset.until(last, target, back_test=target in calendar)
    population = areas.sum(known.population)
    takes_part = (population.reindex(columns=[first, last]) > 0).all(axis="columns")
    if target in calendar:
        takes_part &= areas.sum(dataset.population[dataset.population["year"] == target])[target] > 0
    if counted_only:
        takes_part &= ~takes_part.index.isin(estimated_areas(dataset, areas, (first, last, target)))
    larger = pd.Series(COUNTRY, areas.table.index) if level == "state" else areas.table["state"]
    people = known.population[known.population["year"] == first].set_index("code")["value"]
    return Evidence(
        known=known,
        areas=areas,
        larger=larger[takes_part],
        first_year=first,
        last_year=last,
        target_year=target,
        calendar=calendar,
        population=population,
        official=areas.sum(known.official_estimates),
        symptoms={
            name: Symptom.summed(known.settings.symptoms[name].kind, rows, areas, people)
            for name, rows in known.symptoms.items()
        },
        chosen_symptoms=symptoms,
        counted_only=counted_only,
        exact_dates=exact_dates,
        options=dict(options or {}),
    )
