"""What the benchmark cases share."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[1]
BRAZIL = ROOT.parent / "shared" / "brazil"


class Unavailable(Exception):
    """A case cannot run on this machine."""


@dataclass(frozen=True)
class Result:
    """`baseline` is the same job done the plain way, in the same unit. Less is better in both."""

    case: str
    value: float
    unit: str = "s"
    baseline: float | None = None
    target: str = ""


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
