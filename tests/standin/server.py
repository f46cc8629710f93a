"""The HTTP side: /HOST/PATH stands for https://HOST/PATH, and any address can be made to fail."""

import json
import re
import threading
from contextlib import suppress
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote

from tests.standin import files, pesquisas, places, tabnet
from tests.standin.agregados import Agregados
from tests.standin.copies import pinned_files
from tests.standin.replies import Refused

FAILURES = ("challenge", "cut", "empty", "no-rows", "page", "silence")
CHALLENGE = b"<!DOCTYPE html><html><head><title>Just a moment...</title></head><body></body></html>"


@dataclass
class Rule:
    pattern: str
    how: object
    times: float
    headers: dict


class StandIn:
    """Serves `dataset` as the publishers would, on a loopback port, and the pinned files in the folder `copies`.

    With no dataset, every publisher refuses. `requests` lists every address asked for, decoded.
    """

    def __init__(self, dataset=None, port=0, delay=0.0, tls=None, copies=None):
        self.dataset, self.delay = dataset, delay
        self.copies = pinned_files(copies) if copies else {}
        self.agregados = Agregados(dataset) if dataset else None
        self.requests, self.rules, self._built = [], [], {}
        self._closing = threading.Event()
        self._server = ThreadingHTTPServer(("127.0.0.1", port), _Handler)
        self._server.standin = self
        if tls:
            self._server.socket = tls.wrap_socket(self._server.socket, server_side=True)
        self.port = self._server.server_port
        self.url = f"{'https' if tls else 'http'}://127.0.0.1:{self.port}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._closing.set()
        self._server.shutdown()
        self._server.server_close()

    def fail(self, pattern, how, times=float("inf"), headers=None):
        """`how` is an HTTP status, one of FAILURES, the bytes to send, or a function of the true reply."""
        self.rules.append(Rule(pattern, how, times, headers or {}))

    def mend(self):
        self.rules.clear()
        self.requests.clear()

    def asked(self, pattern):
        return [address for address in self.requests if re.search(pattern, address)]

    def rule_for(self, address):
        self.requests.append(address)
        rule = next((r for r in self.rules if r.times > 0 and re.search(r.pattern, address)), None)
        if rule:
            rule.times -= 1
        self._closing.wait(60 if rule and rule.how == "silence" else self.delay)
        return rule

    def reply(self, address, form):
        if address in self.copies:
            return self.copies[address].read_bytes()
        if self.dataset is None:
            raise Refused(403)
        if match := re.fullmatch(r"servicodados\.ibge\.gov\.br/api/v3/agregados/(.*)", address):
            return _encoded(self.agregados.reply(match[1]))
        if (address, form) not in self._built:
            self._built[address, form] = _encoded(self._build(address, form))
        return self._built[address, form]

    def _build(self, address, form):
        if address.startswith("apisidra.ibge.gov.br/"):
            raise Refused(403)
        for pattern, build in (places.ROUTES | files.ROUTES | pesquisas.ROUTES).items():
            if match := re.fullmatch(pattern, address):
                return build(self.dataset, *match.groups())
        if match := re.fullmatch(r"tabnet\.datasus\.gov\.br/cgi/(deftohtm|tabcgi)\.exe\?(.*)", address):
            return tabnet.reply(self.dataset, *match.groups(), form)
        raise Refused(404)


def _encoded(reply):
    return reply if isinstance(reply, bytes) else json.dumps(reply, ensure_ascii=False).encode()


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def log_message(self, *_):
        pass

    def handle(self):
        with suppress(OSError):  # the client gave up
            super().handle()

    def do_GET(self):
        standin = self.server.standin
        form = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        # Asked as a proxy, the path is a whole URL.
        address = unquote(re.sub(r"^(http://[^/]+)?/", "", self.path))
        rule = standin.rule_for(address)
        how = rule.how if rule else None
        try:
            if isinstance(how, int):
                return self._send(how, b"", rule.headers)
            if how == "challenge":
                raise Refused(403)
            canned = {"empty": b"", "no-rows": b"[]", "page": b"<html>Em manuten\xe7\xe3o</html>"}.get(
                how, how
            )
            body = canned if isinstance(canned, bytes) else standin.reply(address, form)
            self._send(200, how(body) if callable(how) else body, cut=how == "cut")
        except Refused as refusal:
            challenged = refusal.status == 403
            self._send(
                refusal.status, CHALLENGE * challenged, {"cf-mitigated": "challenge"} if challenged else {}
            )

    do_POST = do_GET

    def do_HEAD(self):
        self._send(200, b"")

    def _send(self, status, body, headers=None, cut=False):
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **(headers or {})}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body[: len(body) // 2] if cut else body)
        self.close_connection = cut
