"""The selection in a link, and the measures over it."""

import base64
import io

import numpy as np
import pandas as pd
import pytest

from popdash.dashboard.application import create_app
from popdash.dashboard.pages.compare.selection import STALE
from tests.dashboard.drawing import draw
from tests.server.client import values_at

PAGE = "/?data=simulated&methods=aibi,linear&lang=en"


@pytest.fixture(scope="module")
def app():
    return create_app()


def picker(drawn):
    return next(props for props in values_at(drawn.tree, "props") if props.get("id") == "selection-picker")


def pick(roster, places):
    bits = np.isin(np.arange(len(roster["codes"])), places)
    text = base64.urlsafe_b64encode(np.packbits(bits).tobytes() + b"\0\0\0").decode()
    return f"{roster['roster']}:{text[: -(-len(bits) // 6)]}"


def csv(app, link, name):
    reply = app.server.test_client().get(f"/download/compare/{name}.csv{link[1:]}")
    return pd.read_csv(io.BytesIO(reply.data), dtype={"Code": "str"})


@pytest.fixture(scope="module")
def roster(app):
    return picker(draw(app, PAGE))


def test_selecting_every_area_gives_the_measures_of_the_whole(app, roster):
    table = csv(app, f"{PAGE}&pick={pick(roster, range(len(roster['codes'])))}", "selection")
    figures = table.drop(columns="Measured over")
    assert figures["Moran's I"].notna().all()
    pd.testing.assert_frame_equal(figures[::2].reset_index(drop=True), figures[1::2].reset_index(drop=True))


def test_the_measures_are_those_of_the_areas_that_the_browser_lights(app, roster):
    assert {"size", "cluster.aibi", "mesoregion"} <= {grouping["name"] for grouping in roster["groupings"]}
    for grouping in roster["groupings"]:
        link = f"{PAGE}&pick={grouping['name']}:{grouping['values'][0]}"
        areas = csv(app, link, "areas").query("Selected == 'Yes'")
        assert set(areas["Code"]) == {roster["codes"][place] for place in grouping["places"][0]}
        row = csv(app, link, "selection").query("Method == 'AiBi'").iloc[0]
        assert row["Areas"] == len(areas)
        assert row["Mean error (MAPE) (%)"] == pytest.approx(areas["AiBi: error (%)"].abs().mean(), abs=0.011)


@pytest.mark.parametrize("count", [1, 2, 5])
def test_a_few_areas_are_measured_without_blemish(app, roster, count):
    places = [place for place, name in enumerate(roster["names"]) if name][:count]
    drawn = draw(app, f"{PAGE}&measures=1&pick={pick(roster, places)}")
    assert drawn.view.notes == drawn.blemishes == drawn.refusals == []
    assert any(text.startswith(f"{count} of ") for text in drawn.texts)


def test_a_selection_outlasts_a_change_of_period(app, roster):
    link = f"{PAGE}&pick={pick(roster, range(len(roster['codes'])))}&target=2010&base=1991-2000"
    assert set(csv(app, link, "areas")["Selected"]) == {"Yes"}


def test_a_stale_selection_falls_back_with_a_note(app, roster):
    sound = pick(roster, range(9))
    mangled = [sound[:-1], sound[:-1] + "é", pick(roster, []), "size:7", "cluster.blend:high-high", "x", ":"]
    for query in [f"{sound}&state=Belmar", *mangled]:
        drawn = draw(app, f"{PAGE}&pick={query}")
        assert drawn.view.notes == [STALE], query
        assert "selection.csv" not in drawn.view.downloads


def test_regions_are_offered_only_where_they_hold_whole_areas(app):
    names = [grouping["name"] for grouping in picker(draw(app, f"{PAGE}&level=microregion"))["groupings"]]
    assert names[:2] == ["mesoregion", "size"]
