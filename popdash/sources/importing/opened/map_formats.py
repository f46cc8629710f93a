"""A map's features from each format. Nothing that a file links to is ever fetched."""

import io
import json
import re
import tempfile
import zipfile
from collections.abc import Callable
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, Any
from xml.etree import ElementTree

import pandas as pd

from popdash.sources.importing.opened import columnar, limits
from popdash.sources.importing.opened.delimited import decode_text
from popdash.sources.importing.opened.grid import members
from popdash.sources.importing.opened.workbooks import read_markup

if TYPE_CHECKING:
    import geopandas as gpd

SQLITE = b"SQLite format 3\x00"
POLYGONS = ("Polygon", "MultiPolygon")
_BYTES_A_POINT = 16
# What GDAL lists for every placemark, though it says nothing of the area.
_KML_DISPLAY = (
    *("id", "timestamp", "begin", "end", "altitudeMode", "tessellate", "extrude", "visibility"),
    *("drawOrder", "icon", "snippet", "description", "Description"),
)

Choose = Callable[[list[str]], list[str]]  # the layers that are wanted, out of these


def read_features(raw: bytes, choose: Choose) -> "gpd.GeoDataFrame":
    """From GeoPackage, GeoParquet, KML, TopoJSON or GeoJSON."""
    if raw.startswith(SQLITE):
        return _geopackage(raw, choose)
    if raw.startswith(columnar.PARQUET):
        return _geoparquet(raw)
    text = decode_text(raw).lstrip()
    if text.startswith("<"):
        return _kml(text, choose)
    document = json.loads(text)
    crs = ((document.get("crs") or {}).get("properties") or {}).get("name")
    frame = _topojson(document, choose) if document.get("type") == "Topology" else _geojson(document)
    return frame.set_crs(crs, allow_override=True)


def joined(frames: list["gpd.GeoDataFrame"]) -> "gpd.GeoDataFrame":
    crs = frames[0].crs
    return pd.concat([frame.to_crs(crs) if crs and frame.crs else frame for frame in frames])


def _geopackage(raw: bytes, choose: Choose) -> "gpd.GeoDataFrame":
    import pyogrio

    layers = [name for name, shape in pyogrio.list_layers(raw) if shape and "Point" not in shape]
    return joined([pyogrio.read_dataframe(raw, layer=name) for name in choose(layers)])


def _geojson(document: dict[str, Any]) -> "gpd.GeoDataFrame":
    """Not through GDAL, which would follow a link to a coordinate system or to another file."""
    import geopandas as gpd

    rows = [
        {**f, "properties": {**({"id": f["id"]} if "id" in f else {}), **(f.get("properties") or {})}}
        for f in document.get("features", [document])
    ]
    return gpd.GeoDataFrame.from_features(rows)


def _geoparquet(raw: bytes) -> "gpd.GeoDataFrame":
    import geopandas as gpd

    file = columnar.open_parquet(raw)
    about = json.loads(file.metadata.metadata[b"geo"])
    shapes = about["primary_column"]
    frame = columnar.read_columns(file, [*columnar.plain_columns(file), shapes]).to_pandas()
    geometry = gpd.GeoSeries.from_wkb(frame.pop(shapes), crs=about["columns"][shapes].get("crs", "OGC:CRS84"))
    return gpd.GeoDataFrame(frame, geometry=geometry)


def _topojson(document: dict[str, Any], choose: Choose) -> "gpd.GeoDataFrame":
    lengths = [len(arc) for arc in document["arcs"]]

    def points(part: Any) -> int:
        if isinstance(part, dict):
            if part.get("arcs") and part.get("type") not in (*POLYGONS, "LineString", "MultiLineString"):
                raise ValueError("GDAL would skip a shape of an unknown type in silence")
            return points(part.get("geometries") or part.get("arcs") or [])
        return sum(map(points, part)) if isinstance(part, list) else lengths[part if part >= 0 else ~part]

    # An arc is stored once, however many borders run along it.
    limits.check_unpacked(_BYTES_A_POINT * points(list(document["objects"].values())))
    bare = {"type": "Topology"} | {k: document[k] for k in ("transform", "objects", "arcs") if k in document}
    return _polygon_layers(json.dumps(bare).encode(), "map.topojson", choose)


def _kml(text: str, choose: Choose) -> "gpd.GeoDataFrame":
    if re.search(r"<!ENTITY", text):
        raise ValueError("entities could expand without bound")
    # The text is decoded already, whatever encoding it declares.
    content = re.sub(r"^<\?xml[^>]*>", "", text).encode()
    _, root = next(ElementTree.iterparse(io.BytesIO(content), ["start"]))
    if root.tag.rpartition("}")[2] != "kml":
        raise ValueError("another kind of XML")
    frame = _polygon_layers(content, "map.kml", choose)
    described = [_described(cell) for cell in frame.get("description", frame.get("Description", []))]
    frame = frame.drop(columns=list(_KML_DISPLAY), errors="ignore").reset_index(drop=True)
    more = pd.DataFrame(described)
    return frame.join(more[[name for name in more if name not in frame]])


def _described(description: Any) -> dict[str, str]:
    """ArcGIS writes a placemark's attributes as an HTML table in its description."""
    rows = read_markup(description) if isinstance(description, str) else []
    return {row[0].strip(): row[1].strip() for row in rows if len(row) == 2 and row[0].strip()}


def _polygon_layers(content: bytes, name: str, choose: Choose) -> "gpd.GeoDataFrame":
    import pyogrio

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / name
        path.write_bytes(content)
        names = pyogrio.list_layers(path)[:, 0].tolist()
        limits.check_tables(len(names))
        layers = [(layer, pyogrio.read_dataframe(path, layer=at)) for at, layer in enumerate(names)]
    layers = [(n, f) for n, f in layers if f.geom_type.isin([*POLYGONS, "GeometryCollection"]).any()]
    chosen = choose(list(dict.fromkeys(layer for layer, _ in layers)))
    return joined([frame for layer, frame in layers if layer in chosen])


def read_shapefile(archive: zipfile.ZipFile, name: str) -> "gpd.GeoDataFrame":
    import pyogrio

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
