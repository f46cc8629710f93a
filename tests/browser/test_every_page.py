"""What must hold on every page in a browser."""

import pytest
from axe_playwright_python.sync_playwright import Axe

from popdash.dashboard.page import all_pages

PHONE = 390


@pytest.mark.parametrize("path", list(all_pages()))
def test_a_page_is_accessible_and_fits_a_phone(visit, site, path):
    planner = visit(f"{site}{path}?data=simulated", language="pt-BR")
    violations = Axe().run(planner.page).response["violations"]
    serious = [violation for violation in violations if violation["impact"] in ("serious", "critical")]
    assert {
        violation["id"]: [node["target"] for node in violation["nodes"][:3]] for violation in serious
    } == {}
    assert "Dados simulados" in planner.text(".top")
    assert planner.page.get_attribute("html", "lang").startswith("pt")

    on_a_phone = visit(planner.page.url, language="pt-BR", width=PHONE)
    assert on_a_phone.page.evaluate("document.documentElement.scrollWidth") <= PHONE
