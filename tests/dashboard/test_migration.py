"""Every topic of the Migration page, without a browser."""

from dataclasses import replace
from urllib.parse import urlencode

import pytest

from popdash.dashboard.application import create_app
from popdash.dashboard.pages.migration import TOPICS
from popdash.dataset import write_dataset
from tests.dashboard.drawing import draw
from tests.dashboard.test_pages import JUNK
from tests.migration.test_flows import as_totals

every_topic = pytest.mark.parametrize("topic", list(TOPICS))
TABLES = {
    "flows": {
        "partners",
        "clusters",
        "moran",
        "areas",
        "flows",
        "matrix",
        "cells",
        "pairs-diagonal",
        "pairs-flows",
    },
    "forecasts": {
        "path",
        "forecasts",
        "back-test",
        "ranges",
        "periods",
        "distribution",
        "regressions",
        "posterior",
    },
    "what-if": {"what-if", "sensitivity", "sensitivity-all", "goal"},
    "long-run": {"approach", "stable"},
}


@pytest.fixture(scope="module")
def app():
    return create_app()


@pytest.fixture(scope="module")
def brazil_app(shared):
    return create_app(shared / "brazil")


def clean(app, query):
    drawn = draw(app, f"/migration?{query}", files=True)
    assert drawn.view.notes == drawn.refusals == drawn.blemishes == [], query
    return drawn


@every_topic
def test_each_table_has_its_csv(app, topic):
    files = clean(app, f"data=simulated&lang=pt&topic={topic}").files
    assert {name.removesuffix(".csv") for name in files} == TABLES[topic]
    assert all(content.count(b"\n") > 2 for content in files.values())


@every_topic
@pytest.mark.parametrize("place", ["state=all", "level=microregion&base=1991-2000&target=2070"])
def test_few_areas_and_far_targets_give_a_result(app, topic, place):
    assert clean(app, f"data=simulated&topic={topic}&{place}").files


@pytest.mark.parametrize(
    ("topic", "names"),
    [
        ("forecasts", ["range", "method", "migration-noise", "migration-draws", "target"]),
        ("what-if", ["factor", "goal", "entries", "people"]),
    ],
)
def test_a_mangled_choice_falls_back_with_a_note(app, simulated, topic, names):
    town = {"data": "simulated", "topic": topic, "area": simulated.areas["code"].iloc[0]}
    for junk in JUNK[1:]:
        drawn = draw(app, f"/migration?{urlencode(town | dict.fromkeys(names, junk))}")
        assert len(drawn.view.notes) == len(names) and drawn.view.downloads


def test_totals_without_borders_say_what_would_add_routes(simulated, tmp_path):
    write_dataset(replace(simulated, migration=as_totals(simulated.migration), boundaries=None), tmp_path)
    said = " ".join(clean(create_app(tmp_path), "").texts)
    assert "no borders" in said and "import an origin-destination table" in said


@every_topic
@pytest.mark.parametrize("state", ["DF", "RR", "all"])
def test_brazils_smallest_cases(brazil_app, topic, state):
    clean(brazil_app, f"state={state}&topic={topic}")
