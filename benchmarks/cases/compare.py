"""The computation behind Compare, and the command line as a whole process beside an analyst's script."""

import io
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.baselines.script import METHODS
from benchmarks.harness import ROOT, Result, best_of, brazil_folder
from popdash.comparison import compare
from popdash.dataset import read_dataset


def python(*arguments: object) -> str:
    command = [sys.executable, "-m", *map(str, arguments)]
    return subprocess.run(command, cwd=ROOT, check=True, capture_output=True, text=True).stdout


def run() -> Iterator[Result]:
    yield Result("`popdash --help`", best_of(lambda: python("popdash", "--help"), 5), target="under 0.5 s")
    folder = brazil_folder()
    brazil = read_dataset(folder)
    # A copy of the dataset has none of its results in memory.
    minas = best_of(lambda: compare(replace(brazil), state="MG", methods=METHODS).estimates)
    yield Result("Minas Gerais, six methods with ranges and clusters, computed afresh", minas)

    with tempfile.TemporaryDirectory() as out:
        command = ("popdash", "compare", "--data", folder, "--state", "all", "--methods", ",".join(METHODS))
        script = ("benchmarks.baselines.script", folder)
        python(*command, "--out", out)
        ours, theirs = pd.read_csv(Path(out) / "metrics.csv"), pd.read_csv(io.StringIO(python(*script)))
        assert np.allclose(ours["mape"], theirs["mape"], atol=0.05), "the baseline computes something else"
        yield Result(
            "`popdash compare --state all`, six methods, Moran and clusters, whole process",
            best_of(lambda: python(*command, "--out", out), 2),
            baseline=best_of(lambda: python(*script), 2),
            target="3× faster",
        )
