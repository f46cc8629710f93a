"""Twenty planners at once, each on another state, while a spreadsheet is imported.

A shared server's default workers are set against one process. Both listen on loopback only, and are freshly
started. Each planner opens the Compare page, reads for a few seconds and changes a choice, over a connection that
stays open as a browser's does. Every map is checked against the one that another server gave to a single visitor.
"""

import itertools
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

import httpx
import numpy as np

from benchmarks.harness import ROOT, Result, brazil_folder
from popdash.cache import digest
from popdash.dataset import Dataset, read_dataset
from popdash.server.workers import cores
from tests.browser.driving import serving
from tests.server.client import Client, shows_an_error, values_at

USERS, SECONDS = 20, 40
READING = (2, 6)  # seconds between a page and the next click
CHOICES = ("", "&base=2000-2007&target=2010", "&methods=aibi,linear,csp-vsg")
QUIET = {"POPDASH_LOG": "warning"}
# A public name makes a server shared, as --host 0.0.0.0 does.
SHARED = ("--allow-host", "dados.example.org")


@dataclass(frozen=True)
class Visit:
    top: float  # seconds until the verdict and the error maps arrived
    whole: float
    maps: str | None  # None if the page failed
    late: bool = False  # it arrived after the end of the run


def visit(client: Client, link: str) -> Visit:
    start = time.perf_counter()
    try:
        top = client.top(link)
        top_at = time.perf_counter()
        page = [top["content"], client.rest(top)]
    except httpx.HTTPError:
        return Visit(np.nan, np.nan, None)
    panels = list(values_at(page, "panels"))
    maps = (
        digest(str(panels), str(list(values_at(page, "codes"))))
        if panels and not shows_an_error(page)
        else None
    )
    return Visit(top_at - start, time.perf_counter() - start, maps)


def planner(address: str, links: list[str], until: float) -> list[tuple[str, Visit]]:
    client, pauses, visits = Client(address, connections=1), random.Random(links[0]), []
    for link in itertools.cycle(links):
        time.sleep(pauses.uniform(*READING))
        if time.monotonic() > until:
            break
        seen = visit(client, link)
        visits.append((link, replace(seen, late=time.monotonic() > until)))
    return visits


def import_enrolment(dataset: Dataset, folder: Path) -> None:
    """A series of one recent year, which no study here can use: the right answers stay the same."""
    sheet = folder.with_name("enrolment.csv")
    dataset.areas[["code"]].assign(year=2025, value=dataset.areas.index + 100).to_csv(sheet, index=False)
    command = ["import", str(sheet), "--data", str(folder), "--variable", "pupils", "--kind", "stock"]
    subprocess.run([sys.executable, "-m", "popdash", *command], cwd=ROOT, check=True, capture_output=True)


def seen_alone(links: list[str]) -> dict[str, str | None]:
    with serving("--data", brazil_folder(), env=QUIET) as address:
        alone = Client(address)
        return {link: visit(alone, link).maps for link in links}


def under_load(
    flags: tuple[str, ...], dataset: Dataset, links: list[list[str]], seconds: float
) -> list[tuple[str, Visit]]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "brazil"
        for path in brazil_folder().rglob("*.*"):  # not copytree, which would copy a read-only mode too
            (copy := folder / path.relative_to(brazil_folder())).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, copy)
        with (
            serving("--data", folder, *SHARED, *flags, env=QUIET) as address,
            ThreadPoolExecutor(len(links)) as office,
        ):
            Client(address).http.get("/health")
            working = [office.submit(planner, address, own, time.monotonic() + seconds) for own in links]
            time.sleep(seconds / 2)
            import_enrolment(dataset, folder)
            visits = [pair for person in working for pair in person.result()]
            assert "pupils" in str(Client(address).page("/data")), "the server missed the import"
    return visits


def report(
    several: list[tuple[str, Visit]], one: list[tuple[str, Visit]], right: dict[str, str | None]
) -> Iterator[Result]:
    sides = several, one
    served = [sum(v.maps == right[link] and not v.late for link, v in visits) for visits in sides]
    yield Result(
        "Load: pages served in that time", served[0], "", served[1], "2× on two cores", more_is_better=True
    )
    errors = [sum(v.maps is None for _, v in visits) for visits in sides]
    yield Result("Load: errors", errors[0], "", errors[1], "0")
    wrong = [sum(v.maps not in (None, right[link]) for link, v in visits) for visits in sides]
    yield Result("Load: pages with another's result", wrong[0], "", wrong[1], "0")
    for part, title in (("top", "top of the page"), ("whole", "whole page")):
        for name, percentile in (("median", 50), ("95th percentile", 95), ("slowest", 100)):
            times = [
                float(np.nanpercentile([getattr(v, part) for _, v in visits], percentile)) for visits in sides
            ]
            target = "about 1 s" if (part, name) == ("top", "median") else ""
            yield Result(f"Load: {title}, {name}", times[0], "s", times[1], target)


def run(users: int = USERS, seconds: float = SECONDS) -> Iterator[Result]:
    dataset = read_dataset(brazil_folder())
    states = dataset.areas["state"].value_counts().index[:users]
    links = [[f"/?state={state}{choice}" for choice in CHOICES] for state in states]
    with ThreadPoolExecutor(2) as servers:
        halves = servers.map(seen_alone, [[*itertools.chain(*links[start::2])] for start in (0, 1)])
        right = {link: maps for half in halves for link, maps in half.items()}
    assert len(set(right.values()) - {None}) == len(right), "every link must have its own answer"
    yield Result(
        f"Load: {users} users for {seconds:.0f} s, default workers against one process; cores", cores(), ""
    )
    several, one = (under_load(flags, dataset, links, seconds) for flags in ((), ("--workers", "1")))
    yield from report(several, one, right)
