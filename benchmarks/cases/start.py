"""From the command to the first maps on screen, in a browser that is open but has nothing cached.

If POPDASH_BEFORE names a checkout of another version, that is the baseline, and the two take turns.
"""

import os
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser, sync_playwright

from benchmarks.harness import ROOT, Result, brazil_folder
from tests.browser.driving import Visitor, free_port, launch, listening, serve_command

REPEATS = 5
MAP_DRAWN = "() => document.querySelector('#errors canvas[data-drawn]') && !document.querySelector('#errors .waiting')"


def first_maps(browser: Browser, checkout: Path, data: object, cache: Path) -> float:
    port, tab = free_port(), Visitor(browser)
    settings = {
        "PYTHONPATH": str(checkout),
        "PYTHONSAFEPATH": "1",
        "PYTHONDONTWRITEBYTECODE": "",  # an installed package is compiled
        "POPDASH_CACHE": str(cache),
        "POPDASH_LOG": "warning",
    }
    start = time.perf_counter()
    with listening(serve_command(port, "--data", data), port, settings):
        tab.page.goto(f"http://127.0.0.1:{port}", wait_until="commit")
        tab.page.wait_for_function(MAP_DRAWN, polling=20)
        seconds = time.perf_counter() - start
    tab.context.close()
    return seconds


def run() -> Iterator[Result]:
    before = os.environ.get("POPDASH_BEFORE")
    checkouts = [ROOT, Path(before).absolute()] if before else [ROOT]
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        browser = launch(playwright)

        def measure(case: str, data: object, repeats: int, target: str = "") -> Result:
            turns = [
                [first_maps(browser, code, data, Path(scratch, str(n))) for n, code in enumerate(checkouts)]
                for _ in range(repeats)
            ]
            ours, *other = map(median, zip(*turns, strict=True))
            return Result(f"Start to first maps, {case}", ours, "s", other[0] if other else None, target)

        yield measure("the example, empty cache", "example", 1)
        yield measure("Brazil, empty cache", brazil_folder(), 1)
        yield measure("Brazil, warm cache", brazil_folder(), REPEATS, "1.5× version 0.1.0")
