"""A download's progress, lock and cancel flag: files in the dataset's `.download` folder.

Any process can read them. The downloader holds the lock for as long as it lives, so one that died is one
whose status says "running" while the lock is free.
"""

import json
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from filelock import FileLock, Timeout

from popdash.dataset.store import unwritable
from popdash.errors import PopdashError
from popdash.i18n import Message, msg

START_SECONDS = 60  # how long a new process may take to get the lock
LOCK_WAIT_SECONDS = 1.0  # a reader takes it for an instant to see that it is free

Phase = Literal["starting", "running", "finished", "cancelled", "interrupted"]
Outcome = Literal["waiting", "running", "done", "copied", "partial", "failed", "skipped"]


@dataclass
class SourceStatus:
    outcome: Outcome = "waiting"
    share: float = 0.0
    problems: list[Message] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)


@dataclass
class FetchStatus:
    """`ready`: the essentials are stored, and the dataset can be used. `received` is in bytes.

    `sources` has each source's outcome in the end; "copied" is a publisher's failure that a copy covers.
    `copies` has those of the first part, where the publishers follow it. Where they do not (`publishers` is
    False), `sources` are the copies. `offline` says why nothing could be asked for.
    """

    states: tuple[str, ...]
    sources: dict[str, SourceStatus]
    phase: Phase = "starting"
    ready: bool = False
    received: int = 0
    started: float = field(default_factory=time.time)
    updated: float = field(default_factory=time.time)
    copies: dict[str, SourceStatus] = field(default_factory=dict)
    publishers: bool = True
    offline: Message | None = None

    @property
    def request(self) -> dict[str, Any]:
        """The keywords with which `fetch` does the same again."""
        copies = bool(self.copies) or not self.publishers
        return {"only": list(self.sources), "copies": copies, "publishers": self.publishers}

    @property
    def copying(self) -> bool:
        """The first of two parts is not over."""
        return any(source.outcome in ("waiting", "running") for source in self.copies.values())

    @property
    def every_turn(self) -> list[SourceStatus]:
        return [*self.copies.values(), *self.sources.values()]

    @property
    def active(self) -> bool:
        return self.phase in ("starting", "running")

    @property
    def just_started(self) -> bool:
        """Its process is on its way, and does not hold the lock yet."""
        return self.phase == "starting" and time.time() - self.updated < START_SECONDS

    @property
    def complete(self) -> bool:
        return all(source.outcome == "done" for source in self.sources.values())

    @property
    def failed(self) -> list[str]:
        """The sources that brought nothing, or only a part."""
        return [name for name, source in self.sources.items() if source.outcome in ("partial", "failed")]

    @property
    def share(self) -> float:
        """How much of the work is over, from 0 to 1."""
        shares = [s.share if s.outcome in ("waiting", "running") else 1.0 for s in self.every_turn]
        return sum(shares) / len(shares)


def workspace(folder: Path) -> Path:
    return folder / ".download"


def _decode(fields: dict[str, Any]) -> Any:
    return Message(fields["template"], fields["values"]) if "template" in fields else fields


def write_status(folder: Path, status: FetchStatus) -> None:
    """Messages keep their template and values, so that each reader sees them in their own language."""
    status.updated = time.time()
    draft = workspace(folder) / f"status.{os.getpid()}.part"
    # Windows refuses to replace a file while it is being read; a full disk is reported by the next store.
    for _ in range(5):
        with suppress(OSError):
            draft.write_text(json.dumps(status, default=vars), encoding="utf-8")
            draft.replace(workspace(folder) / "status.json")
            return
        time.sleep(0.05)


def stored_status(folder: Path) -> FetchStatus | None:
    try:
        stored = json.loads((workspace(folder) / "status.json").read_bytes(), object_hook=_decode)
        for part in ("sources", "copies"):
            stored[part] = {name: SourceStatus(**source) for name, source in stored.get(part, {}).items()}
        return FetchStatus(**stored | {"states": tuple(stored["states"])})
    except (OSError, ValueError, TypeError, KeyError, AttributeError):
        return None


def read_status(folder: Path) -> FetchStatus | None:
    """The latest download's status, "interrupted" if its process died."""
    status = stored_status(folder)
    if status is None or not status.active or status.just_started:
        return status
    with suppress(OSError), FileLock(workspace(folder) / "lock", timeout=0):
        status = stored_status(folder) or status  # it may have ended a moment ago
        if status.active and not status.just_started:
            stopped(status, "interrupted")
    return status


def stopped(status: FetchStatus, phase: Phase) -> None:
    status.phase = phase
    for source in status.every_turn:
        if source.outcome == "running":
            source.outcome = "waiting"


def busy() -> PopdashError:
    return PopdashError(msg("A download into this dataset is already running. Wait for it, or cancel it."))


@contextmanager
def sole_downloader(folder: Path) -> Iterator[None]:
    lock = FileLock(workspace(folder) / "lock", timeout=LOCK_WAIT_SECONDS)
    try:
        workspace(folder).mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise busy() from None
    except OSError as error:
        raise unwritable(folder, error) from error
    try:
        yield
    finally:
        lock.release()


def cancel_flag(folder: Path) -> Path:
    return workspace(folder) / "cancel"
