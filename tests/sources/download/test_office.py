"""An office's network, and TabNet's closed port. Every host's name leads to a server on this machine."""

import socket
import ssl
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import httpx
import pytest
import trustme
import truststore

from popdash.sources.download import office, vitals
from popdash.sources.download.client import TABNET_HOST, Client
from popdash.sources.download.failures import Unavailable
from popdash.sources.download.job import Job
from tests.standin import StandIn

FORM = f"https://{TABNET_HOST}/cgi/deftohtm.exe?{vitals.BIRTHS.form}"
OTHER = "https://cdn.tse.jus.br/a.zip"


class TabNet(StandIn):
    """Asked under its own name, so the path does not hold the host."""

    def reply(self, address, form):
        return super().reply(f"{TABNET_HOST}/{address}", form)


@pytest.fixture
def closed():
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        yield unheard.getsockname()[1]


@pytest.fixture
def ports(served, closed, monkeypatch):
    """Port 443 refuses and port 80 is `ports.plain`, whatever the host."""
    resolve = socket.getaddrinfo
    with TabNet(served) as plain:
        plain.ports = {443: closed, 80: plain.port}

        def on_this_machine(_, port, *arguments):
            return resolve("127.0.0.1", plain.ports.get(port, port), *arguments)

        monkeypatch.setattr(socket, "getaddrinfo", on_this_machine)
        monkeypatch.setattr(office, "_output", lambda *_: "")
        monkeypatch.setattr("popdash.sources.download.client.PACE_SECONDS", 0)
        yield plain


@contextmanager
def proxy_answering(status):
    class Handler(BaseHTTPRequestHandler):
        def do_CONNECT(self):
            server.asked += 1
            self.send_error(status)

        do_GET = do_CONNECT

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked = 0
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        yield server
        server.shutdown()


def test_tabnet_is_read_by_http_when_https_is_refused_and_says_so(served, ports):
    client = Client(None)
    for events in (vitals.BIRTHS, vitals.DEATHS):
        job = Job(client, ("PR",), served)
        deliveries = list(vitals.vital_events(events, job))
        assert deliveries[0].source == events.source and not job.problems
        assert f"{TABNET_HOST} refused HTTPS, so it was read by plain HTTP." in map(str, job.notes)


def test_no_other_host_is_read_by_http(ports):
    client = Client(None)
    client.get(FORM)
    ports.mend()
    with pytest.raises(Unavailable, match="Check the connection"):
        client.get(OTHER)
    assert not ports.requests


def test_a_certificate_error_is_no_reason_for_http(served, ports):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    trustme.CA().issue_cert(TABNET_HOST).configure_cert(context)
    with TabNet(served, tls=context) as untrusted, pytest.raises(Unavailable, match="certificate"):
        ports.ports[443] = untrusted.port
        Client(None).get(FORM)
    assert not ports.requests


def test_a_proxy_that_refuses_is_named_and_is_no_reason_for_http(ports, closed, monkeypatch):
    monkeypatch.setenv("https_proxy", f"http://127.0.0.1:{closed}")
    with pytest.raises(Unavailable, match=r"proxy refuses.*HTTPS_PROXY"):
        Client(None).get(FORM)
    assert not ports.requests


@pytest.mark.parametrize(
    ("scheme", "status", "words"),
    [
        ("https", 407, "asks for a login.*HTTPS_PROXY.*NTLM"),
        ("http", 407, "asks for a login"),
        ("https", 403, "proxy blocks cdn.tse.jus.br"),
    ],
)
def test_a_proxys_refusal_is_named_at_once_without_the_password(ports, monkeypatch, scheme, status, words):
    with proxy_answering(status) as proxy, pytest.raises(Unavailable, match=words) as refusal:
        monkeypatch.setenv(f"{scheme}_proxy", f"http://ana:segredo@127.0.0.1:{proxy.server_port}")
        Client(None).get(OTHER.replace("https", scheme))
    assert proxy.asked == 1 and "segredo" not in str(refusal.value)


@pytest.mark.parametrize("variable", ["https_proxy", "auto_proxy"])
def test_a_proxy_script_in_the_environment_is_named(ports, closed, monkeypatch, variable):
    monkeypatch.setenv(variable, f"http://127.0.0.1:{closed}/proxy.pac")
    with pytest.raises(Unavailable, match=r"script \(PAC\).*HTTPS_PROXY"):
        Client(None).get(OTHER)


@pytest.mark.parametrize(
    ("platform", "setting", "scripted"),
    [
        ("linux", "'auto'", True),
        ("linux", "'none'", False),
        ("darwin", "ProxyAutoConfigEnable : 1", True),
        ("darwin", "ProxyAutoConfigEnable : 0", False),
    ],
)
def test_a_proxy_script_in_the_desktops_settings_is_noticed(monkeypatch, platform, setting, scripted):
    monkeypatch.setattr(office, "_output", lambda *_: setting)
    monkeypatch.setattr(office.sys, "platform", platform)
    assert office.system_uses_a_script() == scripted


def test_the_system_verifies_and_the_standard_library_is_left_alone():
    context = office.tls_context()
    assert isinstance(context, truststore.SSLContext) and ssl.SSLContext is not truststore.SSLContext
    assert not context.verify_flags & ssl.VERIFY_X509_STRICT


def test_a_certificate_error_is_known_in_any_systems_words(standin, monkeypatch):
    def on_windows(*_, **__):
        raise httpx.ConnectError("untrusted") from ssl.SSLCertVerificationError("A cadeia não é confiável")

    monkeypatch.setattr(httpx.Client, "stream", on_windows)
    with pytest.raises(Unavailable, match=r"certificate.*SSL_CERT_FILE"):
        Client(standin.url).get(OTHER)


@pytest.mark.parametrize("name", ["absent.pem", "empty.pem"])
def test_a_wrong_certificate_file_is_named(standin, tmp_path, monkeypatch, name):
    (tmp_path / "empty.pem").touch()
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / name))
    with pytest.raises(Unavailable, match=f"SSL_CERT_FILE is .*{name}"):
        Client(standin.url).get(OTHER)
