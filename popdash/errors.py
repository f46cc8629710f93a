"""The errors that a user can cause, and mend."""

from popdash.i18n import Message


class PopdashError(ValueError):
    """A mistake whose message names the cause and the way out, in the reader's language."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


class DatasetError(PopdashError):
    """A dataset folder that cannot be read or written."""


class StudyError(PopdashError):
    """Choices that the dataset cannot answer."""


class MissingState(StudyError):
    """A state that the dataset lacks."""

    def __init__(self, message: Message, state: str) -> None:
        super().__init__(message)
        self.state = state


class CannotRun(PopdashError):
    """A method lacks what it needs. The other methods still run."""
