"""The dashboard made fit to serve: behind the request filter, with a health route and a quick first page."""

import importlib
import logging
import mimetypes
import threading
from typing import Any

import flask
from dash import Dash
from dash.exceptions import DependencyException
from werkzeug.exceptions import NotFound

from popdash import __version__
from popdash.dashboard.application import create_app, show_page
from popdash.dataset import is_dataset
from popdash.errors import PopdashError
from popdash.i18n import msg
from popdash.server.callback_queue import CallbackQueue
from popdash.server.callbacks import screen_callback
from popdash.server.logs import SUBJECT
from popdash.server.memory import MemoryLimit, use_one_heap
from popdash.server.policy import Policy
from popdash.server.request_filter import RequestFilter, security_headers
from popdash.sources.catalog import Catalog, open_folder

# What the first page needs, and the rest of popdash imports only when it must.
LIBRARIES = (
    "scipy.sparse.csgraph",
    "geopandas",
    "libpysal.weights",
    "esda",
    "sklearn.ensemble",
    "statsmodels.regression.linear_model",
)

# Windows takes these from its registry, where a script may be text/plain, which browsers will not run.
MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}

log = logging.getLogger(__name__)


def build_site(data: str | None, policy: Policy) -> Dash:
    """Raises PopdashError if the dataset that the operator named cannot be served."""
    use_one_heap()
    for ending, media_type in MEDIA_TYPES.items():
        mimetypes.add_type(media_type, ending)
    catalog = Catalog.of(data)
    _check(catalog, policy)
    app = create_app(read_only=not policy.writable, prefix=policy.prefix)
    server = app.server
    server.config.update(POPDASH_CATALOG=catalog, MAX_CONTENT_LENGTH=policy.largest_body)
    server.add_url_rule(f"{policy.prefix}/health", view_func=health)
    server.before_request(lambda: screen_callback(app.callback_map))
    server.after_request(MemoryLimit(policy.memory * 10**6).after_request)
    server.register_error_handler(DependencyException, lambda _: NotFound())
    server.wsgi_app = RequestFilter(
        CallbackQueue(server.wsgi_app), policy, security_headers(app.csp_hashes())
    )
    return app


def _check(catalog: Catalog, policy: Policy) -> None:
    if catalog.given is None:
        return
    if policy.writable and not (is_dataset(catalog.given) or catalog.given.is_file()):
        log.warning(
            "%s", msg("{folder} has no dataset yet. The Data page can fill it.", folder=str(catalog.given))
        )
    else:
        open_folder(catalog.given)


def health() -> flask.Response:
    """200 while the default dataset opens; else 503, with the reason in the log."""
    config = flask.current_app.config
    catalog: Catalog = config["POPDASH_CATALOG"]
    report: dict[str, Any] = {
        "status": "ok",
        "version": __version__,
        "read_only": config["POPDASH_READ_ONLY"],
    }
    try:
        # A folder that was unmounted must not pass as healthy because the example stands in for it.
        folder = catalog.given if config["POPDASH_READ_ONLY"] else None
        dataset = open_folder(folder) if folder else catalog.open(catalog.default())
        report |= {"dataset": dataset.settings.name, "areas": len(dataset.areas)}
    except PopdashError as error:
        flask.request.environ[SUBJECT] = str(error)
        report["status"] = "unavailable"
    response = flask.jsonify(report)
    response.status_code, response.cache_control.no_store = 200 if "areas" in report else 503, True
    return response


def import_libraries() -> None:
    for name in LIBRARIES:
        importlib.import_module(name)


def draw_first_page(app: Dash) -> None:
    """Its results stay in memory, and those for the whole country, such as the blend's, serve every state."""
    with app.server.test_request_context():
        show_page(0, app.server.config["POPDASH_PREFIX"], "", True)


def warm_up(app: Dash) -> None:
    """While the browser starts, import the libraries, and draw the first page unless a visitor asks first.

    Requests that compute wait for it: two threads importing these packages at once can see them half made.
    """
    asked, done = threading.Event(), threading.Event()

    def work() -> None:
        try:
            import_libraries()
            if not asked.is_set():
                draw_first_page(app)
        finally:
            done.set()

    @app.server.before_request
    def wait() -> None:
        if flask.request.method == "POST" or flask.request.endpoint in ("borders", "download", "health"):
            asked.set()
            done.wait()

    threading.Thread(target=work, name="warm-up", daemon=True).start()
