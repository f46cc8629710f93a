import base64
import gzip
import logging

import pytest

from popdash.sources.importing.opened.limits import MAX_FILE_BYTES
from tests.server.client import values_at

CALLBACKS = "/_dash-update-component"


@pytest.fixture(scope="module")
def local(connect):
    return connect()


@pytest.fixture(scope="module")
def shared_site(connect):
    return connect(address=None)


def post(client, headers=None, **values):
    question = client.request_for("wanted.data", {"wanted.data": values.get("wanted")})
    return client.http.post(CALLBACKS, json=question, headers=headers)


@pytest.mark.parametrize("path", ["/", "/health", "/_dash-layout", "/download/compare/areas.csv"])
def test_a_name_pointed_at_this_machine_by_another_site_gets_nothing(local, path):
    response = local.http.get(path, headers={"Host": "other.example:8050", "Accept-Language": "pt-BR"})
    assert response.status_code == 403
    assert 'não atende pelo nome "other.example:8050"' in response.text


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Origin": "http://localhost:8050"}, 204),
        ({}, 204),
        ({"Origin": "https://other.example"}, 403),
        ({"Origin": "http://localhost:3000"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
        ({"Origin": "https://other.example", "X-Forwarded-Host": "other.example"}, 403),
    ],
)
def test_only_popdashs_own_pages_may_post(local, headers, status):
    assert post(local, headers).status_code == status


def test_a_link_from_another_site_still_opens(local):
    assert local.http.get("/", headers={"Sec-Fetch-Site": "cross-site"}).status_code == 200


def test_a_read_only_server_works_behind_a_proxy_that_replaces_host(shared_site):
    origin = {"Origin": "https://dados.example.org"}
    assert post(shared_site, origin).status_code == 403
    assert post(shared_site, origin | {"X-Forwarded-Host": "dados.example.org"}).status_code == 204


@pytest.mark.parametrize(
    ("path", "host"), [("/", "localhost"), ("/assets/none.js", "localhost"), ("/", "other.example")]
)
def test_every_answer_has_the_security_headers(local, path, host):
    headers = local.http.get(path, headers={"Host": host}).headers
    rules = dict(rule.split(" ", 1) for rule in headers["Content-Security-Policy"].split("; "))
    assert (rules["default-src"], rules["frame-ancestors"]) == ("'self'", "'none'")
    assert "unsafe" not in rules["script-src"]
    assert headers["X-Content-Type-Options"] == "nosniff"
    assert "Access-Control-Allow-Origin" not in headers


def test_the_largest_file_fits_in_a_request_but_only_where_it_can_be_imported(local, shared_site):
    upload = base64.b64encode(bytes(MAX_FILE_BYTES)).decode()
    assert post(local, wanted=upload).status_code == 204
    assert post(shared_site, wanted=upload).status_code == 413


def test_a_larger_request_is_refused_unread(local):
    response = local.http.post(CALLBACKS, headers={"Content-Length": str(10**9)})
    assert (response.status_code, response.text) == (413, "The request is over 70 MB. Send a smaller file.\n")


def test_a_compressed_request_cannot_get_round_the_limit(local):
    response = local.http.post(CALLBACKS, content=gzip.compress(b"{}"), headers={"Content-Encoding": "gzip"})
    assert response.status_code == 415


@pytest.mark.parametrize(
    "body", ["", "{", "[]", "null", "{}", '{"output": "gone.children"}', "[" * 100_000], ids=len
)
def test_a_request_that_is_no_callback_gets_a_sentence(local, body):
    response = local.http.post(CALLBACKS, content=body, headers={"Content-Type": "application/json"})
    assert response.status_code == 400
    assert "Reload the page" in response.text


@pytest.mark.parametrize(
    "change",
    [
        {"output": []},
        {"inputs": [{"id": "address", "property": []}]},
        {"inputs": []},
        {"inputs": [7]},
        {"state": "x"},
        {"outputs": []},
        {"outputs": 3},
        {"changedPropIds": 3},
    ],
)
def test_a_callback_of_the_wrong_shape_gets_a_sentence(local, change):
    assert local.http.post(CALLBACKS, json=local.request_for("address.turn", {}) | change).status_code == 400


@pytest.mark.parametrize(
    "path",
    [
        "/assets/%2e%2e/pyproject.toml",
        "/assets/..%2fpyproject.toml",
        "/static/..%2f..%2fpyproject.toml",
        "/download/compare/..%2f..%2fpyproject.toml",
        "/_dash-component-suites/popdash/__init__.py",
        "/_dash-component-suites/dash/__init__.py",
    ],
)
def test_no_request_names_a_file(local, path):
    response = local.http.get(path)
    assert response.status_code == 404 or "react-entry-point" in response.text


def test_a_link_cannot_name_a_dataset_folder(local, folder):
    page = str(local.top(f"/?data={folder}"))
    assert "not available here" in page
    assert "Alvora" not in page


def test_a_prefix_works_whether_or_not_the_proxy_strips_it(connect):
    client = connect(prefix="/office/popdash")
    links = [link for link in values_at(client.top("/"), "href") if not link.startswith("#")]
    assert links
    assert all(link.startswith("/office/popdash/") for link in links)
    for path in ("/office/popdash/health", "/health"):
        assert client.http.get(f"http://localhost{path}").json()["status"] == "ok"
    moved = client.http.get("http://localhost/office/popdash?state=MG")
    assert moved.headers["Location"] == "/office/popdash/?state=MG"


def test_the_log_names_pages_and_refusals_one_to_a_line(local, caplog):
    caplog.set_level(logging.INFO, "popdash.requests")
    local.http.get("/assets/logo.svg")
    local.top("/?state=MG&note=a\nb")
    post(local, {"Origin": "https://other.example"})
    drawn, refused = (line for name, _, line in caplog.record_tuples if name == "popdash.requests")
    assert " 200 " in drawn
    assert drawn.endswith(" ms /?state=MG&note=a\\nb")
    assert " 403 " in refused
    assert "other.example" in refused
