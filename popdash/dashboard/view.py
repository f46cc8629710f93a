"""A View: one URL, read safely. It is all the state that a page has."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeVar
from urllib.parse import parse_qsl, urlencode

import flask

from popdash.cache import cached_property
from popdash.dataset import Dataset
from popdash.errors import MissingState, PopdashError
from popdash.i18n import LANGUAGES, Message, msg, tr, use_language
from popdash.methods.symptoms import use_titles_of
from popdash.sources.catalog import EXAMPLE, SIMULATED, Catalog
from popdash.sources.download.missing_state import with_command
from popdash.text import slug

T = TypeVar("T")
MAX_QUERY = 16_000
CARRIED = ("data", "lang", "state", "area", "mine", "sum")  # these follow a link to another page
SAME_CHOICES = {"/estimate", "/municipality"}  # between these all follow, so a town keeps its figure


class BadLinkValue(ValueError):
    """Raised by a parser for a value that it refuses, where the usual note says enough."""


def whole_number(text: str) -> int:
    """Read part of a link as an integer. Raises BadLinkValue."""
    try:
        return int(text)
    except ValueError:
        raise BadLinkValue(text) from None


@dataclass(frozen=True)
class Download:
    filename: str
    build: Callable[[], bytes]


@dataclass(eq=False)
class View:
    """Each reader returns its default, and leaves a note, for a value that is not allowed."""

    catalog: Catalog
    path: str = "/"
    query: str = ""
    browser_language: str = "en"
    prefix: str = "/"
    read_only: bool = False
    subject: str = ""  # what the page is about ("PR 2000-2007 2010"), for file names
    notes: list[Message] = field(default_factory=list)
    downloads: dict[str, Download] = field(default_factory=dict)

    @cached_property
    def params(self) -> dict[str, str]:
        if len(self.query) > MAX_QUERY:
            self.notes.append(msg("The link is too long, so the page shows its defaults."))
            return {}
        return dict(parse_qsl(self.query.lstrip("?")))

    @cached_property
    def language(self) -> str:
        return self.choice("lang", LANGUAGES, self.browser_language)

    @cached_property
    def data(self) -> str:
        """The name of the dataset on show."""
        return self.choice("data", self.catalog.folders(), self.catalog.default())

    @cached_property
    def dataset(self) -> Dataset:
        return self.catalog.open(self.data)

    def reject(self, name: str, reason: Message | None = None) -> None:
        """Note that a parameter could not be used, and keep it out of this view's links."""
        value = self.params.pop(name, "")[:60]
        note = msg(
            'The link asks for {name} = "{value}", which is not available here.', name=name, value=value
        )
        self.notes.append(msg("{reason} The default is shown instead.", reason=reason or note))

    def parsed(self, name: str, parse: Callable[[str], T], default: T) -> T:
        """A parameter as `parse` reads it, or `default` if it is absent or refused.

        `parse` is `int`, `float`, or a function that refuses a value by raising BadLinkValue, or a
        PopdashError whose message is shown. Anything else that it raises is a bug, and is not caught here.
        """
        if name not in self.params:
            return default
        refusal = ValueError if parse in (int, float) else BadLinkValue
        try:
            return parse(self.params[name])
        except MissingState as error:
            self._lacking_state(name, error)
        except PopdashError as error:
            self.reject(name, error.message)
        except refusal:
            self.reject(name)
        return default

    def _lacking_state(self, name: str, error: MissingState) -> None:
        """A visitor to a read-only server can run no command there, and is not told its folders."""
        problem = msg("{reason} The default is shown instead.", reason=error.message)
        self.params.pop(name)
        folder = self.catalog.folders()[self.data]
        data = self.catalog.given if self.data in (EXAMPLE, SIMULATED) else folder
        self.notes.append(problem if self.read_only else with_command(problem, error.state, data))

    def lookup(self, name: str, by_text: Mapping[str, T], default: T) -> T:
        """The value that the parameter's text stands for in `by_text`."""
        if name in self.params and self.params[name] not in by_text:
            self.reject(name)
        return by_text[self.params[name]] if name in self.params else default

    def choice(self, name: str, allowed: Collection[T], default: T) -> T:
        """One of `allowed`, which may be numbers."""
        if name not in self.params:
            return default
        return self.lookup(name, {str(value): value for value in allowed}, default)

    def number(self, name: str, low: float, high: float, default: float) -> float:
        def parse(text: str) -> float:
            try:
                value = float(text.replace(",", "."))
            except ValueError:
                raise BadLinkValue(text) from None
            if not (math.isfinite(value) and low <= value <= high):
                raise BadLinkValue(text)
            return value

        return self.parsed(name, parse, default)

    def flag(self, name: str, default: bool = False) -> bool:
        return bool(self.choice(name, (0, 1), int(default)))

    def many(self, name: str, allowed: Collection[str]) -> tuple[str, ...] | None:
        """The allowed ones of a comma-separated list; None if there are none."""
        asked = list(dict.fromkeys(filter(None, self.params.get(name, "").split(","))))
        kept = tuple(value for value in asked if value in allowed)
        if unknown := [value[:60] for value in asked if value not in allowed][:6]:
            self.notes.append(
                msg("The link asks for {values}, not available here and so left out.", values=unknown)
            )
        return kept or None

    def url(self, path: str | None = None, **changes: object) -> str:
        """A link to this view with some parameters changed (None removes one), or to another page."""
        same_choices = path is None or {path, self.path} == SAME_CHOICES
        kept = {name: value for name, value in self.params.items() if same_choices or name in CARRIED}
        return self.route((self.path if path is None else path).lstrip("/"), {**kept, **changes})

    def route(self, path: str, params: dict[str, object]) -> str:
        query = urlencode({name: value for name, value in params.items() if value is not None}, safe=",:")
        return self.prefix + path + (f"?{query}" if query else "")

    def filename(self, title: Message | str) -> str:
        """A file's name without its ending: what it holds, and that it is simulated if it is."""
        label = tr("simulated") if self.dataset.settings.simulated else ""
        return slug(f"{label} {title} {self.subject}")[:120] or "popdash"

    def download(self, name: str, title: Message | str, build: Callable[[], bytes]) -> str:
        """Offer a file, and get its URL. `name` ("areas.csv") is unique on the page; `build` runs on request."""
        self.downloads[name] = Download(f"{self.filename(title)}.{name.rpartition('.')[2]}", build)
        page = self.path.strip("/") or "compare"
        return self.route(
            f"download/{page}/{name}", {**self.params, "data": self.data, "lang": self.language}
        )


@contextmanager
def open_view(path: object, query: object) -> Iterator[View]:
    """The view of the current request, with its language in force.

    A page's own callback passes `State("address", "path")` and `State("address", "query")`.
    """
    config, languages = flask.current_app.config, flask.request.accept_languages
    spoken = [code[:2].lower() for code in languages.values()]
    prefix = config["POPDASH_PREFIX"]
    view = View(
        catalog=config["POPDASH_CATALOG"],
        path="/" + f"{path or ''}/".removeprefix(prefix).strip("/"),
        query=query if isinstance(query, str) else "",
        browser_language=next((code for code in spoken if code in LANGUAGES), "en"),
        prefix=prefix,
        read_only=config["POPDASH_READ_ONLY"],
    )
    with use_language(view.language), use_titles_of(lambda: view.dataset):
        yield view
