"""What commands print and write."""

import sys
from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd

from popdash.dataset import Dataset
from popdash.errors import PopdashError
from popdash.exports import csv_bytes
from popdash.i18n import msg, tr


def print_table(cells: pd.DataFrame, text_columns: int = 1) -> None:
    """Print formatted cells in columns, the first few to the left. Nothing is cut to fit a terminal."""
    rows = [[str(name) for name in cells.columns], *cells.astype("str").to_numpy().tolist()]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        padded = (
            cell.ljust(widths[i]) if i < text_columns else cell.rjust(widths[i]) for i, cell in enumerate(row)
        )
        print("  ".join(padded).rstrip())


def print_notes(notes: Iterable[object]) -> None:
    for note in notes:
        print(note, file=sys.stderr)


def write_tables(folder: Path, tables: Mapping[str, pd.DataFrame | bytes], dataset: Dataset) -> None:
    """Write plain CSV (or ready bytes) by file name. Simulated data is labelled in the name."""
    prefix = "simulated-" if dataset.settings.simulated else ""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, table in tables.items():
            (folder / f"{prefix}{name}").write_bytes(table if isinstance(table, bytes) else csv_bytes(table))
    except OSError as error:
        raise PopdashError(
            msg(
                "Cannot write {file} ({reason}). Close it if it is open, or choose another folder with --out.",
                file=str(error.filename),
                reason=error.strerror,
            )
        ) from error
    print_notes(
        [tr("Wrote {files} to {folder}.", files=[prefix + name for name in tables], folder=str(folder))]
    )
