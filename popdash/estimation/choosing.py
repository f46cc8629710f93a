"""What a planner needs to choose a method and a total: which can run, and how they did at the last census."""

from collections.abc import Sequence

import pandas as pd

from popdash.comparison import Comparison, compare
from popdash.comparison.running import FAVOURITES
from popdash.dataset import Dataset, own_areas
from popdash.errors import StudyError
from popdash.estimation.plan import Plan
from popdash.methods import registry
from popdash.methods.aibi_lines import without_corrections
from popdash.study import ALL
from popdash.study.territory import counts


def latest_back_test(dataset: Dataset, plan: Plan, methods: Sequence[str] | None = None) -> Comparison | None:
    """The default study of a resolved plan's state; None with too few censuses.

    By default it has every method, or for all the states at once the usual few, which is much quicker.
    """
    usual = list(dict.fromkeys([str(plan.method), *FAVOURITES]))
    methods = methods or (usual if plan.state == ALL else list(registry(dataset)))
    options = without_corrections(plan.options)
    try:
        comparison = compare(dataset, state=plan.state, methods=methods, options=options, spatial=False)
    except StudyError:
        return None
    return comparison if comparison.back_test and comparison.runs else None


def newcomers(dataset: Dataset, plan: Plan) -> pd.Series:
    """The names of the areas whose share a resolved plan may set: those that its last enumeration lacks."""
    assert plan.base is not None
    table = own_areas(dataset).table
    new = counts(dataset)[plan.base[1]].isna() | table.index.isin(list(plan.shares))
    return table.loc[new & ((table["state"] == plan.state) | (plan.state == ALL)), "name"]


def largest_area(dataset: Dataset, state: str) -> str:
    """The code of a state's most populous area, by its latest figure."""
    latest = counts(dataset).ffill(axis="columns").iloc[:, -1:].sum(axis="columns")
    return latest[own_areas(dataset).table["state"] == state].idxmax()
