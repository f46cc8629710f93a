"""The ways in which a download stops, and whose fault each is."""

import logging
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from popdash.errors import PopdashError
from popdash.i18n import Message, msg

log = logging.getLogger("popdash.download")
# No reply can cause these, whatever its shape.
_NEVER_THE_REPLY = (NameError, ImportError, AssertionError, MemoryError)


class SourceError(PopdashError):
    """One source cannot be had. The others are still downloaded."""


class Unavailable(SourceError):
    """The service did not answer, or answered with an HTTP error."""

    status: int | None = None


class BadReply(SourceError):
    """The service answered with something that cannot be kept. Such a reply is never reused."""


class Cancelled(BaseException):
    """The user asked to stop. Like KeyboardInterrupt, it passes every handler of a source's errors."""


@contextmanager
def understood() -> Iterator[None]:
    """Around the code that reads a reply, and no other: what goes wrong there is put down to the reply."""
    try:
        yield
    except (PopdashError, *_NEVER_THE_REPLY):
        raise
    except Exception as error:  # each format's library has exceptions of its own
        log.warning("A reply could not be read", exc_info=error)
        problem = msg("The reply is not in the expected form ({detail}).", detail=_detail(error))
        raise BadReply(problem) from error


def our_bug(error: Exception) -> Message:
    """Log an exception that no reply explains, and own up to it."""
    log.error("A download failed inside popdash", exc_info=error)
    return msg(
        "This is a fault in popdash, not in the service ({detail}). Please report it, with the file "
        ".download/log.txt from the dataset's folder.",
        detail=_detail(error),
    )


def _detail(error: Exception) -> str:
    return f"{type(error).__name__}: {error}"[:120]


@contextmanager
def logged_to(path: Path) -> Iterator[None]:
    """Keep the tracebacks of a download in a file."""
    with closing(logging.FileHandler(path, encoding="utf-8", delay=True)) as handler:
        handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
        log.addHandler(handler)
        try:
            yield
        finally:
            log.removeHandler(handler)
