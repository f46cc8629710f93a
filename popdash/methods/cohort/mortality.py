"""The model life table, and survival ratios for any life expectancy (Jardim, 3.1.3).

A life table here is person-years lived per birth, by sex and age, so its sum is the life expectancy.
"""

from functools import cache

import numpy as np

from popdash.methods.cohort import logistic

LAST_AGE = 115
# a, b, c, d and g of the hazard a b exp(-b x) + c [x >= 15] + d exp(g x), for women and men. Fitted by least
# squares to the life expectancies at ages 0 to 70 in IBGE's life table for Brazil, 2010.
_HAZARD = np.array(
    [[0.022427, 1.6151, 0.00015967, 5.9925e-5, 0.084078], [0.030502, 1.8018, 0.0012893, 1.5418e-4, 0.075949]]
)
# IBGE's life expectancies for Brazil, and Arriaga's limits as Jardim gives them.
NATIONAL = {1980: (65.7, 59.6), 2010: (77.3, 69.7)}
LONG_RUN = (85.91, 79.10)
SATURATION = 100.0
LOWEST, LIMIT = 40.0, 92.0  # the range of life expectancies; the limit table has the highest


def _standard_survivors() -> np.ndarray:
    age = np.arange(0, LAST_AGE + 0.1, 0.25)
    a, b, c, d, g = _HAZARD.T[:, :, None]
    return np.exp(-a * (1 - np.exp(-b * age)) - c * np.maximum(age - 15, 0) - d / g * (np.exp(g * age) - 1))


def _lived(survivors: np.ndarray) -> np.ndarray:
    quarters = (survivors[..., 1:] + survivors[..., :-1]) / 8
    return quarters.reshape(*quarters.shape[:-1], LAST_AGE, 4).sum(axis=-1)


@cache
def standard_person_years() -> np.ndarray:
    return _lived(_standard_survivors())


@cache
def _family() -> tuple[np.ndarray, np.ndarray]:
    """Survivors and person-years at rising levels: Brass's logit model, with the odds of dying scaled."""
    standard = _standard_survivors()
    survivors = standard / (standard + np.exp(np.linspace(3, -3, 121))[:, None, None] * (1 - standard))
    return survivors[..., ::4], _lived(survivors)


def between_tables(start: np.ndarray, limit: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """Survivors part of the way from one table to another, with a weight for each sex."""
    return start + np.asarray(weight)[..., None] * (limit - start)


def model_table(expectancy: np.ndarray) -> np.ndarray:
    """The model's person-years by single age, for these life expectancies of women and men."""
    lived, sexes = _family()[1], np.arange(2)
    levels = lived.sum(axis=-1)
    place = np.array([np.interp(expectancy[sex], levels[:, sex], np.arange(len(levels))) for sex in sexes])
    below = np.minimum(place.astype(int), len(levels) - 2)
    return between_tables(lived[below, sexes], lived[below + 1, sexes], place - below)


def towards_limit(start: np.ndarray, expectancy: np.ndarray) -> np.ndarray:
    """The table between the starting one and the limit table that has this life expectancy.

    Below the starting level there is nothing to interpolate, and the model's own table serves.
    """
    start = np.minimum(start, expectancy)
    weight = (expectancy - start) / np.maximum(LIMIT - start, 1e-9)
    return between_tables(model_table(start), model_table(np.full(2, LIMIT)), weight)


def _grouped(lived: np.ndarray, groups: int) -> np.ndarray:
    return np.add.reduceat(lived, np.arange(groups) * 5, axis=-1)


def survival_ratios(lived: np.ndarray, groups: int) -> np.ndarray:
    """Five years' survival into each age group: from birth, from the group below, and T80 / T75."""
    grouped = _grouped(lived, groups)
    source = np.concatenate([np.full((2, 1), 5.0), grouped[:, :-1]], axis=-1)
    source[:, -1] += grouped[:, -1]
    return grouped / source


def expectancy_from_deaths(people: np.ndarray, deaths: float) -> np.ndarray:
    """The life expectancies of the model table under which these people would have so many deaths a year."""
    survivors, lived = _family()
    groups = people.shape[-1]
    dying = -np.diff(survivors[..., : 5 * groups : 5], append=0)
    expected = (dying / _grouped(lived, groups) * people).sum(axis=(1, 2))
    return np.array([np.interp(-deaths, -expected, levels) for levels in lived.sum(axis=-1).T])


def at_national_pace(start_year: float, start: np.ndarray, year: float) -> np.ndarray:
    """Life expectancies that near their long-run limits as fast as Brazil's did. One above stays."""
    (first, earlier), (last, later) = NATIONAL.items()
    expectancy = np.array(start, dtype="float64")
    for sex, ceiling in enumerate(LONG_RUN):
        if start[sex] < ceiling:
            pace = logistic.pace_between((first, earlier[sex]), (last, later[sex]), 0, ceiling)
            expectancy[sex] = logistic.from_point(np.array(year), (start_year, start[sex]), pace, 0, ceiling)
    return expectancy


def national_expectancy(year: float) -> np.ndarray:
    return at_national_pace(max(NATIONAL), np.array(NATIONAL[max(NATIONAL)]), year)


def expectancy_path(
    years: np.ndarray, start_year: float, start: np.ndarray, end_year: float, end: np.ndarray
) -> np.ndarray:
    """Life expectancy by year and sex, on a logistic that saturates at 100."""
    paths = [
        logistic.through(years, (start_year, a), (end_year, b), 0, SATURATION)
        for a, b in zip(start, end, strict=True)
    ]
    return np.clip(np.column_stack(paths), LOWEST, LIMIT)


def expectancy_from_ratios(survival: np.ndarray) -> np.ndarray:
    """The life expectancies of the table behind these survival ratios. NaN if the oldest never die."""
    closed, last = 5 * np.cumprod(survival[:, :-1], axis=-1), survival[:, -1]
    return closed.sum(axis=-1) + closed[:, -1] * last / np.where(last < 1, 1 - last, np.nan)
