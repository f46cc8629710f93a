"""What a page is: a pure function from a View to a Screen. Each module in `pages/` has one `PAGE`."""

import importlib
import pkgutil
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from dash import Dash

from popdash.dashboard import pages
from popdash.dashboard.view import View
from popdash.i18n import Message

Part = Callable[[], Sequence[Any]]


@dataclass(frozen=True)
class Screen:
    """The side panel, and the results. A PopdashError in a part shows in its place, and the rest stays.

    `more` is for what is slow or far down: it is fetched once `content` is on screen.
    """

    controls: Sequence[Any]
    content: Part
    more: Part | None = None


@dataclass(frozen=True, kw_only=True)
class Page:
    path: str
    order: int
    title: Message
    question: Message
    render: Callable[[View], Screen]
    callbacks: Callable[[Dash], None] | None = None  # only for what a URL cannot hold, such as an upload


@cache
def all_pages() -> dict[str, Page]:
    modules = (
        importlib.import_module(f"{pages.__name__}.{m.name}") for m in pkgutil.iter_modules(pages.__path__)
    )
    declared = [module.PAGE for module in modules if hasattr(module, "PAGE")]
    return {page.path: page for page in sorted(declared, key=lambda page: page.order)}
