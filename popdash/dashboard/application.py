"""Builds the Dash app. A change of URL is the only thing that draws a page."""

from pathlib import Path
from typing import Any

import dash_ag_grid  # noqa: F401  Dash serves a component library only if it is imported before the first request.
from dash import Dash, Input, Output, State, no_update
from dash.exceptions import PreventUpdate

from popdash.dashboard import frame, routes
from popdash.dashboard.page import all_pages
from popdash.dashboard.view import open_view
from popdash.resources import ASSETS
from popdash.sources.catalog import Catalog, given_folder

INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="PREFIXassets/logo.svg">{%css%}</head>
<body data-state="busy">{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}</footer></body>
</html>"""


def create_app(data: str | Path | None = None, *, read_only: bool = False, prefix: str = "/") -> Dash:
    """`data` is a dataset folder (default: POPDASH_DATA); `prefix` is the path that the app lives under."""
    prefix = f"/{prefix.strip('/')}/".replace("//", "/")
    app = Dash(
        "popdash",
        title="popdash",
        update_title="",
        assets_folder=str(ASSETS),
        url_base_pathname=prefix,
        index_string=INDEX.replace("PREFIX", prefix),
        compress=True,
        suppress_callback_exceptions=True,
        add_log_handler=False,
        hooks={"callback_resolved": "popdash.callbackResolved"},
    )
    app.server.config.update(
        POPDASH_CATALOG=Catalog(given_folder(data)), POPDASH_PREFIX=prefix, POPDASH_READ_ONLY=read_only
    )
    app.layout = frame.shell()
    app.server.add_url_rule(f"{prefix}borders/<key>.json", view_func=routes.borders)
    app.server.add_url_rule(f"{prefix}download/<page>/<name>", view_func=routes.download)
    app.server.register_error_handler(500, routes.fault)
    app.callback(
        *(Output(slot, "children") for slot in ("header", "controls", "content")),
        Output("more", "children", allow_duplicate=True),
        Output("wanted", "data"),
        Input("address", "turn"),
        State("address", "path"),
        State("address", "query"),
        State("address", "moved"),
        prevent_initial_call=True,
    )(show_page)
    app.callback(Output("more", "children"), Input("wanted", "data"), prevent_initial_call=True)(show_more)
    for page in all_pages().values():
        if page.callbacks:
            page.callbacks(app)
    return app


def show_page(turn: object, path: object, query: object, moved: object) -> tuple[Any, ...]:
    with open_view(path, query) as view:
        page = frame.find_page(view)
        screen = frame.screen_of(view, page)
        results = frame.parts(screen.content)
        stamp = frame.stamp(view, page, turn, complete=screen.more is None)
        return (
            frame.header(view),
            frame.side_panel(screen),
            [stamp, frame.top_of_page(view, page), *results],
            # On the same page the lower part stays, dimmed, so that the scroll position holds.
            no_update if screen.more and not moved else [],
            # Even None makes Dash drop an earlier page's lower part, which may still be on its way.
            {"turn": turn, "path": path, "query": query} if screen.more else None,
        )


def show_more(wanted: object) -> list[Any]:
    if not isinstance(wanted, dict):
        raise PreventUpdate
    with open_view(wanted.get("path"), wanted.get("query")) as view:
        page = frame.find_page(view)
        more = frame.screen_of(view, page).more
        return [frame.stamp(view, page, wanted.get("turn"), complete=True), *frame.parts(more or list)]
