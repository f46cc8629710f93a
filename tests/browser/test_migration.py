"""The Migration page in Chromium, as a planner uses it."""

import io

import pandas as pd
import pytest

from popdash.migration import analyse_migration

PAGE = "/migration?data=simulated"


@pytest.fixture(scope="module")
def analysis(simulated):
    return analyse_migration(simulated)


def csv(visitor, table, **dialect):
    name, content = visitor.download(f"a[href*='/{table}.csv']")
    return name, pd.read_csv(io.BytesIO(content), **dialect)


def test_the_maps_follow_the_indicator_and_a_click(visit, site, analysis):
    planner = visit(site + PAGE)
    growth, clusters, flows = (planner.pictures(card) for card in ("#indicator", "#clusters", "#partners"))
    assert len(flows) == 2 and flows[0] != flows[1]
    planner.choose("indicator", "newcomers_change")
    assert planner.pictures("#indicator") != growth and planner.pictures("#clusters") != clusters
    assert f"I = {analysis.clusters('newcomers_change').i:.3f}" in planner.text("#clusters")

    planner.page.locator("#indicator .canvas").click()
    planner.page.wait_for_url("**area=*")
    town = planner.settle().page.evaluate("new URLSearchParams(location.search).get('area')")
    assert planner.text("#partners h2").startswith(analysis.names[town])
    assert planner.pictures("#partners") != flows
    name, partners = csv(planner, "partners")
    assert name.startswith("simulated-origins-and-destinations")
    assert f"{partners['Came from there'].sum():,.0f} people arrived" in planner.text(".verdict")


def test_the_range_follows_the_method_and_the_level(visit, site, analysis):
    planner = visit(site + PAGE).toggle("topic", "forecasts")
    planner.toggle("method", "multiregional-bayesian").toggle("range", 95)
    row = analysis.path().query("method == 'multiregional-bayesian'").iloc[-1]
    assert f"between {row['lower_95']:,.0f} and {row['upper_95']:,.0f}" in planner.text(".verdict")
    assert f"{row['estimate']:,.0f} people in 2030" in planner.text(".verdict")
    assert planner.text("#ranges h2").startswith("The 95% ranges held the 2022 census")
    planner.page.get_by_text("for specialists").click()
    assert "R-hat" in planner.text("#table-regressions")
    planner.page.get_by_text("Compare with other methods").click()
    planner.page.wait_for_selector("#table-measures")
    assert {"AiBi", "Multiregional matrix"} <= set(planner.settle().page.locator(".swatch").all_inner_texts())


def test_what_if_for_one_town_in_portuguese_on_a_phone(visit, site, analysis):
    town = analysis.frame.codes[5]
    planner = visit(f"{site}{PAGE}&topic=what-if&area={town}", language="pt-BR", width=390)
    planner.toggle("factor", 2)
    assert planner.text(".verdict").startswith(f"{analysis.names[town]}, se a migração dobrasse")
    _, table = csv(planner, "what-if", sep=";", decimal=",")
    assert table.at[0, "Neste cenário"] == round(analysis.what_if(2, town).at[0, "scenario"])
    assert "Para ter 50.000 habitantes em 2030" in planner.type("people", "50.000").text("#goal")
    for topic in ("flows", "forecasts", "what-if", "long-run"):
        assert planner.toggle("topic", topic).page.evaluate("document.documentElement.scrollWidth") <= 390


def test_a_dataset_without_flows_leads_to_one_with_them(visit, site):
    planner = visit(site + "/migration?data=example")
    assert "has no migration flows" in planner.text(".notice.warning")
    planner.page.get_by_role("link", name="Try the simulated dataset").click()
    assert "gained people by migration" in planner.text(".verdict")


def test_sao_paulos_long_run_is_steadier_by_mesoregion(visit, brazil_site):
    planner = visit(brazil_site + "/migration?state=SP&topic=long-run")
    assert "Pracinha" in planner.text(".notice.warning")
    planner.page.get_by_role("button", name="Mesoregions").click()
    assert not planner.settle().page.locator(".notice.warning").count()
    assert "São Paulo: if nothing ever changed" in planner.text(".verdict")
