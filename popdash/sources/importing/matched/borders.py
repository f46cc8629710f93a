"""A map's features, matched to the dataset's areas."""

from typing import TYPE_CHECKING

import pandas as pd

from popdash.dataset import Boundaries
from popdash.errors import PopdashError
from popdash.i18n import msg, some
from popdash.sources.importing.choices import Question
from popdash.sources.importing.matched.matching import REASONS, match_labels
from popdash.sources.importing.opened.grid import Sheet
from popdash.sources.importing.understood.identity import find_identity, of_other_level, read_labels
from popdash.sources.importing.understood.tables import Job

if TYPE_CHECKING:
    import geopandas as gpd


def match_borders(frame: "gpd.GeoDataFrame", sheet: Sheet, job: Job) -> Boundaries:
    identity = (
        find_identity(sheet.cells, job.places, job.choices.area_column) if len(sheet.cells) > 1 else None
    )
    if identity is None:
        raise PopdashError(
            msg("No attribute of the map holds the codes or names of this dataset's areas. Add one.")
        )
    used = [sheet.cells.at[0, column] for column in (identity.code, identity.name) if column is not None]
    if job.places.municipal and identity.code is None and not job.choices.area_column and _of_regions(used):
        raise Question(msg("Which column names the areas?"), "area_column", used)
    job.report.say(msg("Areas: {columns}.", columns=[f'"{text}"' for text in used]))
    body = sheet.cells.iloc[1:]
    which, labels = read_labels(body, identity, job.places)
    lines = pd.Series(body.index).groupby(which).first().tolist()
    matches = match_labels(labels, lines, job.places, job.choices, job.report)
    features = [(int(line), matches[at]) for line, at in zip(body.index, which, strict=True)]
    for reason, text in REASONS.items():
        job.report.leave_out(text, [(line, match.text) for line, match in features if match.reason == reason])
    codes = pd.Series([matches[at].code for at in which], body.index)
    codes = codes[codes != ""]
    if codes.empty:
        raise PopdashError(
            msg(
                "No row of the file is an area of this dataset: it has {names}. Check the dataset and the state.",
                names=some(match.text for match in matches),
            )
        )
    if joined := codes[codes.duplicated()].nunique():
        job.report.say(msg("{n:,d} {n:area is|areas are} joined from several polygons.", n=joined))
    return Boundaries.from_frame(frame.loc[codes.index, [frame.geometry.name]].assign(code=codes))


def _of_regions(attributes: list[str]) -> bool:
    return of_other_level(attributes) or any(
        name.upper().endswith(("MICRO", "MESO", "RGI", "RGINT")) for name in attributes
    )
