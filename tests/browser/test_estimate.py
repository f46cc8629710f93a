"""The Estimate, Municipality and Methods pages, as a planner uses them."""

import io
from urllib.parse import parse_qsl, urlsplit

import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from popdash.estimation import Plan, estimate, profile
from popdash.methods import registry
from popdash.text import fold


@pytest.fixture(scope="module")
def town(simulated):
    """The municipality nearest to an FPM limit in 2027."""
    code = estimate(simulated, state=simulated.states[0], years=2027).close_to_limit().index[0]
    return profile(simulated, code, Plan(years=2027))


def params(visitor):
    return dict(parse_qsl(urlsplit(visitor.page.url).query))


def lines(visitor, card):
    """The traces of a card's chart, by name."""
    traces = visitor.page.locator(f"#{card} .js-plotly-plot").first.evaluate("plot => plot.data")
    return {trace["name"]: dict(zip(trace["x"], trace["y"], strict=True)) for trace in traces}


def test_a_typed_total_and_a_pin_reach_the_link_and_both_exports(site, visit, town):
    visitor = visit(f"{site}/estimate?data=simulated&year=2027", language="pt-BR")
    visitor.type("total", "1.824.665")
    assert "2027: 1.824.665 habitantes" in visitor.text(".verdict")
    visitor.page.get_by_text("Fixar um valor conhecido").click()
    visitor.type("pinning", town.name).type(f"pin.{town.code}.2027", "10.189")
    assert params(visitor)[f"pin.{town.code}.2027"] == "10.189"

    visitor.open(visitor.page.url)
    name, raw = visitor.download("#estimates a.download:has-text('CSV')")
    table = pd.read_csv(io.BytesIO(raw), sep=";", decimal=",", dtype={"Código": str}).set_index("Código")
    assert name.startswith("simulado-estimativas") and name.endswith("fixado.csv")
    assert table["População em 2027"].sum() == 1_824_665
    assert table.loc[town.code, ["Valor fixado", "Coeficiente do FPM"]].tolist() == [10_189, 0.8]
    assert table["Limite inferior (80%)"].drop(town.code).notna().all()
    book = CalamineWorkbook.from_filelike(io.BytesIO(visitor.download("#estimates a:has-text('Excel')")[1]))
    assert ["Valor fixado", f"{town.code}:2027=10189"] in book.get_sheet_by_name(
        "Configurações e fontes"
    ).to_python()


def test_a_range_of_years_with_a_method_and_a_total_picked_from_their_records(site, visit, simulated):
    visitor = visit(f"{site}/estimate?data=simulated&year=2030").choose("from", 2015)
    assert {"IBGE's projection", "Cohort-component projection", "Census"} <= set(lines(visitor, "totals"))
    for card, title in (("methods", "Constant share"), ("totals", "Geometric curve")):
        visitor.page.locator(f"#{card} tr", has_text=title).get_by_role("button", name="Use").click()
        visitor.settle()
    choices = {"years": "2015-2030", "method": "constant-share", "total": "geometric"}
    expected = estimate(simulated, state=simulated.states[0], **choices).people
    raw = visitor.download("#series a.download:text-is('CSV')")[1]
    table = pd.read_csv(io.BytesIO(raw), dtype={"Code": str}).set_index("Code")
    assert (table.loc[expected.index, expected.columns.astype(str)].to_numpy() == expected.to_numpy()).all()


def test_a_mangled_link_gives_the_defaults_and_says_why(site, visit):
    visitor = visit(f"{site}/estimate?year=2500&total=0&method=vital-rates&pin.9.2030=5")
    said = visitor.text(".top")
    for reason in ("2500 is out of range", "must be above zero", "needs births", 'no area "9"'):
        assert reason in said
    assert "Method: Blend" in visitor.text(".verdict")


def test_a_town_found_by_name_on_a_phone_has_its_figure_band_fan_reasons_and_pyramid(site, visit, town):
    visitor = visit(f"{site}/municipality?data=simulated&year=2027", width=390).type("area", fold(town.name))
    assert params(visitor)["area"] == town.code
    answer = visitor.text(".verdict")
    assert f"2027: {town.people:,.0f} people" in answer
    assert f"FPM coefficient of {town.band['coefficient']:.1f}" in answer
    drawn = lines(visitor, "path")
    assert drawn["Blend"][2027] == town.people < drawn["80% range"][2027] < drawn["95% range"][2027]
    chances = pd.read_csv(io.BytesIO(visitor.download("#bands a.download")[1]))["Chance (%)"]
    assert len(chances) > 1
    assert chances.sum() == pytest.approx(100, abs=2)
    assert str(town.steps[0].detail) in visitor.text("#causes")
    assert "median age" in visitor.text("#pyramid")
    assert visitor.page.evaluate("document.documentElement.scrollWidth") <= 390


def test_the_growth_map_leads_to_a_municipality_in_the_same_year(site, visit, simulated):
    visitor = visit(f"{site}/estimate?data=simulated&year=2031&method=aibi")
    visitor.page.locator("#growth canvas").last.click()
    visitor.page.locator("#growth a[href*=municipality]").click()
    visitor.page.wait_for_selector("#path")
    town = profile(simulated, params(visitor.settle())["area"], Plan(years=2031, method="aibi"))
    assert f"{town.name} ({town.estimation.place}), 2031: {town.people:,.0f} people" in visitor.text(
        ".verdict"
    )


def test_the_methods_page_typesets_every_method_in_both_languages(site, visit):
    visitor = visit(f"{site}/methods")
    for name in registry():
        visitor.page.wait_for_selector(f"#method-{name} mjx-container")
    assert visitor.page.locator("[data-mjx-error]").count() == 0
    assert str(registry()["vital-rates"].summary) in visitor.text()
    visitor.choose("lang", "pt").choose("topic", "symptomatic")
    assert "Jardim (2003), Anexo 3" in visitor.text("#method-vital-rates")
    assert visitor.page.locator("#method-aibi").count() == 0
