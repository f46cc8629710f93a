"""The option --geopackage, which two commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from popdash.errors import PopdashError
from popdash.i18n import msg

if TYPE_CHECKING:
    from popdash.dataset import Dataset

GeoPackage = Annotated[
    bool,
    typer.Option("--geopackage", help="With --out, write estimates.gpkg too: borders and figures for QGIS."),
]


def check_geopackage(out: Path | None, dataset: "Dataset") -> None:
    """Refuse before any work is done."""
    from popdash.dataset.geopackage import borders_of

    if out is None:
        raise PopdashError(msg("--geopackage writes a file, so it needs a folder. Add --out DIR."))
    borders_of(dataset)
