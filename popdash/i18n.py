"""Text in the reader's language.

Code holds the English; `locale/pt/*.toml` maps it to Portuguese. `msg` makes a message that is translated
when shown, so one cached result serves both languages. `tr` translates at once.

In a template, `{year}` is printed as it is, `{people:,.0f}` follows the language's separators,
`{n:area|areas}` picks the singular or the plural, and a list reads "a, b and c".
"""

import tomllib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from string import Formatter
from typing import Any

LANGUAGES = ("en", "pt")
LOCALE_FOLDER = Path(__file__).parent / "locale"

_language: ContextVar[str] = ContextVar("language", default="en")
_SWAP_SEPARATORS = str.maketrans(",.", ".,")


def language() -> str:
    return _language.get()


@contextmanager
def use_language(code: str) -> Iterator[None]:
    token = _language.set(code)
    try:
        yield
    finally:
        _language.reset(token)


@cache
def catalogue(code: str) -> dict[str, str]:
    entries: dict[str, str] = {}
    for path in sorted((LOCALE_FOLDER / code).glob("*.toml")):
        entries |= tomllib.loads(path.read_text(encoding="utf-8"))
    return entries


def number(value: float, spec: str = ",.0f") -> str:
    """Format a number with the language's separators."""
    text = format(value, spec)
    if not text.strip("-0.%"):
        text = text.lstrip("-")  # a tiny negative value rounds to zero, not to minus zero
    return text.translate(_SWAP_SEPARATORS) if language() == "pt" else text


class _Formatter(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if "|" in format_spec:
            singular, plural = format_spec.split("|")
            return singular if value == 1 else plural
        if isinstance(value, list | tuple):
            *rest, last = [str(item) for item in value] or [""]
            return tr("{rest} and {last}", rest=", ".join(rest), last=last) if rest else last
        return number(value, format_spec) if format_spec else str(value)


@dataclass(frozen=True)
class Message:
    """A sentence and its values. `str()` gives it in the current language."""

    template: str
    values: Mapping[str, Any] = field(default_factory=dict, hash=False)

    def __str__(self) -> str:
        return _Formatter().vformat(catalogue(language()).get(self.template, self.template), (), self.values)


def msg(template: str, /, **values: Any) -> Message:
    return Message(template, values)


def tr(template: str, /, **values: Any) -> str:
    return str(Message(template, values))


def some(items: Iterable[Any], most: int = 6) -> list[Any]:
    """The first few items, then "N more": a list short enough for a sentence."""
    listed = list(items)
    return listed if len(listed) <= most else [*listed[:most], msg("{n:,d} more", n=len(listed) - most)]
