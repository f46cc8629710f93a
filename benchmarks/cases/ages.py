"""Minas Gerais's 853 municipalities by sex and single age, in every year from the last census to 2050.

The dataset is already read, and nothing else is cached. The ages are timed with the municipalities' totals in
hand, and then together with the blend that gives those totals.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from benchmarks.harness import Result, best_of, brazil_folder
from popdash.ages import AgeProjection, Assumptions, project_ages
from popdash.dataset import Dataset, read_dataset
from popdash.methods.cohort.municipal import project_cohorts

STATE, CENSUS, UNTIL = "MG", 2022, 2050


def every_year(dataset: Dataset, assumptions: Assumptions | None = None) -> AgeProjection:
    projection = project_ages(dataset, state=STATE, years=(CENSUS, UNTIL), assumptions=assumptions)
    for year in projection.years:
        projection.people(year)
    return projection


def run() -> Iterator[Result]:
    dataset, edits = read_dataset(brazil_folder()), count()
    totals = every_year(dataset).totals

    def ages_alone() -> None:
        cohorts = project_cohorts(replace(dataset), STATE, CENSUS, until=UNTIL)
        for year in totals.columns:
            cohorts.spread(year, totals[year])

    case = f"Ages: Minas Gerais, every year to {UNTIL}"
    yield Result(case, best_of(ages_alone), target="about 1 s")
    yield Result(f"{case}, with the blend's totals", best_of(lambda: every_year(replace(dataset))))
    yield Result(
        f"{case}, after an edited assumption",
        best_of(lambda: every_year(dataset, Assumptions(fertility=1.3 + next(edits) / 10))),
    )
