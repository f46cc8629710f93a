"""The total of each larger area: where it can come from, and its value at the target."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from popdash.dataset import Dataset
from popdash.dataset.model import revision_year
from popdash.dataset.states import state_name
from popdash.errors import CannotRun, StudyError
from popdash.i18n import Message, msg, some
from popdash.methods import Evidence, curves
from popdash.methods.aibi import apportion
from popdash.methods.cohort import component_totals
from popdash.methods.evidence import COUNTRY

OBSERVED, OFFICIAL, COMPONENTS = "observed", "official", "cohort-component"
OWN_FIGURE = msg("your own figure")


@dataclass(frozen=True, eq=False)
class Totals:
    values: pd.Series  # by larger area
    source: Message
    notes: tuple[Message, ...] = ()


@dataclass(frozen=True, eq=False)
class Projection:
    values: pd.DataFrame  # states by years; NaN where the source has no figure
    source: Message


@dataclass(frozen=True)
class TotalSource:
    """A named total. `project` raises StudyError where it does not apply; only "observed" has none."""

    title: Message
    project: Callable[[Evidence, pd.Index, Sequence[int]], Projection] | None
    colour: str


def state_censuses(dataset: Dataset, also: Sequence[int] = ()) -> pd.DataFrame:
    """Each state's people in its census years, and in the years `also`."""

    def add_up() -> pd.DataFrame:
        rows = dataset.population
        return rows.groupby([rows["code"].map(dataset.state_of), "year"])["value"].sum().unstack()

    people = dataset.memo("state populations", add_up)
    return people.loc[:, people.columns.isin([*dataset.censuses(), *also])].astype("float64")


def latest_projections(dataset: Dataset) -> pd.DataFrame:
    """One row per state and year, from its latest projection.

    A total whose source names no year is the user's own, and comes before any.
    """

    def choose() -> pd.DataFrame:
        rows = dataset.state_totals[dataset.state_totals["value"] > 0]
        ordered = rows.assign(made=revision_year(rows["source"])).sort_values(["made", "source"])
        return ordered.drop_duplicates(["state", "year"], keep="last")

    return dataset.memo("latest projections", choose)


def _official(evidence: Evidence, states: pd.Index, years: Sequence[int]) -> Projection:
    rows = latest_projections(evidence.known)
    rows = rows[rows["state"].isin(states) & rows["year"].isin(years)]
    values = rows.pivot(index="state", columns="year", values="value").reindex(index=states, columns=years)
    return Projection(values.astype("float64"), _projection_title(sorted(rows["source"].unique())))


def _projection_title(sources: list[str]) -> Message:
    if sources and all(re.fullmatch(r"ibge-[0-9]{4}", source) for source in sources):
        return msg("IBGE's projection ({years} revision)", years=[source[-4:] for source in sources])
    return msg("the projection {source}", source=sources)


def _national_aibi(evidence: Evidence, states: pd.Index, years: Sequence[int]) -> Projection:
    """IBGE (2002), section 3: the country is the larger area, and the states are its parts."""
    base = [evidence.first_year, evidence.last_year]
    people = state_censuses(evidence.known, base)[base].dropna()
    if len(people) < 2:
        raise StudyError(
            msg("Sharing out the national projection needs several states. Choose another total.")
        )
    national = _official(evidence, people.index, years)
    if people[base[0]].sum() == people[base[1]].sum():
        raise StudyError(msg("The country did not grow, so AiBi is undefined. Choose another total."))
    # The people that the census missed are not growth: AiBi would give them all to the growing states.
    at_census = _official(evidence, people.index, base[1:]).values[base[1]].sum(skipna=False)
    coverage = at_census / people[base[1]].sum() if at_census > 0 else 1.0
    values = {
        year: apportion(people[base[0]], people[base[1]], total / coverage) * coverage
        for year, total in national.values.sum(skipna=False).items()
    }
    source = msg("{projection}, shared by AiBi among {n} states", projection=national.source, n=len(people))
    shared = pd.DataFrame(values).reindex(states)
    return Projection(shared.loc[:, shared.columns >= base[0]].reindex(columns=years), source)


def _curve(
    curve: Callable[[pd.Series, np.ndarray], np.ndarray],
    source: Message,
    evidence: Evidence,
    states: pd.Index,
    years: Sequence[int],
) -> Projection:
    people = state_censuses(evidence.known, (evidence.first_year, evidence.last_year))
    times, values = np.array([evidence.time(year) for year in years]), []
    for state in states:
        with _explained(source, state):
            values.append(curve(people.loc[state].dropna().rename(evidence.time), times))
    return Projection(pd.DataFrame(values, states, years), source)


def _cohort_component(evidence: Evidence, states: pd.Index, years: Sequence[int]) -> Projection:
    source, values = msg("the cohort-component projection"), []
    for state in states:
        with _explained(source, state):
            values.append(component_totals(evidence, state).reindex(years))
    return Projection(pd.DataFrame(values, states), source)


@contextmanager
def _explained(source: Message, state: str) -> Iterator[None]:
    try:
        yield
    except CannotRun as error:
        problem = msg(
            "For {state}, {curve} {reason}. Choose another total.",
            state=state_name(state),
            curve=source,
            reason=error.message,
        )
        raise StudyError(problem) from None


TOTAL_SOURCES: Mapping[str, TotalSource] = {
    OBSERVED: TotalSource(msg("As counted"), None, "#222222"),
    OFFICIAL: TotalSource(msg("IBGE's projection"), _official, "#444444"),
    "national-aibi": TotalSource(msg("National projection, shared by AiBi"), _national_aibi, "#8c6d31"),
    COMPONENTS: TotalSource(msg("Cohort-component projection"), _cohort_component, "#7b3294"),
    "arithmetic": TotalSource(
        msg("Arithmetic curve"), partial(_curve, curves.arithmetic, msg("the arithmetic curve")), "#e69f00"
    ),
    "geometric": TotalSource(
        msg("Geometric curve"), partial(_curve, curves.geometric, msg("the geometric curve")), "#d55e00"
    ),
    "logistic": TotalSource(
        msg("Logistic curve"), partial(_curve, curves.logistic, msg("the logistic curve")), "#0072b2"
    ),
}


def project_loosely(name: str, evidence: Evidence, states: pd.Index, years: Sequence[int]) -> Projection:
    """A named total for whole states, NaN in the years that it lacks. Raises StudyError."""
    source = TOTAL_SOURCES[name].project
    assert source is not None
    return source(evidence, states, years)


def project(name: str, evidence: Evidence, states: pd.Index, years: Sequence[int]) -> Projection:
    """A named total for whole states, in every one of the years. Raises StudyError."""
    found = project_loosely(name, evidence, states, years)
    for year, totals in found.values.items():
        if lacking := some(map(state_name, states[totals.isna()])):
            raise StudyError(_no_total(lacking, year, back_test=evidence.back_test))
        if vanished := some(map(state_name, states[totals < 1])):
            problem = msg(
                "By {source}, nobody is left in {states} in {year}. Choose another total or year.",
                source=found.source,
                states=vanished,
                year=year,
            )
            raise StudyError(problem)
    return found


def _no_total(states: list[object], year: int, *, back_test: bool) -> Message:
    if back_test:
        return msg(
            "The dataset has no projection for {states} made before {year}. "
            "Use the observed total, or a number.",
            states=states,
            year=year,
        )
    return msg(
        "The dataset has no official total for {states} in {year}. Choose another total, or type a number.",
        states=states,
        year=year,
    )


def one_state_only(states: int) -> None:
    if states > 1:
        raise StudyError(msg("One number cannot be the total of every state. Choose a single state."))


def find_totals(
    evidence: Evidence, codes: pd.Index, choice: str | float, observed: pd.Series | None
) -> Totals:
    """The totals for the larger areas that `codes` lie in. Raises StudyError where the choice gives none."""
    larger, year = evidence.larger[codes], evidence.target_year
    if choice == OBSERVED and observed is not None:
        return Totals(observed.groupby(larger).sum(), msg("the {year} enumeration", year=year))
    if not isinstance(choice, str):
        one_state_only(larger.nunique())
        return Totals(pd.Series({larger.iloc[0]: choice}), OWN_FIGURE)
    state_of, last = evidence.areas.table["state"], evidence.population[evidence.last_year]
    states = pd.Index(state_of[codes].unique())
    found = project(choice, evidence, states, [year])
    covered = (last[codes].groupby(state_of[codes]).sum() / last.groupby(state_of).sum())[states]
    totals = found.values[year] * covered
    notes: tuple[Message, ...] = ()
    if (covered < 1).any():
        note = msg(
            "The total leaves out the areas that are not in the study, by their share in {year}.",
            year=evidence.last_year,
        )
        notes = (note,)
    if evidence.areas.level == "state":
        totals = pd.Series({COUNTRY: totals.sum()})
    return Totals(totals, found.source, notes)
