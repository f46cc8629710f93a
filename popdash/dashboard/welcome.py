"""What stands above the built-in example: one button that brings Brazil, and then opens the user's state."""

from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, ctx, dcc, html, no_update
from dash.exceptions import PreventUpdate

from popdash.dashboard import downloads
from popdash.dashboard.components import notice
from popdash.dashboard.components.controls import select
from popdash.dashboard.view import View, open_view
from popdash.dataset.states import STATES
from popdash.errors import PopdashError
from popdash.i18n import tr
from popdash.sources import download
from popdash.sources.catalog import EXAMPLE
from popdash.sources.download import SOURCES, FetchStatus
from popdash.sources.download.client import chosen_mirror
from popdash.sources.download.copies.manifest import MEGABYTES


def welcome(view: View) -> html.Div:
    """The dashboard must also register `welcome_callbacks`."""
    example = tr("This is the built-in example: the 66 microregions of Minas Gerais.")
    status = download.fetch_status(downloads.folder_of(view))
    ours = status if status and not status.publishers and len(status.states) == len(STATES) else None
    if ours and ours.complete and downloads.name_of(view):
        return notice(example, "info", _open_link(view))
    elsewhere = downloads.name_of(view) or (status and status.active)
    if _turned_off() or (elsewhere and not ours):
        link = dcc.Link(tr("Get your state's data"), view.url("/data"), className="button primary")
        return notice(example, "info", link)

    active = bool(ours and ours.active)
    offer = tr(
        "Bring every municipality's censuses, borders, official estimates, births, deaths, voters and ages: "
        "{size:,d} MB of public copies of IBGE's, DATASUS's and TSE's tables, from GitHub.",
        size=MEGABYTES,
    )
    heading = tr("Bringing Brazil. Your state opens by itself when it is ready.") if active else example
    text = html.Div(_progress(ours), id="welcome-bar") if active else html.Span(offer)
    state = select("mine", tr("Your state"), downloads.state_choices(), _mine(view))
    return html.Div(
        [
            html.Div([html.B(heading), text], className="welcome-text"),
            html.Div([state, _button(ours)], className="download-form"),
            html.Div(_trouble(view, ours) if ours and not active else None, id="welcome-trouble"),
            # With no `data`, a redrawn Store would send its last value again, and so redraw without end.
            dcc.Store(id="welcome-next", data={}),
            dcc.Interval(id="welcome-poll", interval=downloads.POLL_MILLISECONDS, disabled=not active),
        ],
        className="notice welcome",
        id="welcome",
    )


def _turned_off() -> bool:
    try:
        chosen_mirror()
    except PopdashError:
        return True
    return False


def _mine(view: View) -> str:
    return view.choice("mine", STATES, "")


def _button(status: FetchStatus | None) -> html.Button:
    if status and status.active:
        return html.Button(tr("Cancel"), id={"welcome": "cancel"}, className="button download-cancel")
    label = tr("Try again") if status and status.failed else tr("Bring Brazil")
    return html.Button(label, id={"welcome": "start"}, className="button download-start primary")


def _progress(status: FetchStatus | None) -> list[Any]:
    sources = status.sources.items() if status else ()
    running = [SOURCES[name].title for name, source in sources if source.outcome == "running"]
    return [*downloads.progress_bar(status), html.Span(str(running[-1]) if running else "")]


def _landing(view: View) -> dict[str, str | None]:
    """The changes to the link that show the user's state. The example's choices mean nothing there."""
    cleared: dict[str, str | None] = {name: None for name in view.params if name != "lang"}
    return cleared | {"data": downloads.name_of(view), "state": _mine(view) or None}


def _open_link(view: View) -> dcc.Link:
    return dcc.Link(tr("Open Brazil's data"), view.url(None, **_landing(view)), className="button primary")


def _trouble(view: View, status: FetchStatus) -> html.Div | None:
    """Why the last try did not end on the user's state."""
    if status.complete:
        return None
    if status.offline:
        return notice(tr("{problem} The example goes on working.", problem=status.offline), "error")
    links = [_open_link(view)] if status.ready and downloads.name_of(view) else []
    if status.phase != "finished":
        return notice(tr("The download stopped. What had arrived is kept."), "warning", *links)
    sentence = tr(
        "Not everything arrived: {sources}. {problem}",
        sources=[SOURCES[name].title for name in status.failed],
        problem=next(problem for name in status.failed for problem in status.sources[name].problems),
    )
    links.append(dcc.Link(tr("Ask the publishers instead"), view.url("/data", fetch=_mine(view) or None)))
    return notice(sentence, "warning" if status.ready else "error", *links)


def welcome_callbacks(app: Dash) -> None:
    app.callback(
        Output("welcome-trouble", "children"),
        Output("welcome-next", "data", allow_duplicate=True),
        Input({"welcome": ALL}, "n_clicks"),
        *downloads.ADDRESS,
        prevent_initial_call=True,
    )(_clicked)
    app.callback(
        Output("welcome-bar", "children"),
        Output("welcome-next", "data"),
        Input("welcome-poll", "n_intervals"),
        *downloads.ADDRESS,
        prevent_initial_call=True,
    )(_polled)
    app.clientside_callback(
        ClientsideFunction("welcome", "follow"),
        Output("welcome-poll", "disabled"),
        Input("welcome-next", "data"),
        prevent_initial_call=True,
    )


def _clicked(_: object, path: object, query: object) -> tuple[Any, Any]:
    # Dash also calls this when a button appears.
    if not isinstance(ctx.triggered_id, dict) or not ctx.triggered[0]["value"]:
        raise PreventUpdate
    with open_view(path, query) as view:
        if view.read_only:
            raise PreventUpdate
        folder = downloads.folder_of(view)
        if ctx.triggered_id.get("welcome") == "cancel":
            download.cancel_fetch(folder)
            return notice(tr("Cancelling…")), no_update
        status = download.fetch_status(folder)
        try:
            if not (status and status.active):  # else started in another tab, or by a double click
                download.start_fetch(None, folder, publishers=False)
        except PopdashError as error:
            return notice(error.message, "error"), no_update
        # The link names the example, or the new dataset would take its place while it is half there.
        return None, {"data": EXAMPLE}


def _polled(_: object, path: object, query: object) -> tuple[Any, Any]:
    with open_view(path, query) as view:
        if view.read_only:
            raise PreventUpdate
        status = download.fetch_status(downloads.folder_of(view))
        if status and status.active:
            return _progress(status), no_update
        return _progress(status), _landing(view) if status and status.complete else {"data": EXAMPLE}
