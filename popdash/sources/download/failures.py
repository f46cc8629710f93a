"""The ways in which a download stops."""

from popdash.errors import PopdashError


class SourceError(PopdashError):
    """One source cannot be had. The others are still downloaded."""


class Unavailable(SourceError):
    """The service did not answer, or answered with an HTTP error."""

    status: int | None = None


class BadReply(SourceError):
    """The service answered with something that cannot be kept. Such a reply is never reused."""


class Cancelled(BaseException):
    """The user asked to stop. Like KeyboardInterrupt, it passes every handler of a source's errors."""
