"""Twenty planners at once for a minute, each on another state, while a spreadsheet is imported.

The server is on loopback, with no result in memory yet: one `popdash serve` process, then two gunicorn
workers. Each planner opens the Compare page, reads for a few seconds and changes a choice. Every map is
checked against the one that another server gave to a single visitor.
"""

import itertools
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path

import httpx
import numpy as np

from benchmarks.harness import ROOT, Result, brazil_folder
from popdash.cache import digest
from popdash.dataset import Dataset, read_dataset
from tests.browser.driving import free_port, listening, serving
from tests.server.client import Client, found, shows_an_error

USERS, SECONDS = 20, 60
READING = (2, 6)  # seconds between a page and the next click
CHOICES = ("", "&base=2000-2007&target=2010", "&methods=aibi,linear,csp-vsg")


@dataclass(frozen=True)
class Visit:
    top: float  # seconds until the verdict and the error maps arrived
    whole: float
    maps: str | None  # None if the page failed


def visit(client: Client, link: str) -> Visit:
    start = time.perf_counter()
    try:
        top = client.top(link)
        top_at = time.perf_counter()
        page = [top["content"], client.rest(top)]
    except httpx.HTTPError:
        return Visit(np.nan, np.nan, None)
    panels = list(found(page, "panels"))
    maps = (
        digest(str(panels), str(list(found(page, "codes")))) if panels and not shows_an_error(page) else None
    )
    return Visit(top_at - start, time.perf_counter() - start, maps)


def planner(address: str, links: list[str], until: float) -> list[tuple[str, Visit]]:
    client, pauses, visits = Client(address), random.Random(links[0]), []
    for link in itertools.cycle(links):
        time.sleep(pauses.uniform(*READING))
        if time.monotonic() > until:
            break
        visits.append((link, visit(client, link)))
    return visits


def import_enrolment(dataset: Dataset, folder: Path) -> None:
    """A series of one recent year, which no study here can use: the right answers stay the same."""
    sheet = folder.with_name("enrolment.csv")
    dataset.areas[["code"]].assign(year=2025, value=dataset.areas.index + 100).to_csv(sheet, index=False)
    command = ["import", str(sheet), "--data", str(folder), "--variable", "pupils", "--kind", "stock"]
    subprocess.run([sys.executable, "-m", "popdash", *command], cwd=ROOT, check=True, capture_output=True)


def one_process(folder: Path) -> AbstractContextManager[str]:
    return serving("--data", folder, env={"POPDASH_LOG": "warning"})


@contextmanager
def two_workers(folder: Path) -> Iterator[str]:
    port = free_port()
    command = [sys.executable, "-m", "gunicorn", "app:server", "--bind", f"127.0.0.1:{port}", "--preload"]
    command += ["--workers", "2", "--threads", "4", "--timeout", "120", "--log-level", "warning"]
    with listening(command, port, {"POPDASH_DATA": str(folder), "POPDASH_LOG": "warning"}) as process:
        try:
            yield f"http://127.0.0.1:{port}"
        finally:
            process.terminate()
            process.wait()


def under_load(
    server: Callable[[Path], AbstractContextManager[str]],
    dataset: Dataset,
    links: list[list[str]],
    seconds: float,
) -> list[tuple[str, Visit]]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "brazil"
        for path in brazil_folder().rglob("*.*"):  # not copytree, which would copy a read-only mode too
            (copy := folder / path.relative_to(brazil_folder())).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, copy)
        with (
            server(folder) as address,
            ThreadPoolExecutor(len(links)) as office,
        ):
            Client(address).http.get("/health")
            working = [office.submit(planner, address, own, time.monotonic() + seconds) for own in links]
            time.sleep(seconds / 2)
            import_enrolment(dataset, folder)
            visits = [pair for person in working for pair in person.result()]
            assert "pupils" in str(Client(address).page("/data")), "the server missed the import"
    return visits


def report(load: str, visits: list[tuple[str, Visit]], right: dict[str, str | None]) -> Iterator[Result]:
    yield Result(f"{load}: pages", len(visits), "")
    yield Result(f"{load}: errors", sum(v.maps is None for _, v in visits), "", target="0")
    wrong = sum(v.maps not in (None, right[link]) for link, v in visits)
    yield Result(f"{load}: pages with another's result", wrong, "", target="0")
    for part, times in (
        ("top of the page", [v.top for _, v in visits]),
        ("whole page", [v.whole for _, v in visits]),
    ):
        for name, percentile in (("median", 50), ("95th percentile", 95), ("slowest", 100)):
            yield Result(f"{load}: {part}, {name}", float(np.nanpercentile(times, percentile)))


def run(users: int = USERS, seconds: float = SECONDS) -> Iterator[Result]:
    dataset = read_dataset(brazil_folder())
    states = dataset.areas["state"].value_counts().index[:users]
    links = [[f"/?state={state}{choice}" for choice in CHOICES] for state in states]
    with one_process(brazil_folder()) as address:
        alone = Client(address)
        right = {link: visit(alone, link).maps for link in itertools.chain(*links)}
    assert len(set(right.values()) - {None}) == len(right), "every link must have its own answer"
    for name, server in (("one process", one_process), ("two workers", two_workers)):
        if server is one_process or sys.platform != "win32":
            visits = under_load(server, dataset, links, seconds)
            yield from report(f"{users} users for {seconds:.0f} s, {name}", visits, right)
