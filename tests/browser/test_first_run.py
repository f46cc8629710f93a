"""From a fresh install to one's own state on screen, against the stand-in services."""

import pytest

from popdash.sources.download import cancel_fetch
from popdash.sources.simulator import simulate
from tests.browser.driving import free_port, serving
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


def test_where_the_copies_are_refused_the_publishers_bring_a_state(visit, standin, fresh):
    standin.fail("", "challenge")
    tab = visit(fresh)
    tab.page.get_by_role("button", name="Bring Brazil").click()
    tab.page.get_by_role("link", name="Ask the publishers instead").click()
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


def test_one_button_brings_brazil_and_lands_on_the_users_state(visit, shared, tmp_path):
    with (
        StandIn(copies=shared / "services" / "copies") as github,
        serving(env={"POPDASH_HOME": str(tmp_path), "POPDASH_MIRROR": github.url}) as address,
    ):
        try:
            tab = visit(f"{address}/?methods=aibi").choose("mine", "SE")
            assert github.requests == [] and not list(tmp_path.iterdir())
            tab.page.get_by_role("button", name="Bring Brazil").click()
            tab.page.locator("#welcome-bar").get_by_text("MB received").wait_for()
            tab.page.wait_for_url("**/?data=brasil&state=SE", timeout=600_000)
            tab.page.wait_for_selector("#welcome", state="detached")
            assert "Sergipe" in tab.settle().text(".verdict") and "Blend" in tab.text()
            assert tab.pictures()
            assert "downloaded from a pinned copy" in tab.open(f"{address}/data").text("#sources")
        finally:
            cancel_fetch(tmp_path / "brasil")


def test_with_no_network_the_button_says_so_and_the_example_goes_on(visit, tmp_path):
    closed = f"http://127.0.0.1:{free_port()}"
    with serving(env={"POPDASH_HOME": str(tmp_path), "POPDASH_MIRROR": closed}) as address:
        tab = visit(address, language="pt-BR", width=390)
        tab.page.get_by_role("button", name="Trazer o Brasil").click()
        tab.page.get_by_text("Parece que não há rede").wait_for()
        assert "Minas Gerais" in tab.settle().text(".verdict")
        assert tab.page.get_by_role("button", name="Tentar de novo").is_enabled()
        assert tab.page.evaluate("document.documentElement.scrollWidth") <= 390


def test_the_button_is_off_where_downloads_are(visit, site):
    tab = visit(f"{site}/data")
    assert "Downloads are turned off" in tab.text("#download")
    assert tab.page.locator(".download-start").is_disabled()
