"""The log, on standard error: one line for each page drawn, file sent or request refused."""

import logging
from collections.abc import Mapping
from wsgiref.types import WSGIEnvironment

from popdash.errors import PopdashError
from popdash.i18n import msg

SUBJECT = "popdash.subject"  # a key of the WSGI environment: what the request was about
LEVELS = ("debug", "info", "warning", "error")
_ROUTINE = ("/health", "/assets/", "/_dash-", "/_favicon")

log = logging.getLogger("popdash.requests")


def start_logging(environment: Mapping[str, str]) -> None:
    level = environment.get("POPDASH_LOG") or "info"
    if level.lower() not in LEVELS:
        raise PopdashError(
            msg(
                '{column} is "{cell}". Use one of: {choices}.',
                column="POPDASH_LOG",
                cell=level,
                choices=", ".join(LEVELS),
            )
        )
    logging.basicConfig(
        format="%(asctime)s [%(process)d] %(levelname)s %(message)s", datefmt="%Y-%m-%d %H:%M:%S"
    )
    logging.getLogger("popdash").setLevel(level.upper())
    # A short queue is ordinary while a page loads, and waitress warns of each one.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)


def log_request(environ: WSGIEnvironment, prefix: str, status: int, seconds: float) -> None:
    path, subject = environ.get("PATH_INFO", ""), environ.get(SUBJECT, "")
    routine = path.removeprefix(prefix).startswith(_ROUTINE) and not subject
    level = logging.WARNING if status >= 400 else logging.DEBUG if routine else logging.INFO
    if query := environ.get("QUERY_STRING"):
        path = f"{path}?{query}"
    client, method = environ.get("REMOTE_ADDR") or "-", environ.get("REQUEST_METHOD")
    line = f"{client} {method} {path[:300]} {status} {seconds * 1000:.0f} ms {subject[:300]}".rstrip()
    # Escaped, so that a request cannot forge a line of the log.
    log.log(level, "%s", line.encode("unicode_escape").decode())
