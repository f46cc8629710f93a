"""Take the last import back, row by row, so that whatever was stored since stays."""

import zipfile
from dataclasses import replace
from pathlib import Path

import pandas as pd

from popdash.dataset import Dataset, is_dataset, store
from popdash.dataset.folder import changed_files, parse_dataset
from popdash.dataset.schema import TABLES
from popdash.errors import DatasetError
from popdash.i18n import msg
from popdash.sources.importing.checked.preview import among, held_rows, replacing_key
from popdash.sources.importing.stored import journal
from popdash.sources.importing.stored.storing import check_writable, with_rows
from popdash.sources.importing.variables import find_variable


def undo(folder: Path, expected: str | None = None) -> journal.LastImport:
    """With `expected`, only if that is the id of the last import: someone else may have made another."""
    nothing = DatasetError(msg("There is no import to undo in this dataset."))
    if not is_dataset(check_writable(folder)):
        raise nothing
    with store.locked(folder):
        files = store.snapshot(folder)
        current = parse_dataset(files)
        last = journal.last_import(folder, current.settings)
        if last is None:
            raise nothing
        if expected not in (None, last.id):
            raise DatasetError(msg("Another import was made since. Reload the page to see it."))
        try:
            restored = _restored(current, journal.read_entry(folder, last))
        except (zipfile.BadZipFile, KeyError, ValueError) as error:
            raise DatasetError(
                msg("The record of the last import is damaged, so it cannot be undone.")
            ) from error
        if restored.areas.empty:  # the import had started the dataset
            store.commit(folder, dict.fromkeys(files))
        else:
            changes = changed_files(restored, current)
            parse_dataset({name: raw for name, raw in {**files, **changes}.items() if raw is not None})
            store.commit(folder, changes)
        journal.tidy(folder, restored.settings)
    return last


def _restored(dataset: Dataset, entry: journal.Entry) -> Dataset:
    variable = find_variable(entry.variable, dataset)
    held, key = held_rows(dataset, variable), replacing_key(variable)
    # A row that has changed since is no longer the import's to take back.
    compared = key if variable.table == "boundaries" else list(entry.added.columns)
    kept = held[~among(held, entry.added, compared)]
    rows = pd.concat([kept, entry.removed[~among(entry.removed, kept, key)]], ignore_index=True)
    dataset = with_rows(dataset, variable, rows)

    settings = journal.forget(dataset.settings)
    symptoms = dict(settings.symptoms)
    if variable.symptom and entry.symptom:
        symptoms[variable.name] = entry.symptom
    elif variable.symptom and rows.empty:
        symptoms.pop(variable.name, None)
        dataset = replace(dataset, symptoms={name: dataset.symptoms[name] for name in symptoms})
    origins = tuple(origin for origin in settings.origins if origin not in entry.origins)
    dataset = replace(dataset, settings=replace(settings, symptoms=symptoms, origins=origins))
    return _without_unused(dataset, entry.areas) if entry.areas else dataset


def _without_unused(dataset: Dataset, codes: list[str]) -> Dataset:
    unused = set(codes).difference(dataset.boundaries.wkb.index if dataset.boundaries else ())
    for name, table in TABLES.items():
        for column in (column.name for column in table.columns if column.kind in ("area", "place")):
            unused.difference_update(getattr(dataset, name)[column].unique())
    for rows in dataset.symptoms.values():
        unused.difference_update(rows["code"].unique())
    listed = [
        origin
        for origin in dataset.settings.origins
        if origin.table == "areas" and origin.how in ("download", "copy")
    ]
    downloaded = {state for origin in listed for state in origin.states or dataset.states}
    going = dataset.areas["code"].isin(unused) & ~dataset.areas["state"].isin(downloaded)
    return replace(dataset, areas=dataset.areas[~going])
