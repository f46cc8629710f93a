import mimetypes
import re
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from unittest.mock import Mock

import httpx
import pytest

from popdash import __version__
from popdash.dataset import update_dataset
from popdash.errors import DatasetError
from popdash.server.policy import choose_policy
from popdash.server.site import build_site, warm_up
from popdash.study import case
from tests.server.client import Client, shows_an_error


def test_health_follows_the_dataset(connect, folder):
    client = connect(folder, address=None)
    assert client.http.get("/health").json() == {
        "status": "ok",
        "version": __version__,
        "read_only": True,
        "dataset": "Simulated 0",
        "areas": 180,
    }
    population = (folder / "population.csv").read_bytes()
    (folder / "population.csv").write_text("broken")
    assert client.http.get("/health").status_code == 503
    assert shows_an_error(client.page("/"))
    (folder / "population.csv").write_bytes(population)
    assert client.http.get("/health").status_code == 200
    shutil.rmtree(folder)
    assert client.http.get("/health").status_code == 503


def test_a_built_in_dataset_is_served_by_name(connect):
    assert "Simulated data" in str(connect("simulated").top("/"))


def test_scripts_are_sent_as_scripts_whatever_the_system_calls_them(connect):
    mimetypes.add_type("text/plain", ".js")
    site = connect().http
    scripts = re.findall(r'<script src="([^"]+)"', site.get("/").text)
    assert {site.get(script).headers["Content-Type"].split(";")[0] for script in scripts} == {
        "text/javascript"
    }


def test_a_broken_dataset_stops_the_start(connect, folder):
    (folder / "areas.csv").unlink()
    with pytest.raises(DatasetError, match=r"areas\.csv is missing"):
        connect(folder)


def test_an_empty_folder_is_served_only_if_it_can_be_filled(connect, tmp_path, caplog):
    assert connect(tmp_path / "new").http.get("/health").json()["dataset"] == "Minas Gerais"
    assert "has no dataset yet" in caplog.text
    with pytest.raises(DatasetError, match="Check the path"):
        connect(tmp_path / "new", writable=False)


def test_visitors_at_once_each_get_their_own_page_also_while_the_dataset_changes(connect, folder, simulated):
    client = connect(folder)
    links = [f"/?state={state}&lang={language}" for state in simulated.states for language in ("en", "pt")]
    alone = {link: client.page(link) for link in links}
    assert len({str(page) for page in alone.values()}) == len(links)
    assert not any(map(shows_an_error, alone.values()))

    def rewrite():
        # The same figures in new files: every cached result is dropped, and the pages must not change.
        update_dataset(folder, lambda old: replace(old, population=old.population.copy()))

    rewrite()
    with ThreadPoolExecutor(len(links) + 1) as visitors:
        pages, writing = visitors.map(client.page, links * 2), visitors.submit(rewrite)
        assert list(pages) == [alone[link] for link in links * 2]
        writing.result()


@pytest.mark.parametrize("prefix", ["", "/popdash"])
def test_the_first_page_is_computed_before_anyone_asks(folder, monkeypatch, prefix):
    monkeypatch.setattr(case, "run_method", run := Mock(wraps=case.run_method))
    site = build_site(str(folder), choose_policy({}, prefix=prefix))
    warm_up(site)
    for thread in threading.enumerate():
        if thread.name == "warm-up":
            thread.join()
    runs = run.call_count
    top = Client(f"http://localhost{prefix}", transport=httpx.WSGITransport(site.server)).top("/")
    assert not shows_an_error(top)
    assert run.call_count == runs > 0
