"""A state's projection by components, with its assumptions derived from its history (Jardim, 3.1)."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from popdash.cache import cached_property, kept
from popdash.errors import StudyError
from popdash.i18n import Message, msg
from popdash.methods.cohort import fertility, levels, migrants, mortality
from popdash.methods.cohort.assumptions import Assumptions, OwnRates
from popdash.methods.cohort.births import Births, recorded, with_birth_years
from popdash.methods.cohort.components import Rates, project
from popdash.methods.cohort.graduation import five_year_groups, in_year
from popdash.methods.cohort.history import History
from popdash.methods.cohort.labels import age_range
from popdash.methods.cohort.levels import Level

USUAL_END, LATEST_END = 2050, 2100
# Rates are measured on the projected people, who depend on the rates. So many rounds settle both.
_ROUNDS = 3


@dataclass(frozen=True, eq=False, repr=False)
class Leg:
    """A run of five-year steps from one table."""

    tables: dict[int, np.ndarray]
    periods: list[Rates]
    births: Level
    deaths: Level
    assumed: Assumptions  # with nothing left to derive


@dataclass(frozen=True, eq=False, repr=False)
class StateProjection:
    """`bridge` leads from the last age table to a later enumeration that has none; `future` goes on."""

    history: History
    past: dict[int, np.ndarray]  # the age tables, and the one that the bridge arrives at
    bridge: Leg | None
    future: Leg
    usual: Leg  # the future if the user changes nothing
    migration_source: Message

    @property
    def years(self) -> range:
        return range(min(self.past), max(self.future.tables) + 1)

    def singles(self, year: int) -> np.ndarray:
        """Sex by single age."""
        return self.singles_under(self.future, year)

    def singles_under(self, leg: Leg, year: int) -> np.ndarray:
        return self.by_birth_year(in_year(self.past | leg.tables, year), year)

    def by_birth_year(self, people: np.ndarray, year: int) -> np.ndarray:
        """These single ages with the dips and peaks of the state's recorded births."""
        return with_birth_years(people[None], self.births, year)[0]

    @cached_property
    def births(self) -> Births | None:
        return recorded(pd.DataFrame([self.history.births]))

    @cached_property
    def totals(self) -> pd.Series:
        return self.totals_under(self.future)

    def totals_under(self, leg: Leg) -> pd.Series:
        tables = self.past | leg.tables
        return pd.Series(np.interp(self.years, list(tables), [t.sum() for t in tables.values()]), self.years)


def project_state(history: History, until: int, assumptions: Assumptions | None = None) -> StateProjection:
    """Project from the last enumeration to `until` at least. Raises StudyError for impossible assumptions."""
    assumptions = assumptions or Assumptions()
    unedited, moving = _unedited(history, until, assumptions.by)
    if assumptions == Assumptions(by=assumptions.by):
        return unedited
    future = _leg(unedited.past, until, moving, unedited.usual.births, unedited.usual.deaths, assumptions)
    _check_peopled(future)
    return replace(unedited, future=future)


@kept(4)
def _unedited(history: History, until: int, by: int | None) -> tuple[StateProjection, np.ndarray]:
    """With its starting migrants. The starting levels are measured on it, so that edits do not move them."""
    past, bridge = dict(history.tables), None
    moving, source = _past_migrants(history)
    if history.last_year not in past:
        bridge = _bridge(history, moving)
        arrival = five_year_groups(in_year(bridge.tables, history.last_year))
        moving = bridge.periods[0].migrants
        source = msg(
            "The change from {first} to {last} that births and deaths do not explain.",
            first=max(past),
            last=history.last_year,
        )
        past[history.last_year] = arrival * history.last_total / arrival.sum()
    if history.missed:
        moving = migrants.with_total(moving, moving.sum() / 5 + history.missed, past[history.last_year])
        source = msg(
            "{source} Corrected by {missed:+,.0f} a year for the change in census coverage that the official "
            "projection implies.",
            source=source,
            missed=history.missed,
        )
    usual = _measured_leg(history, past, until, moving, Assumptions(by=by))
    return StateProjection(history, past, bridge, usual, usual, source), moving


def _check_peopled(leg: Leg) -> None:
    if empty := [year for year, people in leg.tables.items() if people.sum() < 1]:
        raise StudyError(
            msg(
                "With net migration starting at {migrants:,.0f} a year, nobody is left in {year}. Assume fewer "
                "leavers.",
                migrants=leg.periods[0].migrants.sum() / 5 if leg.assumed.rates else leg.assumed.migrants,
                year=empty[0],
            )
        )


def _past_migrants(history: History) -> tuple[np.ndarray, Message]:
    if len(history.tables) < 2:
        nobody = np.zeros_like(next(iter(history.tables.values())))
        return nobody, msg("Zero, because it takes two enumerations to measure it.")
    (first, start), (last, end) = list(history.tables.items())[-2:]
    deaths = levels.measure_mortality(history, _by_year(history.tables, history))
    years = np.arange(first, last + 1)
    outside = np.array([mortality.at_national_pace(deaths.year, deaths.start, y) for y in years.tolist()])
    early, late = (
        mortality.model_table(e.mean(axis=0)) for e in np.array_split(deaths.joined(years, outside), 2)
    )
    source = msg(
        "Forward and backward survival between the age tables of {first} and {last}.", first=first, last=last
    )
    return migrants.intercensal(start, end, last - first, early, late), source


def _bridge(history: History, moving: np.ndarray) -> Leg:
    """Project the last age table with the constant migration that arrives at the last enumeration's total."""
    start, year = max(history.tables), history.last_year
    yearly = moving.sum() / 5
    for _ in range(_ROUNDS):
        leg = _measured_leg(
            history, history.tables, year, moving, Assumptions(migrants=yearly, migration="constant")
        )
        arrived = np.interp(year, list(leg.tables), [table.sum() for table in leg.tables.values()])
        yearly += (history.last_total - arrived) / (year - start)
    return leg


def _by_year(tables: dict[int, np.ndarray], history: History) -> dict[int, np.ndarray]:
    """Five-year groups in the years that have births or deaths on record."""
    years = (
        year for year in sorted({*history.births, *history.deaths}) if min(tables) <= year <= max(tables)
    )
    return {year: five_year_groups(in_year(tables, year)) for year in years}


def _measured_leg(
    history: History, past: dict[int, np.ndarray], until: int, moving: np.ndarray, assumptions: Assumptions
) -> Leg:
    recorded = max([*history.births, *history.deaths], default=0)
    people = known = _by_year(past, history)
    for _ in range(_ROUNDS if recorded > max(past) else 1):
        births, deaths = levels.measure_fertility(history, people), levels.measure_mortality(history, people)
        leg = _leg(past, max(until, recorded), moving, births, deaths, assumptions)
        people = known | _by_year(leg.tables, history)
    return leg


def _complete(
    given: Assumptions, start: int, moving: np.ndarray, births: Level, deaths: Level
) -> Assumptions:
    earliest = max(start, births.year, deaths.year) + 1
    by = max(USUAL_END, earliest + 9) if given.by is None else given.by
    if by not in range(earliest, max(LATEST_END, earliest + 9) + 1):
        raise StudyError(
            msg(
                "The assumptions cannot be reached in {year}. Choose a year from {first} to {last}.",
                year=by,
                first=earliest,
                last=LATEST_END,
            )
        )
    women, men = mortality.at_national_pace(deaths.year, deaths.start, by).tolist()
    derived = {
        "fertility": min(fertility.at_usual_pace(births.year, float(births.start[0]), by), fertility.HIGHEST),
        "mean_age": fertility.usual_mean_age(by),
        "life_women": women,
        "life_men": men,
        "migrants": float(moving.sum() / 5),
    }
    return replace(given, by=by, **{name: v for name, v in derived.items() if getattr(given, name) is None})


def _leg(
    past: dict[int, np.ndarray],
    until: int,
    moving: np.ndarray,
    births: Level,
    deaths: Level,
    given: Assumptions,
) -> Leg:
    start = max(past)
    assumed, people = _complete(given, start, moving, births, deaths), past[start]
    assert assumed.by is not None and assumed.migrants is not None
    moving, periods = migrants.with_total(moving, assumed.migrants, people), []
    for year in range(start, max(until, start + 1), 5):
        years, weights = np.arange(year, year + 6), levels.YEARS_OF_A_PERIOD
        progress = float(np.clip((year + 2.5 - births.year) / (assumed.by - births.year), 0, 1))
        total_fertility = weights @ levels.fertility_by_year(births, years, assumed)
        lived = mortality.towards_limit(
            deaths.start, weights @ levels.expectancy_by_year(deaths, years, assumed)
        )
        rates = Rates(
            total_fertility / 5 * fertility.pattern_at(progress, assumed.mean_age),
            mortality.survival_ratios(lived, people.shape[-1]),
            moving * (weights @ migrants.remaining(assumed.migration, years, start, assumed.by)),
        )
        periods.append(_overridden(rates, assumed.rates, year) if assumed.rates else rates)
    return Leg(project(people, start, periods), periods, births, deaths, assumed)


def _overridden(rates: Rates, own: OwnRates, year: int) -> Rates:
    given = {
        name: v for name in ("fertility", "survival", "migrants") if (v := own.at(name, year)) is not None
    }
    for name, values in given.items():
        if values.shape != getattr(rates, name).shape:
            raise StudyError(
                msg(
                    "Your rates are for a last age group of {theirs}, and this dataset's is {ours}. "
                    "Start from the template.",
                    theirs=age_range(5 * (values.shape[-1] - 1), None),
                    ours=age_range(5 * (rates.survival.shape[-1] - 1), None),
                )
            )
    return replace(rates, **given)
