"""The Brazil page, in Chromium."""

import io

import pandas as pd
import pytest

from popdash.comparison import compare
from popdash.methods import get_method
from tests.browser.driving import serving

SLOW = (
    *(
        "blend",
        "official",
        "aibi",
        "csp-vsg",
        "linear",
        "pooled-rate",
        "rate-correlation",
        "ratio-correlation",
    ),
    *("difference-correlation", "pro-rata", "proportional", "vital-rates"),
)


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


def test_all_brazil_shows_progress_and_then_the_result(visit, shared):
    # A server of its own, so that nothing is computed yet.
    with serving("--data", shared / "brazil") as address:
        tab = visit(f"{address}/methods")
        tab.page.goto(f"{address}/brazil?methods={','.join(SLOW)}")
        tab.page.wait_for_selector(f".calculating:has-text('of {len(SLOW)} done') progress")
        tab.settle()
        assert "Blend erred least overall, by 5.57%" in tab.text(".verdict")
        assert "ahead of it in 26 of 26 states" in tab.text(".verdict")
        assert tab.page.locator("#table-states tbody tr").count() == 26
        assert tab.page.locator(".calculating").count() == 0
        assert len(tab.pictures("#errors")) == len(tab.pictures("#clusters")) == 2
