"""IBGE's Agregados v3 API, which serves SIDRA's tables."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from popdash.cache import cached_property
from popdash.dataset.states import STATES
from popdash.i18n import msg
from popdash.sources.download.checks import adding_up
from popdash.sources.download.failures import BadReply, Unavailable, understood
from popdash.sources.download.job import Job, state_of
from popdash.text import fold

BASE = "https://servicodados.ibge.gov.br/api/v3/agregados"
MOST_VALUES = 40_000  # the documented cap is 100,000, but 50,130 is known to fail
MISSING = ("..", "...", "X")
MEN, WOMEN, SEX = 4, 5, 2
SEXES = {MEN: "m", WOMEN: "f"}

Categories = Mapping[int, Sequence[int]]


@understood()
def parse_values(reply: Any) -> pd.DataFrame:
    """`code, year, value`, and a column of category ids for each classification, named by its id."""
    blocks = []
    for result in (result for variable in reply for result in variable["resultados"]):
        chosen = {int(c["id"]): int(next(iter(c["categoria"]))) for c in result["classificacoes"]}
        blocks += [
            (series["localidade"]["id"], int(year), 0.0 if text == "-" else float(text), *chosen.values())
            for series in result["series"]
            for year, text in series["serie"].items()
            if text not in MISSING and text is not None
        ]
    rows = pd.DataFrame(blocks, columns=["code", "year", "value", *(chosen if blocks else ())])
    rows = rows.astype({"code": "str", "year": "int64", "value": "float64"})
    if not rows["value"].between(0, 1e12).all():
        raise ValueError("a value is negative or not a number")
    return rows


@dataclass(frozen=True)
class Query:
    """Values for some states (level N3) or for their municipalities (N6)."""

    level: str
    states: tuple[str, ...]
    years: tuple[int, ...]
    categories: Categories

    def places(self) -> str:
        if len(self.states) == len(STATES):
            return f"{self.level}[all]"
        codes = ",".join(STATES[state].code for state in self.states)
        return f"N3[{codes}]" if self.level == "N3" else f"N6[N3[{codes}]]"

    def size(self, municipalities: Mapping[str, int]) -> int:
        places = sum(municipalities.get(state, 1) if self.level == "N6" else 1 for state in self.states)
        return places * len(self.years) * math.prod(map(len, self.categories.values()))

    def by_state(self) -> list["Query"]:
        return [replace(self, states=(state,)) for state in self.states]

    def smaller(self) -> list["Query"]:
        """Split by period, else by state, else by category; nothing if it cannot be split."""
        if len(self.years) > 1:
            return [replace(self, years=half) for half in _halves(self.years)]
        if len(self.states) > 1 and self.level == "N6":
            return self.by_state()
        widest = max(self.categories, key=lambda c: len(self.categories[c]), default=None)
        if widest is None or len(self.categories[widest]) == 1:
            return []
        halves = _halves(self.categories[widest])
        return [replace(self, categories={**self.categories, widest: half}) for half in halves]

    def within_limit(self, municipalities: Mapping[str, int]) -> list["Query"]:
        if self.level == "N6" and 1 < len(self.states) < len(STATES):
            parts = self.by_state()
        else:
            parts = self.smaller() if self.size(municipalities) > MOST_VALUES else []
        return [query for part in parts for query in part.within_limit(municipalities)] or [self]


def _halves(items: Sequence[int]) -> list[tuple[int, ...]]:
    return [tuple(items[: len(items) // 2]), tuple(items[len(items) // 2 :])]


@dataclass(frozen=True, eq=False)
class Table:
    """One variable of a table: the usual `variable` id if the metadata lists it, else the one `named` so."""

    job: Job
    number: int
    variable: int | None
    named: str

    @property
    def source(self) -> str:
        return f"IBGE, SIDRA {self.number}"

    @cached_property
    def metadata(self) -> dict[str, Any]:
        return self.job.client.json(f"{BASE}/{self.number}/metadados")

    @cached_property
    def years(self) -> tuple[int, ...]:
        periods = self.job.client.json(f"{BASE}/{self.number}/periodos")
        if not periods:
            raise self.empty()
        with understood():
            return tuple(sorted(int(period["id"]) for period in periods))

    def empty(self) -> BadReply:
        return BadReply(msg("Table {table} came back with no values.", table=self.number))

    @cached_property
    @understood()
    def variable_id(self) -> int:
        listed = [v for v in self.metadata["variaveis"] if v["unidade"] != "%"]
        ids = [v["id"] for v in listed if v["id"] == self.variable] or [
            v["id"] for v in listed if re.fullmatch(self.named, fold(v["nome"]))
        ]
        if len(ids) != 1:
            raise BadReply(msg("Table {table} no longer has the expected variable.", table=self.number))
        return int(ids[0])

    @understood()
    def categories(self, classification: int) -> dict[int, str]:
        listed = {c["id"]: c["categorias"] for c in self.metadata["classificacoes"]}
        return {category["id"]: category["nome"] for category in listed[classification]}

    def values(
        self,
        level: str,
        years: Sequence[int],
        categories: Categories | None = None,
        states: Sequence[str] = (),
    ) -> pd.DataFrame:
        """As `parse_values`, in as many requests as the limit demands. No `categories` means the totals."""
        query = Query(level, tuple(states or self.job.states), tuple(years), categories or {})
        sizes = self.job.dataset.areas["state"].value_counts().to_dict()
        replies = [self._ask(part) for part in self.job.each(query.within_limit(sizes))]
        if not any(map(len, replies)):
            raise self.empty()
        rows = pd.concat([part for part in replies if len(part)], ignore_index=True)
        if not set(query.categories).issubset(rows.columns):
            raise BadReply(msg("Table {table} no longer has the expected categories.", table=self.number))
        return rows[state_of(rows["code"]).isin(query.states)]

    def checked(
        self, years: Sequence[int], categories: Categories | None = None, tolerance: float = 0.0
    ) -> pd.DataFrame:
        """Municipalities' values, for the states and years in which they add up to the state's total."""
        rows = self.values("N6", years, categories)
        return self.job.known(adding_up(self.job, rows, self.values("N3", years), tolerance))

    def _ask(self, query: Query) -> pd.DataFrame:
        periods = "|".join(map(str, query.years))
        url = f"{BASE}/{self.number}/periodos/{periods}/variaveis/{self.variable_id}"
        url += f"?localidades={query.places()}"
        if query.categories:
            chosen = (f"{c}[{','.join(map(str, ids))}]" for c, ids in query.categories.items())
            url += f"&classificacao={'|'.join(chosen)}"
        try:
            return parse_values(self.job.client.json(url))
        except Unavailable as error:
            # A 500 here is repeatable, and often means "too large": ask for less rather than again.
            if error.status != 500 or not query.smaller():
                raise
        return pd.concat([self._ask(part) for part in query.smaller()], ignore_index=True)
