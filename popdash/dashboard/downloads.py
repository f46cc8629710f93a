"""The Data page's download card. The download runs in another process; the card reads its status."""

from pathlib import Path
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, dcc, html, no_update
from dash.exceptions import PreventUpdate

from popdash.dashboard.components import card, fold, notice
from popdash.dashboard.components.controls import Choice, select
from popdash.dashboard.view import View, open_view
from popdash.dataset.states import STATES, state_name
from popdash.errors import PopdashError
from popdash.i18n import Message, msg, some, tr
from popdash.sources import download
from popdash.sources.catalog import EXAMPLE, SIMULATED
from popdash.sources.download import SOURCES, FetchStatus, SourceStatus
from popdash.sources.download.client import chosen_mirror
from popdash.sources.download.plan import OUTCOMES, explanation
from popdash.text import fold as plain

POLL_MILLISECONDS = 1000
# A redraw would lose the reply that an import is waiting for. Meanwhile the poll alone keeps the card current.
REDRAW = """([active]) => {
  const redraw = () =>
    document.querySelector(".keep-on-screen") ? setTimeout(redraw, 500) : popdash.refresh();
  redraw();
  return !active;
}"""
ADDRESS = (State("address", "path"), State("address", "query"))


def folder_of(view: View) -> Path:
    """The dataset that the link names, else the server's; or the user's own, if that cannot take it."""
    named = view.params.get("data")
    folder = view.catalog.folders().get(named) if named and named not in (EXAMPLE, SIMULATED) else None
    return download.fetch_folder(folder or view.catalog.given)


def name_of(view: View) -> str | None:
    """The catalogue's name for that folder, once it is a dataset."""
    folder = folder_of(view).resolve()
    return next(
        (name for name, path in view.catalog.folders().items() if path and path.resolve() == folder), None
    )


def _chosen(view: View) -> str:
    usual = view.params.get("state", "") if view.data not in (EXAMPLE, SIMULATED) else ""
    return view.choice("fetch", ["all", *STATES], usual if usual in STATES else "")


def _stage(status: FetchStatus | None) -> list[bool]:
    """What the rest of the page depends on: when it changes, the page is drawn again."""
    return [bool(status and status.active), bool(status and status.ready)]


def _button(action: str, label: str, *, primary: bool = False, disabled: bool = False) -> html.Button:
    classes = f"button download-{action}" + " primary" * primary
    return html.Button(label, id={"download": action}, className=classes, disabled=disabled)


def download_card(view: View) -> html.Div | None:
    """None on a read-only server. The page must also register `download_callbacks`."""
    if view.read_only:
        return None
    status = download.fetch_status(folder_of(view))
    active = bool(status and status.active)
    body = [
        _ready(view, status) if status else None,
        # The button stays outside what the poll redraws, so that no click is lost.
        html.Div(
            [
                html.Div(progress_bar(status), id="download-bar"),
                _button("cancel", tr("Cancel")) if active else None,
            ],
            className="download-running",
            hidden=not active,
        ),
        html.Div(_progress(status), id="download-progress"),
        None if active else _form(view, status),
        html.Div(id="download-answer", role="status"),
        dcc.Store(id="download-stage", data=_stage(status)),
        dcc.Interval(id="download-poll", interval=POLL_MILLISECONDS, disabled=not active),
    ]
    lead = tr(
        "Censuses, borders, official estimates, births, deaths, voters and more, from IBGE, DATASUS, TSE "
        "and Ipea. The essentials come first, so you can start while the rest arrives. What you imported is "
        "never replaced."
    )
    lead += " " + tr("Pinned copies of the tables fill in wherever a publisher does not answer.")
    title = (
        tr("Download another state, or update") if status and status.ready else tr("Get your state's data")
    )
    if status and active:
        title = tr("Downloading {place}", place=_place(status))
    return html.Div(card(title, *body, lead=lead, id="download"), className="download-card")


def state_choices() -> list[Choice]:
    labels = sorted(STATES, key=lambda label: plain(state_name(label)))
    return [Choice("", tr("Choose a state…")), *(Choice(label, state_name(label)) for label in labels)]


def _form(view: View, status: FetchStatus | None) -> html.Div:
    try:
        chosen_mirror()
        refusal = None
    except PopdashError as error:
        refusal = notice(error.message, "warning")
    choices = [*state_choices(), Choice("all", tr("All of Brazil"))]
    unfinished = bool(status and not status.complete)
    start = _button("start", tr("Download the data"), primary=not unfinished, disabled=bool(refusal))
    parts = [select("fetch", tr("State to download"), choices, _chosen(view)), start, refusal]
    return html.Div([part for part in parts if part is not None], className="download-form")


def _place(status: FetchStatus) -> list[Any] | str:
    return tr("all of Brazil") if len(status.states) == len(STATES) else some(map(state_name, status.states))


def _progress(status: FetchStatus | None) -> list[Any]:
    if status is None:
        return []
    if status.offline:
        return [notice(status.offline, "error", _button("resume", tr("Try again"), primary=True))]
    shown = status.copies if status.copying else status.sources
    copies = status.copying or not status.publishers
    sources = html.Ul([_source(*item, copy=copies) for item in shown.items()], className="download-sources")
    parts: list[Any] = [_ending(status)]
    if not _fruitless(status):
        parts.append(fold(tr("What was downloaded"), sources) if status.complete else sources)
    parts += [_problem(name, status.sources[name]) for name in status.failed]
    return [part for part in parts if part is not None]


def _fruitless(status: FetchStatus) -> bool:
    return all(source.outcome in ("failed", "skipped") for source in status.sources.values())


def _ready(view: View, status: FetchStatus) -> html.Div | None:
    name = name_of(view)
    if not (status.ready and name):
        return None
    state = status.states[0] if len(status.states) < len(STATES) else None
    link = dcc.Link(
        tr("Compare the methods"),
        view.url("/", data=name, state=state, area=None),
        className="button primary",
    )
    if status.active:
        return notice(
            tr("The essentials are in. You can start now; the download goes on by itself."), "success", link
        )
    return notice(tr("The data for {place} is ready to use.", place=_place(status)), "success", link)


def progress_bar(status: FetchStatus | None) -> list[Any]:
    if status is None:
        return []
    label: dict[str, Any] = {"aria-label": tr("Progress of the download")}
    figures = tr("{share:.0%} · {size:,.1f} MB received", share=status.share, size=status.received / 2**20)
    bar = html.Progress(value=f"{status.share:.3f}", max="1", **label)
    return [bar, html.Span(figures)]


def _ending(status: FetchStatus) -> html.Div | None:
    if status.active or status.complete:
        return None
    if _fruitless(status):
        sentence = tr("Nothing could be downloaded for {place}.", place=_place(status))
        return notice(sentence, "warning", _button("resume", tr("Try again"), primary=True))
    if status.phase == "finished" and not status.failed:
        sentence = tr("Some publishers failed, so the copies stand in for them, without the newest years.")
        return notice(sentence, "info", _button("resume", tr("Try again")))
    if status.phase == "finished":
        sentence = tr(
            "{n} {n:source|sources} for {place} did not arrive in full.",
            n=len(status.failed),
            place=_place(status),
        )
        return notice(sentence, "warning", _button("resume", tr("Try again"), primary=not status.ready))
    sentence = (
        tr("The download of {place} was cancelled. What had arrived is kept.", place=_place(status))
        if status.phase == "cancelled"
        else tr("The download of {place} was interrupted. What had arrived is kept.", place=_place(status))
    )
    return notice(sentence, "warning", _button("resume", tr("Resume"), primary=True))


def _source(name: str, source: SourceStatus, *, copy: bool) -> html.Li:
    # An essential that has arrived waits for the others, to be stored with them.
    arrived = source.outcome == "running" and source.share == 1
    outcome: Message = msg("received") if arrived else OUTCOMES[source.outcome]
    publisher = (
        tr("{publisher}, copy", publisher=SOURCES[name].publisher) if copy else SOURCES[name].publisher
    )
    lines = [f"{publisher} · {outcome}", *([] if source.problems else map(str, source.notes))]
    return html.Li(
        [html.B(str(SOURCES[name].title)), *map(html.Small, lines)],
        className="done" if arrived else source.outcome,
    )


def _problem(name: str, source: SourceStatus) -> html.Div:
    sentences = [html.P(str(sentence)) for sentence in explanation(name, source)]
    return html.Div(
        [html.B(f"{SOURCES[name].title}: {OUTCOMES[source.outcome]}"), *sentences],
        className=f"notice download-problem {'error' if source.outcome == 'failed' else 'warning'}",
    )


def download_callbacks(app: Dash) -> None:
    app.callback(
        Output("download-answer", "children"),
        Output("download-stage", "data", allow_duplicate=True),
        Input({"download": ALL}, "n_clicks"),
        *ADDRESS,
        prevent_initial_call=True,
    )(_clicked)
    app.callback(
        Output("download-bar", "children"),
        Output("download-progress", "children"),
        Output("download-stage", "data"),
        Input("download-poll", "n_intervals"),
        State("download-stage", "data"),
        *ADDRESS,
        prevent_initial_call=True,
    )(_polled)
    app.clientside_callback(
        REDRAW,
        Output("download-poll", "disabled"),
        Input("download-stage", "data"),
        prevent_initial_call=True,
    )


def _clicked(_: object, path: object, query: object) -> tuple[Any, Any]:
    # Dash also calls this when a button appears.
    if not isinstance(ctx.triggered_id, dict) or not ctx.triggered[0]["value"]:
        raise PreventUpdate
    with open_view(path, query) as view:
        try:
            return act(view, ctx.triggered_id.get("download"))
        except PopdashError as error:
            return notice(error.message, "error"), no_update


def act(view: View, action: object) -> tuple[Any, Any]:
    """Do what a button asks; gives a sentence to show, and the new stage."""
    if view.read_only:
        raise PreventUpdate
    folder = folder_of(view)
    status = download.fetch_status(folder)
    if action == "cancel":
        download.cancel_fetch(folder)
        return notice(tr("Cancelling…")), no_update
    if status and status.active:  # started in another tab, or by a double click
        return None, _stage(status)
    if action == "resume" and status:
        return None, _stage(download.start_fetch(status.states, folder, **status.request))
    if not _chosen(view):
        raise PopdashError(msg("Choose a state first."))
    return None, _stage(download.start_fetch(_chosen(view), folder))


def _polled(_: object, shown: object, path: object, query: object) -> tuple[Any, Any, Any]:
    with open_view(path, query) as view:
        if view.read_only:
            raise PreventUpdate
        status = download.fetch_status(folder_of(view))
        return (
            progress_bar(status),
            _progress(status),
            no_update if _stage(status) == shown else _stage(status),
        )
