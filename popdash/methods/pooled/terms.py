"""The predictors of a pooled regression, for every state at once.

Each is measured within the area's state, and in such a way that the change in the log of an area's share is
linear in them. NaN is a zero or a gap.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from popdash.cache import cached_property, kept
from popdash.i18n import Message, msg
from popdash.methods.evidence import Evidence
from popdash.methods.regression import CONSTANT
from popdash.methods.symptoms import symptom_title

Terms = dict[tuple[str, str], np.ndarray]  # by kind and name, each in the order of `Pool.codes`

_TITLES = {
    "constant": CONSTANT,
    "size": msg("population size"),
    "growth": msg("growth in the period before"),
    "children": msg("share aged 0 to 14"),
    "young": msg("share aged 15 to 24"),
    "old": msg("share aged 60 or more"),
}


@dataclass(frozen=True, eq=False)
class Pool:
    """The areas that take part, in all states, as arrays in the order of `codes`."""

    evidence: Evidence

    @property
    def codes(self) -> pd.Index:
        return self.evidence.larger.index

    @cached_property
    def state(self) -> np.ndarray:
        return pd.factorize(self.evidence.larger)[0]

    @cached_property
    def _rows(self) -> np.ndarray:
        return self.evidence.population.index.get_indexer(self.codes)

    def years(self, start: int, end: int) -> float:
        return self.evidence.time(end) - self.evidence.time(start)

    def people(self, year: int) -> np.ndarray:
        return self.evidence.population[year].to_numpy()[self._rows]

    def symptom(self, name: str, year: int) -> np.ndarray:
        return self.evidence.symptom(name, year).to_numpy()[self._rows]

    def state_sum(self, values: np.ndarray) -> np.ndarray:
        return np.bincount(self.state, np.nan_to_num(values))[self.state]

    def centred(self, values: np.ndarray) -> np.ndarray:
        return values - self.state_sum(values) / self.state_sum(np.isfinite(values) * 1.0)

    def log_ratio(self, one: np.ndarray, other: np.ndarray) -> np.ndarray:
        """The log of an area's share of one thing over its share of the other."""
        usable = (one > 0) & (other > 0)
        one, other = np.where(usable, one, np.nan), np.where(usable, other, np.nan)
        return np.log(one / other * self.state_sum(other) / self.state_sum(one))


@kept()
def pool_of(evidence: Evidence) -> Pool:
    return Pool(evidence)


def plain_terms(pool: Pool, symptoms: Mapping[str, float], start: int, end: int) -> Terms:
    """Each symptom's `change` up to its own year and its starting `level`, and `size`."""
    years, people = pool.years(start, end), pool.people(start)
    columns = {("constant", ""): np.full(len(people), years)}
    for name, year in symptoms.items():
        if year > start:
            columns["change", name] = _change(pool, name, start, year)
    for name in symptoms:
        columns["level", name] = pool.log_ratio(pool.symptom(name, start), people)
    columns["size", ""] = pool.centred(np.log(people)) * years
    return columns


def _change(pool: Pool, name: str, start: int, end: float) -> np.ndarray:
    """The change in the log of a symptom's share, in a line between whole years."""

    def until(year: int) -> np.ndarray:
        return pool.log_ratio(pool.symptom(name, year), pool.symptom(name, start))

    year, part = int(end), end % 1
    return (1 - part) * until(year) + part * until(year + 1) if part else until(year)


def complete(terms: Terms) -> np.ndarray:
    """Whether each area has every term."""
    return ~np.isnan(sum(terms.values()))


def term_title(kind: str, name: str) -> Message | str:
    if kind.startswith("large "):
        return msg("{term}, more so in larger areas", term=term_title(kind.removeprefix("large "), name))
    if kind == "change":
        return symptom_title(name)
    if kind == "level":
        return msg("{symptom} per resident at the start", symptom=symptom_title(name))
    return _TITLES[name or kind]
