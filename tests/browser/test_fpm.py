import re

import pytest

from popdash import project_fpm

A4 = (595, 842)  # points
# How far the lowest thing on each sheet runs past its margin, in pixels.
OVERFLOW = """[...document.querySelectorAll('.sheet')].map(sheet =>
    sheet.lastChild.getBoundingClientRect().bottom - sheet.getBoundingClientRect().bottom
    + parseFloat(getComputedStyle(sheet).paddingBottom))"""


@pytest.fixture(scope="module")
def town(simulated):
    table = project_fpm(simulated, years=2026).payments(2026)
    return table.index[table["coefficient_basis"] == "protected"][0]


def assert_two_a4_pages(planner):
    assert max(planner.page.evaluate(OVERFLOW)) < 1
    pdf = planner.page.pdf(prefer_css_page_size=True)
    boxes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", pdf)
    assert [tuple(round(float(side)) for side in box) for box in boxes] == [A4, A4]


def test_a_tried_population_reaches_a_report_whose_link_gives_it_again(visit, site, town):
    planner = visit(f"{site}/fpm?data=simulated&area={town}&year=2026")
    before = planner.text(".verdict .sentence")
    planner.page.get_by_text("Try another population").click()
    planner.type(f"population.{town}.2027", "150.000")
    after = planner.text(".verdict .sentence")
    assert after != before and "plus its part of the reserve" in after

    planner.page.get_by_text("Report for the mayor").click()
    planner.page.wait_for_selector(".sheet")
    assert planner.settle().text(".sheet .sentence") == after
    assert_two_a4_pages(planner)

    colleague = visit(planner.text(".full-link"), language="pt-BR")
    assert colleague.text(".sheet .sentence") == after


def test_a_crowded_report_in_portuguese_keeps_to_two_pages(visit, brazil_site):
    own = "&".join(f"coefficient.4100103.{year}=1,2" for year in range(2024, 2034))
    planner = visit(f"{brazil_site}/fpm?area=4107652&year=2026&report=1&{own}", language="pt-BR")
    assert "página 2 de 2" in planner.text(".report")
    assert_two_a4_pages(planner)
