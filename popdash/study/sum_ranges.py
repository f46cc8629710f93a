"""How a state's neighbours err together, as learned from the back-test that its ranges are built on."""

from contextlib import suppress

import numpy as np
import pandas as pd

from popdash.cache import kept
from popdash.dataset import Dataset, study_areas
from popdash.dataset.schema import COARSER_LEVELS
from popdash.errors import CannotRun
from popdash.evaluation.spread import LEVELS
from popdash.evaluation.together import FITTED, Together, fit_together
from popdash.study.case import Case
from popdash.study.past_errors import PastErrors, past_errors
from popdash.study.ranges import TREND


@kept(32)
def together(case: Case, name: str, state: str) -> Together | None:
    """From the method's own errors; if it has none, or draws its ranges, from a trend's. None with neither."""
    result = case.run(name).results.get(state)
    sources = [(name, result)] if result is not None and not result.bounds else []
    for method, own in (*sources, (TREND, None)):
        with suppress(CannotRun):
            return _fitted(case.frame.dataset, past_errors(case, method, state, own))
    return None


def _fitted(dataset: Dataset, past: PastErrors) -> Together:
    error, people = past.by_area.to_numpy().T
    spreads = past.spread.half_widths(people)[:, LEVELS.tolist().index(FITTED)] * people
    if not (spreads > 0).all():  # a test without errors has nothing to teach
        return Together(np.zeros(len(divisions(dataset))))
    codes = past.by_area.index
    states = dataset.state_of[codes].factorize()[0]
    return fit_together(error * people, spreads, region_numbers(dataset, codes), states)


def divisions(dataset: Dataset) -> list[str]:
    """The levels between the dataset's own and the state."""
    return [level for level in dataset.levels[1:] if level in COARSER_LEVELS]


def region_numbers(dataset: Dataset, codes: pd.Index) -> np.ndarray:
    """Divisions by codes. An area with no region is one by itself."""
    numbered = []
    for level in divisions(dataset):
        region = study_areas(dataset, level, 0).positions(codes.to_series())
        numbered.append(np.where(region >= 0, region, region.max() + 1 + np.arange(len(codes))))
    return np.array(numbered, dtype="int64").reshape(-1, len(codes))
