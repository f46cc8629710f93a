"""All Brazil with ten methods, with their ranges and measures, as the Brazil page computes it."""

from collections.abc import Iterator
from dataclasses import replace

from benchmarks.harness import Result, best_of, brazil_folder
from popdash.comparison import compare
from popdash.comparison.by_state import ByState
from popdash.dataset import Dataset, read_dataset

TEN = (
    *("blend", "official", "aibi", "csp-vsg", "rate-correlation", "pooled-rate"),
    *("constant-share", "linear", "logistic-aibi", "ratio-correlation"),
)


def _survey(dataset: Dataset, state: str, methods: tuple[str, ...]) -> object:
    comparison = compare(dataset, state=state, base=(2000, 2010), target=2022, methods=methods, spatial=False)
    assert not comparison.failures
    return comparison.measures, ByState(comparison).best, comparison.gap_sentence()


def _blend(dataset: Dataset) -> object:
    return compare(
        dataset, state="all", base=(2000, 2010), target=2022, methods=["blend"], spatial=False
    ).measures


def run() -> Iterator[Result]:
    dataset = read_dataset(brazil_folder())
    _survey(dataset, "all", TEN)
    # A copy of the dataset has the same tables, and remembers no result.
    first = best_of(lambda: _survey(replace(dataset), "all", TEN), 2)
    yield Result("All Brazil, ten methods with ranges, first time", first, target="a few seconds")
    again = best_of(lambda: _survey(dataset, "all", TEN))
    yield Result("All Brazil, ten methods with ranges, again", again, baseline=first, target="a few seconds")
    alone = best_of(lambda: _blend(replace(dataset)), 2)
    yield Result("All Brazil, the blend with ranges, first time", alone, target="under 2 s")
    fresh = replace(dataset)
    _survey(fresh, "AC", TEN[:6])
    states = iter(("PR", "MG", "BA"))
    another = best_of(lambda: _survey(fresh, next(states), TEN[:6]))
    yield Result("Another state, six methods with ranges", another, target="under 1 s")
