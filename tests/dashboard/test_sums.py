"""Regions and lists on the Estimate and Age pages."""

import io

import pandas as pd
import pyogrio
import pytest

from popdash.dashboard.application import create_app
from popdash.estimation import estimate
from tests.dashboard.drawing import draw

CHOICES = "data=simulated&state=Alvora&year=2030&method=aibi"
LISTED = "sum=9000001,maraticai,9000003,Atlantis,9000001"

# GDAL complains that a file in memory has no .gpkg ending.
pytestmark = pytest.mark.filterwarnings("ignore:File /vsimem")


@pytest.fixture(scope="module")
def app():
    return create_app()


@pytest.fixture(scope="module")
def estimation(simulated):
    return estimate(simulated, state="Alvora", years=2030, method="aibi")


def table(drawn, name):
    return pd.read_csv(io.BytesIO(drawn.view.downloads[name].build()), dtype={"Code": "str"})


def test_the_page_and_its_files_give_the_regions(app, estimation):
    drawn = draw(app, f"/estimate?{CHOICES}&level=immediate&from=2028", files=True)
    regions, shown = estimation.regions("immediate"), table(drawn, "estimates.csv").set_index("Code")
    assert shown["People in 2030"].to_dict() == regions.people[2030].to_dict()
    assert shown["Upper bound (80%)"].to_dict() == regions.bounds()["upper"].to_dict()
    assert table(drawn, "series.csv").set_index("Code")["2030"].to_dict() == regions.people[2030].to_dict()
    layer = pyogrio.read_dataframe(drawn.files["estimates.gpkg"]).set_index("code")
    assert layer["estimate"].to_dict() == regions.people[2030].to_dict()
    assert [text for text in drawn.texts if "FPM limit" in text] == []
    assert drawn.blemishes == drawn.refusals == []


def test_both_pages_give_a_list_the_same_total_and_range(app, estimation):
    pages = [draw(app, f"/{page}?{CHOICES}&{LISTED}") for page in ("estimate", "ages")]
    total, ages = table(pages[0], "sum.csv").iloc[0], table(pages[1], "bands.csv").iloc[-1]
    expected = (
        estimation.sum_of("9000001,9000002,9000003").table.iloc[0][["estimate", "lower", "upper"]].tolist()
    )
    assert total[["People in 2030", "Lower bound (80%)", "Upper bound (80%)"]].tolist() == expected
    assert ages[["2030 (projected)", "80% range: from", "80% range: to"]].tolist() == expected
    for drawn, row in zip(pages, (total, ages), strict=True):
        unknown, repeated = map(str, drawn.view.notes)
        assert "Atlantis" in unknown
        assert "Porto Italiré" in repeated
        assert "Maratiçaí (9000002)" in row["Members"]
        assert drawn.blemishes == drawn.refusals == []


def test_the_compare_page_offers_its_figures_with_their_borders(app):
    drawn = draw(app, "/?data=example&methods=aibi")
    layer = pyogrio.read_dataframe(drawn.view.downloads["estimates.gpkg"].build()).set_index("code")
    assert (
        layer["aibi_estimate"].round().to_dict()
        == table(drawn, "areas.csv").set_index("Code")["AiBi"].to_dict()
    )


def test_the_workbook_records_a_list(app):
    book = draw(app, f"/estimate?{CHOICES}&{LISTED}").view.downloads["estimates.xlsx"].build()
    sheets = pd.read_excel(io.BytesIO(book), sheet_name=None, engine="calamine")
    assert sheets["Members"]["Name"].tolist() == ["Porto Italiré", "Maratiçaí", "Mocovaçaí"]
    assert sheets["Your list"]["Name"].item() == "Sum of 3 municipalities"
