"""What a source is given, and what it hands back."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal, TypeVar

import pandas as pd

from popdash.dataset import Dataset
from popdash.dataset.states import STATE_OF_CODE
from popdash.errors import PopdashError
from popdash.i18n import Message, msg
from popdash.sources.download.client import Client
from popdash.sources.download.failures import BadReply, our_bug

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Delivery:
    """Checked rows for one table (a name as in `Origin.table`).

    They take the place of earlier downloads for the same states and `years`, for all years of the same
    `states`, or of `nothing`.
    """

    table: str
    rows: pd.DataFrame
    source: str
    how: Literal["download", "inferred", "copy"] = "download"
    replaces: Literal["years", "states", "nothing"] = "years"


@dataclass(eq=False)
class Job:
    """One source's turn. `problems` are worth another try; `notes` only inform."""

    client: Client
    states: tuple[str, ...]
    dataset: Dataset
    advance: Callable[[float], None] = lambda _: None
    problems: list[Message] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    unpublished: list[int] = field(default_factory=list)  # years for which the service has no file
    suspect: bool = False  # some reply was bad, so none may be reused
    _span: tuple[float, float] = (0.0, 1.0)

    @property
    def codes(self) -> pd.Series:
        """The municipalities of the chosen states."""
        areas = self.dataset.areas
        return areas.loc[areas["state"].isin(self.states), "code"]

    def known(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Without other states, and municipalities that no longer exist."""
        return rows[rows["code"].isin(self.codes)]

    def each(self, items: Sequence[T]) -> Iterator[T]:
        """Go through the items, sharing this stretch of the progress bar among them. Loops may nest."""
        start, width = outer = self._span
        try:
            for done, item in enumerate(items):
                self._span = (start + width * done / len(items), width / len(items))
                self.advance(self._span[0])
                yield item
        finally:
            self._span = outer

    def reject(self, problem: Message) -> None:
        self.suspect = True
        self.problems.append(problem)

    @contextmanager
    def part(self, label: Message | str = "") -> Iterator[None]:
        """A piece of a source whose failure costs only that piece."""
        try:
            yield
            return
        except PopdashError as error:
            self.suspect |= isinstance(error, BadReply)
            problem = error.message
        except Exception as error:  # the other sources are still worth having
            problem = our_bug(error)
        self.problems.append(msg("{part}: {problem}", part=label, problem=problem) if label else problem)


def state_of(codes: pd.Series) -> pd.Series:
    """The state of IBGE codes of any length."""
    return codes.str[:2].map(STATE_OF_CODE)
