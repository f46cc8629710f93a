"""A folder's files, changed all together or not at all.

A writer fills `.staging`, and renames it to `.pending`: that rename is the commit. It then moves the files
into place. A reader takes a file from `.pending` when it is there, so it sees the whole change even if the
writer was killed, and it never has to write. An empty file in `.pending` stands for a deletion.
"""

import os
import shutil
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from popdash.dataset.schema import BOUNDARIES_FILE, SETTINGS_FILE, TABLES
from popdash.errors import DatasetError
from popdash.i18n import msg

LOCK_WAIT_SECONDS = 120
_FILES = (SETTINGS_FILE, BOUNDARIES_FILE, *(table.file for table in TABLES.values()))

Signature = tuple[tuple[str, str, int, int, int], ...]


def signature(folder: Path) -> Signature:
    """Each current file's name, path, size, time and inode: a cheap way to notice a change."""
    files = {}
    for root in (folder, folder / ".pending"):
        symptoms = [f"symptoms/{name}" for name in _listing(root / "symptoms") if name.endswith(".csv")]
        for name in (*_FILES, *symptoms) if root.is_dir() else ():
            with suppress(FileNotFoundError):
                stat = (root / name).stat()
                files[name] = (name, str(root / name), stat.st_size, stat.st_mtime_ns, stat.st_ino)
                if root != folder and not stat.st_size:
                    del files[name]
    return tuple(files.values())


def _listing(folder: Path) -> list[str]:
    try:
        return sorted(path.name for path in folder.iterdir())
    except (FileNotFoundError, NotADirectoryError):  # a writer may remove .pending at any moment
        return []


def snapshot(folder: Path) -> dict[str, bytes]:
    """The dataset's files as they were at one moment."""
    for attempt in range(100):
        try:
            before = signature(folder)
            files = {name: Path(path).read_bytes() for name, path, *_ in before}
            if signature(folder) == before:
                return files
        except FileNotFoundError:
            pass
        except PermissionError:  # on Windows, also for a moment while a file is replaced
            if attempt >= 5:
                raise
        time.sleep(0.05)
    raise DatasetError(msg("The dataset keeps changing while it is read. Try again in a moment."))


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Be the folder's only writer, and finish what a killed one had committed."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / ".lock", timeout=LOCK_WAIT_SECONDS):
            _settle_earlier(folder)
            yield
    except Timeout:
        raise DatasetError(
            msg("Another import or download is writing to this dataset. Try again later.")
        ) from None
    except OSError as error:
        raise unwritable(folder, error) from error


def unwritable(folder: Path, error: OSError) -> DatasetError:
    return DatasetError(
        msg(
            "Cannot write to {folder} ({reason}). Choose another folder with --data.",
            folder=str(folder),
            reason=error.strerror,
        )
    )


def commit(folder: Path, files: Mapping[str, bytes | None]) -> None:
    """Replace these files (None deletes one). Call it inside `locked`."""
    staging = folder / ".staging"
    shutil.rmtree(staging, ignore_errors=True)
    staging.mkdir()
    try:
        for name, content in files.items():
            (staging / name).parent.mkdir(parents=True, exist_ok=True)
            with (staging / name).open("wb") as file:
                file.write(content or b"")
                file.flush()
                os.fsync(file.fileno())
        staging.rename(folder / ".pending")
    finally:
        shutil.rmtree(staging, ignore_errors=True)
    # The change is stored by now. Windows will not replace a file that a reader or Excel has open;
    # then readers go on using .pending, and the next writer finishes the move.
    with suppress(OSError):
        _settle(folder)


def _settle_earlier(folder: Path) -> None:
    try:
        _settle(folder)
    except PermissionError as error:
        problem = msg(
            "Cannot replace {file}. If it is open in a spreadsheet or another program, close it and try again.",
            file=str(error.filename2 or error.filename or folder),
        )
        raise DatasetError(problem) from error


def _settle(folder: Path) -> None:
    pending = folder / ".pending"
    if not pending.is_dir():
        return
    for path in sorted(path for path in pending.rglob("*") if path.is_file()):
        final = folder / path.relative_to(pending)
        if path.stat().st_size:
            final.parent.mkdir(parents=True, exist_ok=True)
            path.replace(final)
        else:
            final.unlink(missing_ok=True)
            path.unlink()
    shutil.rmtree(pending)
