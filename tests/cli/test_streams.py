import io
import os
import sys
import threading

import pytest

from popdash.cli import main, streams

COMMANDS = {
    "compare": ["--methods", "aibi", "--no-spatial"],
    "estimate": ["--method", "aibi"],
    "ages": ["--method", "aibi"],
    "fpm": [],
    "migration": [],
}


@pytest.mark.parametrize("command", COMMANDS)
def test_files_are_written_though_the_reader_has_left(command, tmp_path, monkeypatch):
    words = [command, "--data", "simulated", "--state", "Alvora", *COMMANDS[command], "--out"]
    assert main([*words, str(tmp_path / "read")]) == 0
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "w", buffering=1) as pipe, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", pipe)
        patch.setattr(sys, "stderr", pipe)
        assert main([*words, str(tmp_path / "unread")]) == 0
    read, unread = (sorted(path.name for path in (tmp_path / name).iterdir()) for name in ("read", "unread"))
    assert unread == read != []


def test_a_silent_command_shows_a_clock_that_gives_way_to_its_output(monkeypatch):
    drawn = threading.Event()

    class Terminal(io.StringIO):
        def isatty(self):
            return True

        def flush(self):
            drawn.set()

    monkeypatch.setattr(streams, "PATIENCE", 0.01)
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    with streams.guarded_streams(clock=True):
        assert drawn.wait(30)
        sys.stderr.write("Sure? ")
    *_, clock, blank, question = terminal.getvalue().split("\r")
    assert clock.startswith("Calculating…")
    assert (blank, question) == (" " * len(clock), "Sure? ")
