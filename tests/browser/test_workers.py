"""`app:server` as docs/serving.md runs it: several gunicorn workers, under a path prefix."""

import re
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from popdash.dataset import update_dataset, write_dataset
from tests.browser.driving import Visitor, free_port, listening
from tests.server.client import Client

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="gunicorn does not run on Windows")
WORKERS = 2


@pytest.fixture(scope="module")
def folder(simulated, tmp_path_factory):
    folder = tmp_path_factory.mktemp("dataset")
    write_dataset(simulated, folder)
    return folder


@pytest.fixture(scope="module")
def access_log(tmp_path_factory):
    return tmp_path_factory.mktemp("log") / "access.log"


@pytest.fixture(scope="module")
def office(folder, access_log):
    port = free_port()
    command = [sys.executable, "-m", "gunicorn", "app:server", "--bind", f"127.0.0.1:{port}", "--preload"]
    command += ["--workers", str(WORKERS), "--threads", "4", "--timeout", "120"]
    command += ["--access-logfile", access_log, "--access-logformat", "%(p)s %(q)s"]
    with listening(command, port, {"POPDASH_DATA": str(folder), "POPDASH_PREFIX": "/popdash"}) as process:
        yield f"http://127.0.0.1:{port}/popdash"
        process.terminate()
        process.wait()


def test_every_page_works_under_the_prefix(office, visit):
    tab = visit(office)
    first = tab.pictures()
    assert tab.choose("state", "Belmar").pictures() != first
    name, content = tab.download("a[href*='areas.csv']")
    assert "belmar" in name
    assert b"9000061" in content
    for title in tab.page.locator("header nav a").all_inner_texts():
        tab.page.locator("header nav").get_by_text(title, exact=True).click()
        assert tab.settle().page.title() == f"{title} · popdash"
        assert not tab.page.locator(".notice.error").count()
    assert all(url.startswith(office) for url in tab.requests if url.startswith("http"))


def test_it_is_read_only(office):
    assert Client(office).http.get("/health").json()["read_only"] is True


def test_every_worker_picks_up_a_change(office, folder, access_log):
    client = Client(office)

    def names_from_every_worker(round_name):
        names = set()
        with ThreadPoolExecutor(8) as visitors:
            for _ in range(200):
                answers = visitors.map(client.http.get, [f"/health?{round_name}"] * 8)
                names |= {answer.json()["dataset"] for answer in answers}
                if len(set(re.findall(rf"<(\d+)> {round_name}", access_log.read_text()))) == WORKERS:
                    return names
        raise AssertionError("a worker never answered")

    assert names_from_every_worker("before") == {"Simulated 0"}
    update_dataset(folder, lambda old: replace(old, settings=replace(old.settings, name="Revised")))
    assert names_from_every_worker("after") == {"Revised"}


class OtherSite(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200)
        self.send_header("Content-Type", "text/html")
        self.end_headers()

    def log_message(self, *_):
        pass


def test_a_page_on_another_site_cannot_post(office, browser):
    with ThreadingHTTPServer(("127.0.0.1", 0), OtherSite) as other:
        threading.Thread(target=other.serve_forever, daemon=True).start()
        tab = Visitor(browser)
        tab.page.goto(f"http://127.0.0.1:{other.server_port}/")
        tab.page.set_content(
            f'<form method="post" action="{office}/_dash-update-component"><button>Go</button></form>'
        )
        with tab.page.expect_navigation() as sent:
            tab.page.click("button")
        assert sent.value.status == 403
        tab.context.close()
        other.shutdown()
