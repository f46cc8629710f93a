"""Fertility and life expectancy by calendar year: measured where there are records, assumed after them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from popdash.i18n import Message, msg
from popdash.methods.cohort import fertility, mortality
from popdash.methods.cohort.assumptions import Assumptions
from popdash.methods.cohort.completeness import registered_share
from popdash.methods.cohort.history import History
from popdash.methods.symptoms import FLOW_YEARS

PANDEMIC = range(2020, 2023)
# Deaths that put a state more years than this ahead of Brazil are taken as not all registered.
MOST_AHEAD = 4.0
YEARS_OF_A_PERIOD = np.array([0.1, 0.2, 0.2, 0.2, 0.2, 0.1])  # it runs from one mid-year to another


@dataclass(frozen=True, eq=False)
class Level:
    """A yearly measure, the point that its future starts from, and where that came from."""

    measured: dict[int, np.ndarray]
    year: int
    start: np.ndarray
    source: Message

    def joined(self, years: np.ndarray, future: np.ndarray) -> np.ndarray:
        """What was measured, with gaps interpolated, and `future` after the starting point."""
        points = dict(sorted(({self.year: self.start} | self.measured).items()))
        past = np.column_stack([np.interp(years, list(points), v) for v in np.array([*points.values()]).T])
        return np.where(((years < self.year) | np.isin(years, list(self.measured)))[:, None], past, future)


def _births_per_child(people: np.ndarray) -> float:
    """Yearly births if these women had one child each."""
    return max(float(fertility.yearly_births(people, fertility.gompertz_pattern() / 5)), 1e-9)


def measure_fertility(history: History, people: Mapping[int, np.ndarray]) -> Level:
    """The total fertility rate that gives the registered births, or else the children in the last table.

    Births are raised where that table holds more children than were registered.
    """
    year, table = max(history.tables.items(), key=lambda item: item[0])
    lived = mortality.model_table(mortality.national_expectancy(year))
    implied = float((table[:, 0] / lived[:, :5].sum(axis=1)).sum())
    before = [history.births.get(y, np.nan) for y in range(year - 5, year + 1)] @ YEARS_OF_A_PERIOD
    raised = implied / before if implied > before else 1.0
    measured = {
        y: np.array([raised * births / _births_per_child(people[y])])
        for y, births in history.births.items()
        if y in people
    }
    if not measured or max(measured) < year - 5:
        source = msg("Children under 5 in the {year} age table, for lack of registered births.", year=year)
        return Level({}, year, np.array([implied / _births_per_child(table)]), source)
    years = list(measured)[-FLOW_YEARS:]
    source = msg("Births registered in {years}.", years=years)
    if raised > 1.005:
        source = msg(
            "Births registered in {years}, raised by {share:.0%} to match the children of {year}.",
            years=years,
            share=raised - 1,
            year=year,
        )
    return Level(measured, years[-1], np.mean([measured[y] for y in years], axis=0), source)


def measure_mortality(history: History, people: Mapping[int, np.ndarray]) -> Level:
    """The life expectancies at which the model life table gives the deaths, with those not registered."""
    measured, capped = {}, set()
    for year in (year for year in history.deaths if year in people):
        expectancy = mortality.expectancy_from_deaths(
            people[year], history.deaths[year] / registered_share(history, year)
        )
        highest = mortality.national_expectancy(year) + MOST_AHEAD
        measured[year] = np.clip(expectancy, mortality.LOWEST, highest)
        if (expectancy > highest).all():
            capped.add(year)
    years = [year for year in measured if year not in PANDEMIC][-FLOW_YEARS:]
    if not years:
        source = msg("Brazil's life expectancy, for lack of registered deaths.")
        return Level(measured, history.last_year, mortality.national_expectancy(history.last_year), source)
    source = msg("Deaths registered in {years}, through the model life table.", years=years)
    if (registered := registered_share(history, years[-1])) < 0.995:
        source = msg(
            "Deaths registered in {years}, raised by {share:.0%} to match the old people who were gone between "
            "the last two age tables.",
            years=years,
            share=1 / registered - 1,
        )
    if capped.intersection(years):
        source = msg(
            "Brazil's life expectancy plus {ahead:.0f} years, as too few deaths were registered in {years}.",
            ahead=MOST_AHEAD,
            years=years,
        )
    return Level(measured, years[-1], np.mean([measured[year] for year in years], axis=0), source)


def fertility_by_year(level: Level, years: np.ndarray, assumed: Assumptions) -> np.ndarray:
    assert assumed.by is not None and assumed.fertility is not None
    future = fertility.fertility_path(years, (level.year, level.start[0]), (assumed.by, assumed.fertility))
    return level.joined(years, future[:, None])[:, 0]


def expectancy_by_year(level: Level, years: np.ndarray, assumed: Assumptions) -> np.ndarray:
    assert assumed.by is not None
    end = np.array([assumed.life_women, assumed.life_men])
    return level.joined(years, mortality.expectancy_path(years, level.year, level.start, assumed.by, end))
