"""How the blend holds up in one period: by size, with less data, and on larger areas."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from popdash.comparison import compare
from popdash.comparison.accuracy.scores import BLEND, Period
from popdash.comparison.by_state import OFFICIAL
from popdash.dataset import Dataset
from popdash.dataset.areas import level_title
from popdash.errors import StudyError
from popdash.evaluation.ranges import range_measures
from popdash.i18n import number, tr
from popdash.study import ALL

SIZES = (0, 5_000, 20_000, 100_000, 500_000, np.inf)
EARLY_YEARS = 3  # births are the first records to come out after a census


def by_size(dataset: Dataset, period: Period) -> pd.DataFrame:
    """Each row has `areas`, the MAPE of `blend` and `official`, and the blend's `coverage` and `width`."""
    areas = _areas(dataset, period)
    labels = [
        f"{number(low)}–{number(high - 1)}" if high < np.inf else f"{number(low)}+"
        for low, high in pairwise(SIZES)
    ]
    classes = areas.groupby(pd.cut(areas["people"], SIZES, right=False, labels=labels), observed=True)
    return pd.DataFrame({label: _summary(rows) for label, rows in classes}).T


def with_less_data(dataset: Dataset, period: Period) -> pd.DataFrame:
    """The same columns as `by_size`, for each thing that the dataset has and another might lack."""
    return pd.DataFrame({case: _summary(areas) for case, areas in _cases(dataset, period)}).T


def records_until(dataset: Dataset, year: int) -> Dataset:
    """The dataset with no symptom later than `year`."""
    old = {name: rows[rows["year"] <= year] for name, rows in dataset.symptoms.items()}
    return replace(dataset, symptoms=old)


def _cases(dataset: Dataset, period: Period) -> Iterator[tuple[str, pd.DataFrame]]:
    _, last, target = period
    if len(dataset.states) > 1:
        yield tr("Each state loaded alone"), pd.concat(_each_alone(dataset, period))
    if len(dataset.age_sex):
        yield tr("No age tables"), _areas(replace(dataset, age_sex=dataset.age_sex.iloc[:0]), period)
    if dataset.symptoms:
        for year in dict.fromkeys((target - 1, last)):
            yield tr("No symptom after {year}", year=year), _areas(records_until(dataset, year), period)
        if "births" in dataset.symptoms and (year := last + EARLY_YEARS) < target:
            births = {"births": records_until(dataset, year).symptoms["births"]}
            early = replace(dataset, symptoms={**records_until(dataset, last).symptoms, **births})
            yield tr("After {last}, only births up to {year}", last=last, year=year), _areas(early, period)
        yield tr("No symptoms"), _areas(replace(dataset, symptoms={}), period)
    for level in dataset.levels[1:]:
        yield f"{tr('Level')}: {level_title(level)}", _areas(dataset, period, level)


def _each_alone(dataset: Dataset, period: Period) -> Iterator[pd.DataFrame]:
    for state in dataset.states:
        try:
            yield _areas(_only(dataset, state), period)
        except StudyError:
            continue  # it was not counted in one of the years


def _only(dataset: Dataset, state: str) -> Dataset:
    """All that the blend and the official estimate read of one state."""
    codes = dataset.state_of.index[dataset.state_of == state]

    def own(rows: pd.DataFrame) -> pd.DataFrame:
        return rows[rows["code"].isin(codes)]

    return Dataset(
        dataset.settings,
        own(dataset.areas),
        own(dataset.population),
        {name: own(rows) for name, rows in dataset.symptoms.items()},
        splits=own(dataset.splits),
        official_estimates=own(dataset.official_estimates),
        age_sex=own(dataset.age_sex),
    )


def _areas(dataset: Dataset, period: Period, level: str | None = None) -> pd.DataFrame:
    methods = (BLEND, OFFICIAL)
    comparison = compare(dataset, state=ALL, level=level, base=period[:2], target=period[2], methods=methods)
    return (
        comparison.errors.reindex(columns=methods)
        .abs()
        .assign(
            people=comparison.frame.areas["last"],
            estimate=comparison.values[BLEND],
            observed=comparison.observed,
            **comparison.bounds(BLEND),
        )
    )


def _summary(areas: pd.DataFrame) -> dict[str, float]:
    ranged = range_measures(areas, areas["estimate"], areas["observed"])
    return {"areas": len(areas), BLEND: areas[BLEND].mean(), OFFICIAL: areas[OFFICIAL].mean(), **ranged}
