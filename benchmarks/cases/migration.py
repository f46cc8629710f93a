"""1,000 Monte Carlo draws of a growth matrix like São Paulo's, beside a plain loop over dense matrices.

The matrix has 645 areas and the rest of the country, with 8% of its cells filled. Both sides project twelve
years and take the same quantiles. Memory is the peak of a fresh process that does the job, imports included.
"""

import multiprocessing
import re
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array

from benchmarks.harness import Result, Unavailable, best_of
from popdash.methods.multiregional import GrowthMatrix
from popdash.methods.multiregional.draws import noise, quantile_bounds, simulate

AREAS, FILLED, DRAWS, HORIZON = 645, 0.08, 1000, 12
_STATUS = Path("/proc/self/status")


def growth_matrix() -> GrowthMatrix:
    rng, size = np.random.default_rng(0), AREAS + 1
    start = np.append(rng.lognormal(9.5, 1.3, AREAS), 150e6)
    flows = np.minimum.outer(start, start) * rng.gamma(0.5, 0.006, (size, size))
    flows *= rng.random((size, size)) < FILLED
    end = start * rng.normal(1.05, 0.08, size) + flows.sum(axis=0) - flows.sum(axis=1)
    return GrowthMatrix.from_flows([*map(str, range(AREAS)), "elsewhere"], csr_array(flows), start, end)


def sparse_batches(matrix: GrowthMatrix) -> np.ndarray:
    drawn = simulate(matrix, noise(matrix), [HORIZON], DRAWS)[0]
    return quantile_bounds(drawn, matrix.areas)[80].to_numpy()


def dense_loop(matrix: GrowthMatrix) -> np.ndarray:
    """Equations 4, 5 and 9 as written: one whole matrix at a time, applied to a vector."""
    rng, moves, drawn = np.random.default_rng(0), matrix.moves.toarray(), []
    sigma, delta = matrix.moves.data.std(ddof=1), matrix.diagonal.std(ddof=1)
    for _ in range(DRAWS):
        growth = moves * rng.normal(1, sigma, moves.shape)
        np.fill_diagonal(growth, matrix.diagonal * rng.normal(1, delta, len(moves)))
        np.maximum(growth, 0, out=growth)
        ten = growth @ (growth @ matrix.end)
        drawn.append((ten**0.6 * (growth @ ten) ** 0.4)[:AREAS])
    return quantile_bounds(np.array(drawn), matrix.areas)[80].to_numpy()


def _peak_megabytes(job: Callable[[GrowthMatrix], np.ndarray]) -> float:
    # getrusage would also count the parent's memory, which a child inherits as its peak.
    job(growth_matrix())
    return int(re.findall(r"VmHWM:\s*(\d+)", _STATUS.read_text())[0]) / 1024


def run() -> Iterator[Result]:
    matrix, jobs = growth_matrix(), (sparse_batches, dense_loop)
    if np.abs(sparse_batches(matrix) / dense_loop(matrix) - 1).mean() > 0.02:
        raise AssertionError("the sparse and the dense draws give different ranges")
    case = f"Migration: {DRAWS:,} draws, {AREAS} areas, {FILLED:.0%} of cells"
    ours, plain = best_of(lambda: sparse_batches(matrix)), best_of(lambda: dense_loop(matrix), 1)
    yield Result(case, ours, baseline=plain, target="about 2 s, and 5× the dense loop")
    if not _STATUS.exists():
        raise Unavailable("measures memory on Linux only")
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        ours, plain = pool.map(_peak_megabytes, jobs, chunksize=1)
    yield Result(f"{case}: peak memory", ours, "MB", plain, "under 500 MB")
