"""From an empty folder and an empty cache to all Brazil, from the pinned copies on a local server."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator

from benchmarks.harness import BRAZIL, Result, Unavailable
from tests.standin import StandIn

COPIES = BRAZIL.parent / "services" / "copies"


def run() -> Iterator[Result]:
    if not COPIES.is_dir():
        raise Unavailable("needs the pinned copies in ../shared/services/copies")
    with StandIn(copies=COPIES) as github, tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "popdash", "fetch", "--copies", "--data", f"{folder}/data"]
        settings = {"POPDASH_MIRROR": github.url, "POPDASH_CACHE": f"{folder}/cache"}
        start = time.perf_counter()
        process = subprocess.Popen(command, env=os.environ | settings, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
    assert status == 0, "the download failed"
    yield Result("All Brazil from the copies, whole process", seconds, target="under 60 s")
    yield Result("Its processor time", usage.ru_utime + usage.ru_stime)
    yield Result("Its peak memory", usage.ru_maxrss / 1e3, "MB", target="under 1,500 MB")
