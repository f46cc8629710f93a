"""A dataset's projections, and AiBi's corrections, on the pages."""

from dataclasses import replace

import pytest

from popdash.cli import main
from popdash.dashboard.application import create_app
from popdash.dataset import write_dataset
from tests.dashboard.drawing import draw

pytestmark = pytest.mark.slow

SOURCE = "Fundação S. Norte-2018"


@pytest.fixture(scope="module")
def folder(simulated, tmp_path_factory):
    people = simulated.population.query("year == 2010").drop(columns="kind")
    rows = people[people["code"].map(simulated.state_of) == "Alvora"].assign(year=2020, source=SOURCE)
    path = tmp_path_factory.mktemp("rivals")
    write_dataset(replace(simulated, projections=rows), path)
    return path


@pytest.fixture(scope="module")
def app(folder):
    return create_app(folder)


def offered(drawn):
    controls = [control for control in drawn.controls if control["param"] in ("method", "methods")]
    return {option["value"]: option for control in controls for option in control["options"]}


@pytest.mark.parametrize(
    "link",
    [
        "/?methods=aibi,{}",
        "/brazil?methods=aibi,{}",
        "/estimate?year=2030&method={}",
        "/municipality?year=2030&area=9000001&method={}",
        "/ages?method={}",
    ],
)
def test_every_page_that_takes_methods_takes_a_projection(app, link):
    drawn = draw(app, link.format(SOURCE) + "&state=Alvora", files=True)
    assert drawn.view.notes == drawn.refusals == drawn.blemishes == []
    assert offered(drawn)[SOURCE]["label"] == SOURCE


@pytest.mark.parametrize("path", ["/", "/estimate"])
def test_it_is_disabled_in_another_state_and_absent_from_another_dataset(app, simulated, path):
    assert "no figures" in offered(draw(app, f"{path}?state={simulated.states[1]}"))[SOURCE]["disabled"]
    other = draw(app, f"{path}?data=simulated&method={SOURCE}&methods={SOURCE}")
    assert SOURCE not in offered(other)
    assert SOURCE in str(other.view.notes[0])


def test_one_that_covers_a_single_state_is_not_ranked_against_the_country(app):
    texts = draw(app, f"/?state=all&methods=aibi,{SOURCE}").texts
    assert any(f"{SOURCE} ran in only" in text for text in texts)
    assert [text for text in texts if text.startswith(("★", "▼")) and "marks" not in text] == []


def test_the_lists_of_methods_have_it(app, folder, capsys):
    assert SOURCE in draw(app, "/methods").texts
    assert main(["methods", "--data", str(folder)]) == 0
    assert SOURCE in capsys.readouterr().out


@pytest.mark.parametrize("link", ["/?methods=aibi", "/estimate?method=aibi&year=2030"])
def test_a_correction_in_the_link_reaches_the_lines_and_a_bad_one_is_dropped(app, link):
    drawn = draw(app, f"{link}&state=Alvora&a.9000001=0,02&b.9000002=many&a.nowhere=1", files=True)
    assert len(drawn.view.notes) == 2
    assert [control["param"] for control in drawn.controls if "." in control["param"]][-2:] == [
        "a.9000001",
        "b.9000001",
    ]
    (row,) = [line for line in drawn.files["aibi.csv"].decode().splitlines() if "By hand" in line]
    assert ",9000001,Alvora,0.02," in row
