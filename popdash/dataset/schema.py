"""Dataset format 1: its files and their columns."""

from dataclasses import dataclass
from typing import Literal

import pandas as pd

FORMAT = 1
SETTINGS_FILE = "dataset.toml"
BOUNDARIES_FILE = "boundaries.gpkg"
COARSER_LEVELS = ("microregion", "mesoregion", "immediate", "intermediate")
FIRST_YEAR, LAST_YEAR = 1800, 2200
ELSEWHERE = "elsewhere"

Kind = Literal["text", "area", "place", "year", "age", "people", "amount"]
DTYPES = {"year": "int64", "age": "int64", "people": "int64", "amount": "float64"}


@dataclass(frozen=True)
class Column:
    """`area` is a code of areas.csv; `place` is that, a state or "elsewhere"; `people` is a whole number."""

    name: str
    kind: Kind = "text"
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Table:
    """`added` marks a table newer than the format: a stored dataset may hold the user's own file of its name."""

    file: str
    columns: tuple[Column, ...]
    key: tuple[str, ...]
    required: bool = False
    added: bool = False

    def empty(self) -> pd.DataFrame:
        return pd.DataFrame({c.name: pd.Series(dtype=DTYPES.get(c.kind, "str")) for c in self.columns})


_CODE, _STATE, _YEAR = Column("code", "area"), Column("state"), Column("year", "year")
_SEX, _AGE = Column("sex", choices=("f", "m")), Column("age", "age")
_PEOPLE, _AMOUNT, _SOURCE = Column("value", "people"), Column("value", "amount"), Column("source")

TABLES = {
    "areas": Table("areas.csv", (Column("code"), Column("name"), _STATE), ("code",), required=True),
    "population": Table(
        "population.csv",
        (_CODE, _YEAR, _PEOPLE, Column("kind", choices=("census", "count", "estimated"))),
        ("code", "year"),
        required=True,
    ),
    "splits": Table(
        "splits.csv",
        (_CODE, Column("base_year", "year"), Column("parent_code", "area")),
        ("code", "base_year", "parent_code"),
    ),
    "official_estimates": Table("official_estimates.csv", (_CODE, _YEAR, _PEOPLE), ("code", "year")),
    "state_totals": Table("state_totals.csv", (_STATE, _YEAR, _AMOUNT, _SOURCE), ("state", "year", "source")),
    "age_sex": Table(
        "age_sex.csv",
        (_CODE, _YEAR, _SEX, _AGE, _AMOUNT, Column("kind", choices=("census", "modelled"))),
        ("code", "year", "sex", "age"),
    ),
    "state_age_sex": Table(
        "state_age_sex.csv",
        (_STATE, _YEAR, _SEX, _AGE, _AMOUNT, _SOURCE),
        ("state", "year", "sex", "age", "source"),
    ),
    "migration": Table(
        "migration.csv",
        (Column("origin", "place"), Column("destination", "place"), _YEAR, _AMOUNT),
        ("origin", "destination", "year"),
    ),
    "projections": Table(
        "projections.csv", (_CODE, _YEAR, _PEOPLE, _SOURCE), ("code", "year", "source"), added=True
    ),
}
HEADINGS = {column.name for table in TABLES.values() for column in table.columns}
HEADINGS |= {"capital", *COARSER_LEVELS, *(f"{level}_code" for level in COARSER_LEVELS)}


def symptom_table(name: str) -> Table:
    return Table(f"symptoms/{name}.csv", (_CODE, _YEAR, _AMOUNT), ("code", "year"), required=True)
