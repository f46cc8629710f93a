"""A symptom's value for a year, by the rules for flows and stocks."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from popdash.dataset import Areas, Dataset
from popdash.i18n import Message, msg

FLOW_YEARS = 3
STOCK_MAX_AGE = 2
# A summed area's figure counts as missing when members with more than a tenth of its people have none.
MIN_MEMBERS_REPORTING = 0.9

_TITLES = {
    "births": msg("births"),
    "deaths": msg("deaths"),
    "voters": msg("voters"),
    "vehicles": msg("vehicles"),
    "enrolment": msg("enrolment"),
    "jobs": msg("formal jobs"),
    "institutions": msg("people in institutions"),
}


_shown: ContextVar[Callable[[], Dataset] | None] = ContextVar("shown", default=None)


@contextmanager
def use_titles_of(dataset: Callable[[], Dataset]) -> Iterator[None]:
    """Call a user's own symptoms as this dataset does. It is opened only when such a title is shown."""
    token = _shown.set(dataset)
    try:
        yield
    finally:
        _shown.reset(token)


@dataclass(frozen=True)
class _OwnTitle:
    """Looked up when shown, as a translation is, since the methods know a symptom only by its name."""

    name: str

    def __str__(self) -> str:
        shown = _shown.get()
        info = shown().settings.symptoms.get(self.name) if shown else None
        return info.title if info and info.title else self.name.replace("-", " ")


def symptom_title(name: str) -> Message:
    return _TITLES.get(name) or msg("{title}", title=_OwnTitle(name))


@dataclass(frozen=True, eq=False)
class Symptom:
    kind: str
    table: pd.DataFrame  # areas by the years on record, in order; NaN is a gap

    @classmethod
    def summed(cls, kind: str, rows: pd.DataFrame, areas: Areas, people: pd.Series) -> "Symptom":
        """Sum a symptom's rows into areas. `people` weighs the members, by the dataset's codes."""
        which, codes = pd.factorize(rows["code"])
        # As categories, the codes are looked up once and not row by row.
        rows = rows.assign(code=pd.Categorical.from_codes(which, codes))
        table = areas.sum(rows)
        reporting = areas.sum(rows.assign(value=people.reindex(codes).fillna(0).to_numpy()[which]))
        everyone = people.groupby(areas.membership).sum().reindex(table.index)
        return cls(kind, table.mask(reporting.lt(MIN_MEMBERS_REPORTING * everyone, axis="index")))

    def until(self, year: int) -> "Symptom":
        return Symptom(self.kind, self.table.iloc[:, : (self.table.columns <= year).sum()])

    def at(self, year: int) -> pd.Series:
        """Each area's value, or NaN where the rules give none."""
        years, values = self.table.columns.to_numpy("float64"), self.table.to_numpy()
        rule = _flow if self.kind == "flow" else _stock
        return pd.Series(rule(years, values, year) if len(years) else np.nan, self.table.index)


def unbroken(dataset: Dataset, year: int) -> Dataset:
    """The dataset with each symptom cut to the years that were measured in the same way as this one.

    A change across a break in a series is mostly the change of method. With no records after it, a break
    divides nothing.
    """
    cut = {}
    for name, rows in dataset.symptoms.items():
        if breaks := [start for start in dataset.settings.breaks_in(name) if (rows["year"] >= start).any()]:
            stretch = np.searchsorted(breaks, rows["year"], side="right")
            cut[name] = rows[stretch == np.searchsorted(breaks, year, side="right")]
    return replace(dataset, symptoms={**dataset.symptoms, **cut}) if cut else dataset


def summed_symptoms(known: Dataset, areas: Areas, base: tuple[int, int]) -> dict[str, Symptom]:
    """Every symptom on a study's areas."""
    people = known.population[known.population["year"] == base[0]].set_index("code")["value"]
    kinds = known.settings.symptoms
    return {
        name: Symptom.summed(kinds[name].kind, rows, areas, people) for name, rows in known.symptoms.items()
    }


def _flow(years: np.ndarray, values: np.ndarray, year: int) -> np.ndarray:
    """The mean of the three years ending in the year, over those that exist."""
    window = values[:, (years > year - FLOW_YEARS) & (years <= year)]
    recorded = np.isfinite(window).sum(axis=1)
    return np.nansum(window, axis=1) / np.where(recorded, recorded, np.nan)


def _stock(years: np.ndarray, values: np.ndarray, year: int) -> np.ndarray:
    """The year's value; else interpolated; else the latest, if at most two years old."""
    known, rows = np.isfinite(values), np.arange(len(values))
    earlier, later = known & (years <= year), known & (years > year)
    before, after = len(years) - 1 - earlier[:, ::-1].argmax(axis=1), later.argmax(axis=1)
    latest, age = np.where(earlier.any(axis=1), values[rows, before], np.nan), year - years[before]
    with np.errstate(divide="ignore", invalid="ignore"):
        between = latest + (values[rows, after] - latest) * age / (years[after] - years[before])
    return np.where(later.any(axis=1), between, np.where(age <= STOCK_MAX_AGE, latest, np.nan))
