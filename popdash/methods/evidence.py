"""Everything that a method may know, for every state. The answer is not in it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, fields

import numpy as np
import pandas as pd

from popdash.cache import cached_property, kept
from popdash.dataset import Areas, Dataset, study_areas
from popdash.methods.symptoms import Symptom, summed_symptoms, unbroken

COUNTRY = "BR"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Records:
    """What is known of a base period and since, aimed at no year. Wide tables are areas by years."""

    known: Dataset  # cut by `Dataset.until` and `unbroken`, on the dataset's own codes
    areas: Areas
    larger: pd.Series  # the larger area of each area that takes part
    first_year: int
    last_year: int
    calendar: Mapping[int, str]  # every enumeration's year and kind, later ones too, without its figures
    population: pd.DataFrame
    official: pd.DataFrame
    symptoms: Mapping[str, Symptom]
    held_out: tuple[int, ...] = ()  # the enumeration that a back-test keeps from the methods
    chosen_symptoms: tuple[str, ...] | None = None  # None: all that cover the years
    counted_only: bool = False
    exact_dates: bool = False
    options: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def groups(self) -> dict[str, pd.Index]:
        """The codes in each larger area."""
        return {str(name): codes for name, codes in self.larger.groupby(self.larger).groups.items()}

    @cached_property
    def rows(self) -> dict[str, np.ndarray]:
        """Where those codes are in the wide tables."""
        positions = self.population.index.get_indexer(self.larger.index)
        return {str(name): positions[rows] for name, rows in self.larger.groupby(self.larger).indices.items()}

    def time(self, year: int) -> float:
        return self.known.moment(year) if self.exact_dates else float(year)

    @property
    def base_length(self) -> float:
        return self.time(self.last_year) - self.time(self.first_year)

    @kept(80)
    def at(self, year: int) -> "Evidence":
        """The part that a method may know when it aims at this year."""
        back_test = year in self.calendar
        cut = {
            "known": self.known.until(self.last_year, year, back_test=back_test),
            "population": self.population.drop(columns=year, errors="ignore"),
            "official": self.official.loc[:, self.official.columns <= year - back_test],
            "symptoms": {name: symptom.until(year) for name, symptom in self.symptoms.items()},
        }
        whole = {entry.name: getattr(self, entry.name) for entry in fields(Records)}
        return Evidence(**whole | cut, target_year=year, records=self)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Evidence(Records):
    """Records cut at a target year."""

    target_year: int
    records: Records  # where work that does not depend on the target is kept

    @property
    def groups(self) -> dict[str, pd.Index]:
        return self.records.groups

    @property
    def rows(self) -> dict[str, np.ndarray]:
        return self.records.rows

    @property
    def back_test(self) -> bool:
        return self.target_year in self.calendar

    @property
    def horizon(self) -> float:
        """Years from the end of the base period to the target; negative for a target inside it."""
        return self.time(self.target_year) - self.time(self.last_year)

    @kept(256)
    def symptom(self, name: str, year: int) -> pd.Series:
        """A symptom's value for every area, NaN where there is none. Nothing is known past the target."""
        if year > self.target_year:
            return pd.Series(float("nan"), self.population.index)
        return self.symptoms[name].at(year)

    def at(self, year: int) -> "Evidence":
        """The same evidence, aimed at an earlier target."""
        return self if year >= self.target_year else self.records.at(year)


def estimated_areas(dataset: Dataset, areas: Areas, years: Collection[int]) -> pd.Index:
    """The areas with a figure that was estimated, not counted, in one of these years."""
    rows = dataset.population
    codes = rows.loc[(rows["kind"] == "estimated") & rows["year"].isin(years), "code"]
    return pd.Index(areas.membership.reindex(codes).dropna().unique())


def gather_records(
    dataset: Dataset,
    level: str,
    base: tuple[int, int],
    held_out: tuple[int, ...] = (),
    *,
    symptoms: tuple[str, ...] | None = None,
    counted_only: bool = False,
    exact_dates: bool = False,
    options: Mapping[str, str] | None = None,
) -> Records:
    """Cut the dataset down to what a method may know, and sum it into the study's areas.

    An area takes part if it has people in both base years and in an enumeration that is held out.
    """
    first, last = base
    areas = study_areas(dataset, level, first)
    known = unbroken(dataset.until(last, *held_out, back_test=bool(held_out)), last)
    population = areas.sum(known.population)
    takes_part = (population.reindex(columns=[first, last]) > 0).all(axis="columns")
    for year in held_out:
        takes_part &= areas.sum(dataset.population[dataset.population["year"] == year])[year] > 0
    if counted_only:
        takes_part &= ~takes_part.index.isin(estimated_areas(dataset, areas, (*base, *held_out)))
    larger = pd.Series(COUNTRY, areas.table.index) if level == "state" else areas.table["state"]
    return Records(
        known=known,
        areas=areas,
        larger=larger[takes_part],
        first_year=first,
        last_year=last,
        calendar=dataset.enumerations(),
        population=population,
        official=areas.sum(known.official_estimates),
        symptoms=summed_symptoms(known, areas, base),
        held_out=held_out,
        chosen_symptoms=symptoms,
        counted_only=counted_only,
        exact_dates=exact_dates,
        options=dict(options or {}),
    )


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
    """The evidence for one target, to run a method by hand. The keywords are those of `compare`.

    >>> evidence = gather(data, "municipality", (2000, 2010), 2022)
    >>> run_method(get_method("aibi"), Inputs(evidence, "PR", 11_444_380)).values
    """
    records = gather_records(
        dataset,
        level,
        base,
        (target,) if target in dataset.enumerations() else (),
        symptoms=symptoms,
        counted_only=counted_only,
        exact_dates=exact_dates,
        options=options,
    )
    return records.at(target)
