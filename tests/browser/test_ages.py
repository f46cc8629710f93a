"""The Age and sex page in Chromium."""

import io

import pandas as pd
import pytest
from playwright.sync_api import expect

from popdash.ages import Assumptions, project_ages, read_rates
from tests.browser.driving import PATIENCE

PAGE = "/ages?data=simulated&state=Alvora&year=2030&method=csp-vsg"
TRACES = "plots => plots.map(plot => plot.data.map(trace => [trace.x, trace.y]))"


@pytest.fixture
def expected(simulated):
    def bands(year, bands="0-3,4-5,6-14,15-17,60+", code=None, **assumed):
        choices = {"state": "Alvora", "method": "csp-vsg", "assumptions": Assumptions(**assumed)}
        return project_ages(simulated, years=year, **choices).by_year(code, bands).loc[year]

    return bands


def shown(visitor, band):
    """A band's people in the chosen year."""
    row = visitor.page.locator("#table-bands tr", has=visitor.page.get_by_text(band, exact=True))
    return int(row.locator("td").nth(1).inner_text().splitlines()[0].replace(",", "").replace(".", ""))


def charts(visitor, card):
    return visitor.page.locator(f"{card} .js-plotly-plot").evaluate_all(TRACES)


def upload(visitor, table):
    file = {"name": "rates.csv", "mimeType": "text/csv", "buffer": table.to_csv(index=False).encode()}
    visitor.page.set_input_files("#ages-upload input", file)


def test_the_slider_moves_the_sentence_the_pyramid_and_the_map(visit, site, expected):
    planner = visit(site + PAGE)
    assert shown(planner, "6–14") == round(expected(2030)["6-14"])
    pyramid, painted = charts(planner, "#pyramid"), planner.pictures("#map")
    planner.page.focus("input[name=year]")
    planner.page.keyboard.press("ArrowRight")
    expect(planner.page.locator(".verdict")).to_contain_text("Alvora, 2031", timeout=PATIENCE)
    planner.page.fill("input[name=year]", "2045")
    expect(planner.page.locator(".verdict")).to_contain_text("Alvora, 2045", timeout=PATIENCE)
    assert shown(planner.settle(), "6–14") == round(expected(2045)["6-14"])
    bars, outline = charts(planner, "#pyramid")[0][:2]
    assert bars != pyramid[0][0]
    assert outline == pyramid[0][1]
    assert planner.pictures("#map") != painted


def test_an_edited_assumption_moves_its_chart_and_the_children(visit, site, expected):
    planner = visit(site + PAGE)
    before = charts(planner, "#assumptions")
    planner.type("fertility", "2,8")
    assert shown(planner, "0–3") == round(expected(2030, fertility=2.8)["0-3"]) > expected(2030)["0-3"]
    _, fertility, _, life, _ = charts(planner, "#assumptions")
    assert fertility[0][1][-1] == 2.8
    assert life == before[3]
    assert "not the defaults" in planner.text(".verdict")

    planner.type("life_men", "130")
    assert "Men's life expectancy is 130. It must be from 40 to 92." in planner.text(".top")
    assert shown(planner, "0–3") == round(expected(2030, fertility=2.8)["0-3"])

    planner.page.get_by_text("Back to the defaults").click()
    assert shown(planner.settle(), "0–3") == round(expected(2030)["0-3"])


def test_uploaded_rates_are_checked_used_and_carried_by_the_link(visit, site, expected):
    planner = visit(site + PAGE)
    planner.page.get_by_text("Use your own rates").click()
    rates = pd.read_csv(io.BytesIO(planner.download("a[href*='rates.csv']")[1]))
    upload(planner, rates.assign(**{"2027": rates["2027"].mask(rates.index == 10, 1.2)}))
    expect(planner.page.locator("#ages-upload-problem")).to_contain_text(
        "survival of women aged 10–14 in the period from 2027 is 1.2", timeout=PATIENCE
    )

    doubled = rates[rates["component"] == "fertility"].set_index(["component", "sex", "age"]) * 2
    upload(planner, doubled.reset_index())
    expect(planner.page.locator("#assumptions")).to_contain_text("(in use)", timeout=PATIENCE)
    own = expected(2030, rates=read_rates(doubled.to_csv().encode()))["0-3"]
    assert shown(planner.settle(), "0–3") == round(own) > 1.9 * expected(2030)["0-3"]
    assert shown(visit(planner.page.url), "0–3") == shown(planner, "0–3")

    planner.page.get_by_text("Stop using my rates").click()
    assert shown(planner.settle(), "0–3") == round(expected(2030)["0-3"])
    for _ in range(2):
        planner.page.go_back()
    assert planner.page.url == site + PAGE


def test_a_towns_own_bands_and_files_on_a_phone_in_portuguese(visit, site, simulated, expected):
    code, name = simulated.areas.loc[simulated.areas["state"] == "Alvora", ["code", "name"]].iloc[4]
    planner = visit(site + PAGE, language="pt-BR", width=390).type("area", name)
    assert planner.text(".verdict").startswith(f"{name}, 2030: cerca de")
    fits = "box => box.scrollWidth <= box.clientWidth"
    assert planner.page.locator("#table-bands .scroller").evaluate(fits)
    assert planner.page.locator("html").evaluate(fits)

    planner.page.click(".panel-toggle")
    planner.type("bands", "18 a 24 anos; 65+")
    young = expected(2030, "18-24", code)["18-24"]
    assert shown(planner, "18–24") == round(young)
    assert "pessoas de 18 a 24 anos" in planner.text("#map h2")

    filename, content = planner.download("a[href*='single-ages.csv']")
    assert filename.startswith("simula")
    assert content.startswith(b"\xef\xbb\xbf")
    ages = pd.read_csv(io.BytesIO(content), sep=";", decimal=",", dtype={"Código": str})
    assert len(ages) == (simulated.state_of == "Alvora").sum() * 2 * 81
    ours = ages[(ages["Código"] == code) & ages["Idade inicial"].between(18, 24)]
    assert ours["Pessoas"].sum() == pytest.approx(young, abs=0.1)
