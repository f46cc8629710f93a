"""The Brazil page, in Chromium."""

import io
import sys

import pandas as pd
import pytest

from popdash.comparison import compare
from popdash.methods import get_method
from tests.browser.driving import free_port, listening

# A server that answers with its progress after every method, however quick the machine.
IMPATIENT = """import sys, popdash.cli, popdash.dashboard.pages.brazil as page
page.PATIENCE = -1
popdash.cli.main(sys.argv[1:])"""
RECORD_PROGRESS = """window.steps = new Set();
new MutationObserver(() => document.querySelectorAll(".calculating").forEach((c) => steps.add(c.textContent)))
  .observe(document, { subtree: true, childList: true, characterData: true });"""


def test_the_heat_map_holds_each_states_errors(visit, site, simulated):
    tab = visit(f"{site}/brazil?data=simulated&methods=blend,aibi")
    name, content = tab.download("#table-states a.download")
    table = pd.read_csv(io.BytesIO(content), index_col="State")
    assert name.startswith("simulated-")
    assert list(table.index) == list(simulated.states)
    for state in simulated.states:
        own = compare(simulated, state=state, methods=["blend", "aibi"], spatial=False)
        best = own.ranking[0]
        assert table.at[state, "AiBi (%)"] == pytest.approx(own.measures.at["aibi", "mape"], abs=0.005)
        assert table.at[state, "Best method"] == str(get_method(best).title)
        assert f"★ {own.measures.at[best, 'mape']:.2f}%" in tab.text(f"#table-states tr:has-text('{state}')")
    assert tab.download("#table-states button.download")[1].startswith(b"\x89PNG")


def test_the_chosen_pair_is_tested_and_mapped(visit, site):
    tab = visit(f"{site}/brazil?data=simulated")
    assert "Official estimate" in tab.text("#errors")
    assert len(tab.pictures("#best")) == 1
    before = tab.pictures("#errors")
    tab.choose("against", "aibi")
    assert "below that of AiBi" in tab.text("#gap")
    assert "AiBi" in tab.text("#clusters")
    assert [old == new for old, new in zip(before, tab.pictures("#errors"), strict=True)] == [True, False]
    assert "variants compared" in tab.text("#members")


def test_a_state_opens_in_compare_with_the_same_study(visit, site):
    tab = visit(f"{site}/brazil?data=simulated&base=2000-2007&target=2010&methods=blend,linear")
    tab.page.click("#table-states a:has-text('Belmar')")
    tab.page.wait_for_selector(".verdict:has-text('Belmar, 2010')")
    assert "base 2000–2007" in tab.settle().text()


def test_one_state_and_a_mangled_link(visit, site):
    text = visit(f"{site}/brazil?data=example&target=1991&level=state&method=x&methods=aibi,nope").text()
    assert "the dataset has one" in text
    assert 'target = "1991"' in text and 'level = "state"' in text
    assert "AiBi erred least" in text


def test_in_portuguese_on_a_phone(visit, site):
    tab = visit(f"{site}/brazil?data=simulated", language="pt-BR", width=390)
    assert "A diferença é mais do que acaso?" in tab.text()
    assert tab.page.evaluate("document.documentElement.scrollWidth") <= 390
    image_width = int.from_bytes(tab.download("#table-states button.download")[1][16:20])  # the PNG header
    assert image_width > 2 * tab.page.locator("#table-states table").bounding_box()["width"] > 2 * 390


def test_a_long_calculation_shows_progress_and_then_the_result(visit):
    port = free_port()
    with listening([sys.executable, "-c", IMPATIENT, "serve", "--no-browser", "--port", str(port)], port):
        tab = visit(f"http://127.0.0.1:{port}/brazil?data=example&methods=aibi")
        tab.page.add_init_script(RECORD_PROGRESS)
        tab.open(f"http://127.0.0.1:{port}/brazil?data=simulated&methods=blend,official,aibi")
        steps = tab.page.evaluate("[...steps]")
        assert [step.split(": ")[1] for step in steps] == ["1 of 3 done.", "2 of 3 done."]
        assert "Blend erred least overall" in tab.text(".verdict")
        assert tab.page.locator(".calculating").count() == 0
        assert len(tab.pictures("#errors")) == len(tab.pictures("#clusters")) == 2
