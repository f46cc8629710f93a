"""The Compare page, and what holds on every page, in Chromium."""

import io
from dataclasses import replace

import pandas as pd
import pytest
from playwright.sync_api import expect

from popdash.dataset import write_dataset
from tests.browser.driving import serving

SIMULATED = "/?data=simulated&methods=aibi,rate-correlation"
PAINTED_COLOURS = """all => all.map(canvas => {
  const pixels = new Uint32Array(canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.buffer);
  const counts = new Map();
  pixels.forEach(pixel => pixel && counts.set(pixel, (counts.get(pixel) ?? 0) + 1));
  return [[...counts.values()].filter(n => n > 100).length, pixels.filter(Boolean).length / pixels.length];
})"""


def rows(visitor, table):
    found = visitor.page.locator(f"#table-{table} tbody tr").all()
    return [[cell.strip("★▼ ") for cell in row.locator("th, td").all_inner_texts()] for row in found]


def test_parana_as_in_the_paper(visit, brazil_site):
    planner = visit(brazil_site).choose("state", "PR").choose("base", "2000-2007").choose("target", 2010)
    planner.toggle("counted")
    mape = {row[0]: row[1] for row in rows(planner, "measures")}
    assert (mape["AiBi"], mape["Rate correlation"]) == ("7.98%", "3.49%")
    assert "of 391 areas" in planner.text(".verdict")


def test_maps_are_really_drawn_and_follow_the_choices(visit, site):
    planner = visit(site + SIMULATED)
    painted = planner.page.locator("canvas.base").evaluate_all(PAINTED_COLOURS)
    assert len(painted) == 5
    assert all(colours >= 2 and 0.1 < covered < 0.98 for colours, covered in painted), painted

    first = planner.pictures("#errors")
    assert len(set(first)) == 2
    second = planner.toggle("methods", "constant-share").toggle("methods", "aibi").pictures("#errors")
    assert len(set(first) & set(second)) == len(set(second) - set(first)) == 1
    assert sum("/borders/" in url for url in planner.requests) == 1

    assert not set(second) & set(planner.choose("state", "Belmar").pictures("#errors"))
    assert "Belmar" in planner.text(".verdict")
    by_borders = planner.pictures("#errors")
    assert not set(by_borders) & set(planner.toggle("shape", "circles").pictures("#errors"))


def test_a_link_and_back_restore_the_view(visit, site):
    planner = visit(site + SIMULATED)
    opening = planner.text("#content")
    planner.choose("state", "Cerrania").choose("target", 2010).choose("base", "2000-2007")
    colleague = visit(planner.page.url)
    assert colleague.text("#content") == planner.text("#content") != opening
    assert colleague.pictures() == planner.pictures()
    assert colleague.page.input_value("select[name=base]") == "2000-2007"
    for _ in range(3):
        planner.page.go_back()
    expect(planner.page.locator("select[name=state]")).to_have_value("Alvora", timeout=60_000)
    assert planner.settle().text("#content") == opening


def test_a_mangled_link_falls_back_with_a_note(visit, site):
    planner = visit(site + "/?state=XX&base=12&methods=aibi,%3Cb%3Ebold&total=zero&fdr=maybe")
    assert planner.page.locator(".top .notice.warning").count() == 5
    assert "<b>bold" in planner.text(".top")
    assert "AiBi" in planner.text(".verdict")


@pytest.mark.parametrize(("language", "separator", "decimal"), [("pt-BR", ";", ","), ("en-GB", ",", ".")])
def test_the_csv_holds_the_figures_on_screen(visit, site, language, separator, decimal):
    planner = visit(site + SIMULATED, language=language)
    name, content = planner.download("#table-measures a.download")
    assert name.startswith(("simulado-medidas-alvora", "simulated-measures-alvora"))
    assert content.startswith(b"\xef\xbb\xbf")
    table = pd.read_csv(io.BytesIO(content), sep=separator, decimal=decimal)
    shown = rows(planner, "measures")
    assert table.iloc[:, 0].tolist() == [row[0] for row in shown]
    assert table.iloc[:, 1].tolist() == [float(row[1].rstrip("%").replace(decimal, ".")) for row in shown]

    areas = pd.read_csv(
        io.BytesIO(planner.download("#areas a[href*='areas.csv']")[1]), sep=separator, decimal=decimal
    )
    top = planner.page.locator("#areas [row-index='0'] .ag-cell").all_inner_texts()
    assert top[0] == areas.iloc[0, 0]
    assert [int(cell.replace(".", "").replace(",", "")) for cell in top[1:4]] == areas.iloc[0, 4:7].tolist()


def test_hover_click_and_zoom_are_shared(visit, site):
    planner = visit(site + "/?methods=aibi,linear")
    page, canvas = planner.page, planner.page.locator("#errors .canvas").first
    canvas.hover()
    name, *lines = planner.text(".map-tip").splitlines()
    assert {"Error", "Estimate", "Counted in 2010"} <= set(lines)
    canvas.click()
    expect(page.locator(".selection b")).to_have_text([name] * 3)
    expect(page.locator("#areas .ag-row-selected").first).to_contain_text(name)
    assert "area=31" in page.url

    page.fill("#areas input[type=search]", "UNAI")
    expect(page.locator("#areas [col-id=c0].ag-cell")).to_have_text(["Unaí"])
    page.locator("#areas [col-id=c0].ag-cell").click()
    expect(page.locator(".selection b")).to_have_text(["Unaí"] * 3)

    planner.toggle("methods", "constant-share")
    expect(page.locator("#areas .ag-row-selected").first).to_contain_text("Unaí")

    whole = planner.pictures()
    canvas.press("+")
    expect(page.get_by_role("button", name="Whole map")).to_have_count(3)
    assert not set(whole) & set(planner.pictures())


def test_every_figure_saves_as_an_image(visit, site):
    planner = visit(site + "/?methods=aibi,linear")
    count = planner.page.locator(".figure").count()
    saved = dict(planner.download(f".figure >> nth={i} >> button.download") for i in range(count))
    assert len(saved) == count == 6
    assert all(content.startswith(b"\x89PNG") and len(content) > 30_000 for content in saved.values())


def test_a_method_that_cannot_run_is_disabled_with_the_reason(visit, site):
    planner = visit(site)
    planner.page.get_by_role("button", name="Symptoms").click()
    box = planner.page.locator("label:has(input[value=rate-correlation])")
    assert box.locator("input").is_disabled()
    assert "needs a symptom" in box.inner_text()


def test_the_language_follows_the_browser_and_the_switch(visit, site):
    planner = visit(site + "/?methods=aibi&total=official", language="pt-BR")
    assert "3,13% em média" in planner.text(".verdict")
    assert "3.13% on average" in planner.choose("lang", "en").text(".verdict")


def test_a_control_keeps_the_keyboard_focus(visit, site):
    planner = visit(site + SIMULATED)
    planner.page.focus("select[name=state]")
    planner.page.keyboard.press("ArrowDown")
    assert "Belmar" in planner.settle().text(".verdict")
    assert planner.page.evaluate("document.activeElement.name") == "state"


def test_names_from_files_stay_text(visit, example, tmp_path):
    hostile = '=1+1 <img src="x"> %{x}'
    write_dataset(replace(example, areas=example.areas.assign(name=hostile)), tmp_path)
    with serving("--data", tmp_path) as address:
        planner = visit(address + "/?methods=aibi")
        planner.page.locator("#errors .canvas").hover()
        assert planner.text(".map-tip strong") == planner.text("#areas .ag-cell") == hostile
        assert planner.page.locator("main img").count() == 0
        table = pd.read_csv(io.BytesIO(planner.download("#areas a[href*='areas.csv']")[1]))
    assert set(table["Area"]) == {"'" + hostile}
    assert table["AiBi: error (%)"].min() < 0
