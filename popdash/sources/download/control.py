"""Start, watch and cancel downloads."""

import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

import popdash
from popdash.dataset import is_dataset
from popdash.dataset.schema import SETTINGS_FILE
from popdash.dataset.settings import parse_settings
from popdash.errors import PopdashError
from popdash.i18n import msg
from popdash.resources import DATA
from popdash.sources.catalog import OWN, Catalog, given_folder, home, open_folder
from popdash.sources.download.client import MIRROR_VARIABLE, chosen_mirror
from popdash.sources.download.plan import SOURCES, chosen_sources, chosen_states
from popdash.sources.download.runner import Download, planned
from popdash.sources.download.status import (
    FetchStatus,
    busy,
    cancel_flag,
    read_status,
    sole_downloader,
    stopped,
    stored_status,
    workspace,
    write_status,
)

Names = str | Iterable[str] | None


def fetch_folder(data: str | Path | None = None) -> Path:
    """Where a download goes: `data`, else POPDASH_DATA, else the user's own dataset.

    The user's own also stands in for a folder that is built in, read-only, or not of municipalities.
    """
    folder = given_folder(data)
    if folder and not is_dataset(folder):
        folder = Catalog().folders().get(str(folder), folder)
    return (folder if folder and _suitable(folder) else home() / OWN).absolute()


def _suitable(folder: Path) -> bool:
    if folder.resolve().is_relative_to(DATA.resolve()):
        return False
    if folder.is_dir() and not (folder.stat().st_mode & 0o222 and os.access(folder, os.W_OK)):
        return False
    with suppress(OSError, PopdashError):  # a broken folder is reported when it is read
        settings = parse_settings((folder / SETTINGS_FILE).read_bytes())
        return settings.level == "municipality" and not settings.simulated
    return True


def _checked_folder(data: str | Path | None) -> Path:
    folder = fetch_folder(data)
    if not _suitable(folder):
        problem = msg(
            "{folder} is read-only, or is not of municipalities. Choose another folder with --data.",
            folder=str(folder),
        )
        raise PopdashError(problem)
    if is_dataset(folder):
        open_folder(folder)  # a broken one is reported now, to the caller, and not in another process
    return folder


def _refuse_while_starting(folder: Path) -> None:
    if (rival := stored_status(folder)) and rival.just_started:
        raise busy()


def fetch(
    states: Names = None,
    data: str | Path | None = None,
    *,
    only: Names = None,
    mirror: str | None = None,
    restart: bool = False,
    progress: Callable[[FetchStatus], None] | None = None,
) -> FetchStatus:
    """Download some states ("PR", ["PR", "SC"]; None for all) into a dataset folder.

    An unfinished download of the same states is resumed, unless `restart`. A source that fails costs only
    itself: see the result's `failed` and `sources`. `only` names some of SOURCES; `mirror`, like
    POPDASH_MIRROR, is a base URL that stands for every service.
    """
    chosen, names, base = chosen_states(states), chosen_sources(only), chosen_mirror(mirror)
    folder = _checked_folder(data)
    with sole_downloader(folder):
        _refuse_while_starting(folder)
        status = planned(folder, chosen, names, restart=restart)
        return Download(folder, status, base, progress or (lambda _: None)).run()


def start_fetch(
    states: Names = None,
    data: str | Path | None = None,
    *,
    only: Names = None,
    mirror: str | None = None,
    restart: bool = False,
) -> FetchStatus:
    """As `fetch`, but in a process of its own, and return at once. Follow it with `fetch_status`."""
    chosen, names, base = chosen_states(states), chosen_sources(only), chosen_mirror(mirror)
    folder = _checked_folder(data)
    path = [str(Path(popdash.__file__).parents[1]), os.environ.get("PYTHONPATH")]
    settings = {"PYTHONPATH": os.pathsep.join(filter(None, path)), MIRROR_VARIABLE: base or ""}
    with sole_downloader(folder), (workspace(folder) / "log.txt").open("ab") as log:
        _refuse_while_starting(folder)
        status = planned(folder, chosen, names, restart=restart)
        write_status(folder, status)
        child = subprocess.Popen(
            [sys.executable, "-P", "-m", __package__, str(folder)],
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            env=os.environ | settings,
        )
    threading.Thread(target=_reap, args=(child, folder, status), daemon=True).start()
    return status


def _reap(child: subprocess.Popen[bytes], folder: Path, status: FetchStatus) -> None:
    """A process that dies before it takes the lock would otherwise be waited for, for a minute."""
    if child.wait() and (last := stored_status(folder)) and last.updated == status.updated:
        stopped(last, "interrupted")
        write_status(folder, last)


def run_planned(folder: Path) -> None:
    """The work of the process that `start_fetch` starts."""
    with sole_downloader(folder):
        if (status := stored_status(folder)) and status.phase == "starting":
            Download(folder, status, chosen_mirror(), lambda _: None).run()


def fetch_status(data: str | Path | None = None) -> FetchStatus | None:
    """The latest download into that folder, whichever process runs it; None if there was none."""
    status = read_status(fetch_folder(data))
    return status if status and status.sources and status.sources.keys() <= SOURCES.keys() else None


def cancel_fetch(data: str | Path | None = None) -> bool:
    """Ask the running download to stop, keeping what has arrived. False if none is running."""
    status = fetch_status(data)
    if status is None or not status.active:
        return False
    cancel_flag(fetch_folder(data)).touch()
    return True
