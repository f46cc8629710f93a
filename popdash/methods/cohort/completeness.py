"""The share of a state's deaths that is registered, from how many of its old people are gone by the next census."""

import numpy as np

from popdash.cache import kept
from popdash.methods.cohort import mortality
from popdash.methods.cohort.graduation import five_year_groups, in_year
from popdash.methods.cohort.history import History

SETTLED_AGE = 60  # few move after it, so those who are gone have died
LEAST = 0.5
_ROUNDS = 4


def registered_share(history: History, year: int) -> float:
    """Registers improve: after the last age table, what they miss halves every decade."""
    return 1 - (1 - _between_tables(history)) * 0.5 ** (max(year - max(history.tables), 0) / 10)


@kept()
def _between_tables(history: History) -> float:
    """From the last two age tables; 1 if they, or deaths for most of the years between them, are lacking.

    Deaths are not recorded by age, so the model life table says how many fall on the old.
    """
    if len(history.tables) < 2:
        return 1.0
    first, last = list(history.tables)[-2:]
    years = range(first, last)
    people = [in_year(history.tables, year) for year in (*years, last)]
    youngest = min(SETTLED_AGE, people[0].shape[-1] - 1 - len(years))
    if youngest < SETTLED_AGE - 10 or 2 * sum(year in history.deaths for year in years) <= len(years):
        return 1.0
    missed = history.missed * len(years) / people[-1].sum() if last == history.last_year else 0.0
    gone = people[0][:, youngest:].sum() - people[-1][:, youngest + len(years) :].sum() * (1 + missed)
    if gone <= 0:
        return 1.0
    deaths = np.interp(np.array(years) + 0.5, list(history.deaths), list(history.deaths.values()))
    share = 1.0
    for _ in range(_ROUNDS):
        dying = sum(_dying(people[n], deaths[n] / share)[:, youngest + n :].sum() for n in range(len(years)))
        share = float(np.clip(share * dying / gone, LEAST, 1))
        if share == 1:
            break
    return share


def _dying(people: np.ndarray, deaths: float) -> np.ndarray:
    """Those of each sex and single age who die within a year, at the level that gives so many deaths."""
    lived = mortality.model_table(mortality.expectancy_from_deaths(five_year_groups(people), deaths))
    open_age = people.shape[-1] - 1
    risk = 1 - lived[:, 1 : open_age + 2] / lived[:, : open_age + 1]
    risk[:, -1] = lived[:, open_age] / lived[:, open_age:].sum(axis=1)
    return people * risk
