"""Pearson correlations of the errors with migration, size and growth (Santos and Barbieri, 2015)."""

from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from popdash.cache import kept
from popdash.errors import CannotRun
from popdash.i18n import Message, msg
from popdash.methods.multiregional.flows import Flows, read_flows
from popdash.study import Frame

if TYPE_CHECKING:
    from popdash.comparison.result import Comparison

ERRORS = {"percent": msg("In percent"), "people": msg("In people"), "size": msg("Without its sign")}
VARIABLES = {
    "arrivals": msg("Arrivals"),
    "departures": msg("Departures"),
    "net_migrants": msg("Net migrants"),
    "net_migration_rate": msg("Net migration rate"),
    "population": msg("Population"),
    "growth": msg("Growth in the base period"),
    "later_growth": msg("Growth after it"),
    "growth_gap": msg("Distance from the state's growth"),
}
COLUMNS = ["method", "error", "variable", "r", "p", "areas"]
FEWEST_AREAS = 4


def pearson_table(comparison: "Comparison") -> pd.DataFrame:
    """`r` and its two-sided `p`, by `method`, kind of `error` and `variable`. Empty unless it is a back-test."""
    from scipy.stats import pearsonr

    if not comparison.back_test:
        return pd.DataFrame(columns=COLUMNS)
    variables, rows = _variables(comparison.frame, comparison.case.year), []
    errors = {
        "percent": comparison.errors,
        "people": comparison.values.sub(comparison.observed, axis="index"),
        "size": comparison.errors.abs(),
    }
    columns = {name: values.to_numpy("float64").round(9) for name, values in variables.items()}
    for method in comparison.runs:
        for kind, table in errors.items():
            error = table[method].to_numpy("float64").round(9)
            for name, values in columns.items():
                both = np.isfinite(error) & np.isfinite(values)
                x, y = error[both], values[both]
                if len(x) >= FEWEST_AREAS and np.ptp(x) and np.ptp(y):
                    test = pearsonr(x, y)
                    rows.append((method, kind, name, test.statistic, test.pvalue, len(x)))
    return pd.DataFrame(rows, columns=COLUMNS)


def size_quarters(people: pd.Series) -> pd.DataFrame:
    """The paper's Graph 1: each `quarter` of the areas by size, its `mean`, and its `variation` in percent."""
    people = people.dropna()
    quarters = people.groupby(np.ceil(4 * people.rank(method="first") / len(people)).astype("int64"))
    table = quarters.agg(areas="size", smallest="min", largest="max", mean="mean")
    return table.assign(variation=100 * quarters.std() / table["mean"]).rename_axis("quarter").reset_index()


def migration_note(comparison: "Comparison") -> Message:
    """Which census the migrants are from."""
    flows = _flows(comparison.frame, comparison.case.year)
    if not flows:
        return msg(
            "The dataset has no migration flows for these areas up to {year}.", year=comparison.case.year
        )
    note = msg("Migrants are those of the five years to {year}.", year=flows[0].year)
    coarse = comparison.frame.level not in (comparison.frame.dataset.settings.level, "state")
    if coarse and any(part.kind != "full" for part in flows):
        overstated = msg(
            "Totals also count moves inside a region, so its arrivals and departures are overstated. "
            "Their balance is right."
        )
        return msg("{sentence} {note}", sentence=note, note=overstated)
    return note


def _variables(frame: Frame, target: int) -> pd.DataFrame:
    (first, last), areas = frame.base, frame.areas
    growth = (areas["last"] / areas["first"]) ** (1 / (last - first))
    sums = areas[["first", "last"]].groupby(frame.larger).transform("sum")
    table = pd.DataFrame(
        {
            "population": areas["last"],
            "growth": growth,
            "later_growth": (frame.observed / areas["last"]) ** (1 / (target - last))
            if target > last
            else np.nan,
            "growth_gap": (growth - (sums["last"] / sums["first"]) ** (1 / (last - first))).abs(),
        }
    )
    if flows := _flows(frame, target):
        table = table.join(pd.concat(map(_migrants, flows)))
        table["net_migrants"] = table["arrivals"] - table["departures"]
        table["net_migration_rate"] = table["net_migrants"] / (
            frame.observed if flows[0].year == target else areas["last"]
        )
    return table.filter(list(VARIABLES))


def _migrants(flows: Flows) -> pd.DataFrame:
    moves = flows.table()
    sides = {"arrivals": moves.sum(axis=0)[:-1], "departures": moves.sum(axis=1)[:-1]}
    return pd.DataFrame(sides, flows.codes).drop(flows.missing)


@kept(2)
def _flows(frame: Frame, target: int) -> list[Flows]:
    """Each larger area's, at the end of the base period as in the paper; failing that, the latest to the target."""
    years = sorted(
        (year for year in frame.dataset.migration["year"].unique() if year <= target), reverse=True
    )
    for year in sorted(years, key=lambda year: year != frame.base[1]):
        flows = []
        for larger in frame.counted.index:
            with suppress(CannotRun):
                flows.append(
                    read_flows(frame.dataset, frame.records.areas, frame.records.groups[larger], int(year))
                )
        if flows:
            return flows
    return []
