import os
import re
import socket
import subprocess
import sys
from contextlib import contextmanager

import pytest

from popdash.cli import main
from popdash.server import listen, site, workers
from popdash.server.workers import can_fork
from tests.browser.driving import ROOT
from tests.server.client import Client


@contextmanager
def started(*arguments, env=None):
    """`python app.py` on a free port: the process, and the address that it prints."""
    command = [sys.executable, "app.py", "--no-browser", "--port", "0", *arguments]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=ROOT, env=os.environ | (env or {}), **pipes) as process:
        try:
            yield process, re.search(r"http://\S+", process.stdout.readline())[0]
        finally:
            process.kill()


def test_by_default_it_is_a_writable_production_server_on_loopback_with_no_debugger():
    with started(env={"DASH_DEBUG": "true", "FLASK_DEBUG": "1"}) as (process, address):
        client = Client(address)
        health = client.http.get("/health")
        assert address.startswith("http://127.0.0.1:")
        assert (health.headers["Server"], health.json()["read_only"]) == ("popdash", False)
        assert '"ui":false' in client.http.get("/").text
        client.top("/?state=MG")
        process.terminate()
        _, log = process.communicate()
    assert re.search(r"INFO 127\.0\.0\.1 POST \S+ 200 \d+ ms /\?state=MG", log)
    assert "Traceback" not in log
    assert process.returncode == 0 or sys.platform == "win32"


@pytest.fixture
def chosen(monkeypatch):
    """`chosen(*flags, cores=)`: the application and workers of `popdash serve`, which gets a loopback port."""
    open_port, served = listen.open_port, []
    monkeypatch.setattr(listen, "open_port", lambda host, port: open_port("127.0.0.1", 0))
    monkeypatch.setattr(listen, "answer", lambda application, _: served.append((application, 1)))
    monkeypatch.setattr(
        workers, "answer_with_workers", lambda application, _, n: served.append((application, n))
    )
    monkeypatch.setattr(workers, "can_fork", lambda: True)
    for slow in ("warm_up", "import_libraries", "draw_first_page"):
        monkeypatch.setattr(site, slow, lambda *_: None)

    def serve(*flags, cores=2):
        monkeypatch.setattr(workers, "cores", lambda: cores)
        assert main(["serve", "--no-browser", *flags]) == 0
        return served.pop()

    return serve


def test_on_every_address_it_is_read_only(chosen, capsys):
    application, _ = chosen("--host", "0.0.0.0")
    assert "read-only" in capsys.readouterr().out
    assert application.test_client().get("/health").json["read_only"] is True


@pytest.mark.parametrize(
    ("flags", "cores", "expected"),
    [
        ("", 8, 1),
        ("--read-only", 8, 1),
        ("--workers 6", 2, 6),
        ("--host 0.0.0.0", 1, 1),
        ("--host 0.0.0.0", 2, 2),
        ("--host 0.0.0.0 --writable", 16, 4),
        ("--host 0.0.0.0 --workers 1", 8, 1),
        ("--prefix /popdash", 3, 3),
        ("--allow-host dados.example.org", 3, 3),
    ],
)
def test_one_worker_for_one_user_and_one_per_core_up_to_four_when_shared(chosen, flags, cores, expected):
    assert chosen(*flags.split(), cores=cores)[1] == expected


@pytest.mark.parametrize(("flags", "said"), [("--workers 3", True), ("--host 0.0.0.0", True), ("", False)])
def test_a_system_that_cannot_fork_says_so_and_uses_one(chosen, monkeypatch, capsys, flags, said):
    monkeypatch.setattr(workers, "can_fork", can_fork)
    monkeypatch.delattr(os, "fork", raising=False)
    assert chosen(*flags.split())[1] == 1
    assert ("cannot run several workers" in capsys.readouterr().out) == said


@pytest.mark.parametrize("count", ["1", "2"])
def test_a_busy_port_gets_one_sentence(capsys, count):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        assert main(["serve", "--no-browser", "--port", str(port), "--workers", count]) == 2
    assert re.fullmatch(rf"Port {port} is in use.* add --port \d+\.\n", capsys.readouterr().err)


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        (["--prefix", "/a?b"], "/a?b"),
        (["--allow-host", "a b"], "a b"),
        (["--read-only", "--data", "typo"], "typo"),
        (["--workers", "2", "--read-only", "--data", "typo"], "typo"),
        (["--workers", "0"], "--workers"),
    ],
)
def test_a_mistaken_flag_exits_with_2(flags, named, capsys):
    assert main(["serve", "--no-browser", "--port", "0", *flags]) == 2
    assert named in capsys.readouterr().err
