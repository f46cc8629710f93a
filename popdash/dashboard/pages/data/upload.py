"""The import card: drop a file, answer what is unclear, look at the preview, store it, undo it."""

from functools import partial
from typing import Any

from dash import Dash, Input, Output, State, html
from dash.exceptions import PreventUpdate

from popdash.dashboard import frame
from popdash.dashboard.components import card, download_link, fold, notice, widget
from popdash.dashboard.pages.data import form
from popdash.dashboard.pages.data.findings import findings
from popdash.dashboard.pages.data.holdings import show_date, shown_state
from popdash.dashboard.pages.data.request import Request
from popdash.dashboard.view import View, open_view
from popdash.errors import PopdashError
from popdash.i18n import tr
from popdash.sources.importing import Preview, Question
from popdash.sources.importing.opened import limits
from popdash.sources.importing.opened.maps import is_map
from popdash.sources.importing.reading import read_file
from popdash.sources.importing.report import Report
from popdash.sources.importing.stored.journal import last_import
from popdash.sources.importing.stored.storing import check_writable, why_read_only
from popdash.sources.importing.stored.targets import COPY, Target
from popdash.sources.importing.stored.undo import undo
from popdash.sources.importing.templates import template
from popdash.study import ALL
from popdash.study.worth import worth_sentence
from popdash.text import slug


def import_card(view: View) -> Any:
    title = tr("Import a file of your own")
    if view.read_only:
        return card(title, notice(_read_only_server()), id="import")
    megabytes = limits.MAX_FILE_BYTES // limits.MEGABYTE
    zone = widget(
        "ImportZone",
        id="upload",
        request=None,
        limit=limits.MAX_FILE_BYTES,
        label=tr("Drop a file here, or choose one"),
        hint=tr(
            "CSV, XLSX, XLS, ODS, DBF or Parquet; GeoJSON, TopoJSON, KML, KMZ, GeoPackage or a zipped shapefile. "
            "Up to {n} MB.",
            n=megabytes,
        ),
        tooLarge=tr("The file is over the limit of {n} MB. Split it by state or by year.", n=megabytes),
        unreadable=tr("The file did not arrive whole. Choose it again."),
        working=tr("Reading the file…"),
    )
    return card(
        title,
        zone,
        html.Div(id="import-result"),
        *frame.parts(lambda: [_undo_line(view), _templates(view)]),
        lead=tr(
            "As it comes from SIDRA, TabNet, Ipeadata or your own spreadsheet. You see what was understood before "
            "anything is stored."
        ),
        id="import",
    )


def _read_only_server() -> str:
    return tr("This server is read-only. Its administrator can add data with popdash import.")


def _undo_line(view: View) -> Any:
    folder = view.catalog.folders()[view.data]
    last = last_import(folder, view.dataset.settings) if folder and not why_read_only(folder) else None
    if last is None:
        return None
    text = tr("Last import: {file}, on {date}.", file=last.file_name, date=show_date(last.date))
    return html.Div(notice(text, "info", form.button(tr("Undo"), "undo", {"id": last.id})), id="last-import")


def _templates(view: View) -> Any:
    state = shown_state(view)
    offers = [
        (
            f"template-{slug(name)}.xlsx",
            title,
            partial(template, view.dataset, name, None if state == ALL else state),
        )
        for name, title in form.variable_choices(view.dataset).items()
        if name != "boundaries"
    ]
    offers.append(("own-areas.xlsx", tr("Areas of my own"), partial(template, None, "population")))
    links = [
        download_link(view.download(name, tr("template {what}", what=title), build), title)
        for name, title, build in offers
    ]
    hint = html.P(
        tr("Workbooks with the areas already listed. Fill in the years that you have."), className="lead"
    )
    return fold(tr("Templates"), hint, html.Div(links, className="import-actions", id="templates"))


def register(app: Dash) -> None:
    app.callback(
        Output("import-result", "children"),
        Input("upload", "request"),
        State("address", "path"),
        State("address", "query"),
        prevent_initial_call=True,
    )(respond)


def respond(sent: object, path: object, query: object) -> list[Any]:
    if not isinstance(sent, dict):
        raise PreventUpdate
    with open_view(path, query) as view:
        turn = sent.get("turn")
        arrived = widget("ImportReply", turn=turn if isinstance(turn, int) else 0)
        return [arrived, *frame.parts(lambda: _answer(view, Request.read(sent)))]


def _answer(view: View, request: Request) -> list[Any]:
    if view.read_only:
        return [notice(_read_only_server(), "error")]
    if request.action == "cancel":
        return []
    if request.action == "undo":
        undone = undo(check_writable(view.catalog.folders()[view.data]), request.answers.get("id", ""))
        left = view.data if view.data in view.catalog.folders() else None
        return [
            widget(
                "ImportDone", text=tr("The import of {file} was undone.", file=undone.file_name), data=left
            )
        ]
    raw = request.raw()
    if is_map(raw):
        request.answers.setdefault("variable", "boundaries")
    target = Target.choose(view.catalog, view.data, request.answers.get("into"), raw)
    top = [form.subject_fields(request, target), _target_note(view, target)]
    cancel = form.button(tr("Cancel"), "cancel")
    if not request.variable:
        return [*top, notice(tr("Say what the file holds, and its preview appears here.")), _actions(cancel)]

    report = Report()
    try:
        name = request.answers.get("dataset", "")[:60]
        preview = read_file(raw, request.file_name, target.dataset, request.choices(), name, report)
        if request.action == "store":
            return [_stored(view, target, preview)]
    except PopdashError as error:
        asked = error.option if isinstance(error, Question) else ""
        problem = (
            form.question_block(request, error)
            if isinstance(error, Question)
            else notice(error.message, "error")
        )
        fields = frame.guarded(lambda: form.corrections(request, report, target.dataset, asked), lambda _: [])
        return [*top, *fields, problem, _actions(cancel)]

    pending = preview.pending
    return [
        *top,
        *form.corrections(request, report, target.dataset, pending.option if pending else ""),
        *findings(view, preview),
        form.match_fields(request, report),
        form.question_block(request, pending) if pending else None,
        _actions(None if pending else form.button(tr("Store"), "store", primary=True), cancel),
    ]


def _target_note(view: View, target: Target) -> Any:
    folders = view.catalog.folders()
    why = why_read_only(folders[view.data])
    if target.into == COPY:
        return notice(tr("{why} The import goes into a copy in your own folder.", why=why))
    if why and not all(map(why_read_only, folders.values())):
        return notice(tr("To add to a dataset that you already have, choose it at the top of the page."))
    return None


def _actions(*buttons: Any) -> html.Div:
    return html.Div([button for button in buttons if button is not None], className="import-actions")


def _stored(view: View, target: Target, preview: Preview) -> Any:
    data = target.store(preview)
    state = preview.states[0] if len(preview.states) == 1 else None
    link = {"label": tr("Compare the methods"), "href": view.url("/", data=data, state=state, area=None)}
    dataset = view.catalog.open(data)
    worth = worth_sentence(dataset, preview.variable.name)
    return widget(
        "ImportDone",
        text=f"{tr('Stored. {summary}', summary=preview.summary)} {worth or ''}".strip(),
        data=data,
        moved=data != target.shown,
        link=link if len(dataset.censuses()) > 1 else None,
    )
