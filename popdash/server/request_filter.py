"""What every request passes before it reaches the dashboard, under any WSGI server."""

import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.utils import redirect
from werkzeug.wrappers import Request, Response

from popdash.i18n import LANGUAGES, Message, msg, use_language
from popdash.server.logs import SUBJECT, log_request
from popdash.server.policy import Policy


def security_headers(script_hashes: Iterable[str]) -> dict[str, str]:
    """Nothing is loaded from, sent to or framed by another site, and no injected script runs."""
    rules = (
        "default-src 'self'",
        " ".join(["script-src 'self'", *script_hashes]),
        # Plotly and AG Grid write their styles and icons into the page, and images are saved from blobs.
        "style-src 'self' 'unsafe-inline'",
        "img-src 'self' data: blob:",
        "font-src 'self' data:",
        "object-src 'none'",
        "base-uri 'none'",
        "form-action 'self'",
        "frame-ancestors 'none'",
    )
    return {
        "Content-Security-Policy": "; ".join(rules),
        "Cross-Origin-Resource-Policy": "same-origin",
        "Referrer-Policy": "same-origin",
        "X-Content-Type-Options": "nosniff",
        "X-Frame-Options": "DENY",
    }


@dataclass(frozen=True)
class RequestFilter:
    application: WSGIApplication
    policy: Policy
    headers: Mapping[str, str]

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        started, request = time.perf_counter(), Request(environ, shallow=True)

        def start(status: str, headers: list[tuple[str, str]], *failure: Any) -> Any:
            log_request(environ, self.policy.prefix, int(status[:3]), time.perf_counter() - started)
            return start_response(status, [*headers, *self.headers.items()], *failure)

        answer = self._refusal(request) or self._enter_prefix(environ) or self.application
        return answer(environ, start)

    def _refusal(self, request: Request) -> Response | None:
        host = request.headers.get("Host", "localhost")
        if not self.policy.answers_to(host):
            reason = msg(
                'popdash does not answer to the name "{host}". If it should, add it to POPDASH_HOSTS.',
                host=host[:100],
            )
            return refuse(request, 403, reason)
        if request.method not in ("GET", "HEAD") and not self._from_our_page(request, host):
            reason = msg(
                'A page at "{origin}" may not use this popdash. If that is its own address, add the name to '
                "POPDASH_HOSTS.",
                origin=request.headers.get("Origin", "")[:100],
            )
            return refuse(request, 403, reason)
        if "Content-Encoding" in request.headers:
            # It would be unpacked to a size that the limit below knows nothing of.
            return refuse(request, 415, msg("Send the request without compression."))
        if (request.content_length or 0) > self.policy.largest_body:
            reason = msg(
                "The request is over {limit:,d} MB. Send a smaller file.",
                limit=self.policy.largest_body // 10**6,
            )
            return refuse(request, 413, reason)
        return None

    def _from_our_page(self, request: Request, host: str) -> bool:
        origin = request.headers.get("Origin")
        if origin is None:
            # Browsers name the page behind a POST. A script such as curl names none, and is no other site.
            return request.headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin")
        if self.policy.trusts(origin, host):
            return True
        # A proxy may have replaced Host. Where data can be changed, only the operator's list is believed.
        forwarded = request.headers.get("X-Forwarded-Host", "").split(",")[0].strip()
        return not self.policy.writable and self.policy.trusts(origin, forwarded)

    def _enter_prefix(self, environ: WSGIEnvironment) -> Response | None:
        """The routes include the prefix. A proxy may have taken it off, or a server moved it to SCRIPT_NAME."""
        prefix = self.policy.prefix
        if not prefix:
            return None
        path = environ.get("SCRIPT_NAME", "") + environ.get("PATH_INFO", "")
        if path == prefix:
            query = quote(environ.get("QUERY_STRING", ""), safe="%&=+,")
            return redirect(f"{prefix}/?{query}" if query else f"{prefix}/")
        environ["SCRIPT_NAME"], environ["PATH_INFO"] = (
            "",
            path if path.startswith(f"{prefix}/") else prefix + path,
        )
        return None


def refuse(request: Request, status: int, reason: Message) -> Response:
    with use_language("en"):
        request.environ[SUBJECT] = str(reason)
    with use_language(request.accept_languages.best_match(LANGUAGES, "en")):
        return Response(f"{reason}\n", status, mimetype="text/plain")
