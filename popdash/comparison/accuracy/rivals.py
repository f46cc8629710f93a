"""A dataset's own projections against the census, beside the blend held to what their authors could know."""

from dataclasses import replace

import pandas as pd

from popdash.comparison import Comparison, compare
from popdash.comparison.accuracy.conditions import records_until
from popdash.comparison.accuracy.scores import BLEND
from popdash.comparison.by_state import OFFICIAL
from popdash.dataset import Dataset
from popdash.dataset.projections import year_made
from popdash.study import ALL

# Births and deaths are published late, so a projection's latest ones are about this many years old.
RECORDS_LAG = 2


def against_rivals(dataset: Dataset) -> pd.DataFrame:
    """A row for each projection that the latest back-test can judge. The MAPEs are over its own areas.

    Its columns are `areas`, the `published` year that is judged, the last year of `records` that its authors
    could have had, and the MAPEs: its own as `rival`, `official_then` and `blend_then` with what was known
    when it was made, and `blend_now` with records up to the census.
    """
    if not dataset.projection_sources:
        return pd.DataFrame()
    now = _back_test(dataset, (BLEND, *dataset.projection_sources))
    rows = {}
    for source in dataset.projection_sources:
        made = year_made(source)
        if not now.back_test or source not in now.runs or made is None:
            continue
        codes, results = now.runs[source].values.index, now.runs[source].results.values()
        then = _back_test(_as_known_in(dataset, made), (BLEND, OFFICIAL))
        rows[source] = {
            "areas": len(codes),
            "published": max((r.details["published"] for r in results if r.details), default=float("nan")),
            "records": made - RECORDS_LAG,
            "rival": _mape(now, source, codes),
            "official_then": _mape(then, OFFICIAL, codes),
            "blend_then": _mape(then, BLEND, codes),
            "blend_now": _mape(now, BLEND, codes),
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def _as_known_in(dataset: Dataset, year: int) -> Dataset:
    official = dataset.official_estimates
    return replace(
        records_until(dataset, year - RECORDS_LAG), official_estimates=official[official["year"] <= year]
    )


def _back_test(dataset: Dataset, methods: tuple[str, ...]) -> Comparison:
    return compare(dataset, state=ALL, methods=methods, spatial=False)


def _mape(comparison: Comparison, name: str, codes: pd.Index) -> float:
    """NaN unless the method ran in every one of these areas."""
    return comparison.errors.reindex(index=codes, columns=[name])[name].abs().mean(skipna=False)
