"""A state's ages in one year: the official projection's where it has them, moved by any edited assumption."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from popdash.cache import kept
from popdash.dataset import Dataset
from popdash.dataset.model import revision_year
from popdash.i18n import Message, msg
from popdash.methods.cohort.graduation import five_year_groups, in_year, quotient, sprague
from popdash.methods.cohort.state import StateProjection
from popdash.methods.cohort.tables import LOWEST_OPEN_AGE

LONGEST_GAP = 5  # years between two of a revision's tables, for those in between to be interpolated
# With so many years of births on record after it was made, a revision gives way to them for those cohorts.
OVERTAKEN_AFTER = 3


@dataclass(frozen=True, eq=False)
class Revision:
    """One official projection of a state."""

    source: str
    made: float  # NaN for the user's own
    tables: dict[int, np.ndarray]  # sex by five-year group

    @property
    def title(self) -> Message:
        if self.source == f"ibge-{self.made:.0f}":
            return msg("IBGE's projection ({years} revision)", years=f"{self.made:.0f}")
        return msg("the projection {source}", source=self.source)

    def covers(self, year: int) -> bool:
        before, after = [y for y in self.tables if y <= year], [y for y in self.tables if y >= year]
        return bool(before and after) and min(after) - max(before) <= LONGEST_GAP

    def groups(self, year: int, like: np.ndarray) -> np.ndarray:
        """In the groups of `like`, which also splits an open group that starts too early."""
        people = five_year_groups(in_year(self.tables, year))
        last = min(people.shape[-1], like.shape[-1]) - 1
        oldest = like[:, last:] * quotient(people[:, last:].sum(axis=1), like[:, last:].sum(axis=1))[:, None]
        return np.column_stack([people[:, :last], oldest])

    def overtaken(self, state: StateProjection) -> bool:
        return state.births is not None and state.births.years[-1] >= self.made + OVERTAKEN_AFTER


@kept(32)
def _revisions(known: Dataset, state: str) -> list[Revision]:
    """The latest first, after the user's own. A year that lacks a sex or an age group is left out."""
    rows, revisions = known.state_age_sex[known.state_age_sex["state"] == state], []
    for source, part in rows.groupby("source"):
        years, year = np.unique(part["year"], return_inverse=True)
        people = np.zeros((len(years), 2, part["age"].max() // 5 + 1))
        np.add.at(people, (year, (part["sex"] == "m").astype(int), part["age"] // 5), part["value"])
        tables = {int(y): table for y, table in zip(years, people, strict=True) if (table > 0).all()}
        if part["age"].max() >= LOWEST_OPEN_AGE:
            revisions.append(Revision(str(source), revision_year(pd.Series([source])).item(), tables))
    return sorted(revisions, key=lambda one: (np.nan_to_num(one.made, nan=np.inf), one.source), reverse=True)


def revision_for(known: Dataset, state: str, year: int) -> Revision | None:
    return next((revision for revision in _revisions(known, state) if revision.covers(year)), None)


def official_ages(revision: Revision, state: StateProjection, year: int, *, as_counted: bool) -> np.ndarray:
    """Sex by single age, on the scale of the state's own projection.

    Official ages include the people whom a census misses. `as_counted` leaves them out, in the parts by which
    the last age table fell short at each age, to suit a total that goes on from the count.
    """
    usual, (census, counted) = state.singles_under(state.usual, year), max(state.history.tables.items())
    groups = revision.groups(year, five_year_groups(usual))
    if as_counted and revision.covers(census):
        groups = groups * quotient(counted, revision.groups(census, counted))
    people = state.by_birth_year(sprague(groups), year)
    if state.births and revision.overtaken(state):
        born = year - np.arange(people.shape[-1] - 1)
        since = np.flatnonzero((born >= revision.made) & (born <= state.births.years[-1]))
        before = np.flatnonzero((born < revision.made) & (born >= revision.made - 5))
        people[:, since] = usual[:, since] * quotient(people[:, before].sum(), usual[:, before].sum(), 1.0)
    return _edited(people * usual.sum() / people.sum(), usual, state.singles(year))


def _edited(people: np.ndarray, usual: np.ndarray, edited: np.ndarray) -> np.ndarray:
    """Move each age as the edit moves it in the state's own projection.

    On another structure those changes add up to a little more or less than the edit's effect on the total. The
    ages that moved take the difference, so that the others stay as they are.
    """
    moved = people * quotient(edited, usual, 1.0)
    room = np.minimum(np.abs(moved - people), moved)
    return moved + room * np.clip(quotient(edited.sum() - moved.sum(), room.sum()), -1, 1)
