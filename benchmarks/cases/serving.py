"""One `popdash serve` process: its memory after a tour of Brazil."""

import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager

import psutil

from benchmarks.harness import Result, brazil_folder
from popdash.dashboard.page import all_pages
from popdash.dataset import read_dataset
from tests.browser.driving import free_port, listening, serve_command
from tests.server.client import Client, values_at

UNDER = "under 1,000 MB"


@contextmanager
def server(data: object, cache: str) -> Iterator[tuple[str, psutil.Process]]:
    port = free_port()
    command = serve_command(port, "--data", data)
    with listening(command, port, {"POPDASH_CACHE": cache, "POPDASH_LOG": "warning"}) as process:
        yield f"http://127.0.0.1:{port}", psutil.Process(process.pid)


def look_at(client: Client, link: str) -> None:
    page = client.page(link)
    while "Calculating" in values_at(page, "type"):  # the Brazil page answers with its progress
        page = client.page(link)
    assert "log has the details" not in str(page), f"{link} failed"
    for borders in set(values_at(page, "borders")):
        client.http.get(borders).raise_for_status()


def memory_after_tour(cache: str) -> Iterator[Result]:
    states, others = (
        read_dataset(brazil_folder()).states,
        [p for p in all_pages() if p not in ("/", "/brazil")],
    )
    tours = {
        "Compare for all 27 states": [f"/?state={state}" for state in states],
        "every other page for all 27 states": [
            f"{path}?state={state}" for state in states for path in others
        ],
        "every page for Brazil as a whole": [f"{path}?state=all" for path in all_pages()],
    }
    with server(brazil_folder(), cache) as (address, process), ThreadPoolExecutor(1) as visitor:
        client, peak = Client(address), 0
        for name, links in tours.items():
            for link in links:
                visit = visitor.submit(look_at, client, link)
                while wait([visit], 0.05).not_done:
                    peak = max(peak, process.memory_info().rss)
                visit.result()
            yield Result(f"Server memory after {name}", process.memory_info().rss / 1e6, "MB", target=UNDER)
        yield Result("Server memory at its highest on that tour", peak / 1e6, "MB", target=UNDER)


def run() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as cache:
        yield from memory_after_tour(cache)
