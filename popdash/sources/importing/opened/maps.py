"""From a map's bytes to polygons in longitude and latitude. The content decides the format."""

import gzip
import io
import re
import warnings
from functools import partial
from typing import TYPE_CHECKING

import pandas as pd

from popdash.dataset.boundaries import CRS
from popdash.errors import PopdashError
from popdash.i18n import msg
from popdash.sources.importing.choices import Choices, Question
from popdash.sources.importing.opened import columnar, limits
from popdash.sources.importing.opened.grid import (
    GZIP,
    ZIP,
    Sheet,
    gunzipped,
    members,
    open_archive,
    to_cells,
    unpacking,
)
from popdash.sources.importing.opened.map_formats import (
    POLYGONS,
    SQLITE,
    Choose,
    joined,
    read_features,
    read_shapefile,
)
from popdash.sources.importing.opened.workbooks import cell_text
from popdash.sources.importing.report import Report

if TYPE_CHECKING:
    import geopandas as gpd

ALL_LAYERS = "all"
_ENDINGS = (".shp", ".gpkg", ".geojson", ".topojson", ".kml")
_MARKS = re.compile(rb'"FeatureCollection"|"Topology"|"arcs"\s*:|<(\w+:)?kml\b')
_HEAD = 2000
_BRAZIL = (-75, -35, -28, 6)


def is_map(raw: bytes) -> bool:
    if raw.startswith(ZIP):
        with unpacking(), open_archive(raw) as archive:
            if members(archive, _ENDINGS):
                return True
            return any(_MARKS.search(archive.open(name).read(_HEAD)) for name in members(archive, (".json",)))
    if raw.startswith(columnar.PARQUET):
        return b"geo" in (columnar.open_parquet(raw).metadata.metadata or {})
    if raw.startswith(GZIP):
        with unpacking(), gzip.open(io.BytesIO(raw)) as file:
            raw = file.read(_HEAD)
    return raw.startswith(SQLITE) or bool(_MARKS.search(raw[:_HEAD]))


def read_map(raw: bytes, choices: Choices, report: Report) -> tuple["gpd.GeoDataFrame", Sheet]:
    """The polygons in longitude and latitude, and their attributes as a sheet with a header on line 0."""
    limits.check_size(len(raw))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            frame = _features(raw, partial(_choose, choices, report))
            frame = frame.reset_index(drop=True).set_axis(range(1, len(frame) + 1))
            frame = _in_degrees(_polygons(frame, report), choices, report)
    except PopdashError:
        raise
    except Exception as error:  # GDAL, GEOS and PROJ each have errors of their own for a malformed file
        raise _not_a_map() from error
    attributes = frame.drop(columns=frame.geometry.name)
    rows = zip(
        frame.index,
        (
            ["" if v is pd.NA or v is pd.NaT else cell_text(v) for v in row]
            for row in attributes.to_numpy("object")
        ),
        strict=True,
    )
    return frame, Sheet("", to_cells([(0, [str(name) for name in attributes]), *rows]))


def _not_a_map() -> PopdashError:
    return PopdashError(
        msg(
            "This file has no borders that can be read. Use GeoJSON, TopoJSON, KML, KMZ, a GeoPackage, or a zip of a "
            "shapefile with its .shp, .shx, .dbf and .prj, made of polygons."
        )
    )


def _choose(choices: Choices, report: Report, names: list[str]) -> list[str]:
    if not names:
        raise _not_a_map()
    if len(names) == 1:
        return names
    report.offered["sheet"] = offered = (*names, ALL_LAYERS)
    if choices.sheet not in offered:
        raise Question(msg("The file has several layers. Which one?"), "sheet", offered)
    return [str(choices.sheet)] if choices.sheet in names else names


def _features(raw: bytes, choose: Choose) -> "gpd.GeoDataFrame":
    if not raw.startswith(ZIP):
        return read_features(gunzipped(raw) if raw.startswith(GZIP) else raw, choose)
    with open_archive(raw) as archive:
        names = choose(members(archive, (*_ENDINGS, ".json")))
        limits.check_tables(len(names))
        # One answer cannot name both a member and a layer, so a chosen member is read whole.
        inner = choose if len(members(archive, (*_ENDINGS, ".json"))) == 1 else list
        return joined(
            [
                read_shapefile(archive, name)
                if name.lower().endswith(".shp")
                else read_features(archive.read(name), inner)
                for name in names
            ]
        )


def _polygons(frame: "gpd.GeoDataFrame", report: Report) -> "gpd.GeoDataFrame":
    features = len(frame)
    frame = frame[frame.geom_type.isin([*POLYGONS, "GeometryCollection"])]
    shapes = frame.geometry.force_2d()
    shapes[~shapes.is_valid] = shapes[~shapes.is_valid].make_valid(method="structure", keep_collapsed=False)
    mixed = ~shapes.geom_type.isin(POLYGONS)
    shapes[mixed] = shapes[mixed].buffer(0)
    frame = frame.set_geometry(shapes)[~shapes.is_empty]
    if frame.empty:
        raise _not_a_map()
    if others := features - len(frame):
        report.say(msg("Left out {n:,d} {n:feature that is|features that are} no polygon.", n=others))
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
