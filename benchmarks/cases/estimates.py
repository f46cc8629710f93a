"""The annual series of the state with the most municipalities, from the last census to 2040."""

from collections.abc import Iterator
from dataclasses import replace

from benchmarks.harness import Result, best_of, brazil_folder
from popdash.comparison import compare
from popdash.dataset import Dataset, read_dataset
from popdash.estimation import estimate
from popdash.estimation.workbook import workbook

STATE, YEARS = "MG", (2023, 2040)
TARGETS = {"blend": "3 s", "aibi": "about 1 s"}


def _year_by_year(dataset: Dataset, method: str) -> None:
    """The plain way to a series: one study for each year."""
    for year in range(YEARS[0], YEARS[1] + 1):
        assert compare(dataset, state=STATE, target=year, methods=[method], spatial=False).runs


def _first_time(dataset: Dataset, method: str) -> Result:
    # A copy of the dataset has the same tables, and remembers no result.
    return Result(
        f"Minas Gerais, each year to 2040 by {method}, first time",
        best_of(lambda: estimate(replace(dataset), state=STATE, years=YEARS, method=method), 2),
        baseline=best_of(lambda: _year_by_year(replace(dataset), method), 1),
        target=TARGETS[method],
    )


def run() -> Iterator[Result]:
    dataset = read_dataset(brazil_folder())
    estimate(dataset, state="PR", years=YEARS)
    yield _first_time(dataset, "blend")
    yield _first_time(dataset, "aibi")
    after = best_of(lambda: estimate(dataset, state=STATE, years=YEARS), 1)
    yield Result("Minas Gerais, each year to 2040 by blend, after another state", after, target="0.3 s")
    estimation = estimate(dataset, state=STATE, years=YEARS)
    yield Result("Ranges and FPM chances for that series", best_of(lambda: estimation.table, 1))
    yield Result("Its workbook, with a back-test of every method", best_of(lambda: workbook(estimation), 1))
