import os
import re
import socket
import subprocess
import sys
from contextlib import contextmanager

import pytest

from popdash.cli import main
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


def test_on_every_address_it_is_read_only():
    with started("--host", "0.0.0.0") as (process, address):
        assert "read-only" in process.stdout.readline()
        assert Client(address).http.get("/health").json()["read_only"] is True


def test_a_busy_port_gets_one_sentence(capsys):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        assert main(["serve", "--no-browser", "--port", str(port)]) == 2
    assert re.fullmatch(rf"Port {port} is in use.* add --port \d+\.\n", capsys.readouterr().err)


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        (["--prefix", "/a?b"], "/a?b"),
        (["--allow-host", "a b"], "a b"),
        (["--read-only", "--data", "typo"], "typo"),
    ],
)
def test_a_mistaken_flag_exits_with_2(flags, named, capsys):
    assert main(["serve", "--no-browser", "--port", "0", *flags]) == 2
    assert named in capsys.readouterr().err
