"""A list of municipalities as people type or paste it: names or codes, in any case and with or without accents."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from types import MappingProxyType

import pandas as pd

from popdash.cache import kept
from popdash.dataset import Dataset, own_areas
from popdash.errors import StudyError
from popdash.i18n import Message, msg, some
from popdash.text import fold

MAX_LISTED = 1000
NAMED = 20  # entries in a note


@dataclass(frozen=True)
class Listing:
    """The `codes` that were found, each once and in order, and what was wrong with the other entries."""

    codes: tuple[str, ...] = ()
    problems: tuple[Message, ...] = ()
    repeats: tuple[Message, ...] = ()
    municipal: bool = True  # a dataset's own areas may be coarser

    @property
    def notes(self) -> tuple[Message, ...]:
        return self.problems + self.repeats

    @property
    def title(self) -> Message:
        if not self.municipal:
            return msg("Sum of {n:,d} {n:area|areas}", n=len(self.codes))
        return msg("Sum of {n:,d} {n:municipality|municipalities}", n=len(self.codes))


def read_list(dataset: Dataset, among: pd.Index, entries: str | Iterable[object]) -> Listing:
    """Find entries `among` some of the dataset's codes. A text is split at commas, semicolons and lines.

    An entry is a code (IBGE's may lack its check digit), a name, a name and its state, or a code and its name.
    Raises StudyError for more than MAX_LISTED.
    """
    listed = _split(entries) if isinstance(entries, str) else [str(entry).strip() for entry in entries]
    if len(listed) > MAX_LISTED:
        raise StudyError(msg("A list can have at most {most:,d} municipalities.", most=MAX_LISTED))
    table = own_areas(dataset).table
    codes, repeated, unknown, elsewhere, ambiguous = [], [], [], [], []
    for entry in listed:
        known = _spellings(dataset).get(_key(entry), ())
        inside = [entry] if entry in among else [code for code in known if code in among]
        if len(inside) > 1:
            ambiguous.append(entry[:60])
        elif inside and inside[0] in codes:
            repeated.append(table.at[inside[0], "name"])
        elif inside:
            codes.append(inside[0])
        elif known:
            elsewhere.append(f"{table.at[known[0], 'name']} ({', '.join(table.loc[list(known), 'state'])})")
        else:
            unknown.append(entry[:60])
    problems = (
        *(msg("Cannot sum what is not a known name or code: {entries}.", entries=e) for e in _named(unknown)),
        *(msg("Cannot sum what is outside this estimate: {entries}.", entries=e) for e in _named(elsewhere)),
        *(
            msg("Several municipalities are called {entries}. Give the code, or add the state.", entries=e)
            for e in _named(ambiguous)
        ),
    )
    repeats = tuple(
        msg("Listed more than once, and counted once: {entries}.", entries=e) for e in _named(repeated)
    )
    return Listing(tuple(codes), problems, repeats, dataset.settings.level == "municipality")


def _named(entries: list[str]) -> list[list[object]]:
    return [some(dict.fromkeys(entries), NAMED)] if entries else []


def _split(text: str) -> list[str]:
    entries: list[str] = []
    for part in re.split(r"[,;\r\n]", text):
        # Codes may also stand side by side.
        entries += part.split() if re.fullmatch(r"[\d\s]+", part) else [part.strip()]
    return [entry for entry in entries if fold(entry)]


def _key(text: str) -> str:
    """Without spaces, so that "d'Oeste" and "dOeste" are one."""
    return fold(text).replace(" ", "")


@kept()
def _spellings(dataset: Dataset) -> Mapping[str, tuple[str, ...]]:
    spellings: dict[str, tuple[str, ...]] = {}
    table = own_areas(dataset).table
    for code, name, state in zip(table.index, table["name"].map(_key), table["state"].map(_key), strict=True):
        numbers = [_key(code), code[:6]] if re.fullmatch(r"\d{7}", code) else [_key(code)]
        names = [name, name + state, state + name]
        both = [spelling for n in numbers for text in names for spelling in (n + text, text + n)]
        for spelling in {*numbers, *names, *both}:
            spellings[spelling] = (*spellings.get(spelling, ()), code)
    return MappingProxyType(spellings)
