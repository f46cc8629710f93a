"""The datasets that popdash knows, by name. A browser only ever sends one of these names."""

import os
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from platformdirs import user_data_path

from popdash.cache import Memo
from popdash.dataset import Dataset, is_dataset, read_dataset, store
from popdash.dataset.schema import SETTINGS_FILE
from popdash.dataset.settings import parse_settings
from popdash.errors import DatasetError
from popdash.i18n import Message, msg
from popdash.resources import DATA

GIVEN, OWN, EXAMPLE, SIMULATED = "main", "brasil", "example", "simulated"
EXAMPLE_FOLDER = DATA / "minas-gerais"

_opened = Memo(4, lasting=True)


def home() -> Path:
    """The folder of the user's own datasets, one sub-folder each."""
    return Path(os.environ.get("POPDASH_HOME") or user_data_path("popdash", appauthor=False))


def given_folder(data: str | Path | None = None) -> Path | None:
    """The folder named by --data, else by POPDASH_DATA."""
    named = data or os.environ.get("POPDASH_DATA")
    return Path(named).expanduser() if named else None


def writing_folder(data: str | Path | None = None) -> Path:
    """Where an import or a download goes."""
    return given_folder(data) or home() / OWN


def open_folder(folder: Path) -> Dataset:
    """The folder's dataset, read again only when its files change."""
    try:
        version = store.signature(folder)
    except OSError:
        return read_dataset(folder)  # which names the file that cannot be read
    # One slot a folder, so that an earlier version and all its results are freed.
    return _opened(folder, lambda: Memo(1, lasting=True))(version, lambda: read_dataset(folder))


@cache
def _simulated() -> Dataset:
    from popdash.sources.simulator import simulate

    return simulate()


def load_dataset(data: str | Path | None = None) -> Dataset:
    """Open a dataset. A folder is read again only when its files have changed.

    Args:
        data: A folder, or a name: "example", "simulated", or one of your own in POPDASH_HOME.
            Default: POPDASH_DATA, else your own dataset if there is one, else the example.

    Returns:
        The Dataset.

    Example:
        load_dataset("simulated").states
    """
    known = Catalog.of(data)
    return open_folder(known.given) if known.given else known.open(known.default())


@dataclass(frozen=True)
class Catalog:
    given: Path | None = None
    first: str | None = None  # a built-in dataset to show by default

    @classmethod
    def of(cls, data: str | Path | None = None) -> "Catalog":
        """For --data, else POPDASH_DATA: a folder, or the name of a known dataset."""
        folder = given_folder(data)
        if folder is None or is_dataset(folder):
            return cls(folder)
        name = str(folder)
        return cls(first=name) if name in (EXAMPLE, SIMULATED) else cls(cls().folders().get(name, folder))

    def folders(self) -> dict[str, Path | None]:
        """Each dataset's folder (the simulated one has none): the given one, the user's own, the built-in."""
        own = sorted(
            (path for path in home().glob("*") if is_dataset(path)), key=lambda p: (p.name != OWN, p.name)
        )
        folders: dict[str, Path | None] = {}
        if self.given and is_dataset(self.given):
            folders[GIVEN] = self.given
            own = [path for path in own if path.resolve() != self.given.resolve()]
        folders |= {path.name: path for path in own if path.name not in (GIVEN, EXAMPLE, SIMULATED)}
        return folders | {EXAMPLE: EXAMPLE_FOLDER, SIMULATED: None}

    def default(self) -> str:
        return self.first or next(iter(self.folders()))

    def titles(self) -> dict[str, str | Message]:
        built_in = {EXAMPLE: msg("Example: Minas Gerais"), SIMULATED: msg("Simulated states")}
        return {name: built_in.get(name) or _title(folder) or name for name, folder in self.folders().items()}

    def open(self, name: str) -> Dataset:
        folders = self.folders()
        if name not in folders:
            raise DatasetError(msg('There is no dataset called "{name}".', name=name))
        folder = folders[name]
        return _simulated() if folder is None else open_folder(folder)


def _title(folder: Path | None) -> str | None:
    try:
        return parse_settings((folder / SETTINGS_FILE).read_bytes()).name if folder else None
    except (OSError, DatasetError):
        return None
