"""Each request that changes data is sent three times: it must work locally, and only there."""

import base64
import json
import re
from unittest.mock import Mock

import pytest

from popdash.sources import download
from tests.server.client import shows_an_error

CALLBACKS = "/_dash-update-component"
OTHER_SITE = {"Origin": "https://other.example"}
SHEET = base64.b64encode(b"code,year,value\n9000001,2022,70\n9000002,2022,80\n").decode()


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("POPDASH_HOME", str(tmp_path / "home"))


def files(root):
    return {path: path.read_bytes() for path in root.rglob("*") if path.is_file()}


def importing(client, action, query="", **answers):
    answers["accept"] = "1"  # the two figures are far too small to be stored without a question
    request = {"action": action, "name": "pupils.csv", "content": SHEET, "answers": answers}
    values = {"upload.request": request, "address.path": "/data", "address.query": query}
    return client.request_for("upload.request", values)


def clicking(client, action, card="download"):
    button = {card: action}
    request = client.request_for(f'{{"{card}":["ALL"]}}.n_clicks', {"address.query": "?fetch=PR"})
    request["inputs"] = [[{"id": button, "property": "n_clicks", "value": 1}]]
    return request | {"changedPropIds": [json.dumps(button, separators=(",", ":")) + ".n_clicks"]}


def test_every_callback_is_accounted_for(connect):
    """A new one that can write needs a test below."""
    triggers = {
        f"{cell['id']}.{cell['property']}"
        for callback in connect().callbacks
        if not callback["clientside_function"]
        for cell in callback["inputs"]
    }
    reading = {
        "address.turn",
        "wanted.data",
        "selection-picker.wanted",
        "download-poll.n_intervals",
        "welcome-poll.n_intervals",
        "ages-upload.contents",
    }
    assert triggers - reading == {
        "upload.request",
        '{"download":["ALL"]}.n_clicks',
        '{"welcome":["ALL"]}.n_clicks',
    }


@pytest.mark.parametrize("query", ["", "?data=simulated"], ids=["the server's dataset", "a copy"])
def test_an_import(connect, folder, home, tmp_path, query):
    local, shared = connect(folder), connect(folder, address=None)
    request, before = importing(local, "store", query, variable="voters"), files(tmp_path)
    assert "read-only" in shared.http.post(CALLBACKS, json=request).text
    assert local.http.post(CALLBACKS, json=request, headers=OTHER_SITE).status_code == 403
    assert files(tmp_path) == before
    assert "Stored" in local.http.post(CALLBACKS, json=request).text
    assert files(tmp_path) != before


def test_an_undo(connect, folder):
    local, shared = connect(folder), connect(folder, address=None)
    local.http.post(CALLBACKS, json=importing(local, "store", variable="voters"))
    (entry,) = folder.glob(".undo/*.zip")
    request, before = importing(local, "undo", id=entry.stem), files(folder)
    assert "read-only" in shared.http.post(CALLBACKS, json=request).text
    assert local.http.post(CALLBACKS, json=request, headers=OTHER_SITE).status_code == 403
    assert files(folder) == before
    assert "was undone" in local.http.post(CALLBACKS, json=request).text


@pytest.mark.parametrize(("action", "function"), [("start", "start_fetch"), ("cancel", "cancel_fetch")])
@pytest.mark.parametrize("card", ["download", "welcome"])
def test_a_download(connect, home, monkeypatch, action, function, card):
    monkeypatch.setattr(download, function, called := Mock(return_value=None))
    local, shared = connect(), connect(address=None)
    request = clicking(local, action, card)
    assert shared.http.post(CALLBACKS, json=request).status_code == 204
    assert local.http.post(CALLBACKS, json=request, headers=OTHER_SITE).status_code == 403
    called.assert_not_called()
    assert local.http.post(CALLBACKS, json=request).status_code == 200
    called.assert_called_once()


def test_own_rates_go_into_the_link_and_so_need_no_writing(connect, folder, home, tmp_path):
    shared, before = connect(folder, address=None), files(tmp_path)
    template = shared.http.get("/download/ages/rates.csv").raise_for_status().content
    upload = "data:text/csv;base64," + base64.b64encode(template).decode()
    rates = shared.call("ages-upload.contents", {"ages-upload.contents": upload})["ages-upload-link"]["data"]
    page = shared.page(f"/ages?rates={rates}")
    assert "Your own rates (in use)" in str(page)
    assert not shows_an_error(page)
    assert files(tmp_path) == before


@pytest.mark.parametrize("option", ["symptom", "into", "id", "source", "sheet"])
def test_no_answer_names_a_file(connect, folder, home, tmp_path, option):
    local, before = connect(folder), files(tmp_path)
    answers = {"variable": "other", "symptom": "pupils", "kind": "stock", option: "../../escaped"}
    for action in ("store", "undo"):
        answer = local.http.post(CALLBACKS, json=importing(local, action, **answers)).raise_for_status()
        assert "log has the details" not in answer.text
    written = {path.relative_to(tmp_path).as_posix() for path in files(tmp_path).keys() - before.keys()}
    assert all(re.fullmatch(r"dataset/(symptoms/[\w-]+\.csv|\.undo/\w+\.zip)", path) for path in written)
    assert not list(tmp_path.parent.glob("escaped*"))
