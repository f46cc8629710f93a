"""Between five-year groups and single ages, and between five-year steps and calendar years."""

from functools import cache

import numpy as np

from popdash.methods.cohort.mortality import standard_person_years

# Sprague's multipliers (Shryock and Siegel, 1973): five single ages by the groups that they draw on.
_FIRST = [
    [0.3616, -0.2768, 0.1488, -0.0336],
    [0.2640, -0.0960, 0.0400, -0.0080],
    [0.1840, 0.0400, -0.0320, 0.0080],
    [0.1200, 0.1360, -0.0720, 0.0160],
    [0.0704, 0.1968, -0.0848, 0.0176],
]
_SECOND = [
    [0.0336, 0.2272, -0.0752, 0.0144],
    [0.0080, 0.2320, -0.0480, 0.0080],
    [-0.0080, 0.2160, -0.0080, 0.0000],
    [-0.0160, 0.1840, 0.0400, -0.0080],
    [-0.0176, 0.1408, 0.0912, -0.0144],
]
_MIDDLE = [
    [-0.0128, 0.0848, 0.1504, -0.0240, 0.0016],
    [-0.0016, 0.0144, 0.2224, -0.0416, 0.0064],
    [0.0064, -0.0336, 0.2544, -0.0336, 0.0064],
    [0.0064, -0.0416, 0.2224, 0.0144, -0.0016],
    [0.0016, -0.0240, 0.1504, 0.0848, -0.0128],
]


def quotient(above: np.ndarray, below: np.ndarray, otherwise: float = 0.0) -> np.ndarray:
    """A division in which an empty denominator is ordinary."""
    peopled = np.asarray(below) > 0
    if peopled.all():
        return np.asarray(np.divide(above, below))
    return np.where(peopled, above / np.where(peopled, below, 1), otherwise)


@cache
def _multipliers(closed: int) -> np.ndarray:
    matrix = np.zeros((5 * closed, closed))
    matrix[:10, :4] = [*_FIRST, *_SECOND]
    matrix[-10:, -4:] = matrix[:10, :4][::-1, ::-1]
    for group in range(2, closed - 2):
        matrix[5 * group : 5 * group + 5, group - 2 : group + 3] = _MIDDLE
    return matrix.T


def sprague(groups: np.ndarray) -> np.ndarray:
    """Split five-year groups into single ages, keeping each group's total. The open group stays whole.

    Beside a much larger group the multipliers go below zero. Such an age gets nobody, and the rest of its
    group shrinks to keep the total.
    """
    closed = groups[..., :-1]
    fifths = np.maximum(closed @ _multipliers(closed.shape[-1]), 0).reshape(*closed.shape, 5)
    fifths *= quotient(closed, fifths @ np.ones(5))[..., None]
    singles = fifths.reshape(*closed.shape[:-1], 5 * closed.shape[-1])
    return np.concatenate([singles, groups[..., -1:]], axis=-1)


def five_year_groups(singles: np.ndarray) -> np.ndarray:
    return np.add.reduceat(singles, np.arange(0, singles.shape[-1], 5), axis=-1)


def along_cohorts(start: np.ndarray, end: np.ndarray, length: int, elapsed: int) -> np.ndarray:
    """Single ages `elapsed` years into an interval: each cohort on a straight line between its two counts.

    A cohort that is born, or reaches the open group, within the interval has one count only, and follows the
    standard life table from it. The whole is then scaled so that the total moves in a straight line too.
    """
    if elapsed in (0, length):
        return end if elapsed else start
    open_age, weight, alive = start.shape[-1] - 1, elapsed / length, standard_person_years()
    age = np.arange(open_age)
    before, after = age - elapsed, age + length - elapsed
    has_start, has_end = before >= 0, after < open_age
    before, after = np.maximum(before, 0), np.minimum(after, open_age - 1)
    from_start = np.where(has_end, 1 - weight, alive[:, age] / alive[:, before]) * has_start
    from_end = np.where(has_start, weight * has_end, alive[:, age] / alive[:, after])
    people, left = np.zeros(start.shape), length - elapsed
    people[..., elapsed:-1] = from_start[:, elapsed:] * start[..., : max(open_age - elapsed, 0)]
    ending = max(open_age - left, 0)
    people[..., :ending] += from_end[:, :ending] * end[..., left:open_age]
    people[..., -1] = (1 - weight) * start[..., -1] + weight * end[..., -1]
    first, last, now = (ages.sum(axis=(-2, -1), keepdims=True) for ages in (start, end, people))
    people *= quotient((1 - weight) * first + weight * last, now)
    return people


def in_year(tables: dict[int, np.ndarray], year: int) -> np.ndarray:
    """Single ages in any year from the first to the last of these tables of five-year groups."""
    before, after = max(y for y in tables if y <= year), min(y for y in tables if y >= year)
    if before == after:
        return sprague(tables[year])
    return along_cohorts(sprague(tables[before]), sprague(tables[after]), after - before, year - before)


def rake(people: np.ndarray, totals: np.ndarray, structure: np.ndarray) -> np.ndarray:
    """Fit areas by sex by age to each area's total and to the larger area's structure, by turns.

    `structure` is scaled to the sum of `totals`. A trace of it is added to every area, so that an empty cell
    cannot make the two margins irreconcilable.
    """
    wanted = structure.ravel() * quotient(totals.sum(), structure.sum())
    seed = people.reshape(len(people), -1) + 1e-6 * quotient(wanted, wanted.sum())
    by_cell = np.ones(len(wanted))
    for _ in range(200):
        by_area = quotient(totals, seed @ by_cell)
        by_cell, previous = quotient(wanted, by_area @ seed), by_cell
        if np.abs(by_cell - previous).max() < 1e-11:
            break
    return (seed * by_cell * quotient(totals, seed @ by_cell)[:, None]).reshape(people.shape)
