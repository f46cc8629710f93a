"""The level and the age pattern of fertility, and births (Jardim, 3.1.1 and 3.1.2)."""

from functools import cache

import numpy as np

from popdash.methods.cohort import logistic

MOTHERS = slice(3, 10)  # the groups 15-19 to 45-49
MOTHER_AGES = np.arange(15, 50, 5)
SEX_AT_BIRTH = np.array([100, 105]) / 205
HIGHEST, LONG_RUN = 7.0, 1.71
# Jardim's Table 2: Rio Grande do Sul in 2000-05, and the limit.
STANDARD = np.array([0.0505, 0.1051, 0.1230, 0.0925, 0.0434, 0.0120, 0.0])
LIMIT = np.array([0.0320, 0.0960, 0.1110, 0.0710, 0.0260, 0.0050, 0.0])
# Mothers' mean age in Brazil, by IBGE's projections of 2024. The standard's is close to the first.
NATIONAL_MEAN_AGE = {2020: 27.7, 2070: 31.3}
_ALPHAS = np.linspace(-2, 3, 101)
_PACE = logistic.pace_between((0, 2.13), (15, 1.89), LONG_RUN, HIGHEST)


def at_usual_pace(start_year: float, start: float, year: float) -> float:
    """A total fertility rate that nears 1.71 as fast as in Jardim's projection. One below it stays."""
    if not LONG_RUN < start < HIGHEST:
        return start
    return float(logistic.from_point(np.array(year), (start_year, start), _PACE, LONG_RUN, HIGHEST))


def fertility_path(years: np.ndarray, start: logistic.Point, end: logistic.Point) -> np.ndarray:
    """The total fertility rate on a logistic between 7 and 1.71, held once it reaches the end point.

    Where a point is outside those asymptotes, as in most of Brazil today, they move to make room for it.
    """
    low, high = sorted((start[1], end[1]))
    floor, ceiling = LONG_RUN if low > LONG_RUN else low - 0.1, max(HIGHEST, high + 0.1)
    return logistic.through(np.minimum(years, end[0]), start, end, floor, ceiling)


def gompits(rates: np.ndarray) -> np.ndarray:
    """V(x) = ln(-ln(F(x) / TFR)) at ages 20 to 40. At 45 the standard's F is complete, and V is infinite."""
    return np.log(-np.log(np.cumsum(rates)[:5] / rates.sum()))


def fit_gompertz(rates: np.ndarray) -> tuple[float, float]:
    """Alpha and beta of V(x) = alpha + beta Vs(x), against the standard."""
    beta, alpha = np.polyfit(gompits(STANDARD), gompits(rates), 1)
    return float(alpha), float(beta)


def gompertz_pattern(alpha: float = 0.0, beta: float = 1.0) -> np.ndarray:
    """Each age group's share of fertility. A higher alpha is later; a higher beta is more concentrated."""
    return np.diff(np.exp(-np.exp(alpha + beta * gompits(STANDARD))), prepend=0, append=[1, 1])


def mean_age(rates: np.ndarray) -> float:
    return float(rates @ (MOTHER_AGES + 2.5) / rates.sum())


def usual_mean_age(year: int) -> float:
    """Mothers go on getting older, as IBGE expects of Brazil's."""
    return float(np.interp(year, list(NATIONAL_MEAN_AGE), list(NATIONAL_MEAN_AGE.values())))


@cache
def _limit_mean_ages() -> list[float]:
    beta = fit_gompertz(LIMIT)[1]
    return [mean_age(gompertz_pattern(alpha, beta)) for alpha in _ALPHAS]


def pattern_at(progress: float, final_mean_age: float | None = None) -> np.ndarray:
    """The pattern part of the way (0 to 1) from the standard to the limit, shifted to a mean age if given."""
    alpha, beta = fit_gompertz(LIMIT)
    if final_mean_age is not None:
        alpha = float(np.interp(final_mean_age, _limit_mean_ages(), _ALPHAS))
    return gompertz_pattern(progress * alpha, 1 + progress * (beta - 1))


def yearly_births(people: np.ndarray, rates: np.ndarray) -> np.ndarray:
    return people[..., 0, MOTHERS] @ rates


def period_births(start: np.ndarray, end: np.ndarray, rates: np.ndarray) -> np.ndarray:
    """Births in five years, to the period's mean number of women."""
    return 5 * (yearly_births(start, rates) + yearly_births(end, rates)) / 2
