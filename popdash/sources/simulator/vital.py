"""Fertility, mortality and ageing. Cohorts are arrays of place by sex (f, m) by single age, 90 open."""

import numpy as np

AGES = np.arange(91)
SEXES = ("f", "m")
SEX_AT_BIRTH = np.array([0.488, 0.512])

_childbearing = ((AGES >= 15) & (AGES < 50)) * np.abs(AGES - 13) ** 3.2 * np.exp(-AGES / 3.4)
AGE_AT_CHILDBIRTH = _childbearing / _childbearing.sum()


def fertility(year: float) -> float:
    """Children per woman, on a logistic fall that resembles Brazil's."""
    return 1.6 + 3.6 / (1 + np.exp((year - 1984) / 8))


def death_risk(year: float) -> np.ndarray:
    """The chance of dying within a year, by sex and age: Siler's childhood, constant and old-age terms."""
    childhood = 0.012 * np.exp(-1.1 * AGES - 0.04 * (year - 2000))
    adult = np.array([[0.0004], [0.0016]]) * (AGES >= 15) + np.array([[4e-5], [7e-5]]) * np.exp(0.09 * AGES)
    hazard = childhood + adult * np.exp(-0.011 * (year - 2000))
    hazard[:, -1] *= 1.5
    return 1 - np.exp(-hazard)


def stable_cohorts(growth: np.ndarray, year: int) -> np.ndarray:
    """The age shares of populations that have long grown at these yearly rates."""
    alive = SEX_AT_BIRTH[:, None] * np.cumprod(1 - death_risk(year), axis=1)
    cohorts = alive * np.exp(-growth[:, None, None] * AGES)
    return cohorts / cohorts.sum(axis=(1, 2), keepdims=True)


def expected_births(cohorts: np.ndarray, year: float) -> np.ndarray:
    return cohorts[:, 0] @ AGE_AT_CHILDBIRTH * fertility(year)


def a_year_older(survivors: np.ndarray, births: np.ndarray) -> np.ndarray:
    older = np.roll(survivors, 1, axis=2)
    older[:, :, -1] += survivors[:, :, -1]
    older[:, :, 0] = births[:, None] * SEX_AT_BIRTH
    return older


def age_groups(cohorts: np.ndarray, open_age: int) -> np.ndarray:
    return np.add.reduceat(cohorts, np.arange(0, open_age + 1, 5), axis=2, dtype="float64")
