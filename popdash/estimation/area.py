"""One municipality: its past, its estimate with its range, every method's path, and its symptoms."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from popdash.cache import Shared, cached_property
from popdash.dataset import Dataset, own_areas
from popdash.errors import StudyError
from popdash.estimation.choosing import latest_back_test
from popdash.estimation.notes import estimation_notes
from popdash.estimation.plan import Plan, first_year
from popdash.estimation.result import Estimation
from popdash.estimation.series import estimate, estimate_years
from popdash.estimation.steps import steps_of
from popdash.i18n import Message, msg, some
from popdash.methods import registry
from popdash.methods.blend.explain import Step, member_table
from popdash.methods.official_line import ANTICIPATED, FILLED, LONGEST_LINE
from popdash.study import LAST_TARGET, RANGE_LEVELS
from popdash.study.official_figures import figures_in
from popdash.study.territory import official_estimates
from popdash.study.unpublished import method_title

LOOK_AHEAD = 10  # years that the path runs on past the year asked for
PATH_POINTS = 5  # years at which each of the other methods is run


@dataclass(frozen=True, eq=False, repr=False)
class Profile(Shared):
    estimation: Estimation  # of the area's state, in the year asked for
    code: str

    @property
    def dataset(self) -> Dataset:
        return self.estimation.dataset

    @property
    def name(self) -> str:
        return self.estimation.areas.at[self.code, "name"]

    @property
    def people(self) -> float:
        return self.estimation.people.at[self.code, self.estimation.year]

    @cached_property
    def band(self) -> pd.Series | None:
        """Its row of `Estimation.bands`, if it has a band."""
        return self.estimation.bands().T.get(self.code)

    @cached_property
    def enumerations(self) -> pd.DataFrame:
        """`value` and `kind` by year, on the borders of their own time, and the yearly `rate` up to each, in %."""
        rows = self.dataset.population
        rows = rows[rows["code"] == self.code].set_index("year")[["value", "kind"]].sort_index()
        growth = rows["value"] / rows["value"].shift().replace(0, np.nan)
        return rows.assign(rate=100 * (growth ** (1 / rows.index.to_series().diff()) - 1))

    @property
    def children(self) -> list[object]:
        """The names of the first few areas that were created on its land."""
        splits = self.dataset.splits
        codes = splits.loc[splits["parent_code"] == self.code, "code"].unique()
        return some(own_areas(self.dataset).table.loc[codes, "name"])

    @property
    def rank(self) -> int:
        """Its place in the state by people, from 1."""
        people = self.estimation.people[self.estimation.year]
        return int(people.rank(ascending=False, method="min", na_option="bottom")[self.code])

    @property
    def notes(self) -> tuple[Message, ...]:
        """The estimate's notes, less those on other areas' borders."""
        notes, splits = estimation_notes(self.estimation, self.code), self.dataset.splits
        if (before := splits.loc[splits["code"] == self.code, "base_year"]).empty:
            return notes
        young = msg(
            "{name} was created after {year}. Its figures up to then are a share of its parents', not counts.",
            name=self.name,
            year=before.max(),
        )
        return (*notes, young)

    @cached_property
    def official(self) -> pd.Series:
        return official_estimates(self.dataset).loc[self.code].dropna()

    @cached_property
    def official_line(self) -> pd.DataFrame:
        """`population` and `basis` by year, where IBGE's figure is filled, or anticipated a few years ahead."""
        published = self.official.index
        years = range(published[0], published[-1] + LONGEST_LINE + 1) if len(published) else ()
        figures = {year: figures_in(self.dataset, year) for year in years if year not in published}
        rows = {year: table.loc[self.code] for year, table in figures.items() if self.code in table.index}
        line = pd.DataFrame(rows.values(), list(rows), ["population", "basis"])
        return line[line["basis"].isin([FILLED, ANTICIPATED])]

    @cached_property
    def series(self) -> Estimation:
        """From the first census to some years ahead, or as much of that as the method and the total reach."""
        plan, year = self.estimation.plan, self.estimation.year
        start, last = first_year(self.dataset, str(plan.state)), int(self.estimation.censuses.columns[-1])
        ahead = LOOK_AHEAD if isinstance(plan.total, str) else 0  # a typed total says nothing of later years
        for end in (min(max(year, last) + ahead, LAST_TARGET), max(year, last)):
            with suppress(StudyError):
                return estimate_years(self.dataset, plan, range(start, end + 1))
        return estimate_years(self.dataset, plan, sorted({*range(start, last + 1), year}))

    @cached_property
    def path(self) -> pd.DataFrame:
        """By year: `estimate`, `basis`, and `lower_80`, `upper_80` and so on for each level."""
        series = self.series
        rows = {year: {"basis": series.basis(year)} for year in series.people.columns}
        for year in series.cases:
            for level in RANGE_LEVELS:
                rows[year] |= series.ranges(year).bounds(level).loc[self.code].round().add_suffix(f"_{level}")
        ends = [f"{end}_{level}" for level in RANGE_LEVELS for end in ("lower", "upper")]
        table = pd.DataFrame(rows.values(), list(rows), ["basis", *ends]).astype(
            dict.fromkeys(ends, "float64")
        )
        return table.assign(estimate=series.people.loc[self.code]).dropna(subset="estimate")

    @cached_property
    def methods(self) -> pd.DataFrame:
        """The people that each method gives, at a few years from the last enumeration to the one asked for."""
        estimation, plan = self.estimation, self.estimation.plan
        if estimation.year not in estimation.cases:
            return pd.DataFrame()
        last = int(estimation.censuses.columns[-1])
        ahead = np.unique(np.linspace(last + 1, estimation.year, PATH_POINTS).round().astype(int)).tolist()
        paths, obstacles = {}, estimation.frame.obstacles(plan.span)
        for name in (name for name in registry(self.dataset) if name not in obstacles):
            # The official estimates may begin only after the first of these years.
            for years in ([last, *ahead], [last, estimation.year]):
                with suppress(StudyError):
                    paths[name] = estimate_years(self.dataset, replace(plan, method=name), years).people.loc[
                        self.code
                    ]
                    break
        return pd.DataFrame(paths).sort_index()

    @property
    def method_titles(self) -> dict[str, Message]:
        """Those of `methods`, in the year asked for."""
        return {
            name: method_title(self.estimation.cases[self.estimation.year], name) for name in self.methods
        }

    @cached_property
    def past_errors(self) -> tuple[int, pd.Series] | None:
        """The latest back-test's year, and each method's error in % for this area's comparable area."""
        if (test := latest_back_test(self.dataset, self.estimation.plan)) is None:
            return None
        area = test.frame.records.areas.membership[self.code]
        return (test.case.year, test.errors.loc[area]) if area in test.errors.index else None

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        """What took the last enumeration to the estimate. Only the blend's growth has causes to give."""
        return steps_of(self.estimation, self.code)

    @property
    def members(self) -> pd.DataFrame:
        """The blend's `member`, `weight` in % and own `estimate` of this area, before any pin."""
        estimation, area = self.estimation, self.estimation.areas.loc[self.code]
        result = estimation.cases[estimation.year].run(estimation.method.name).results[area["state"]]
        table = member_table(result, area["area"])
        if table.empty:
            return table.assign(estimate=[])
        return table.assign(
            estimate=table["estimate"] * area["share"] * estimation.correction.at[self.code, "factor"]
        )

    @cached_property
    def symptoms(self) -> dict[str, pd.DataFrame]:
        """Each symptom's `value` by year, and its `state_pace`: what it would be, had it moved as the state's.

        The two meet at the year on record nearest to the last enumeration.
        """
        paces, last = {}, self.estimation.censuses.columns[-1]
        for name, rows in sorted(self.dataset.symptoms.items()):
            rows = rows[rows["code"].isin(self.estimation.areas.index)]
            own = rows[rows["code"] == self.code].set_index("year")["value"].sort_index()
            if (own > 0).any():
                state, years = rows.groupby("year")["value"].sum()[own.index], own.index[own > 0]
                meet = years[np.abs(years - last).argmin()]
                paces[name] = pd.DataFrame({"value": own, "state_pace": state * own[meet] / state[meet]})
        return paces


def profile(dataset: Dataset, code: str, plan: Plan | None = None) -> Profile:
    """One municipality: its figure and range, its path, and what moved it.

    Args:
        code: Its code in the dataset.
        plan: The choices, as for `estimate`. The state is the municipality's.

    Returns:
        A Profile, with `people`, `band`, `path` and `steps`.

    Raises:
        StudyError: The dataset has no such area, or cannot answer a choice.

    Example:
        >>> profile(data, "4100707", Plan(years=2027)).people
    """
    if code not in dataset.state_of.index:
        raise StudyError(
            msg('There is no area "{code}" in this estimate. Check its code and state.', code=code[:40])
        )
    estimation = estimate(dataset, plan, state=dataset.state_of[code])
    if code not in estimation.areas.index:
        raise StudyError(
            msg(
                "{name} has no census figure and no official estimate to start from. Import one, or set its share.",
                name=estimation.left_out.at[code, "name"],
            )
        )
    return Profile(estimation, code)
