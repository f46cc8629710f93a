"""Importing, for notebooks and for the command line."""

from pathlib import Path
from typing import Any

from popdash.dataset import Dataset, is_dataset
from popdash.errors import PopdashError
from popdash.i18n import msg
from popdash.sources.catalog import OWN, Catalog, home, load_dataset, open_folder, writing_folder
from popdash.sources.importing import limits
from popdash.sources.importing.choices import Choices
from popdash.sources.importing.journal import LastImport
from popdash.sources.importing.preview import Preview
from popdash.sources.importing.reading import read_file
from popdash.sources.importing.storing import check_writable, store
from popdash.sources.importing.templates import template
from popdash.sources.importing.undo import undo

Data = str | Path | None


def _folder(data: Data) -> Path | None:
    """A path, or the name of a dataset that popdash knows. The simulated one has no folder."""
    folder, known = writing_folder(data), Catalog().folders()
    return known[str(folder)] if str(folder) in known and not is_dataset(folder) else folder


def _dataset(data: Data | Dataset) -> Dataset | None:
    if isinstance(data, Dataset):
        return data
    folder = _folder(data)
    if folder is None:
        return load_dataset(data)
    return open_folder(folder) if is_dataset(folder) else None


def _read_bytes(path: Path) -> bytes:
    try:
        limits.check_size(path.stat().st_size)
        with path.open("rb") as file:
            return file.read(limits.MAX_FILE_BYTES + 1)
    except OSError as error:
        raise PopdashError(
            msg("Cannot read {file} ({reason}).", file=str(path), reason=error.strerror)
        ) from error


def preview_import(
    file: str | Path, variable: str, *, data: Data | Dataset = None, **choices: Any
) -> Preview:
    """Read a file and store nothing. The keywords are the fields of Choices.

    Raises a Question where the file can be read in more than one way.
    """
    for name in ("column", "where"):
        given = choices.get(name) or ()
        choices[name] = (given,) if isinstance(given, str) else tuple(given)
    path = Path(file).expanduser()
    raw, dataset = _read_bytes(path), _dataset(data)
    folder = None if isinstance(data, Dataset) else _folder(data)
    name = "" if folder is None or folder == home() / OWN else folder.resolve().name
    try:
        return read_file(raw, path.name, dataset, Choices(variable=variable, **choices), name)
    except PopdashError as error:
        error.message = msg("{file}: {problem}", file=path.name, problem=error.message)
        error.args = (error.message,)
        raise


def import_file(file: str | Path, variable: str, *, data: Data = None, **choices: Any) -> Preview:
    """Read a file as `preview_import` does, and store it in the dataset folder, all or nothing."""
    folder = check_writable(_folder(data))
    preview = preview_import(file, variable, data=folder, **choices)
    if folder == home() / OWN and preview.dataset is None and preview.known.settings.level != "municipality":
        raise PopdashError(msg("Areas of your own need a folder of their own. Name one with --data."))
    store(preview, folder)
    return preview


def undo_import(data: Data = None) -> LastImport:
    """Take back the folder's last import. What was downloaded since stays."""
    return undo(check_writable(_folder(data)))


def import_template(variable: str, *, data: Data | Dataset = None, state: str | None = None) -> bytes:
    """An XLSX workbook to fill in and import."""
    return template(_dataset(data), variable, state)
