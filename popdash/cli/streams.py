"""A command's output streams: a reader that leaves does not stop the work, and a long silence shows a clock."""

import errno
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any, TextIO

from popdash.i18n import tr

PATIENCE = 1.0  # seconds of silence before the clock shows
_READER_LEFT = (errno.EPIPE, errno.EINVAL)  # the second is Windows's


class Clock:
    """One line on a terminal, "Calculating… 3 s", which gives way to anything that is printed."""

    def __init__(self, terminal: TextIO) -> None:
        self._terminal, self._label = terminal, tr("Calculating…")
        self._lock, self._stopped = threading.RLock(), threading.Event()
        self._started = self._last_output = time.monotonic()
        self._shown, self._line_is_free = "", True

    def start(self) -> None:
        threading.Thread(target=self._run, daemon=True).start()

    def stop(self) -> None:
        self._stopped.set()
        self.give_way("\n")

    def give_way(self, text: str) -> None:
        """Call before printing `text`. A line left open, such as a question, keeps the clock away."""
        with self._lock:
            if self._shown:
                self._draw(" " * len(self._shown))
            self._shown, self._last_output = "", time.monotonic()
            self._line_is_free = text.endswith("\n") if text else self._line_is_free

    def _run(self) -> None:
        while not self._stopped.wait(PATIENCE / 4):
            with self._lock:
                now = time.monotonic()
                if self._line_is_free and now - self._last_output >= PATIENCE and not self._stopped.is_set():
                    self._shown = f"{self._label} {now - self._started:.0f} s"
                    self._draw(self._shown)

    def _draw(self, line: str) -> None:
        self._terminal.write(f"{line}\r")
        self._terminal.flush()


class _Stream:
    """A text stream that discards what its reader, such as `head`, no longer wants."""

    def __init__(self, stream: TextIO, clock: Clock) -> None:
        self._stream, self._clock = stream, clock

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        if isinstance(text, str):  # click writes bytes to find out what kind of stream this is
            self._clock.give_way(text)
        self._attempt(lambda: self._stream.write(text))
        return len(text)

    def flush(self) -> None:
        self._attempt(self._stream.flush)

    def _attempt(self, action: Callable[[], object]) -> None:
        try:
            action()
        except OSError as error:
            if error.errno not in _READER_LEFT:
                raise
            with Path(os.devnull).open("wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())


@contextmanager
def guarded_streams(*, clock: bool) -> Iterator[None]:
    """Guard standard output and error. With `clock`, a terminal shows that a silent command is at work."""
    ticker = Clock(sys.stderr)
    if clock and sys.stderr.isatty():
        ticker.start()
    out: Any = _Stream(sys.stdout, ticker)
    err: Any = _Stream(sys.stderr, ticker)
    try:
        with redirect_stdout(out), redirect_stderr(err):
            yield
    finally:
        ticker.stop()
        out.flush()
        err.flush()
