"""The blend's predictors: those of pooled rate correlation, with past growth, ages and each flow's rate."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from popdash.methods.blend.history import AGE_BANDS, age_shares, earlier_year, households, regions
from popdash.methods.pooled.terms import Pool, Terms, plain_terms

Key = tuple[str, str]  # a term's kind, and its symptom or age band

# The kinds of term that take records from after the start of a period, and all the kinds that a symptom has.
MOVING = ("change", "rate")
SYMPTOMATIC = (*MOVING, "level")
PEOPLE: Key = ("people", "")  # ln(P / median P), which the regression reads only through `by_size`


@dataclass(frozen=True, eq=False)
class Households(Pool):
    """A pool of the people who are not in institutions."""

    def people(self, year: int) -> np.ndarray:
        return households(self.records, year)


def read_terms(pool: Pool, start: int, until: Mapping[str, int], length: float, *, ages: bool) -> Terms:
    """The terms of a period of `length` years from `start`, with each symptom read `until` its own year."""
    people = pool.people(start)
    terms = plain_terms(pool, until, start, start)
    terms["constant", ""] = np.full(len(people), length)
    terms["size", ""] = pool.centred(np.log(people)) * length
    for name, year in until.items():
        if year > start and pool.symptoms[name].kind == "flow":
            terms["rate", name] = _rate(pool, name, start, year)
    if before := earlier_year(pool.records, start):
        terms["growth", ""] = pool.log_ratio(people, pool.people(before)) * length / pool.years(before, start)
    if ages:
        shares = age_shares(pool.records, start)
        terms |= {("ages", band): pool.centred(shares[band].to_numpy()) * length for band in AGE_BANDS}
    return terms | {PEOPLE: np.log(people / np.nanmedian(people))}


def _rate(pool: Pool, name: str, start: int, end: int) -> np.ndarray:
    """A flow's yearly mean per starting resident, over the state's, less one.

    Births and deaths together give natural increase.
    """
    years, values = pool.yearly(name)
    window = values[:, (years > start) & (years <= end)]
    mean = np.nansum(window, axis=1) / np.isfinite(window).sum(axis=1).clip(min=1)
    return pool.centred(np.exp(pool.log_ratio(mean, pool.people(start))))


def of_symptom(terms: Terms, name: str, kinds: tuple[str, ...] = SYMPTOMATIC) -> list[Key]:
    return [(kind, name) for kind in kinds if (kind, name) in terms]


def by_size(terms: Terms) -> Terms:
    """The symptoms' terms again, fading out towards the smallest areas, whose few events are mostly noise."""
    fade = 1 / (1 + np.exp(-terms[PEOPLE]))
    return {
        (f"large {kind}", name): values * fade
        for (kind, name), values in terms.items()
        if kind in ("change", "level")
    }


def nearby(pool: Pool, terms: Terms) -> Terms:
    """The mean of each term in the other areas of the region."""
    if (region := regions(pool.records)) is None:
        return {}
    others = (np.bincount(region)[region] - 1).clip(min=1)
    return {
        ("nearby", f"{kind} {name}"): (np.bincount(region, values)[region] - values) / others
        for (kind, name), values in terms.items()
        if kind != "constant"
    }


@dataclass(frozen=True, eq=False)
class Guess:
    """What some terms are expected to be, given others: least squares over the base period."""

    given: tuple[Key, ...]
    wanted: tuple[Key, ...]
    coefficients: np.ndarray

    @classmethod
    def learn(cls, given: Terms, wanted: Terms, rows: np.ndarray) -> "Guess":
        x, y = (matrix(terms)[rows] for terms in (given, wanted))
        norms = np.linalg.norm(x, axis=0).clip(min=1e-12)
        x = x / norms
        coefficients = np.linalg.pinv(x.T @ x, 1e-10, hermitian=True) @ (x.T @ y)
        return cls(tuple(given), tuple(wanted), coefficients / norms[:, None])

    def __call__(self, terms: Terms) -> Terms:
        expected = matrix({key: terms[key] for key in self.given}) @ self.coefficients
        return dict(zip(self.wanted, expected.T, strict=True))


def matrix(terms: Terms) -> np.ndarray:
    """Areas by terms, with zero for a gap."""
    table = np.array(list(terms.values())).T
    return np.where(np.isnan(table), 0, table)


def without(terms: Terms, keys: list[Key]) -> Terms:
    return {key: values for key, values in terms.items() if key not in keys}
