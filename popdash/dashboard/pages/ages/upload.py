"""The user's own rates. The file is read once, and its figures go into the link."""

import base64
import binascii
from typing import Any

from dash import Dash, Input, Output, State, dcc, html, no_update
from dash.exceptions import PreventUpdate

from popdash.ages import rates_template, read_rates
from popdash.ages.rates_link import pack_rates
from popdash.dashboard.components import download_link, fold
from popdash.dashboard.components.controls import action
from popdash.dashboard.frame import guarded
from popdash.dashboard.pages.ages.choices import Chosen
from popdash.dashboard.view import View, open_view
from popdash.errors import PopdashError
from popdash.exports import csv_bytes
from popdash.i18n import msg, tr

MOST_BYTES = 2**20
MOST_CHARACTERS = 3500  # proxies refuse links much longer


def own_rates(view: View, chosen: Chosen) -> Any:
    template = view.download(
        "rates.csv", tr("rates"), lambda: csv_bytes(rates_template(chosen.cohorts.state), local=True)
    )
    in_use = chosen.assumptions.rates is not None
    buttons = [
        download_link(template, tr("Template with the rates in use")),
        dcc.Upload(html.Button(tr("Upload your rates"), type="button", className="button"), id="ages-upload"),
        action(tr("Stop using my rates"), {"rates": None}) if in_use else None,
    ]
    explanation = tr(
        "Edit the template and upload it, as CSV or a workbook. Each column is a five-year period, by its first "
        "year. Fertility is births a year per woman, survival is the share alive five years on, and migrants are "
        "people in five years. Delete a component's lines to keep its assumed path. The link to this page will "
        "carry your rates."
    )
    return fold(
        tr("Your own rates (in use)") if in_use else tr("Use your own rates"),
        html.P(explanation),
        html.Div([button for button in buttons if button is not None], className="ages-files"),
        html.Div(id="ages-upload-problem"),
        dcc.Store(id="ages-upload-link"),
        open=in_use,
    )


def _link(contents: str) -> str:
    if len(contents) > MOST_BYTES * 4 // 3 + 200:
        raise PopdashError(msg("A file of rates can be 1 MB at most. Start from the template."))
    try:
        raw = base64.b64decode(contents.partition(",")[2])
    except (binascii.Error, ValueError):
        raw = b""
    if len(text := pack_rates(read_rates(raw))) > MOST_CHARACTERS:
        raise PopdashError(
            msg("These rates do not fit in a link. Keep fewer periods: those between are interpolated.")
        )
    return text


def receive(contents: object, path: object, query: object) -> tuple[Any, Any, None]:
    """Emptying the upload lets the same file be sent again once it is mended."""
    if not isinstance(contents, str):
        raise PreventUpdate
    with open_view(path, query):
        return guarded(lambda: (_link(contents), None, None), lambda sentence: (no_update, sentence, None))


def register(app: Dash) -> None:
    app.callback(
        Output("ages-upload-link", "data"),
        Output("ages-upload-problem", "children"),
        Output("ages-upload", "contents"),
        Input("ages-upload", "contents"),
        State("address", "path"),
        State("address", "query"),
        prevent_initial_call=True,
    )(receive)
    # The store is emptied because it announces its value again whenever the page is redrawn.
    app.clientside_callback(
        """rates => {
            if (!rates) return;
            dash_clientside.set_props("ages-upload-link", { data: null });
            popdash.navigate({ rates });
        }""",
        Input("ages-upload-link", "data"),
        prevent_initial_call=True,
    )
