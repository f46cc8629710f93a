"""Enlarged maps and the linked selection, in Chromium."""

import io
import itertools
from urllib.parse import parse_qs, urlsplit

import pandas as pd
import pytest
from playwright.sync_api import expect

MINAS = "/?methods=aibi,linear"
# Records where names are written, as the browser measures them.
NAMES = """() => {
  const write = CanvasRenderingContext2D.prototype.fillText;
  CanvasRenderingContext2D.prototype.fillText = function (text, x, y) {
    const size = this.measureText(text);
    window.names.push([text, x, y - size.actualBoundingBoxAscent, x + size.width, y + size.actualBoundingBoxDescent]);
    write.call(this, text, x, y);
  };
  window.names = [];
}"""
LIT_IN_CHARTS = """all => all.slice(0, 2).map(({data}) => data[0].type === "bar"
  ? data.at(-1).y.reduce((a, b) => a + b) : data.flatMap(trace => trace.selectedpoints ?? []).length)"""


def drag(page, element, start, end):
    element.evaluate("element => element.scrollIntoView({block: 'center'})")
    box, link = element.bounding_box(), page.url
    (x0, y0), (x1, y1) = (
        (box["x"] + x * box["width"], box["y"] + y * box["height"]) for x, y in (start, end)
    )
    page.mouse.move(x0, y0)
    page.mouse.down()
    page.mouse.move(x1, y1, steps=3)
    page.mouse.up()
    page.wait_for_function("link => location.href !== link", arg=link)


def selected(planner):
    """The selected rows of the areas' CSV, once the table and the charts agree with them."""
    table = pd.read_csv(io.BytesIO(planner.download("#areas a[href*='areas.csv']")[1]))
    rows, page = table[table["Selected"] == "Yes"], planner.page
    expect(page.locator("#selection .results:not(.stale) h3")).to_contain_text(
        f"{len(rows)} of 66 areas", timeout=60_000
    )
    shown = page.locator("#table-selection tr:has-text('AiBi') td").first.inner_text()
    assert float(shown.strip("★▼ %")) == pytest.approx(rows["AiBi: error (%)"].abs().mean(), abs=0.011)
    page.wait_for_function(
        f"n => ({LIT_IN_CHARTS})([...document.querySelectorAll('.js-plotly-plot')]).every(lit => lit === n)",
        arg=len(rows),
        timeout=60_000,
    )
    assert page.locator("canvas.veil").count() == page.locator("canvas.base").count()
    return rows


def test_a_map_fills_the_window_with_names_and_comes_back(visit, brazil_site):
    planner = visit(brazil_site + MINAS + "&state=MG")
    page, asked = planner.page, len(planner.requests)
    page.evaluate(NAMES)
    button = page.get_by_role("button", name="Enlarge: Linear").first
    button.press("Enter")
    canvas = page.locator("dialog .canvas")
    assert canvas.bounding_box()["width"] > 1300
    assert canvas.bounding_box()["height"] > 560
    expect(page.locator("dialog figcaption")).to_contain_text("Linear")

    whole = page.evaluate("names.splice(0)")
    canvas.press("+")
    closer = page.evaluate("names.splice(0)")
    assert whole[0][0] == "Belo Horizonte"
    assert {"Uberlândia", "Juiz de Fora", "Montes Claros"} <= {name for name, *_ in whole}
    assert len({name for name, *_ in closer} - {name for name, *_ in whole}) > 10
    for names in (whole, closer):
        for (_, *a), (_, *b) in itertools.combinations(names, 2):
            assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]
    assert len(planner.requests) == asked
    assert len(planner.download("dialog button.download")[1]) > 100_000

    canvas.press("Escape")
    expect(page.locator("dialog")).to_have_count(0)
    expect(button).to_be_focused()


def test_a_map_of_another_page_enlarges_on_a_phone(visit, site):
    page = visit(site + "/estimate", language="pt-BR", width=390).page
    page.locator("button.enlarge").first.click()
    assert page.locator("dialog").bounding_box() == {"x": 0, "y": 0, "width": 390, "height": 768}
    expect(page.locator("dialog canvas.towns")).to_be_visible()
    page.get_by_role("button", name="Fechar").click()
    expect(page.locator("dialog")).to_have_count(0)


def test_a_drag_selects_everywhere_and_the_link_keeps_it(visit, site):
    planner = visit(site + MINAS)
    page = planner.page
    painted = "all => all.map(canvas => canvas.dataset.drawn)"
    before = page.locator("canvas.base").evaluate_all(painted)
    drag(page, page.locator("#errors .canvas").first, (0.3, 0.02), (0.98, 0.4))
    north = selected(planner)
    assert "Montes Claros" in set(north["Area"])
    assert "Juiz de Fora" not in set(north["Area"])
    assert page.locator("canvas.base").evaluate_all(painted) == before
    assert len(parse_qs(urlsplit(page.url).query)["pick"][0]) < 30
    assert selected(visit(page.url)).equals(north)

    page.keyboard.down("Shift")
    drag(page, page.locator("#clusters .canvas").first, (0.3, 0.7), (0.98, 0.98))
    page.keyboard.up("Shift")
    assert set(selected(planner)["Area"]) >= {*north["Area"], "Juiz de Fora"}

    scatter, histogram = (page.locator(".js-plotly-plot").nth(i) for i in (0, 1))
    drag(page, histogram, (0.55, 0.1), (0.95, 0.3))
    assert selected(planner)["AiBi: error (%)"].min() >= 2.5
    drag(page, scatter, (0.1, 0.05), (0.35, 0.8))
    assert selected(planner)["AiBi: error (%)"].max() < -5


def test_the_keyboard_selects(visit, site):
    planner = visit(site + MINAS)
    page = planner.page
    page.locator("select[name=pick-size]").press("End")
    large = selected(planner)
    assert "pick=size:500000" in page.url
    assert "Belo Horizonte" in set(large["Area"])

    planner.type("pick-area", "unai")
    assert set(selected(planner)["Area"]) == {*large["Area"], "Unaí"}
    canvas = page.locator("#errors .canvas").first
    canvas.press("ArrowRight")
    under_the_ring = planner.text(".map-tip strong")
    canvas.press("Space")
    assert set(selected(planner)["Area"]) == {*large["Area"], "Unaí", under_the_ring}

    page.select_option("select[name=pick-cluster]", "cluster.aibi:high-high")
    assert set(selected(planner)["AiBi: cluster"]) == {"Overestimated among overestimated"}
    page.select_option("select[name=pick-region]", label="Noroeste de Minas")
    page.get_by_label("Only the selected areas").first.check()
    expect(page.locator("#areas [col-id=c0].ag-cell").first).to_have_text("Paracatu")
    assert len(selected(planner.toggle("methods", "constant-share"))) == 2

    page.get_by_role("button", name="Clear the selection").press("Enter")
    expect(page.locator("canvas.veil, #table-selection:visible")).to_have_count(0)
    assert "pick" not in page.url
