"""What the benchmark cases share."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import psutil

ROOT = Path(__file__).parents[1]
BRAZIL = ROOT.parent / "shared" / "brazil"


class Unavailable(Exception):
    """A case cannot run on this machine."""


@dataclass(frozen=True)
class Result:
    """`baseline` is the same job done the plain way, in the same unit. Less is better, unless `more_is_better`."""

    case: str
    value: float
    unit: str = "s"
    baseline: float | None = None
    target: str = ""
    more_is_better: bool = False

    @property
    def ratio(self) -> float | None:
        """How many times better than the baseline."""
        if not (self.baseline and self.value):
            return None
        return self.value / self.baseline if self.more_is_better else self.baseline / self.value


def brazil_folder() -> Path:
    if not BRAZIL.is_dir():
        raise Unavailable("needs a dataset of all Brazil in ../shared/brazil")
    return BRAZIL


def best_of(job: Callable[[], object], repeats: int = 3) -> float:
    """The shortest wall time of a few runs, in seconds."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return min(times)


def cost(job: Callable[[], object]) -> tuple[float, float]:
    """Seconds, and the megabytes by which the process grows at its peak."""
    process, done = psutil.Process(), threading.Event()
    sizes = [process.memory_info().rss]

    def watch() -> None:
        while not done.wait(0.01):
            sizes.append(process.memory_info().rss)

    threading.Thread(target=watch, daemon=True).start()
    seconds = best_of(job, 1)
    done.set()
    return seconds, (max(sizes) - sizes[0]) / 1e6
