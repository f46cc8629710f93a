"""The two plain routes: a map's borders, and the files that a page offers."""

import gzip
import io

import flask

from popdash.dashboard.components.maps import MapScope
from popdash.dashboard.frame import FAULT, find_page
from popdash.dashboard.view import open_view
from popdash.errors import PopdashError
from popdash.i18n import tr

A_YEAR = 365 * 24 * 3600


def _plain(text: str, status: int) -> flask.Response:
    return flask.Response(text, status, mimetype="text/plain")


def fault(_: Exception) -> flask.Response:
    """The answer to a request that met a bug. Flask has logged the traceback."""
    with open_view("/", flask.request.query_string.decode(errors="replace")):
        return _plain(str(FAULT), 500)


def borders(key: str) -> flask.Response:
    """The key names the content, so a browser asks for each set of borders once."""
    with open_view("/", flask.request.query_string.decode(errors="replace")) as view:
        try:
            scope = MapScope.from_view(view)
        except PopdashError as error:
            return _plain(str(error), 404)
        if view.notes or key != scope.key:
            return _plain(tr("These borders are no longer available. Reload the page."), 404)
        body = scope.packed()
    packed = "gzip" in flask.request.accept_encodings
    response = flask.Response(body if packed else gzip.decompress(body), mimetype="application/json")
    response.headers.update(
        {"Cache-Control": f"public, max-age={A_YEAR}, immutable", "Vary": "Accept-Encoding"}
    )
    if packed:
        response.headers["Content-Encoding"] = "gzip"
    return response


def download(page: str, name: str) -> flask.Response:
    """Draw the page again and send the file that it offers, which so holds the figures on screen."""
    with open_view("/", flask.request.query_string.decode(errors="replace")) as view:
        view.path = f"/{page}"
        try:
            screen = find_page(view).render(view)
            for part in (screen.content, screen.more):
                if part and name not in view.downloads:
                    part()
            if name not in view.downloads:
                return _plain(tr("This view has no such file. Open the page again."), 404)
            offered = view.downloads[name]
            return flask.send_file(
                io.BytesIO(offered.build()), as_attachment=True, download_name=offered.filename
            )
        except PopdashError as error:
            return _plain(str(error), 400)
