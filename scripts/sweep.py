"""Run every method on every state, level and period: each must give a sound result or a plain reason.

    python scripts/sweep.py [DATA] [--jobs N]

Every enumeration is a target, from every base period that it allows, and so is the fourth year after the
last. A study of all states runs each method in each state. For the last two targets, from their
default base, each state is also studied alone.
"""

import argparse
import sys
import traceback
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

from popdash.comparison import Comparison, compare
from popdash.dataset import Dataset
from popdash.errors import PopdashError
from popdash.methods import registry
from popdash.sources.catalog import load_dataset
from popdash.study.choices import ALL, base_periods

Period = tuple[str, tuple[int, int], int]  # level, base, target
ALWAYS_DEFINED = ["mape", "medape", "mpe", "rmse", "rmspe", "distribution_error"]


def periods(dataset: Dataset) -> list[Period]:
    years = dataset.enumerations()
    return [
        (level, base, target)
        for target in [max(years) + 4, *reversed(years)]
        for base in base_periods(years, target)
        for level in dataset.levels
    ]


def states(dataset: Dataset, level: str, base: tuple[int, int], target: int) -> list[str]:
    years = dataset.enumerations()
    usual = target >= max(years) and base == base_periods(years, target)[0]
    return [ALL, *dataset.states] if usual and level != "state" else [ALL]


def faults(comparison: Comparison, name: str) -> Iterator[str]:
    run = comparison.runs[name]
    sums = run.values.groupby(comparison.case.evidence.larger).sum()
    bounds = comparison.bounds(name).dropna(how="all")
    if not np.isfinite(run.values).all():
        yield "an estimate is not finite"
    if not np.allclose(sums, comparison.case.people[sums.index]):
        yield "the estimates do not sum to the total"
    if (run.values < 0).any() and not run.notes:
        yield "a negative estimate has no warning"
    if not (np.isfinite(bounds).all(axis=None) and (bounds["lower"] <= bounds["upper"]).all()):
        yield "a range is not finite, or is upside down"
    if comparison.back_test and not np.isfinite(comparison.measures.loc[name, ALWAYS_DEFINED]).all():
        yield "a measure is not finite"
    for note in run.notes:
        if "nan" in str(note).lower().replace("%", " ").split():
            yield f"a note shows NaN: {note}"


def sweep_period(data: str | None, period: Period) -> tuple[Counter[str], list[str]]:
    """How often a method gave a state a result and how often a reason, and what went wrong."""
    dataset, (level, base, target) = load_dataset(data), period
    counts: Counter[str] = Counter()
    problems = []
    for state in states(dataset, *period):
        study = {"state": state, "level": level, "base": base, "target": target}
        try:
            comparison = compare(dataset, **study, methods=list(registry(dataset)), spatial=False)
            problems += [f"{study} {name}: {f}" for name in comparison.runs for f in faults(comparison, name)]
            results = sum(len(run.results) for run in comparison.runs.values())
            counts.update(
                results=results, reasons=len(registry(dataset)) * len(comparison.case.inputs) - results
            )
            # Clusters cost far more than estimates and do not depend on the method, so one method serves.
            if comparison.runs and comparison.back_test:
                mapped = compare(dataset, **study, methods=comparison.ranking[:1])
                if not all(np.isfinite(moran.i) and len(moran.local) for moran in mapped.spatial.values()):
                    problems.append(f"{study}: Moran's I is not finite")
        except PopdashError:
            counts.update(reasons=len(registry(dataset)))
        except Exception:
            problems.append(f"{study}: {traceback.format_exc()}")
    return counts, problems


def main(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", nargs="?", help="a dataset's folder or name")
    parser.add_argument("--jobs", type=int, default=None, help="processes; by default one for each core")
    options = parser.parse_args(arguments)
    wanted = periods(load_dataset(options.data))
    total: Counter[str] = Counter()
    with ProcessPoolExecutor(options.jobs) as pool:
        outcomes = pool.map(partial(sweep_period, options.data), wanted)
        for done, (period, (counts, problems)) in enumerate(zip(wanted, outcomes, strict=True), 1):
            total.update(counts, problems=len(problems))
            print(f"{done}/{len(wanted)} {period}", *problems, sep="\n", flush=True)
    print(f"{total['results']:,} results, {total['reasons']:,} plain reasons, {total['problems']:,} problems")
    return 1 if total["problems"] else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
