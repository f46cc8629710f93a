"""KML, KMZ, TopoJSON and GeoParquet give what GeoJSON gives."""

import gzip
import io
import json
from itertools import pairwise

import pytest

from popdash.errors import PopdashError
from popdash.sources.importing import Question
from popdash.sources.importing.opened import limits
from popdash.sources.importing.opened.maps import is_map
from tests.sources.importing.matched.test_borders import MAP, assert_same
from tests.sources.importing.opened.test_formats import TABLE, dbf, zipped
from tests.sources.importing.places import LONDRINA, notes, read

PIN = "<Placemark><name>Prefeitura</name><Point><coordinates>-49.5,-24.5</coordinates></Point></Placemark>"


def placemarks(about="<name>{name}</name>"):
    for row in MAP.itertuples():
        points = " ".join(f"{x},{y},0" for x, y in row.geometry.exterior.coords)
        ring = (
            f"<outerBoundaryIs><LinearRing><coordinates>{points}</coordinates></LinearRing></outerBoundaryIs>"
        )
        yield f"<Placemark>{about.format(name=row.NM_MUN, code=row.CD_MUN)}<Polygon>{ring}</Polygon></Placemark>"


def kml(*parts, encoding="utf-8"):
    body = f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{"".join(parts)}</Document></kml>'
    return f'<?xml version="1.0" encoding="{encoding}"?>\r\n{body}'.encode(encoding)


def folder(name, *parts):
    return f"<Folder><name>{name}</name>{''.join(parts)}</Folder>"


def topojson(frame=MAP, uses=1, **more):
    """Quantised to a millionth of a unit, and so delta-encoded."""
    rings = [[(round(x * 1e6), round(y * 1e6)) for x, y in s.exterior.coords] for s in frame.geometry]
    if frame.crs.is_projected:
        arcs = [list(shape.exterior.coords) for shape in frame.geometry]
    else:
        arcs = [[r[0], *((x - a, y - b) for (a, b), (x, y) in pairwise(r))] for r in rings]
        more["transform"] = {"scale": [1e-6, 1e-6], "translate": [0, 0]}
    shapes = [{"type": "Polygon", "id": code, "arcs": [[at]]} for at, code in enumerate(frame["CD_MUN"])]
    objects = {"towns": {"type": "GeometryCollection", "geometries": shapes * uses}}
    return json.dumps({"arcs": arcs, "objects": objects, "type": "Topology", **more}).encode()


def geoparquet(frame):
    buffer = io.BytesIO()
    frame.to_parquet(buffer)
    return buffer.getvalue()


DATA = '<name>Área</name><ExtendedData><Data name="CD_MUN"><value>{code}</value></Data></ExtendedData>'
ARCGIS = "<description><![CDATA[<table><tr><td>CD_MUN</td><td>{code}</td></tr></table>]]></description>"
MAPS = {
    "kml by names": lambda: kml(*placemarks(), PIN),
    "kml in latin-1": lambda: kml(*placemarks(), encoding="iso-8859-1"),
    "kml with data": lambda: kml(*placemarks(DATA)),
    "kml from arcgis": lambda: kml(*placemarks(ARCGIS)),
    "kml with a folder of pins": lambda: kml(folder("Sedes", PIN), folder("Limites", *placemarks())),
    "kmz": lambda: zipped({"doc.kml": kml(*placemarks()), "files/icon.png": b"\x89PNG"}),
    "topojson": topojson,
    "topojson in metres": lambda: topojson(MAP.to_crs(31982), crs={"properties": {"name": "EPSG:31982"}}),
    "topojson gzipped": lambda: gzip.compress(topojson()),
    "topojson zipped": lambda: zipped({"malha.json": topojson()}),
    "geoparquet": lambda: geoparquet(MAP.to_crs(31982)),
}


@pytest.mark.parametrize("name", MAPS)
def test_every_format_is_known_for_a_map_and_gives_the_same_borders(name):
    raw = MAPS[name]()
    assert is_map(raw)
    assert_same(read(raw, "boundaries"))


def test_tables_are_not_taken_for_maps_nor_maps_for_tables():
    assert not any(map(is_map, [TABLE.to_parquet(), dbf(), zipped({"a.dbf": dbf()}), gzip.compress(b"a;1")]))
    with pytest.raises(PopdashError, match="import a map as borders"):
        read(kml(*placemarks(ARCGIS)), "births")


def test_several_folders_are_a_question_and_may_all_be_taken():
    first, second, third = placemarks()
    raw = kml(folder("Leste", first, third), folder("Norte", second))
    with pytest.raises(Question, match="several layers"):
        read(raw, "boundaries")
    assert read(raw, "boundaries", sheet="Norte").rows["code"].tolist() == [LONDRINA]
    assert_same(read(raw, "boundaries", sheet="all"))


def test_what_a_kml_links_to_is_not_read(tmp_path):
    (tmp_path / "other.kml").write_bytes(kml(*placemarks()))
    with pytest.raises(PopdashError, match="no borders"):
        read(kml(f"<NetworkLink><Link><href>{tmp_path}/other.kml</href></Link></NetworkLink>"), "boundaries")


@pytest.mark.parametrize(
    "raw",
    [kml(*placemarks())[:-40], b"<html><p>Erro</p></html>", topojson().replace(b"[[2]]", b"[[9]]")],
    ids=range(3),
)
def test_a_broken_map_is_refused_whole(raw):
    with pytest.raises(PopdashError, match="no borders"):
        read(raw, "boundaries")


@pytest.mark.parametrize("name", ["kmz", "topojson gzipped", "geoparquet"])
def test_the_unpacked_size_is_bounded(name, monkeypatch):
    raw = MAPS[name]()
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 300)
    with pytest.raises(PopdashError, match="Unpacked"):
        read(raw, "boundaries")


def test_an_arc_counts_each_time_that_it_is_used(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 10_000)
    assert_same(read(topojson(), "boundaries"))
    with pytest.raises(PopdashError, match="Unpacked"):
        read(topojson(uses=50), "boundaries")


def test_no_feature_is_dropped_in_silence():
    assert "Left out 1 feature that is no polygon" in notes(kml(*placemarks(), PIN), "boundaries")
    with pytest.raises(PopdashError, match="no borders"):
        read(topojson().replace(b'"Polygon"', b'"polygon"', 1), "boundaries")
