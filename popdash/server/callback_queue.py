"""A queue for callbacks. Threads share one interpreter, so twenty computed at once all finish late."""

import io
import json
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.wsgi import get_content_length

LONGEST_HOLD = 2.0  # seconds
GIVING_WAY = 10.0  # seconds for which the lower part of a page lets later callbacks go first
LOWER_PART = "more.children"
_SMALL = 2**16  # bytes; a request for a lower part holds only a link


class CallbackQueue:
    """Callbacks run in order of arrival, but a page's lower part gives way to those that someone is waiting to see.

    One that outlasts `seconds` goes on, and holds nobody up.
    """

    def __init__(self, application: WSGIApplication, seconds: float = LONGEST_HOLD) -> None:
        self._application, self._seconds = application, seconds
        self._changed = threading.Condition()
        self._waiting: dict[object, float] = {}  # with when each is due
        self._holder: object = None
        self._ends = 0.0

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if environ["REQUEST_METHOD"] != "POST":
            return self._application(environ, start_response)
        with self._front_of_queue(GIVING_WAY if _is_lower_part(environ) else 0):
            return self._application(environ, start_response)

    def _wait_for_turn(self, ticket: object) -> None:
        while True:
            held = self._ends - time.monotonic() if self._holder else 0
            if min(self._waiting, key=self._waiting.__getitem__) is not ticket:
                self._changed.wait()
            elif held > 0:
                self._changed.wait(held)
            else:
                return

    @contextmanager
    def _front_of_queue(self, delay: float) -> Iterator[None]:
        ticket = object()
        with self._changed:
            self._waiting[ticket] = time.monotonic() + delay
            self._wait_for_turn(ticket)
            del self._waiting[ticket]
            self._holder, self._ends = ticket, time.monotonic() + self._seconds
            self._changed.notify_all()
        try:
            yield
        finally:
            with self._changed:
                if self._holder is ticket:
                    self._holder = None
                    self._changed.notify_all()


def _is_lower_part(environ: WSGIEnvironment) -> bool:
    """Reads a small body, and puts it back."""
    length = get_content_length(environ)
    if not length or length > _SMALL:
        return False
    body = environ["wsgi.input"].read(length)
    environ["wsgi.input"] = io.BytesIO(body)
    try:
        sent = json.loads(body)
    except (ValueError, RecursionError):
        return False
    return isinstance(sent, dict) and sent.get("output") == LOWER_PART
