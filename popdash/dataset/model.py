"""The Dataset: every table that popdash knows, in memory."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import pandas as pd

from popdash.cache import Shared, cached_property
from popdash.dataset.boundaries import Boundaries
from popdash.dataset.schema import COARSER_LEVELS, TABLES
from popdash.dataset.settings import Settings


@dataclass(frozen=True, eq=False, repr=False)
class Dataset(Shared):
    """Long tables with the columns of the folder format. To change one, use `dataclasses.replace`."""

    settings: Settings
    areas: pd.DataFrame
    population: pd.DataFrame = field(default_factory=TABLES["population"].empty)
    symptoms: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    splits: pd.DataFrame = field(default_factory=TABLES["splits"].empty)
    official_estimates: pd.DataFrame = field(default_factory=TABLES["official_estimates"].empty)
    state_totals: pd.DataFrame = field(default_factory=TABLES["state_totals"].empty)
    age_sex: pd.DataFrame = field(default_factory=TABLES["age_sex"].empty)
    state_age_sex: pd.DataFrame = field(default_factory=TABLES["state_age_sex"].empty)
    migration: pd.DataFrame = field(default_factory=TABLES["migration"].empty)
    boundaries: Boundaries | None = None
    projections: pd.DataFrame = field(default_factory=TABLES["projections"].empty)

    def __repr__(self) -> str:
        return f"<Dataset {self.settings.name!r}: {len(self.areas)} areas in {len(self.states)} states>"

    @cached_property
    def states(self) -> tuple[str, ...]:
        return tuple(sorted(self.areas["state"].unique()))

    @cached_property
    def state_of(self) -> pd.Series:
        return self.areas.set_index("code")["state"]

    @cached_property
    def projection_sources(self) -> tuple[str, ...]:
        """The names of the projections, each of which is a method."""
        return tuple(sorted(self.projections["source"].unique(), key=str.casefold))

    @cached_property
    def levels(self) -> tuple[str, ...]:
        """The levels that a study can use, finest first."""
        coarser = [level for level in COARSER_LEVELS if f"{level}_code" in self.areas]
        return tuple(dict.fromkeys([self.settings.level, *coarser, *["state"] * (len(self.states) > 1)]))

    @cached_property
    def _enumerated(self) -> pd.DataFrame:
        rows = self.population[self.population["kind"] != "estimated"]
        rows = rows.assign(state=rows["code"].map(self.state_of))
        # "census" sorts before "count", so in a year with both the census has the last word.
        return (
            rows[["state", "year", "kind"]]
            .drop_duplicates()
            .sort_values(["year", "kind"], ascending=[True, False])
        )

    def enumerations(self, state: str = "all") -> dict[int, str]:
        """The years in which people were counted, in order, each "census" or "count"."""
        rows = self._enumerated if state == "all" else self._enumerated[self._enumerated["state"] == state]
        return dict(zip(rows["year"].tolist(), rows["kind"].tolist(), strict=True))

    def censuses(self, state: str = "all") -> list[int]:
        return [year for year, kind in self.enumerations(state).items() if kind == "census"]

    def moment(self, year: int) -> float:
        """A year's reference date as a decimal year: its enumeration's date, else 1 July."""
        date = self.settings.dates.get(year, dt.date(year, 7, 1))
        start = dt.date(date.year, 1, 1)
        return date.year + (date - start) / (start.replace(year=date.year + 1) - start)

    def until(self, last_year: int, target: int = dt.MAXYEAR, *, back_test: bool = False) -> "Dataset":
        """What a method may know when it starts from `last_year`, and aims at `target` if there is one."""
        return replace(
            self,
            population=_up_to(self.population, last_year, but=target),
            age_sex=_up_to(self.age_sex, last_year, but=target),
            migration=_up_to(self.migration, last_year, but=target),
            symptoms={name: _up_to(table, target) for name, table in self.symptoms.items()},
            official_estimates=_up_to(self.official_estimates, target - back_test),
            state_totals=made_before(self.state_totals, target) if back_test else self.state_totals,
            state_age_sex=made_before(self.state_age_sex, target) if back_test else self.state_age_sex,
            projections=made_before(self.projections, target) if back_test else self.projections,
        )


def _up_to(table: pd.DataFrame, year: int, but: int = 0) -> pd.DataFrame:
    years = table["year"].to_numpy()
    keep = (years <= year) & (years != but)
    return table if keep.all() else table[keep]


def revision_year(sources: pd.Series) -> pd.Series:
    """The year each projection was made, from a source such as "ibge-2018"; NaN where it has none."""
    which, names = pd.factorize(sources, use_na_sentinel=False)
    years = pd.Series(names, dtype="str").str.extract(r"-(\d{4})$")[0].astype("float64")
    return pd.Series(years.to_numpy()[which], sources.index)


def made_before(projections: pd.DataFrame, year: int) -> pd.DataFrame:
    return projections[revision_year(projections["source"]) < year]
