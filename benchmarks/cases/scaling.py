"""Ten times Brazil: time and memory on 5,570 and on 55,700 simulated areas, each in a process of its own."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import ROOT, Result, cost

METHODS = ("blend", "aibi", "constant-share", "linear", "ratio-correlation", "rate-correlation")
SIZES = {27: 5_570, 270: 55_700}  # states, areas


def job(folder: str) -> None:
    """Read the folder with a cold cache and compare. Prints seconds and peak megabytes, less the imports'."""
    import esda  # noqa: F401
    import statsmodels.api  # noqa: F401

    from popdash.comparison import compare
    from popdash.dataset import read_dataset

    def work() -> None:
        comparison = compare(read_dataset(folder), state="all", methods=METHODS)
        assert comparison.metrics["moran_i"].notna().all() and comparison.estimates["cluster"].all()

    print(json.dumps(cost(work)))


def measured(states: int, areas: int) -> list[float]:
    with tempfile.TemporaryDirectory() as scratch:
        folder, env = (
            str(Path(scratch) / "data"),
            {**os.environ, "POPDASH_CACHE": str(Path(scratch) / "writing")},
        )
        # Written by another process, whose memory the measured one cannot inherit.
        subprocess.run(
            [sys.executable, "-m", __name__, folder, str(states), str(areas)], cwd=ROOT, env=env, check=True
        )
        env["POPDASH_CACHE"] = str(Path(scratch) / "reading")
        printed = subprocess.check_output([sys.executable, "-m", __name__, folder], cwd=ROOT, env=env)
    return json.loads(printed)


def run() -> Iterator[Result]:
    small, large = (measured(states, areas) for states, areas in SIZES.items())
    for part, (what, unit) in enumerate([("time", "s"), ("memory", "MB")]):
        yield Result(f"Read and compare 5,570 simulated areas, cache cold: {what}", small[part], unit)
        yield Result(f"The same on 55,700: {what}", large[part], unit)
        yield Result(f"Growth in {what}", large[part] / small[part], "times", target="10 at most")


if __name__ == "__main__":
    if len(sys.argv) == 2:
        job(sys.argv[1])
    else:
        from popdash.dataset import write_dataset
        from popdash.sources.simulator import simulate

        write_dataset(simulate(states=int(sys.argv[2]), areas=int(sys.argv[3])), sys.argv[1])
