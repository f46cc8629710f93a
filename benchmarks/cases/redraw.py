"""From a click to redrawn maps of Minas Gerais with six methods, beside a plain Dash page.

Each side starts on Acre, and the click picks Minas Gerais. The first visit finds no result in memory and no
borders in the browser; popdash's cache on disk is warm. The later visit, after going back to Acre, finds both.
"""

import sys
import time
from collections.abc import Callable, Iterator
from statistics import median

from playwright.sync_api import Browser, sync_playwright

from benchmarks.baselines.script import METHODS
from benchmarks.harness import Result, brazil_folder
from tests.browser.driving import Visitor, free_port, launch, listening, serving

REPEATS = 3
PAINTED = "new Promise(done => requestAnimationFrame(() => setTimeout(done)))"
OURS_DRAWN = """place => document.querySelector(".verdict")?.textContent.startsWith(place)
    && document.querySelectorAll("#errors canvas[data-drawn]").length === 6"""
THEIRS_DRAWN = "n => document.querySelectorAll('.choroplethlocation[d]').length === 6 * n"

Timing = tuple[float, float, float]  # seconds to the error maps, seconds to the whole page, kilobytes


def clicked(
    visitor: Visitor, click: Callable[[], object], drawn: str, expected: object, rest: Callable[[], object]
) -> Timing:
    page = visitor.page
    page.evaluate("performance.clearResourceTimings()")
    start = time.perf_counter()
    click()
    page.wait_for_function(drawn, arg=expected)
    page.evaluate(PAINTED)
    maps = time.perf_counter() - start
    rest()
    page.evaluate(PAINTED)
    whole = time.perf_counter() - start
    sent = page.evaluate(
        "performance.getEntriesByType('resource').reduce((sum, r) => sum + r.transferSize, 0)"
    )
    return maps, whole, sent / 1000


def ours(browser: Browser) -> tuple[Timing, Timing]:
    with serving("--data", brazil_folder()) as address:
        visitor = Visitor(browser).open(f"{address}/?state=AC&methods={','.join(METHODS)}")

        def visit() -> Timing:
            visitor.page.wait_for_timeout(1500)
            pick = lambda: visitor.page.select_option("select[name=state]", "MG")  # noqa: E731
            return clicked(visitor, pick, OURS_DRAWN, "Minas Gerais", visitor.settle)

        first = visit()
        visitor.choose("state", "AC")
        again = visit()
        visitor.context.close()
    return first, again


def theirs(browser: Browser) -> tuple[Timing, Timing]:
    port = free_port()
    with listening(
        [sys.executable, "-m", "benchmarks.baselines.page", str(brazil_folder()), str(port)], port
    ):
        visitor = Visitor(browser)
        visitor.page.goto(f"http://127.0.0.1:{port}")

        def visit() -> Timing:
            visitor.page.wait_for_function(THEIRS_DRAWN, arg=22)
            visitor.page.wait_for_timeout(1500)
            pick = visitor.page.get_by_text("MG", exact=True).click
            return clicked(visitor, pick, THEIRS_DRAWN, 853, lambda: None)

        first = visit()
        visitor.page.get_by_text("AC", exact=True).click()
        again = visit()
        visitor.context.close()
    return first, again


def run() -> Iterator[Result]:
    with sync_playwright() as playwright:
        browser = launch(playwright)
        ours(browser)  # fills the cache on disk
        visits = [(*ours(browser), *theirs(browser)) for _ in range(REPEATS)]
    first, again, plain_first, plain_again = (
        [median(v[side][part] for v in visits) for part in range(3)] for side in range(4)
    )
    yield Result("Click to redrawn error maps, first visit", first[0], "s", plain_first[0], "3×")
    yield Result("Click to redrawn error maps, later visit", again[0], "s", plain_again[0], "3×")
    yield Result("Click to the whole page (12 maps, 3 charts, tables), first visit", first[1])
    yield Result(
        "Bytes for that whole page, against six plain maps, first visit", first[2], "kB", plain_first[2]
    )
    yield Result("The same, later visit", again[2], "kB", plain_again[2])
