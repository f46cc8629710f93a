"""A queue for callbacks. Threads share one interpreter, so twenty computed at once all finish late."""

import threading
import time
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

LONGEST_HOLD = 2.0  # seconds


class CallbackQueue:
    """Callbacks run in order of arrival. One that outlasts `seconds` goes on, and holds nobody up."""

    def __init__(self, application: WSGIApplication, seconds: float = LONGEST_HOLD) -> None:
        self._application, self._seconds = application, seconds
        self._changed = threading.Condition()
        self._waiting: deque[object] = deque()
        self._holder: object = None
        self._ends = 0.0

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if environ["REQUEST_METHOD"] != "POST":
            return self._application(environ, start_response)
        with self._front_of_queue():
            return self._application(environ, start_response)

    @contextmanager
    def _front_of_queue(self) -> Iterator[None]:
        ticket = object()
        with self._changed:
            self._waiting.append(ticket)
            self._changed.wait_for(lambda: self._waiting[0] is ticket)
            self._changed.wait_for(lambda: self._holder is None, self._ends - time.monotonic())
            self._holder, self._ends = self._waiting.popleft(), time.monotonic() + self._seconds
            self._changed.notify_all()
        try:
            yield
        finally:
            with self._changed:
                if self._holder is ticket:
                    self._holder = None
                    self._changed.notify_all()
