"""Net migrants by age and sex (Jardim, 3.1.4)."""

import numpy as np

from popdash.methods.cohort.graduation import five_year_groups, quotient, sprague

MOTHER_AGE = 28  # at a birth, about


def intercensal(
    first: np.ndarray, last: np.ndarray, length: int, early_table: np.ndarray, late_table: np.ndarray
) -> np.ndarray:
    """Net migrants per five years: the second census survived back to the middle, less the first forward.

    Children born between the first census and the middle move at half the rate of women aged 15 to 39.
    Cohorts that end in the open group cannot be followed, and are given none.
    """
    ahead = length // 2
    behind, start, end = length - ahead, sprague(first), sprague(last)
    age = np.arange(start.shape[-1] - 1 - behind)
    backward = end[:, age + behind] * late_table[:, age] / late_table[:, age + behind]
    alive = age[ahead:]
    forward = start[:, alive - ahead] * early_table[:, alive] / early_table[:, alive - ahead]
    net = np.zeros_like(start)
    net[:, alive] = backward[:, ahead:] - forward
    net[:, age[:ahead]] = backward[:, :ahead] * quotient(net[0, 15:40].sum(), backward[0, 15:40].sum()) / 2
    return five_year_groups(net) * 5 / length


def _usual_rate(age: np.ndarray) -> np.ndarray:
    return 0.02 * np.exp(-0.1 * age) + 0.06 * np.exp(-0.1 * (age - 20) - np.exp(-0.4 * (age - 20))) + 0.003


def mobility(ages: int, years: int) -> np.ndarray:
    """How much those of each single age have moved in the last years, on that schedule.

    Before its birth, a child moves as its mother does.
    """
    then = np.arange(ages)[:, None] - np.arange(years)
    return _usual_rate(np.where(then < 0, then % MOTHER_AGE, then)).sum(axis=1)


def usual_ages(people: np.ndarray) -> np.ndarray:
    """Each group's share of these people's migrants, under Rogers and Castro's (1981) standard schedule."""
    rate = _usual_rate(np.arange(people.shape[-1]) * 5 + 2.5)
    return people * rate / (people * rate).sum()


def with_total(migrants: np.ndarray, yearly: float, people: np.ndarray) -> np.ndarray:
    """Bring five years' net migrants to another yearly total, by adding or removing people of the usual ages.

    Scaling would not do: gains at some ages and losses at others can add up to nearly nothing.
    """
    return migrants + (5 * yearly - migrants.sum()) * usual_ages(people)


def remaining(future: str, years: np.ndarray, start: int, end: int) -> np.ndarray:
    """The share of the starting migration that is left in each year."""
    if future == "fading":
        return np.clip((end - years) / (end - start), 0, 1)
    return np.full(len(years), float(future == "constant"))
