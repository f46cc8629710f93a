"""The one door to the network: time-outs, retries, certificates, the mirror and replies kept for a resume."""

import gzip
import io
import json
import os
import ssl
import threading
import time
import zlib
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import urljoin, urlsplit

from popdash import __version__
from popdash.cache import digest
from popdash.errors import PopdashError
from popdash.i18n import Message, msg
from popdash.sources.download import office
from popdash.sources.download.failures import BadReply, Unavailable
from popdash.sources.download.office import tls_context

if TYPE_CHECKING:
    import httpx

MIRROR_VARIABLE, OFF = "POPDASH_MIRROR", "off"
CONNECT_SECONDS, READ_SECONDS, REPLY_SECONDS = 15.0, 180.0, 1800.0
BACK_OFF_SECONDS = (1.0, 3.0, 9.0)
LONGEST_WAIT_SECONDS = 120.0
FAILURES_IN_A_ROW = 2  # requests that used up their retries, before a source gives up on a host
PACE_SECONDS = 0.2  # no service publishes a rate limit, so ask one thing at a time, with a pause
MOST_BYTES = 300 * 2**20
MOST_REDIRECTS = 5
WORTH_RETRYING = (408, 429, 502, 503, 504)
TABNET_HOST = "tabnet.datasus.gov.br"  # reported to refuse HTTPS at times; no other host is asked by HTTP


def chosen_mirror(mirror: str | None = None) -> str | None:
    """The base URL that stands for every service: the argument, else POPDASH_MIRROR, else none."""
    base = (mirror or os.environ.get(MIRROR_VARIABLE, "")).strip()
    if base.lower() == OFF:
        raise PopdashError(msg("Downloads are turned off here (POPDASH_MIRROR=off). Import files instead."))
    with suppress(ValueError):
        parts = urlsplit(base)
        if not base or (parts.scheme in ("http", "https") and parts.hostname and parts.port != 0):
            return base.rstrip("/") or None
    raise PopdashError(msg('The mirror "{url}" is not an address. Write http://HOST:PORT.', url=base))


def address(url: str, mirror: str | None) -> str:
    """Where a request really goes: with a mirror, https://HOST/PATH is MIRROR/HOST/PATH."""
    if mirror is None or url.startswith(f"{mirror}/"):
        return url
    return f"{mirror}/{url.partition('://')[2]}"


class _Again(Exception):
    """A failure that may pass."""

    def __init__(self, problem: Message, seconds: float = 0.0, *, slow: bool = False) -> None:
        self.problem, self.seconds, self.slow = problem, seconds, slow


class _HttpsRefused(Exception):
    """TabNet's port for HTTPS is closed."""


class Client:
    """`heed` is called several times a second while waiting, and raises to cancel."""

    def __init__(self, mirror: str | None, heed: Callable[[], None] = lambda: None) -> None:
        self.mirror, self.heed = mirror, heed
        self.received = 0
        self.unencrypted: set[str] = set()  # the hosts that are being asked by plain HTTP
        self._replies: Path | None = None
        self._sessions: dict[bool, httpx.Client] = {}
        self._legacy: set[str] = set()
        self._failures: dict[str, list[Message]] = {}

    def begin(self, replies: Path) -> None:
        """Start on a source. One host serves several, so each source gets its own chances."""
        self._replies = replies
        self._failures.clear()

    def close(self) -> None:
        for session in self._sessions.values():
            session.close()

    def json(self, url: str) -> Any:
        body, host = self.get(url), urlsplit(url).hostname or ""
        try:
            if body.startswith(b"\x1f\x8b"):  # gzipped unasked, and with no header to say so
                body = gzip.GzipFile(fileobj=io.BytesIO(body)).read(MOST_BYTES + 1)
            if len(body) <= MOST_BYTES:
                return json.loads(body)
        except (ValueError, EOFError, gzip.BadGzipFile, zlib.error):
            raise BadReply(msg("{host} sent a page that is not the data.", host=host)) from None
        raise _too_large(host)

    def get(self, url: str, form: bytes | None = None) -> bytes:
        """The reply's body; with `form`, of a POST. One kept by an interrupted run is not asked for again."""
        self.heed()
        if urlsplit(url).hostname in self.unencrypted:
            url = url.replace("https://", "http://", 1)
        kept = self._replies and self._replies / digest(address(url, self.mirror), form or b"")
        if kept and kept.is_file():
            return kept.read_bytes()
        try:
            body = self._insist(url, form)
        except _HttpsRefused:
            self.unencrypted.add(TABNET_HOST)
            return self.get(url, form)
        if kept:
            with suppress(OSError):  # then it is only asked for again
                kept.parent.mkdir(parents=True, exist_ok=True)
                kept.with_suffix(".part").write_bytes(body)
                kept.with_suffix(".part").replace(kept)
        return body

    def _insist(self, url: str, form: bytes | None) -> bytes:
        host = urlsplit(url).hostname or ""
        failures = self._failures.setdefault(host, [])
        if len(failures) >= FAILURES_IN_A_ROW:
            raise Unavailable(failures[-1])
        pauses = list(BACK_OFF_SECONDS)
        self._pause(0 if self.mirror else PACE_SECONDS)
        while True:
            try:
                body = self._heeding(lambda: self._attempt(host, url, form))
                failures.clear()
                return body
            except _Again as failure:
                if not pauses or failure.seconds > LONGEST_WAIT_SECONDS:
                    failures.append(failure.problem)
                    raise Unavailable(failure.problem) from None
                self._pause(max(pauses.pop(0), failure.seconds))
                if failure.slow:
                    pauses.clear()

    def _pause(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        while (left := end - time.monotonic()) > 0:
            self.heed()
            time.sleep(min(left, 0.2))

    def _heeding(self, request: Callable[[], bytes]) -> bytes:
        """Wait in another thread, so that a silent server cannot hold up a cancellation."""
        result: Future[bytes] = Future()

        def work() -> None:
            try:
                result.set_result(request())
            except Exception as error:
                result.set_exception(error)

        threading.Thread(target=work, daemon=True).start()
        while not wait([result], timeout=0.2).done:
            self.heed()
        return result.result()

    def _session(self, host: str) -> "httpx.Client":
        import httpx

        legacy = host in self._legacy
        if legacy not in self._sessions:
            context = tls_context(legacy=legacy)
            try:
                self._sessions[legacy] = httpx.Client(
                    verify=context,
                    timeout=httpx.Timeout(READ_SECONDS, connect=CONNECT_SECONDS),
                    headers={"User-Agent": f"popdash/{__version__}"},
                )
            except (ImportError, ValueError, httpx.InvalidURL):
                problem = msg("The system's proxy cannot be used. Set HTTPS_PROXY to http://HOST:PORT.")
                raise Unavailable(problem) from None
        return self._sessions[legacy]

    def _attempt(self, host: str, url: str, form: bytes | None) -> bytes:
        import httpx

        target = address(url, self.mirror)
        if office.names_a_script(_proxy(target)):
            raise Unavailable(office.script_advice())
        try:
            for _ in range(MOST_REDIRECTS):
                headers = {"Content-Type": "application/x-www-form-urlencoded"} if form else {}
                method = "POST" if form else "GET"
                with self._session(host).stream(method, target, content=form, headers=headers) as reply:
                    if not reply.has_redirect_location:
                        return self._body(host, reply)
                    moved = address(urljoin(target, reply.headers["location"]), self.mirror)
                if target.startswith("https:") and not moved.startswith("https:"):
                    break
                target = moved
        except httpx.HTTPError as error:
            raise self._explained(host, target, error) from None
        raise Unavailable(msg("{host} redirects to an unsafe address, or without end.", host=host))

    def _explained(self, host: str, target: str, error: Exception) -> Exception:
        import httpx

        if caused_by(error, ssl.SSLCertVerificationError):
            return Unavailable(
                msg(
                    "The certificate of {host} could not be verified. If your office inspects traffic, "
                    "have its certificate installed in the system, or set SSL_CERT_FILE to it.",
                    host=host,
                )
            )
        if "UNSAFE_LEGACY_RENEGOTIATION_DISABLED" in str(error):
            self._legacy.add(host)
        # httpx gives the proxy's answer to a CONNECT only as text: "407 Proxy Authentication Required".
        if isinstance(error, httpx.ProxyError) and str(error).startswith("407"):
            return Unavailable(office.login_advice())
        if isinstance(error, httpx.ProxyError) and str(error).startswith("403"):
            return Unavailable(
                msg("Your proxy blocks {host} (HTTP 403). Ask your IT staff to allow it.", host=host)
            )
        if isinstance(error, httpx.ConnectError | httpx.ConnectTimeout | httpx.ProxyError):
            return self._unreachable(host, target, refused=caused_by(error, ConnectionRefusedError))
        if isinstance(error, httpx.TimeoutException):
            return _Again(msg("{host} took too long to answer.", host=host), slow=True)
        return _Again(msg("{host} cut the connection before the end of its reply.", host=host))

    def _unreachable(self, host: str, target: str, *, refused: bool) -> Exception:
        if refused and _proxy(target):
            return _Again(msg("Your proxy refuses the connection. Check the address in HTTPS_PROXY."))
        if refused and target.startswith(f"https://{TABNET_HOST}/") and TABNET_HOST not in self.unencrypted:
            return _HttpsRefused()
        return _Again(office.unreachable(host))

    def _body(self, host: str, reply: "httpx.Response") -> bytes:
        if reply.status_code != 200:
            raise _refusal(host, reply)
        if int(reply.headers.get("content-length", 0)) > MOST_BYTES:
            raise _too_large(host)
        body, deadline = bytearray(), time.monotonic() + REPLY_SECONDS
        for piece in reply.iter_bytes():
            body += piece
            self.received += len(piece)
            if len(body) > MOST_BYTES:
                raise _too_large(host)
            if time.monotonic() > deadline:
                raise Unavailable(msg("{host} took too long to answer.", host=host))
        if not body:
            raise _Again(msg("{host} sent an empty reply.", host=host))
        return bytes(body)


def _proxy(url: str) -> str | None:
    parts = urlsplit(url)
    return office.proxy_for(parts.scheme, parts.hostname or "")


def caused_by(error: BaseException | None, kind: type[BaseException]) -> bool:
    """By the exception's class, since each system's verifier words its errors in its own way."""
    while error is not None and not isinstance(error, kind):
        error = error.__cause__ or error.__context__
    return error is not None


def _too_large(host: str) -> BadReply:
    return BadReply(msg("{host} sent more than {size:,d} MB.", host=host, size=MOST_BYTES // 2**20))


def _refusal(host: str, reply: "httpx.Response") -> Exception:
    status = reply.status_code
    if status == 407:
        return Unavailable(office.login_advice())
    if status in WORTH_RETRYING:
        busy = msg("{host} is busy or down (HTTP {status}).", host=host, status=status)
        return _Again(busy, _retry_after(reply.headers.get("retry-after", "")))
    refused = msg("{host} refuses automatic downloads (HTTP {status}).", host=host, status=status)
    failed = msg("{host} answered with an error (HTTP {status}).", host=host, status=status)
    error = Unavailable(refused if status == 403 else failed)
    error.status = status
    return error


def _retry_after(header: str) -> float:
    if header.strip().isdecimal():
        return float(header)
    try:
        return parsedate_to_datetime(header).timestamp() - time.time()
    except ValueError:
        return 0.0
