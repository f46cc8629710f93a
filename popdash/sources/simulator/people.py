"""The true population: each year its cohorts bear children, die, move and grow older."""

import datetime as dt
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from popdash.sources.simulator import vital
from popdash.sources.simulator.land import Land

YEARS = range(1985, 2026)  # each step runs from 1 July of the year before to 1 July
DATES = {
    1991: dt.date(1991, 9, 1),
    2000: dt.date(2000, 8, 1),
    2007: dt.date(2007, 4, 1),
    2010: dt.date(2010, 8, 1),
    2022: dt.date(2022, 8, 1),
}
COUNT = 2007
CENSUSES = tuple(year for year in DATES if year != COUNT)
OPEN_AGE = 80
MOST_LEAVING = 0.06  # of an area's people, in a year
PERSISTENCE = 0.88  # of the passing part of an area's pull, from one year to the next

# Young adults move most, and take their small children along.
_MOBILITY = (0.25 + np.exp(-(((vital.AGES - 24) / 10) ** 2)) + 0.5 * np.exp(-vital.AGES / 8)).astype(
    "float32"
)


@dataclass
class History:
    """What happened, on today's municipalities. Migrants follow the routes `origin` to `destination`."""

    origin: np.ndarray
    destination: np.ndarray
    enumerated: dict[int, np.ndarray] = field(default_factory=dict)  # by area, sex and age group
    state_cohorts: dict[int, np.ndarray] = field(default_factory=dict)  # on 1 July of each census year
    migrants: dict[int, np.ndarray] = field(default_factory=dict)  # in the five years before a census
    symptoms: dict[str, dict[int, np.ndarray]] = field(default_factory=lambda: defaultdict(dict))

    def total(self, year: int) -> np.ndarray:
        return self.enumerated[year].sum(axis=(1, 2))


def live(rng: np.random.Generator, land: Land) -> History:
    size = _first_sizes(rng, land)
    urban = np.log(size / 10_000)
    fertile = np.exp(0.09 * land.field(rng) - 0.05 * urban)
    frail = np.exp(0.06 * land.field(rng))
    cohorts = (size[:, None, None] * vital.stable_cohorts(0.021 * fertile, YEARS[0])).astype("float32")
    origin, destination, closeness = _routes(rng, land)
    lasting_pull, passing_pull = 0.17 * land.field(rng) + 0.09 * urban, 0.2 * land.field(rng)
    history = History(origin, destination)
    for year in YEARS:
        passing_pull = PERSISTENCE * passing_pull + 0.2 * np.sqrt(1 - PERSISTENCE**2) * land.field(rng)
        births = rng.poisson(fertile * vital.expected_births(cohorts, year))
        survivors, deaths = _survive(rng, cohorts, frail, year)
        moves = _moves(rng, history, closeness, survivors.sum(axis=(1, 2)), lasting_pull + passing_pull)
        before, cohorts = cohorts, vital.a_year_older(_relocate(survivors, history, moves), births)
        history.symptoms["births"][year], history.symptoms["deaths"][year] = births, deaths
        _observe(history, land, year, before, cohorts, moves)
    return history


def _first_sizes(rng: np.random.Generator, land: Land) -> np.ndarray:
    size = 900 + np.exp(8.9 + 0.45 * land.field(rng) + 0.75 * rng.standard_normal(len(land)))
    size[land.installed > 0] = 900 + size[land.installed > 0] / 4
    size[land.capitals] += 120_000 + 0.2 * land.by_state(size)
    return size


def _routes(rng: np.random.Generator, land: Land) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Two-way links to the neighbours, the capital, some towns of the state and one anywhere."""
    count, sizes = len(land), np.bincount(land.state)
    first = (np.cumsum(sizes) - sizes)[land.state, None]
    in_state = first + rng.integers(sizes[land.state, None], size=(count, 4))
    ends = np.column_stack([land.nearest, land.capitals[land.state], in_state, rng.permutation(count)])
    one = np.concatenate([np.repeat(np.arange(count), ends.shape[1]), land.capitals, land.capitals])
    other = np.concatenate([ends.ravel(), np.roll(land.capitals, 1), np.roll(land.capitals, 2)])
    pairs = np.unique((np.minimum(one, other) * count + np.maximum(one, other))[one != other])
    one, other = np.divmod(pairs, count)
    beside = (land.nearest[one] == other[:, None]).any(axis=1)
    closeness = np.where(beside, 1.5, 1) * rng.lognormal(np.log(0.0007), 0.5, len(pairs))
    return np.append(one, other), np.append(other, one), np.tile(closeness, 2)


def _survive(
    rng: np.random.Generator, cohorts: np.ndarray, frail: np.ndarray, year: int
) -> tuple[np.ndarray, np.ndarray]:
    at_risk = cohorts * vital.death_risk(year).astype("float32")
    expected = at_risk.sum(axis=(1, 2))
    # The cap keeps a freak year in a hamlet from killing more of the oldest than there are.
    deaths = np.minimum(rng.poisson(frail * expected), np.floor(3 * expected))
    return cohorts - at_risk * (deaths / expected).astype("float32")[:, None, None], deaths


def _moves(
    rng: np.random.Generator, history: History, closeness: np.ndarray, size: np.ndarray, pull: np.ndarray
) -> np.ndarray:
    """A gravity model: the two ways of a route balance, but for the difference in pull."""
    origin, destination = history.origin, history.destination
    mass = (
        np.minimum(size[origin], size[destination]) ** 0.7
        * np.maximum(size[origin], size[destination]) ** 0.3
    )
    expected = closeness * mass * np.exp(pull[destination] - pull[origin])
    leaving = np.bincount(origin, expected, len(size)) / size
    return rng.poisson(expected / np.maximum(1, leaving / MOST_LEAVING)[origin])


def _relocate(cohorts: np.ndarray, history: History, moves: np.ndarray) -> np.ndarray:
    from scipy.sparse import coo_array

    count = len(cohorts)
    mobile = (cohorts * _MOBILITY).reshape(count, -1)
    chance = (moves / mobile.sum(axis=1)[history.origin]).astype("float32")
    arriving = coo_array((chance, (history.destination, history.origin)), (count, count)).tocsr() @ mobile
    leaving = np.bincount(history.origin, chance, count).astype("float32")[:, None] * mobile
    return cohorts + (arriving - leaving).reshape(cohorts.shape)


def _observe(
    history: History, land: Land, year: int, before: np.ndarray, cohorts: np.ndarray, moves: np.ndarray
) -> None:
    history.symptoms["enrolment"][year] = cohorts[:, :, 6:15].sum(axis=(1, 2))
    if year % 2 == 0:
        history.symptoms["voters"][year] = cohorts[:, :, 16:].sum(axis=(1, 2))
    for census in CENSUSES:
        if census - 5 < year <= census:
            history.migrants[census] = history.migrants.get(census, 0) + moves
    if year in CENSUSES:
        history.state_cohorts[year] = land.by_state(cohorts.astype("float64"))
    for enumeration, date in DATES.items():
        part = (date - dt.date(year - 1, 7, 1)).days / 365.25
        if 0 <= part < 1:
            on_the_day = vital.age_groups(before + part * (cohorts - before), OPEN_AGE)
            history.enumerated[enumeration] = np.rint(on_the_day)
