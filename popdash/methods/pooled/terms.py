"""The predictors of a pooled regression, for every state at once.

Each is measured within the area's state, and in such a way that the change in the log of an area's share is
linear in them. NaN is a zero or a gap.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from popdash.i18n import Message, msg
from popdash.methods.evidence import Evidence
from popdash.methods.regression import CONSTANT
from popdash.methods.symptoms import symptom_title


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


def pool_of(evidence: Evidence) -> Pool:
    return evidence.memo("pool", lambda: Pool(evidence))


def plain_terms(pool: Pool, symptoms: tuple[str, ...], start: int, end: int) -> pd.DataFrame:
    """Each symptom's `change` and starting `level`, and `size`. Columns are (kind, symptom)."""
    years, people = pool.evidence.time(end) - pool.evidence.time(start), pool.people(start)
    columns = {("constant", ""): np.full(len(people), years)}
    for name in symptoms:
        columns["change", name] = pool.log_ratio(pool.symptom(name, end), pool.symptom(name, start))
    for name in symptoms:
        columns["level", name] = pool.log_ratio(pool.symptom(name, start), people)
    columns["size", ""] = pool.centred(np.log(people)) * years
    return pd.DataFrame(columns, pool.codes)


def term_title(kind: str, name: str) -> Message | str:
    symptom = symptom_title(name)
    titles = {
        "constant": CONSTANT,
        "change": symptom,
        "level": msg("{symptom} per resident at the start", symptom=symptom),
        "size": msg("population size"),
    }
    return titles[kind]
