"""Minas Gerais's 853 municipalities by sex and single age, in every year from the last census to 2050.

The dataset is already read, and nothing else is cached: the time includes the blend and the back-tests behind
the ranges.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from benchmarks.harness import Result, best_of, brazil_folder
from popdash.ages import AgeProjection, Assumptions, project_ages
from popdash.dataset import Dataset, read_dataset

STATE, CENSUS, UNTIL = "MG", 2022, 2050


def every_year(dataset: Dataset, assumptions: Assumptions | None = None) -> AgeProjection:
    projection = project_ages(dataset, state=STATE, years=(CENSUS, UNTIL), assumptions=assumptions)
    projection.ranges_table()
    return projection


def run() -> Iterator[Result]:
    dataset, edits = read_dataset(brazil_folder()), count()
    case = f"Ages: Minas Gerais, every year to {UNTIL}, with ranges"
    yield Result(case, best_of(lambda: every_year(replace(dataset))), target="3 s")
    every_year(dataset)
    yield Result(
        f"{case}, after an edited assumption",
        best_of(lambda: every_year(dataset, Assumptions(fertility=1.3 + next(edits) / 10))),
        target="0.5 s",
    )
