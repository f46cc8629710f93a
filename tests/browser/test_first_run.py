"""From a fresh install to one's own state on screen, against the stand-in services."""

import pytest

from popdash.sources.download import cancel_fetch
from popdash.sources.simulator import simulate
from tests.browser.driving import serving
from tests.standin import StandIn, as_brazilian
from tests.standin.guard import loopback_only  # noqa: F401


@pytest.fixture
def standin():
    with StandIn(as_brazilian(simulate(states=2, areas=[40, 10]))) as standin:
        yield standin


@pytest.fixture
def fresh(standin, tmp_path):
    with serving(env={"POPDASH_HOME": str(tmp_path), "POPDASH_MIRROR": standin.url}) as address:
        yield address
        cancel_fetch(tmp_path / "brasil")


def showing(tab, text):
    tab.page.locator("#download").get_by_text(text).first.wait_for()
    tab.settle()
    return tab.text("#download")


def test_a_first_time_user_gets_their_state_on_screen(visit, standin, fresh):
    standin.fail("", "challenge")
    tab = visit(fresh)
    tab.page.get_by_role("link", name="Get your state's data").click()
    showing(tab, "Get your state's data")
    tab.page.click(".download-start")
    showing(tab, "Choose a state first")
    tab.choose("fetch", "PR").page.click(".download-start")
    assert "servicodados.ibge.gov.br refuses" in showing(tab, "Nothing could be downloaded for Paraná")

    standin.mend()
    standin.fail("tabnet.*obt10br|agregados/2654", "challenge")
    standin.fail("cdn.tse", "silence")
    tab.page.click(".download-resume")

    # While the voters hang, the dashboard is usable, and the failure explains itself.
    card = showing(tab, "TSE · downloading")
    assert "Deaths: failed" in card and "Vital rates cannot run" in card and "--variable deaths" in card
    tab.page.get_by_role("link", name="Compare the methods").click()
    tab.page.wait_for_selector(".verdict")
    assert "Paraná" in tab.settle().text() and "built-in example" not in tab.text()
    assert tab.pictures()

    # The server keeps no state for a user: another one sees the same download, and can stop it.
    other = visit(f"{fresh}/data", language="pt-BR", width=390)
    assert "recusa downloads automáticos" in showing(other, "Baixando: Paraná")
    assert other.page.evaluate("document.documentElement.scrollWidth") <= 390
    file = {"name": "frota.csv", "mimeType": "text/csv", "buffer": b"codigo;2020\n4180002;7\n"}
    other.page.set_input_files("#import input[type=file]", file)
    other.page.wait_for_selector("#import-result .import-actions")
    other.page.click(".download-cancel")
    showing(other, "foi cancelado")

    # The open import outlasts the redraw.
    other.page.locator("#import-result .import-actions").get_by_text("Cancelar").click()
    other.page.wait_for_selector(".download-start")

    standin.mend()
    tab.open(f"{fresh}/data").page.click(".download-resume")
    showing(tab, "Download another state")
    assert "failed" not in showing(tab, "What was downloaded")
    assert standin.asked("obt10br") and not standin.asked("localidades/estados|malhas|nvbr")
    assert "Ministério da Saúde, SIM" in tab.text()

    for path in ("/", "/estimate", "/municipality"):
        finding = tab.open(fresh + path).text(".verdict")
        assert "Paraná" in finding and "Blend" in tab.text()


def test_the_button_is_off_where_downloads_are(visit, site):
    tab = visit(f"{site}/data")
    assert "Downloads are turned off" in tab.text("#download")
    assert tab.page.locator(".download-start").is_disabled()
