"""`popdash serve --workers 2`, as real processes on the loopback address."""

import os
import re
import signal
import socket
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

import httpx
import psutil
import pytest

from popdash.dataset import write_dataset
from popdash.server.listen import LARGEST_HEAD
from popdash.server.policy import LARGEST_UPLOAD
from popdash.server.workers import can_fork
from popdash.sources.download import fetch_status
from popdash.sources.simulator import simulate
from tests.browser.driving import ROOT, serve_command
from tests.server.client import Client, values_at
from tests.server.test_read_only import CALLBACKS, OTHER_SITE, clicking, importing
from tests.standin import StandIn, as_brazilian

pytestmark = pytest.mark.skipif(not can_fork(), reason="this system cannot run several workers")
LINK = "/?methods=aibi,linear"


def eventually(condition, seconds=90):
    end = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < end, "it never happened"
        time.sleep(0.05)
    return result


def running(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


class Office:
    def __init__(self, process, log):
        self.process, self.log = process, log
        self.address = re.search(r"http://\S+", process.stdout.readline())[0].rstrip("/")
        self.client = Client(self.address)

    def workers(self):
        def both():
            children = psutil.Process(self.process.pid).children()
            alive = list(filter(running, children))
            return len(alive) == 2 and alive

        return eventually(both)

    @contextmanager
    def only(self, worker):
        """The other worker is paused, so this one gets every request."""
        (other,) = set(self.workers()) - {worker}
        other.suspend()
        try:
            yield self.client
        finally:
            other.resume()

    def from_each(self, ask):
        answers = []
        for worker in self.workers():
            with self.only(worker) as client:
                answers.append(ask(client))
        return answers


@contextmanager
def opened(folder, *flags, **variables):
    log = folder / "log.txt"
    with (
        log.open("w") as errors,
        subprocess.Popen(
            serve_command(0, "--workers", 2, *flags),
            cwd=ROOT,
            env=os.environ | {"POPDASH_HOME": str(folder / "home"), "POPDASH_MIRROR": "off"} | variables,
            stdout=subprocess.PIPE,
            stderr=errors,
            text=True,
            start_new_session=True,
        ) as process,
    ):
        try:
            yield Office(process, log)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


@pytest.fixture(scope="module")
def standin():
    with StandIn(as_brazilian(simulate(states=2, areas=[12, 10]))) as standin:
        yield standin


@pytest.fixture(scope="module")
def office(simulated, standin, tmp_path_factory):
    folder = tmp_path_factory.mktemp("office")
    write_dataset(simulated, folder / "dataset")
    settings = {"POPDASH_MIRROR": standin.url, "POPDASH_MEMORY": "100"}
    with opened(folder, "--data", folder / "dataset", **settings) as office:
        yield office


def maps(client, link=LINK):
    panels = list(values_at(client.page(link), "panels"))
    assert panels
    return panels


def test_each_worker_draws_the_page_of_a_single_process_and_keeps_to_the_memory_limit(office, connect):
    assert office.from_each(maps) == [maps(connect(office.log.with_name("dataset")))] * 2
    for worker in office.workers():
        assert f"[{worker.pid}] INFO Memory went from" in office.log.read_text()


def test_an_import_through_one_worker_is_seen_and_undone_through_the_other(office):
    def holds_pupils(client):
        return "pupils.csv" in str(client.page("/data"))

    first, second = office.workers()
    assert office.from_each(holds_pupils) == [False, False]
    with office.only(first) as client:
        stored = client.http.post(CALLBACKS, json=importing(client, "store", variable="voters"))
    assert "Stored" in stored.text
    assert office.from_each(holds_pupils) == [True, True]
    (entry,) = office.log.parent.glob("dataset/.undo/*.zip")
    with office.only(second) as client:
        client.http.post(CALLBACKS, json=importing(client, "undo", id=entry.stem))
    assert office.from_each(holds_pupils) == [False, False]


def test_each_worker_sends_the_same_file(office):
    first, second = office.from_each(lambda c: c.http.get("/download/compare/areas.csv?methods=aibi").text)
    assert first == second
    assert "9000001" in first


def test_a_download_outlives_the_worker_that_began_it_and_another_cancels_it(office, standin):
    folder = office.log.with_name("home") / "brasil"
    standin.fail("cdn.tse", "silence")
    first, second = office.workers()
    with office.only(first) as client:
        request = clicking(client, "start")
        client.http.post(CALLBACKS, json=request).raise_for_status()
    first.kill()
    eventually(lambda: not running(first))
    eventually(lambda: fetch_status(folder).ready)
    assert fetch_status(folder).active
    with office.only(second) as client:
        client.http.post(CALLBACKS, json=clicking(client, "cancel")).raise_for_status()
    eventually(lambda: not fetch_status(folder).active)
    assert fetch_status(folder).phase == "cancelled"
    assert all("Paraná" in page for page in office.from_each(lambda c: str(c.top(f"{LINK}&data=brasil"))))


def test_a_worker_killed_at_work_is_replaced_and_no_page_is_wrong(office, simulated):
    links = [f"{LINK}&state={state}" for state in simulated.states]
    right = {link: maps(office.client, link) for link in links}

    def visit(link):
        with suppress(httpx.TransportError):  # a request that the dead worker held gets no answer
            assert maps(office.client, link) == right[link]

    victim, survivor = office.workers()
    with ThreadPoolExecutor(4) as visitors:
        visits = [visitors.submit(visit, link) for link in (links * 8)[:8]]
        visits[0].result()
        victim.kill()
        for outcome in visits:
            outcome.result()
    eventually(lambda: not running(victim))
    assert survivor in office.workers()
    assert office.from_each(lambda client: maps(client, links[0])) == [right[links[0]]] * 2


def test_the_same_requests_are_refused(office):
    http = office.client.http
    assert http.get("/health", headers={"Host": "other.example"}).status_code == 403
    assert http.post(CALLBACKS, json={}, headers=OTHER_SITE).status_code == 403
    too_much = http.post(CALLBACKS, content=b" " * (LARGEST_UPLOAD + 1))
    assert (too_much.status_code, "70 MB" in too_much.text) == (413, True)
    assert http.get("/health", headers={"SCRIPT_NAME": "/elsewhere"}).status_code == 200


def test_a_long_link_opens_and_an_endless_one_is_refused(office):
    assert office.client.http.get("/?note=" + "9" * 60_000).status_code == 200
    with socket.create_connection(("127.0.0.1", office.client.http.base_url.port), timeout=30) as visitor:
        visitor.sendall(b"GET /?" + b"9" * (LARGEST_HEAD + 10))
        assert visitor.recv(12) in (b"HTTP/1.1 400", b"HTTP/1.1 414")


def test_a_proxy_may_keep_or_strip_the_prefix_and_a_service_manager_stops_it(tmp_path):
    with opened(tmp_path, SCRIPT_NAME="/popdash") as office:
        assert office.address.endswith("/popdash")
        for address in (office.address, office.address.removesuffix("/popdash")):
            assert office.client.http.get(f"{address}/health").json()["read_only"] is True
        workers = office.workers()
        office.process.terminate()
        assert office.process.wait(30) == 0
        assert not any(map(running, workers))


@pytest.mark.parametrize(
    ("name", "send", "code"),
    [("SIGINT", "killpg", 0), ("SIGHUP", "kill", -1), ("SIGKILL", "kill", -9)],
    ids=["Ctrl+C", "a closed terminal", "a killed server"],
)
def test_stopping_leaves_no_worker_and_frees_the_port(tmp_path, name, send, code):
    with opened(tmp_path) as office, httpx.Client(trust_env=False) as open_tab:
        office.from_each(lambda client: client.http.get("/health"))  # both have started
        open_tab.get(f"{office.address}/health")
        workers = office.workers()
        getattr(os, send)(office.process.pid, getattr(signal, name))
        assert office.process.wait(30) == code
        eventually(lambda: not any(map(running, workers)), 30)
        socket.create_server(("127.0.0.1", office.client.http.base_url.port)).close()
    assert not re.search("Traceback|ERROR|Exception", office.log.read_text())
