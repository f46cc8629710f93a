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
from popdash.sources.download.runner import Download, asked_for, planned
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
    """Where a download goes.

    Args:
        data: A folder, or a dataset's name. Default: POPDASH_DATA, else your own dataset. Your own also
            stands in for a folder that is built in, read-only, simulated, or not of municipalities.

    Returns:
        The folder's absolute path. It may not exist yet.

    Example:
        fetch_folder("example") == fetch_folder("simulated")  # both are your own dataset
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
    copies: bool = True,
    publishers: bool = True,
    progress: Callable[[FetchStatus], None] | None = None,
) -> FetchStatus:
    """Download public data into a dataset folder. A source that fails costs only itself.

    Args:
        states: Abbreviations, names or IBGE codes, as "PR" or ["PR", "SC"]. Default: all of Brazil.
        data: The dataset folder; see `fetch_folder`.
        only: Some of the names in SOURCES. The municipalities always come too.
        mirror: A base URL that stands for every service. Default: POPDASH_MIRROR.
        restart: Start again, where an unfinished download of the same states would be resumed.
        copies: Take the pinned copies first.
        publishers: Then ask the publishers, whose rows replace the copies' and add the newer years.
        progress: Called with the status as the download goes.

    Returns:
        The last FetchStatus: `ready` says that the dataset can be used, and `failed` names the sources that
        did not arrive in full from either a copy or the publisher.

    Example:
        fetch(["PR", "SC"], "my-folder", only=["censuses", "borders"]).failed
    """
    chosen, names = chosen_states(states), chosen_sources(only, publishers=publishers)
    wanted = asked_for(chosen, names, copies=copies, publishers=publishers)
    base, folder = chosen_mirror(mirror), _checked_folder(data)
    with sole_downloader(folder):
        _refuse_while_starting(folder)
        status = planned(folder, wanted, restart=restart)
        return Download(folder, status, base, progress or (lambda _: None)).run()


def start_fetch(
    states: Names = None,
    data: str | Path | None = None,
    *,
    only: Names = None,
    mirror: str | None = None,
    restart: bool = False,
    copies: bool = True,
    publishers: bool = True,
) -> FetchStatus:
    """Download as `fetch` does, but in a process of its own, and return at once.

    Args:
        states: Abbreviations, names or IBGE codes, as "PR" or ["PR", "SC"]. Default: all of Brazil.
        data: The dataset folder; see `fetch_folder`.
        only: Some of the names in SOURCES. The municipalities always come too.
        mirror: A base URL that stands for every service. Default: POPDASH_MIRROR.
        restart: Start again, where an unfinished download of the same states would be resumed.
        copies: Take the pinned copies first.
        publishers: Then ask the publishers, whose rows replace the copies' and add the newer years.

    Returns:
        The first FetchStatus. `fetch_status` gives the later ones.

    Example:
        start_fetch("PR", "my-folder")
    """
    chosen, names = chosen_states(states), chosen_sources(only, publishers=publishers)
    wanted = asked_for(chosen, names, copies=copies, publishers=publishers)
    base, folder = chosen_mirror(mirror), _checked_folder(data)
    path = [str(Path(popdash.__file__).parents[1]), os.environ.get("PYTHONPATH")]
    settings = {"PYTHONPATH": os.pathsep.join(filter(None, path)), MIRROR_VARIABLE: base or ""}
    with sole_downloader(folder), (workspace(folder) / "log.txt").open("ab") as log:
        _refuse_while_starting(folder)
        status = planned(folder, wanted, restart=restart)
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
    """How the latest download into a folder stands, whichever process runs it.

    Args:
        data: The dataset folder; see `fetch_folder`.

    Returns:
        Its FetchStatus, or None if there was no download.

    Example:
        fetch_status("my-folder").phase
    """
    status = read_status(fetch_folder(data))
    return status if status and status.sources and status.sources.keys() <= SOURCES.keys() else None


def cancel_fetch(data: str | Path | None = None) -> bool:
    """Ask the running download to stop, keeping what has arrived.

    Args:
        data: The dataset folder; see `fetch_folder`.

    Returns:
        Whether one was running.

    Example:
        cancel_fetch("my-folder")
    """
    status = fetch_status(data)
    if status is None or not status.active:
        return False
    cancel_flag(fetch_folder(data)).touch()
    return True
