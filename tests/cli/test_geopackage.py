"""--geopackage, and the sums of `estimate`."""

from dataclasses import replace

import geopandas as gpd
import pandas as pd
import pytest

from popdash.cli import main
from popdash.dataset import Boundaries, write_dataset
from popdash.dataset.geography import EQUAL_AREA
from popdash.estimation import estimate
from popdash.estimation.geopackage import estimate_geopackage

ESTIMATE = "estimate --data simulated --state Alvora --method aibi --no-workbook"


def written(line, folder):
    assert main([*line.split(), "--geopackage", "--out", str(folder)]) == 0
    layer = gpd.read_file(folder / "simulated-estimates.gpkg", layer="simulated_estimates")
    rows = pd.read_csv(folder / "simulated-estimates.csv", dtype={"code": "str"})
    assert layer.crs == "EPSG:4674"
    assert set(layer.geom_type) == {"MultiPolygon"}
    return layer.set_index("code"), rows.set_index("code")


def land(frame):
    return frame.to_crs(EQUAL_AREA).area


def test_municipalities_have_the_figures_of_the_csv_as_numbers(tmp_path):
    layer, rows = written(f"{ESTIMATE} --years 2029-2030", tmp_path)
    assert layer["estimate"].equals(rows.query("year == 2030")["estimate"])
    assert layer["lower_2029"].equals(rows.query("year == 2029")["lower"])
    assert layer["fpm_coefficient"].equals(rows.query("year == 2030")["fpm_coefficient"])


def test_regions_have_their_codes_and_their_members_land(tmp_path, simulated):
    layer, rows = written(f"{ESTIMATE} --year 2030 --level immediate", tmp_path)
    region = simulated.areas.query("state == 'Alvora'").set_index("code")["immediate_code"]
    members = pd.read_csv(tmp_path / "simulated-members.csv", dtype="str").set_index("code")
    assert members["region_code"].to_dict() == region.to_dict()
    assert layer["estimate"].equals(rows["estimate"])
    expected = land(simulated.boundaries.frame().set_index("code")).groupby(region).sum()
    assert land(layer).to_dict() == pytest.approx(expected.to_dict(), rel=1e-3)


def test_a_comparison_has_one_feature_for_each_comparable_area(tmp_path, simulated):
    line = "compare --data simulated --state all --base 1991 2000 --methods aibi,shift-share --no-spatial"
    layer, rows = written(line, tmp_path)
    errors = rows.query("method == 'shift-share'")["error_pct"]
    assert layer["shift_share_error_pct"].to_dict() == pytest.approx(errors.to_dict())
    assert len(layer) < len(simulated.areas)
    assert land(layer).sum() == pytest.approx(land(simulated.boundaries.frame()).sum(), rel=1e-3)


def test_an_area_without_borders_keeps_its_row(tmp_path, simulated):
    holed = replace(simulated, boundaries=Boundaries(simulated.boundaries.wkb.drop("9000002")))
    file = tmp_path / "holed.gpkg"
    file.write_bytes(estimate_geopackage(estimate(holed, state="Alvora", years=2022)))
    layer = gpd.read_file(file)
    assert layer.loc[layer.geometry.isna(), "code"].tolist() == ["9000002"]


@pytest.mark.parametrize("command", ["estimate", "compare"])
def test_it_needs_a_folder_and_borders(command, tmp_path, example, capsys):
    assert main([command, "--data", "example", "--geopackage"]) != 0
    assert "Add --out" in capsys.readouterr().err
    write_dataset(replace(example, boundaries=None), tmp_path / "data")
    assert (
        main([command, "--data", str(tmp_path / "data"), "--geopackage", "--out", str(tmp_path / "out")]) != 0
    )
    assert "needs borders" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_a_list_is_summed_or_refused(simulated, capsys):
    line = [*ESTIMATE.split(), "--year", "2030", "--sum"]
    assert main([*line, "9000001,maraticai"]) == 0
    people = estimate(simulated, state="Alvora", years=2030, method="aibi").people[2030]
    assert f"{people.iloc[:2].sum():,.0f}" in capsys.readouterr().out
    assert main([*line, "9000001,Atlantis"]) != 0
    assert "Atlantis" in capsys.readouterr().err
