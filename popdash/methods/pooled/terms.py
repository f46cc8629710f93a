"""The predictors of a pooled regression, for every state at once.

Each is measured within the area's state, and in such a way that the change in the log of an area's share is
linear in them. NaN is a zero or a gap.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from popdash.cache import cached_property, detached, kept
from popdash.i18n import Message, msg
from popdash.methods.evidence import Evidence, Records
from popdash.methods.regression import CONSTANT
from popdash.methods.symptoms import Symptom, symptom_title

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

    records: Records
    symptoms: Mapping[str, Symptom]  # cut to the years that may be read

    @property
    def codes(self) -> pd.Index:
        return self.records.larger.index

    @cached_property
    def state(self) -> np.ndarray:
        return pd.factorize(self.records.larger)[0]

    @cached_property
    def _rows(self) -> np.ndarray:
        return self.records.population.index.get_indexer(self.codes)

    def years(self, start: int, end: int) -> float:
        return self.records.time(end) - self.records.time(start)

    def people(self, year: int) -> np.ndarray:
        return self.records.population[year].to_numpy()[self._rows]

    @kept(32)
    def symptom(self, name: str, year: int) -> np.ndarray:
        return self.symptoms[name].at(year).to_numpy()[self._rows]

    @kept(16)
    def yearly(self, name: str) -> tuple[np.ndarray, np.ndarray]:
        """A symptom's years on record, and its own figures for them: areas by years."""
        table = self.symptoms[name].table
        return table.columns.to_numpy(), detached(table.to_numpy("float64")[self._rows])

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
    return Pool(evidence, evidence.symptoms)


def plain_terms(pool: Pool, symptoms: Mapping[str, int], start: int, end: int) -> Terms:
    """Each symptom's `change` up to its own year and its starting `level`, and `size`."""
    years, people = pool.years(start, end), pool.people(start)
    columns = {("constant", ""): np.full(len(people), years)}
    for name, year in symptoms.items():
        if year > start:
            columns["change", name] = pool.log_ratio(pool.symptom(name, year), pool.symptom(name, start))
    for name in symptoms:
        columns["level", name] = pool.log_ratio(pool.symptom(name, start), people)
    columns["size", ""] = pool.centred(np.log(people)) * years
    return columns


def complete(terms: Terms) -> np.ndarray:
    """Whether each area has every term."""
    return ~np.isnan(sum(terms.values()))


def term_title(kind: str, name: str) -> Message | str:
    if kind.startswith("large "):
        return msg("{term}, more so in larger areas", term=term_title(kind.removeprefix("large "), name))
    if kind == "change":
        return symptom_title(name)
    if kind == "rate":
        return msg("{symptom} per resident over the period", symptom=symptom_title(name))
    if kind == "level":
        return msg("{symptom} per resident at the start", symptom=symptom_title(name))
    return _TITLES[name or kind]
