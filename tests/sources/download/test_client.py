"""The network: what is retried, what is not, and where requests go."""

import ssl

import httpx
import pytest
import trustme

from popdash.errors import PopdashError
from popdash.sources.download import client as module
from popdash.sources.download.client import Client, address, chosen_mirror
from popdash.sources.download.failures import Cancelled, SourceError
from tests.standin import StandIn

URL = "https://servicodados.ibge.gov.br/api/v3/agregados/4709/periodos"


@pytest.fixture
def client(standin):
    client = Client(standin.url)
    yield client
    client.close()


def year(client):
    return client.json(URL)[0]["id"]


@pytest.mark.parametrize("how", [408, 429, 502, 503, 504, "cut", "empty"])
def test_a_passing_failure_is_retried(standin, client, how):
    standin.fail("", how, times=2)
    assert year(client) == "2022"
    assert len(standin.requests) == 3


@pytest.mark.parametrize(
    ("how", "tries", "words"),
    [
        ("challenge", 1, "refuses automatic downloads"),
        (500, 1, "HTTP 500"),
        (404, 1, "HTTP 404"),
        ("page", 1, "not the data"),
        (429, 4, "busy"),
        ("cut", 4, "cut the connection"),
        ("empty", 4, "empty reply"),
    ],
)
def test_a_lasting_failure_names_the_host_and_the_cause(standin, client, how, tries, words):
    standin.fail("", how)
    with pytest.raises(SourceError, match=f"servicodados.ibge.gov.br .*{words}"):
        year(client)
    assert len(standin.requests) == tries


def test_retry_after_is_obeyed_unless_it_is_too_long(standin, client, monkeypatch):
    pauses = []
    monkeypatch.setattr(client, "_pause", pauses.append)
    standin.fail("", 429, times=1, headers={"Retry-After": "7"})
    assert year(client) == "2022"
    assert max(pauses) == 7
    standin.fail("", 429, headers={"Retry-After": "Fri, 31 Dec 2100 23:59:59 GMT"})
    with pytest.raises(SourceError, match="429"):
        year(client)
    assert max(pauses) == 7


def test_a_silent_host_times_out_and_is_soon_given_up(standin, client, monkeypatch):
    monkeypatch.setattr(module, "READ_SECONDS", 0.1)
    standin.fail("", "silence")
    for _ in range(5):
        with pytest.raises(SourceError, match="took too long"):
            year(client)
    assert len(standin.requests) <= 4


def test_a_silent_host_does_not_hold_up_a_cancellation(standin, client):
    def heed():
        if standin.requests:
            raise Cancelled

    standin.fail("", "silence")
    client.heed = heed
    with pytest.raises(Cancelled):
        year(client)


def test_an_oversized_reply_is_refused(client, monkeypatch):
    monkeypatch.setattr(module, "MOST_BYTES", 10)
    with pytest.raises(SourceError, match="sent more than"):
        year(client)


def test_redirects_are_followed_but_not_for_ever(standin, client):
    standin.fail("old", 302, headers={"Location": address(URL, standin.url)})
    assert client.json(f"{URL}/old")[0]["id"] == "2022"
    standin.fail("", 302, headers={"Location": "again"})
    with pytest.raises(SourceError, match="redirects"):
        year(client)


def test_a_mirror_stands_for_every_host():
    mirror = "http://127.0.0.1:9/base"
    assert address("https://cdn.tse.jus.br/a.zip?x=1", mirror) == f"{mirror}/cdn.tse.jus.br/a.zip?x=1"
    assert address(f"{mirror}/cdn.tse.jus.br/b", mirror) == f"{mirror}/cdn.tse.jus.br/b"
    assert address(URL, None) == URL


def test_the_mirror_comes_from_the_argument_else_the_environment(monkeypatch):
    with pytest.raises(PopdashError, match="turned off"):
        chosen_mirror()
    monkeypatch.setenv("POPDASH_MIRROR", "http://127.0.0.1:1/")
    assert (chosen_mirror(), chosen_mirror("http://127.0.0.1:2")) == (
        "http://127.0.0.1:1",
        "http://127.0.0.1:2",
    )
    for wrong in ("localhost:80", "ftp://localhost", "http://", "http://localhost:port"):
        with pytest.raises(PopdashError, match="not an address"):
            chosen_mirror(wrong)


def test_the_systems_proxy_is_used(served, standin, client, monkeypatch):
    with StandIn(served) as proxy:
        monkeypatch.delenv("no_proxy")
        monkeypatch.setenv("http_proxy", proxy.url)
        assert year(client) == "2022"
    assert (len(proxy.requests), standin.requests) == (1, [])


def test_certificates_are_verified_and_an_offices_own_can_be_trusted(served, tmp_path, monkeypatch):
    authority, context = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    authority.cert_pem.write_to_path(tmp_path / "office.pem")
    with StandIn(served, tls=context) as secure, StandIn(served) as plain:
        with pytest.raises(SourceError, match="certificate"):
            year(Client(secure.url))
        assert not secure.requests
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "office.pem"))
        assert year(Client(secure.url)) == "2022"

        secure.fail("", 302, headers={"Location": plain.url})
        with pytest.raises(SourceError, match="unsafe"):
            Client(None).get(address(URL, secure.url))
        assert not plain.requests


def test_legacy_renegotiation_is_allowed_only_after_its_error(client, monkeypatch):
    contexts, build, stream = [], module.tls_context, httpx.Client.stream

    def old_server(session, *arguments, **options):
        if not contexts[-1].options & 0x4:
            raise httpx.ConnectError("[SSL: UNSAFE_LEGACY_RENEGOTIATION_DISABLED]")
        return stream(session, *arguments, **options)

    monkeypatch.setattr(module, "tls_context", lambda **kind: contexts.append(build(**kind)) or contexts[-1])
    monkeypatch.setattr(httpx.Client, "stream", old_server)
    assert year(client) == "2022"
    assert len(contexts) == 2
    assert all(c.verify_mode == ssl.CERT_REQUIRED and c.check_hostname for c in contexts)
