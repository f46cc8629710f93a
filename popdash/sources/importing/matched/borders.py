"""Borders from GeoJSON, a GeoPackage or a zipped shapefile, in any coordinate system."""

import json
import tempfile
import warnings
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING

import pandas as pd

from popdash.dataset import Boundaries
from popdash.dataset.boundaries import CRS
from popdash.errors import PopdashError
from popdash.i18n import msg, some
from popdash.sources.importing.choices import Choices, Question
from popdash.sources.importing.matched.matching import REASONS, match_labels
from popdash.sources.importing.opened import limits
from popdash.sources.importing.opened.delimited import decode_text
from popdash.sources.importing.opened.grid import ZIP, Sheet, members, open_archive, to_cells, unpacking
from popdash.sources.importing.opened.workbooks import cell_text
from popdash.sources.importing.report import Report
from popdash.sources.importing.understood.identity import find_identity, of_other_level, read_labels
from popdash.sources.importing.understood.tables import Job

if TYPE_CHECKING:
    import geopandas as gpd

_SQLITE = b"SQLite format 3\x00"
_POLYGONS = ("Polygon", "MultiPolygon")
_BRAZIL = (-75, -35, -28, 6)


def is_map(raw: bytes) -> bool:
    if raw.startswith(ZIP):
        with unpacking(), open_archive(raw) as archive:
            return bool(members(archive, (".shp", ".gpkg", ".geojson")))
    return raw.startswith(_SQLITE) or b'"FeatureCollection"' in raw[:2000]


def read_map(raw: bytes, choices: Choices, report: Report) -> tuple["gpd.GeoDataFrame", Sheet]:
    """The polygons in longitude and latitude, and their attributes as a sheet with a header on line 0."""
    limits.check_size(len(raw))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            frame = _unzipped(raw, choices, report) if raw.startswith(ZIP) else _single(raw, choices, report)
            frame = frame.reset_index(drop=True).set_axis(range(1, len(frame) + 1))
            frame = _in_degrees(_polygons(frame), choices, report)
    except PopdashError:
        raise
    except Exception as error:  # GDAL, GEOS and PROJ each have errors of their own for a malformed file
        raise _not_a_map() from error
    attributes = frame.drop(columns=frame.geometry.name)
    rows = zip(
        frame.index, ([cell_text(v) for v in row] for row in attributes.to_numpy("object")), strict=True
    )
    return frame, Sheet("", to_cells([(0, [str(name) for name in attributes]), *rows]))


def _not_a_map() -> PopdashError:
    return PopdashError(
        msg(
            "This file has no borders that can be read. Use GeoJSON, a GeoPackage, or a zip of a shapefile with its "
            ".shp, .shx, .dbf and .prj, made of polygons."
        )
    )


def _choose(names: list[str], choices: Choices, report: Report) -> str:
    if not names:
        raise _not_a_map()
    if len(names) == 1:
        return names[0]
    report.offered["sheet"] = tuple(names)
    if choices.sheet not in names:
        raise Question(msg("The file has several layers. Which one?"), "sheet", names)
    return str(choices.sheet)


def _single(raw: bytes, choices: Choices, report: Report) -> "gpd.GeoDataFrame":
    import geopandas as gpd
    import pyogrio

    if raw.startswith(_SQLITE):
        layers = [name for name, shape in pyogrio.list_layers(raw) if shape and "Point" not in shape]
        return pyogrio.read_dataframe(raw, layer=_choose(layers, choices, report))
    # Not through GDAL, which would follow a link to a coordinate system or to another file.
    document = json.loads(decode_text(raw))
    features = document.get("features", [document])
    rows = [
        {**f, "properties": {**({"id": f["id"]} if "id" in f else {}), **(f.get("properties") or {})}}
        for f in features
    ]
    crs = ((document.get("crs") or {}).get("properties") or {}).get("name")
    return gpd.GeoDataFrame.from_features(rows, crs=crs)


def _unzipped(raw: bytes, choices: Choices, report: Report) -> "gpd.GeoDataFrame":
    import pyogrio

    with open_archive(raw) as archive:
        name = _choose(members(archive, (".shp", ".gpkg", ".geojson", ".json")), choices, report)
        if not name.lower().endswith(".shp"):
            return _single(archive.read(name), choices, report)
        with tempfile.TemporaryDirectory() as folder:
            # The archive's own names never reach the disk.
            for member in members(archive, (".shp", ".shx", ".dbf", ".prj", ".cpg")):
                if member[:-4] == name[:-4]:
                    (Path(folder) / f"map{PurePosixPath(member).suffix.lower()}").write_bytes(
                        archive.read(member)
                    )
            try:
                # Without a .cpg GDAL assumes Latin-1, though the names may be UTF-8.
                return pyogrio.read_dataframe(Path(folder) / "map.shp", encoding="utf-8")
            except UnicodeError:
                return pyogrio.read_dataframe(Path(folder) / "map.shp")


def _polygons(frame: "gpd.GeoDataFrame") -> "gpd.GeoDataFrame":
    frame = frame[frame.geom_type.isin([*_POLYGONS, "GeometryCollection"])]
    shapes = frame.geometry.force_2d()
    shapes[~shapes.is_valid] = shapes[~shapes.is_valid].make_valid(method="structure", keep_collapsed=False)
    mixed = ~shapes.geom_type.isin(_POLYGONS)
    shapes[mixed] = shapes[mixed].buffer(0)
    frame = frame.set_geometry(shapes)[~shapes.is_empty]
    if frame.empty:
        raise _not_a_map()
    return frame


def _in_degrees(frame: "gpd.GeoDataFrame", choices: Choices, report: Report) -> "gpd.GeoDataFrame":
    from pyproj.exceptions import CRSError

    ask = msg("Which coordinate system are the borders in? Give its EPSG code, such as 31982.")
    if choices.crs:
        try:
            frame = frame.set_crs(epsg=int(choices.crs.upper().removeprefix("EPSG:")), allow_override=True)
        except (CRSError, ValueError):
            raise Question(ask, "crs") from None
    if frame.crs is not None and (frame.crs.is_geographic or frame.crs.is_projected):
        report.say(msg("Coordinates: {name}.", name=frame.crs.name))
        frame = frame.to_crs(CRS)
    west, south, east, north = frame.total_bounds
    if not (-180 <= west <= east <= 180 and -90 <= south <= north <= 90):
        raise Question(ask, "crs")
    if east < _BRAZIL[0] or north < _BRAZIL[1] or west > _BRAZIL[2] or south > _BRAZIL[3]:
        report.warn(msg("The borders lie outside Brazil. Check their coordinate system."))
    return frame.set_crs(CRS, allow_override=True)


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
    for reason, text in REASONS.items():
        job.report.leave_out(text, [(m.line, m.text) for m in matches if m.reason == reason])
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
