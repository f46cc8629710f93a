"""What the last import changed, kept in the folder's `.undo` so that it can be taken back.

An entry is written before the import is committed, and counts only once dataset.toml names it. So the
commit decides both, and an entry left by a killed import is never used.
"""

import datetime as dt
import io
import json
import os
import re
import uuid
import zipfile
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from popdash.dataset import Origin, Settings, SymptomInfo

_KEY = "last_import"


@dataclass(frozen=True, eq=False)
class Entry:
    variable: str
    file_name: str
    date: dt.date
    added: pd.DataFrame
    removed: pd.DataFrame
    areas: list[str]
    origins: list[Origin]
    symptom: SymptomInfo | None  # as it was before


@dataclass(frozen=True)
class LastImport:
    id: str
    variable: str
    file_name: str
    date: dt.date


def _path(folder: Path, entry_id: str) -> Path:
    return folder / ".undo" / f"{entry_id}.zip"


def last_import(folder: Path, settings: Settings) -> LastImport | None:
    """The import that can be undone, if there is one."""
    try:
        last = LastImport(**settings.others[_KEY])
        return last if re.fullmatch("[0-9a-f]{32}", last.id) and _path(folder, last.id).is_file() else None
    except (KeyError, TypeError):
        return None


def record(folder: Path, settings: Settings, entry: Entry) -> Settings:
    """Write the entry, under the folder's lock, and give the settings that name it."""
    tidy(folder, settings)
    last = LastImport(uuid.uuid4().hex, entry.variable, entry.file_name, entry.date)
    about = {
        "areas": entry.areas,
        "origins": [vars(origin) for origin in entry.origins],
        "symptom": vars(entry.symptom) if entry.symptom else None,
    }
    path = _path(folder, last.id)
    path.parent.mkdir(exist_ok=True)
    with path.open("wb") as file:
        with zipfile.ZipFile(file, "w") as archive:
            archive.writestr("about.json", json.dumps(about, default=str))
            archive.writestr("added.parquet", entry.added.to_parquet(index=False))
            archive.writestr("removed.parquet", entry.removed.to_parquet(index=False))
        file.flush()
        os.fsync(file.fileno())
    return replace(settings, others={**settings.others, _KEY: vars(last)})


def read_entry(folder: Path, last: LastImport) -> Entry:
    with zipfile.ZipFile(_path(folder, last.id)) as archive:
        about = json.loads(archive.read("about.json"))
        added, removed = (
            pd.read_parquet(io.BytesIO(archive.read(f"{n}.parquet"))) for n in ("added", "removed")
        )
    origins = [
        Origin(
            o["table"],
            o["how"],
            o["source"],
            dt.date.fromisoformat(o["date"]),
            (*o["states"],),
            (*o["years"],),
        )
        for o in about["origins"]
    ]
    symptom = SymptomInfo(**about["symptom"]) if about["symptom"] else None
    return Entry(last.variable, last.file_name, last.date, added, removed, about["areas"], origins, symptom)


def forget(settings: Settings) -> Settings:
    return replace(settings, others={key: value for key, value in settings.others.items() if key != _KEY})


def tidy(folder: Path, settings: Settings) -> None:
    """Delete the entries that the settings do not name."""
    last = last_import(folder, settings)
    for path in (folder / ".undo").glob("*.zip"):
        if not last or path.stem != last.id:
            path.unlink()
