"""The FPM of every municipality, in every year that popdash covers."""

from collections.abc import Iterator
from dataclasses import replace

from benchmarks.harness import Result, best_of, brazil_folder
from popdash.dataset import read_dataset
from popdash.fpm import project_fpm

YEARS = (2014, 2040)


def run() -> Iterator[Result]:
    dataset = read_dataset(brazil_folder())
    # A copy of the dataset has the same tables, and remembers no result.
    first = best_of(lambda: project_fpm(replace(dataset), state="all", years=YEARS).table)
    yield Result("The FPM for all Brazil, 2014 to 2040, first time", first, target="under 1 s")
    project_fpm(dataset, state="all", years=YEARS)
    again = best_of(lambda: project_fpm(dataset, state="all", years=YEARS, fund="200 bi").table, 1)
    yield Result("The same, with another fund", again)
