"""The total of each larger area, and the named sources that it can come from."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pandas as pd

from popdash.cache import Shared, kept
from popdash.dataset import Dataset
from popdash.dataset.state_totals import latest_projections
from popdash.dataset.states import state_name
from popdash.errors import CannotRun, StudyError
from popdash.i18n import Message, msg, some
from popdash.methods import curves
from popdash.methods.aibi import apportion
from popdash.methods.cohort import component_totals
from popdash.methods.evidence import Records

OBSERVED, OFFICIAL, COMPONENTS = "observed", "official", "cohort-component"
OWN_FIGURE = msg("your own figure")


@dataclass(frozen=True, eq=False)
class Totals(Shared):
    """Each larger area's people, by year."""

    values: pd.DataFrame  # larger areas by years
    source: Message
    choice: str | float = OFFICIAL  # the name of the source, or the number that was typed
    # By larger area, the part by which the source exceeds the last enumeration in its own year. Methods run
    # without it, since AiBi and its kin would take it for growth and give it all to the growing areas.
    undercount: pd.Series = field(default_factory=lambda: pd.Series(dtype="float64"))
    notes: tuple[Message, ...] = ()
    whole: bool = True  # False if they count only the areas in the study

    def undercount_in(self, larger: pd.Index | pd.Series) -> np.ndarray:
        return self.undercount.reindex(larger, fill_value=0.0).to_numpy()


@dataclass(frozen=True)
class TotalSource:
    """A named total. `project` raises StudyError where it does not apply; only "observed" has none."""

    title: Message
    project: Callable[[Records, pd.Index, Sequence[int]], Totals] | None
    colour: str


@kept()
def _state_populations(dataset: Dataset) -> pd.DataFrame:
    rows = dataset.population
    return rows.groupby([rows["code"].map(dataset.state_of), "year"])["value"].sum().unstack()


def state_censuses(dataset: Dataset, also: Sequence[int] = ()) -> pd.DataFrame:
    """Each state's people in its census years, and in the years `also`."""
    people = _state_populations(dataset)
    return people.loc[:, people.columns.isin([*dataset.censuses(), *also])].astype("float64")


def _official(records: Records, states: pd.Index, years: Sequence[int]) -> Totals:
    rows = latest_projections(records.known)
    rows = rows[rows["state"].isin(states) & rows["year"].isin(years)]
    values = rows.pivot(index="state", columns="year", values="value").reindex(index=states, columns=years)
    return Totals(values.astype("float64"), _projection_title(sorted(rows["source"].unique())))


def _projection_title(sources: list[str]) -> Message:
    if sources and all(re.fullmatch(r"ibge-[0-9]{4}", source) for source in sources):
        return msg("IBGE's projection ({years} revision)", years=[source[-4:] for source in sources])
    return msg("the projection {source}", source=sources)


def _national_aibi(records: Records, states: pd.Index, years: Sequence[int]) -> Totals:
    """IBGE (2002), section 3: the country is the larger area, and the states are its parts."""
    base = [records.first_year, records.last_year]
    people = state_censuses(records.known, base)[base].dropna()
    if len(people) < 2:
        raise StudyError(
            msg("Sharing out the national projection needs several states. Choose another total.")
        )
    projected = _official(records, people.index, years)
    if people[base[0]].sum() == people[base[1]].sum():
        raise StudyError(msg("The country did not grow, so AiBi is undefined. Choose another total."))
    # The people that the census missed are not growth: AiBi would give them all to the growing states.
    at_census = _official(records, people.index, base[1:]).values[base[1]].sum(skipna=False)
    correction = at_census / people[base[1]].sum() if at_census > 0 else 1.0
    values = {
        year: apportion(people[base[0]], people[base[1]], total / correction) * correction
        for year, total in projected.values.sum(skipna=False).items()
    }
    source = msg("{projection}, shared by AiBi among {n} states", projection=projected.source, n=len(people))
    shared = pd.DataFrame(values).reindex(states)
    return Totals(shared.loc[:, shared.columns >= base[0]].reindex(columns=years), source)


def _curve(
    curve: Callable[[pd.Series, np.ndarray], np.ndarray],
    source: Message,
    records: Records,
    states: pd.Index,
    years: Sequence[int],
) -> Totals:
    people = state_censuses(records.known, (records.first_year, records.last_year))
    times, values = np.array([records.time(year) for year in years]), []
    for state in states:
        with _explained(source, state):
            values.append(curve(people.loc[state].dropna().rename(records.time), times))
    return Totals(pd.DataFrame(values, states, years), source)


def _cohort_component(records: Records, states: pd.Index, years: Sequence[int]) -> Totals:
    source, values = msg("the cohort-component projection"), []
    for state in states:
        with _explained(source, state):
            values.append(component_totals(records, state).reindex(years))
    return Totals(pd.DataFrame(values, states), source)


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


def project_loosely(name: str, records: Records, states: pd.Index, years: Sequence[int]) -> Totals:
    """A named total for whole states, NaN in the years that it lacks. Raises StudyError."""
    source = TOTAL_SOURCES[name].project
    assert source is not None
    return source(records, states, years)


def project(name: str, records: Records, states: pd.Index, years: Sequence[int]) -> Totals:
    """A named total for whole states, in every one of the years. Raises StudyError."""
    projected = project_loosely(name, records, states, years)
    for year, totals in projected.values.items():
        if lacking := some(map(state_name, states[totals.isna()])):
            raise StudyError(_no_total(lacking, year, back_test=bool(records.held_out)))
        if vanished := some(map(state_name, states[totals < 1])):
            problem = msg(
                "By {source}, nobody is left in {states} in {year}. Choose another total or year.",
                source=projected.source,
                states=vanished,
                year=year,
            )
            raise StudyError(problem)
    return projected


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
