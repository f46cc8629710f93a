import io
import zipfile

import geopandas as gpd
import pytest
from shapely import Point, Polygon, box

from popdash.errors import PopdashError
from popdash.sources.importing import Question
from tests.sources.importing.places import CURITIBA, LONDRINA, MARINGA, notes, read

SHAPES = [box(-50 - at, -25, -49 - at, -24) for at in range(3)]
MAP = gpd.GeoDataFrame(
    {"CD_MUN": [CURITIBA, LONDRINA, MARINGA], "NM_MUN": ["Curitiba", "Londrina", "Maringá"], "AREA_KM2": 1.5},
    geometry=SHAPES,
    crs=4674,
)


def saved(frame, form, folder, without=()):
    frame.to_file(folder / f"map.{form}")
    if form != "shp":
        return (folder / f"map.{form}").read_bytes()
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for path in folder.glob("map.*"):
            if path.suffix not in without:
                archive.write(path, f"malha/{path.name}")
    return buffer.getvalue()


def assert_same(preview):
    borders = preview.boundaries.frame()
    assert borders["code"].tolist() == MAP["CD_MUN"].tolist()
    assert borders.geometry.bounds.to_numpy() == pytest.approx(MAP.bounds.to_numpy(), abs=1e-6)


@pytest.mark.parametrize("form", ["geojson", "gpkg", "shp"])
@pytest.mark.parametrize("crs", [4326, 31982])
def test_every_format_in_any_coordinate_system(form, crs, tmp_path):
    assert_same(read(saved(MAP.to_crs(crs), form, tmp_path), "boundaries"))


def test_by_names_alone_with_no_note_of_the_encoding(tmp_path):
    assert_same(read(saved(MAP.drop(columns="CD_MUN"), "shp", tmp_path, [".cpg"]), "boundaries"))


def test_metres_without_a_coordinate_system_are_a_question(tmp_path):
    raw = saved(MAP.to_crs(31982), "shp", tmp_path, [".prj"])
    with pytest.raises(Question, match="--crs"):
        read(raw, "boundaries")
    assert_same(read(raw, "boundaries", crs="EPSG:31982"))


def test_an_unknown_polygon_is_reported_and_a_crossed_one_is_mended():
    crossed = Polygon([(-50, -25), (-49, -24), (-49, -25), (-50, -24)])
    frame = MAP.assign(CD_MUN=[CURITIBA, LONDRINA, "4199990"], geometry=[crossed, *SHAPES[1:]])
    raw = frame.drop(columns="NM_MUN").to_json()
    assert read(raw, "boundaries").boundaries.frame().is_valid.tolist() == [True, True]
    assert "Left out 1 row" in notes(raw, "boundaries")


def test_a_map_can_start_a_dataset():
    assert read(MAP.to_json(), "boundaries", None).new_areas["name"].tolist() == MAP["NM_MUN"].tolist()
    districts = gpd.GeoDataFrame({"bairro": ["Batel", "Centro", "Mercês"]}, geometry=SHAPES, crs=4674)
    assert read(districts.to_json(drop_id=True), "boundaries", None).rows["code"].tolist() == [
        "batel",
        "centro",
        "merces",
    ]


@pytest.mark.parametrize(
    "raw", ["code,value\n1,2", "{}", MAP.assign(geometry=Point(0, 0)).to_json(), b"PK\x03\x04x"]
)
def test_what_is_not_a_map_is_refused(raw):
    with pytest.raises(PopdashError, match="no borders that can be read"):
        read(raw, "boundaries")
