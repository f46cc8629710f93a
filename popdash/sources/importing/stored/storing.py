"""Store a preview in a dataset folder."""

import datetime as dt
import stat
from dataclasses import replace
from pathlib import Path

import pandas as pd

from popdash.dataset import Boundaries, Dataset, Origin, SymptomInfo, update_dataset
from popdash.errors import DatasetError
from popdash.i18n import Message, msg
from popdash.resources import DATA
from popdash.sources.importing.checked.preview import Preview, among, border_rows, held_rows, replacing_key
from popdash.sources.importing.matched.new_areas import append_areas
from popdash.sources.importing.stored import journal
from popdash.sources.importing.variables import VARIABLES, Variable


def why_read_only(folder: Path | None) -> Message | None:
    """None if an import may write there. The bits count even for a user whom the system lets ignore them."""
    if folder is None or folder.resolve().is_relative_to(DATA.resolve()):
        return msg("The built-in datasets cannot be changed.")
    if folder.is_dir() and not folder.stat().st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH):
        return msg("This dataset's folder is read-only.")
    return None


def check_writable(folder: Path | None) -> Path:
    if folder is None or why_read_only(folder):
        problem = msg(
            "{why} Work on a copy, or choose another folder with --data.", why=why_read_only(folder)
        )
        raise DatasetError(problem)
    return folder


def with_rows(dataset: Dataset, variable: Variable, rows: pd.DataFrame) -> Dataset:
    """The dataset with these as all its rows of the variable."""
    if variable.table == "boundaries":
        wkb = pd.Series(rows["wkb"].to_numpy(), pd.Index(rows["code"])).sort_index()
        return replace(dataset, boundaries=Boundaries(wkb) if len(wkb) else None)
    if variable.symptom:
        return replace(dataset, symptoms={**dataset.symptoms, variable.name: rows})
    return replace(dataset, **{variable.table: rows})


def store(preview: Preview, folder: Path) -> Dataset:
    """Merge the rows into whatever the folder holds now, which may be newer than what was previewed."""
    if preview.pending:
        raise preview.pending
    return update_dataset(check_writable(folder), lambda current: _merged(preview, current, folder))


def _merged(preview: Preview, current: Dataset | None, folder: Path) -> Dataset:
    variable, today = preview.variable, dt.date.today()
    dataset = current or Dataset(preview.known.settings, preview.new_areas[:0])
    if dataset.settings.level != preview.known.settings.level:
        raise DatasetError(msg("The dataset has changed since the preview. Import the file again."))
    areas = preview.new_areas[~preview.new_areas["code"].isin(dataset.areas["code"])]
    added = border_rows(preview.boundaries) if preview.boundaries else preview.rows
    held = held_rows(current, variable)
    going = among(held, added, replacing_key(variable))

    source = (preview.choices.source or "").strip() or preview.file_name
    origins = [Origin(variable.table, "import", source, today, preview.states, preview.years)]
    if len(areas):
        # A download may replace names taken from a file with IBGE's own list and its regions.
        how = "inferred" if dataset.settings.level == "municipality" else "import"
        origins.append(Origin("areas", how, source, today, tuple(sorted(areas["state"].unique()))))
    origins = [origin for origin in origins if origin not in dataset.settings.origins]
    settings = replace(dataset.settings, origins=(*dataset.settings.origins, *origins))
    before = settings.symptoms.get(variable.name) if variable.symptom else None
    if variable.symptom:
        credit = before.source if before and before.source else source
        title = "" if variable.name in VARIABLES or variable.title == variable.name else str(variable.title)
        info = SymptomInfo("flow" if preview.symptom_kind == "flow" else "stock", credit, title)
        settings = replace(settings, symptoms={**settings.symptoms, variable.name: info})

    entry = journal.Entry(
        variable.name, preview.file_name, today, added, held[going], areas["code"].tolist(), origins, before
    )
    dataset = replace(
        dataset, settings=journal.record(folder, settings, entry), areas=append_areas(dataset.areas, areas)
    )
    return with_rows(dataset, variable, pd.concat([held[~going], added], ignore_index=True))
