"""Between a Dataset and its folder."""

import logging
from collections.abc import Callable, Mapping
from pathlib import Path

import pandas as pd

from popdash.cache import digest, on_disk
from popdash.dataset import store
from popdash.dataset.boundaries import Boundaries, dump_boundaries, parse_boundaries
from popdash.dataset.model import Dataset
from popdash.dataset.projections import check_sources
from popdash.dataset.schema import (
    BOUNDARIES_FILE,
    COARSER_LEVELS,
    SETTINGS_FILE,
    TABLES,
    Table,
    symptom_table,
)
from popdash.dataset.settings import dump_settings, parse_settings
from popdash.dataset.states import STATE_OF_CODE
from popdash.dataset.tables import check_codes, dump_table, is_foreign, parse_table, refuse
from popdash.errors import DatasetError
from popdash.i18n import Message, msg
from popdash.text import fold


def is_dataset(folder: Path) -> bool:
    """Whether a folder has a dataset's settings file. Its tables are not checked.

    Args:
        folder: Any path.

    Returns:
        False also where the folder is missing or cannot be read.

    Example:
        is_dataset(Path("my-dataset"))
    """
    try:
        return any((root / SETTINGS_FILE).is_file() for root in (folder / ".pending", folder))
    except OSError:
        return False


def read_dataset(folder: str | Path) -> Dataset:
    """Read and validate a dataset folder. Nothing is written to it.

    Args:
        folder: A folder in the format of docs/dataset-format.md.

    Returns:
        The Dataset.

    Raises:
        DatasetError: It names the file, the line and the fix.

    Example:
        read_dataset("my-dataset").population
    """
    try:
        files = store.snapshot(Path(folder))
    except OSError as error:
        problem = msg("Cannot read {file} ({reason}).", file=str(error.filename), reason=error.strerror)
        raise DatasetError(problem) from error
    if SETTINGS_FILE not in files:
        raise DatasetError(
            msg(
                "{folder} is not a dataset: it has no dataset.toml. Check the path, or fill the folder with "
                "popdash fetch or popdash import.",
                folder=str(folder),
            )
        )
    return parse_dataset(files)


def parse_dataset(files: Mapping[str, bytes]) -> Dataset:
    settings = parse_settings(files[SETTINGS_FILE])
    tables = {name: _rows(table, files) for name, table in TABLES.items()}
    symptoms = {name: _rows(symptom_table(name), files) for name in settings.symptoms}
    tables["areas"] = _checked_areas(tables["areas"])
    check_sources(tables["projections"])
    if settings.level == "municipality":
        tables["areas"] = _with_newcomers(tables["areas"], tables["population"], tables["official_estimates"])
    codes, states = tables["areas"]["code"].tolist(), tables["areas"]["state"].unique().tolist()
    for name, rows in tables.items():
        check_codes(TABLES[name], rows, codes, states)
    for name, rows in symptoms.items():
        check_codes(symptom_table(name), rows, codes, states)
    return Dataset(
        settings,
        symptoms={name: rows.reset_index(drop=True) for name, rows in symptoms.items()},
        boundaries=_boundaries(files[BOUNDARIES_FILE]) if BOUNDARIES_FILE in files else None,
        **{name: rows.reset_index(drop=True) for name, rows in tables.items()},
    )


def _rows(table: Table, files: Mapping[str, bytes]) -> pd.DataFrame:
    if table.file in files:
        raw = files[table.file]
        if is_foreign(table, raw):
            logging.getLogger(__name__).warning("%s", _not_ours(table))
            return table.empty()
        return on_disk("table-3", digest(repr(table), raw), lambda: parse_table(table, raw))
    if table.required:
        columns = ",".join(column.name for column in table.columns)
        raise DatasetError(
            msg("{file} is missing. Add it, with the columns {columns}.", file=table.file, columns=columns)
        )
    return table.empty()


def _not_ours(table: Table) -> Message:
    return msg(
        "{file} lacks the columns {columns}, so popdash neither reads nor changes it. Give it those columns, "
        "or another name.",
        file=table.file,
        columns=",".join(column.name for column in table.columns),
    )


def _boundaries(raw: bytes) -> Boundaries:
    return Boundaries(on_disk("boundaries-2", digest(raw), lambda: parse_boundaries(raw).wkb))


def _checked_areas(areas: pd.DataFrame) -> pd.DataFrame:
    table = TABLES["areas"]
    refuse(
        table,
        areas["state"],
        areas["state"].str.lower() == "all",
        lambda _: msg('"all" cannot be the name of a state. Choose another.'),
    )
    spellings = areas["state"].drop_duplicates()
    refuse(
        table,
        spellings,
        spellings.map(fold).duplicated(),
        lambda cell: msg('the state "{cell}" is spelled another way above. Use one spelling.', cell=cell),
    )
    for level in COARSER_LEVELS:
        if f"{level}_code" in areas and level not in areas:
            areas = areas.assign(**{level: areas[f"{level}_code"]})
    if "capital" not in areas:
        return areas
    capital = areas["capital"].str.lower()
    refuse(
        table,
        capital,
        ~capital.isin(["", "0", "1", "true", "false"]),
        lambda cell: msg(
            '{column} is "{cell}". Use one of: {choices}.', column="capital", cell=cell, choices="0, 1"
        ),
    )
    return areas.assign(capital=capital.isin(["1", "true"]))


def _with_newcomers(areas: pd.DataFrame, population: pd.DataFrame, official: pd.DataFrame) -> pd.DataFrame:
    """A municipality installed after the last census may be known only by its code in IBGE's estimates."""
    recent = official.loc[official["year"] > population["year"].max(), "code"].unique()
    states = set(areas["state"].unique())
    new = [
        code
        for code in sorted(set(recent).difference(areas["code"]))
        if len(code) == 7 and code.isdecimal() and STATE_OF_CODE.get(code[:2]) in states
    ]
    if not new:
        return areas
    rows = pd.DataFrame({"code": new, "name": new, "state": [STATE_OF_CODE[code[:2]] for code in new]})
    blanks = {column: False if column == "capital" else "" for column in areas if column not in rows}
    return pd.concat([areas, rows.assign(**blanks)])


def changed_files(new: Dataset, old: Dataset | None = None) -> dict[str, bytes | None]:
    """The files that turn `old` into `new`. A table that is the same is left alone."""
    files: dict[str, bytes | None] = {SETTINGS_FILE: dump_settings(new.settings)}
    for name, table in TABLES.items():
        rows = getattr(new, name)
        if old is None or not rows.equals(getattr(old, name)):
            files[table.file] = dump_table(table, rows) if table.required or len(rows) else None
    old_symptoms = old.symptoms if old else {}
    files |= {symptom_table(name).file: None for name in old_symptoms if name not in new.symptoms}
    for name, rows in new.symptoms.items():
        if not rows.equals(old_symptoms.get(name)):
            files[symptom_table(name).file] = dump_table(symptom_table(name), rows)
    if old is None or new.boundaries is not old.boundaries:
        files[BOUNDARIES_FILE] = dump_boundaries(new.boundaries) if new.boundaries else None
    return files


def update_dataset(folder: str | Path, change: Callable[[Dataset | None], Dataset]) -> Dataset:
    """Change a folder's dataset under its lock, all or nothing.

    What would be stored is validated first, so a change can never leave a folder that does not open.

    Args:
        folder: The dataset's folder, which is made if it is missing.
        change: Takes the folder's dataset (None if it has none), and gives the one to store.

    Returns:
        The Dataset as it now reads from the folder.

    Example:
        update_dataset("my-dataset", lambda old: replace(old, migration=old.migration.head(0)))
    """
    folder = Path(folder)
    with store.locked(folder):
        before = store.snapshot(folder)
        old = parse_dataset(before) if SETTINGS_FILE in before else None
        files = changed_files(change(old), old)
        if old is None and (taken := sorted(before.keys() & files.keys())):
            raise DatasetError(
                msg(
                    "{folder} is not a dataset, but already holds {files}. Choose an empty folder.",
                    folder=str(folder),
                    files=taken,
                )
            )
        for table in TABLES.values():
            if table.file in files and table.file in before and is_foreign(table, before[table.file]):
                raise DatasetError(_not_ours(table))
        stored = parse_dataset({name: raw for name, raw in {**before, **files}.items() if raw is not None})
        store.commit(folder, files)
    return stored


def write_dataset(dataset: Dataset, folder: str | Path) -> Dataset:
    """Store a dataset in a folder, in place of the one that is there.

    Args:
        dataset: What to store.
        folder: Where. It is made if it is missing.

    Returns:
        The Dataset as it now reads from the folder.

    Example:
        write_dataset(simulate(), "my-dataset")
    """
    return update_dataset(folder, lambda _: dataset)
