"""What surrounds every page: the header, the side panel, notes, and failures shown in place."""

import logging
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from dash import dcc, html

from popdash.dashboard.components import notice, widget
from popdash.dashboard.components.controls import Choice, select
from popdash.dashboard.page import Page, Screen, all_pages
from popdash.dashboard.view import View
from popdash.dashboard.welcome import welcome
from popdash.errors import PopdashError
from popdash.i18n import msg, tr
from popdash.sources.catalog import EXAMPLE

T = TypeVar("T")
FAULT = msg("popdash could not show this. Try other choices; the server's log has the details.")
log = logging.getLogger(__name__)


def shell() -> html.Div:
    """The layout, which is the same for every URL."""
    return html.Div(
        [
            widget("Address", id="address"),
            dcc.Store(id="wanted"),
            html.Header(id="header", className="header"),
            html.Div(
                [
                    html.Aside(id="controls", className="controls"),
                    html.Main([html.Div(id="content"), html.Div(id="more")], id="main", tabIndex=-1),
                ],
                className="body",
            ),
        ]
    )


def find_page(view: View) -> Page:
    if view.path == "/compare":
        view.path = "/"
    if view.path not in all_pages():
        view.notes.append(msg('There is no page "{path}", so the first page is shown.', path=view.path[:60]))
        view.path = "/"
    return all_pages()[view.path]


def guarded(build: Callable[[], T], fallback: Callable[[Any], T]) -> T:
    """Turn a failure into a sentence."""
    try:
        return build()
    except PopdashError as error:
        return fallback(notice(error.message, "error"))
    except Exception:
        log.exception("A page failed")
        return fallback(notice(FAULT, "error"))


def screen_of(view: View, page: Page) -> Screen:
    return guarded(lambda: page.render(view), lambda sentence: Screen([], lambda: [sentence]))


def parts(build: Callable[[], Sequence[Any]]) -> list[Any]:
    return guarded(lambda: [part for part in build() if part is not None], lambda sentence: [sentence])


def header(view: View) -> list[Any]:
    links = [
        dcc.Link(str(page.title), view.url(path), className="current" if path == view.path else "")
        for path, page in all_pages().items()
    ]
    # Another dataset has other states, years and methods.
    afresh = {name: None for name in view.params if name not in ("data", "lang")}
    datasets = [Choice(name, title, also=afresh) for name, title in view.catalog.titles().items()]
    languages = [Choice("pt", "Português"), Choice("en", "English")]
    return [
        html.A(tr("Skip to the results"), href="#main", className="skip"),
        dcc.Link(
            [html.Img(src=view.route("assets/logo.svg", {}), alt=""), "popdash"],
            view.url("/"),
            className="brand",
        ),
        html.Nav(links, **_label(tr("Pages"))),
        html.Div(
            [
                select("data", tr("Dataset"), datasets, view.data),
                select("lang", tr("Language"), languages, view.language),
            ],
            className="switches",
        ),
    ]


def _label(text: str) -> dict[str, Any]:
    return {"aria-label": text}


def side_panel(screen: Screen) -> list[Any]:
    controls = [control for control in screen.controls if control is not None]
    return [widget("Panel", controls, label=tr("Choices"))] if controls else []


def top_of_page(view: View, page: Page) -> html.Div:
    """The page's question, what kind of data this is, and what was wrong with the link."""
    lines: list[Any] = [html.H1(str(page.question))]
    if guarded(lambda: view.dataset.settings.simulated, lambda _: False):
        lines.append(notice(tr("Simulated data: these places and figures are fictional."), "simulated"))
    elif view.data == EXAMPLE and view.path != "/data" and not view.read_only:
        lines.append(guarded(lambda: welcome(view), lambda sentence: sentence))
    return html.Div(
        [*lines, *(notice(note, "warning") for note in dict.fromkeys(view.notes))], className="top"
    )


def stamp(view: View, page: Page, turn: object, *, complete: bool) -> Any:
    """Tells the browser which request is now on screen."""
    return widget(
        "Stamp",
        turn=turn,
        complete=complete,
        title=f"{page.title} · popdash",
        language=view.language,
        failure=tr(
            "The server did not answer, so these results are not shown. Check that it is running, and reload."
        ),
        working=tr("Calculating…"),
    )
