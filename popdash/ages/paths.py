"""The state's assumptions as tables: what they are, where each came from, and what they lead to."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from popdash.dataset import Dataset
from popdash.dataset.state_totals import latest_projections
from popdash.i18n import Message, msg
from popdash.methods.cohort import fertility, levels
from popdash.methods.cohort.components import Rates
from popdash.methods.cohort.mortality import expectancy_from_ratios
from popdash.methods.cohort.state import Leg, StateProjection
from popdash.study import LAST_TARGET

YOUR_FILE = msg("Your own rates.")


def periods(leg: Leg) -> dict[int, Rates]:
    """The rates of each period, by its first year."""
    return dict(zip(leg.tables, leg.periods, strict=False))


def by_period(leg: Leg) -> pd.DataFrame:
    """The table of assumptions.csv: the levels in each five-year period, and the people at its end."""
    rows = [
        (
            year,
            year + 5,
            5 * rates.fertility.sum(),
            fertility.mean_age(rates.fertility) if rates.fertility.any() else np.nan,
            *expectancy_from_ratios(rates.survival),
            rates.migrants.sum() / 5,
            leg.tables[year + 5].sum(),
        )
        for year, rates in periods(leg).items()
    ]
    names = ["start", "end", "fertility", "mean_age", "life_women", "life_men", "migrants", "population"]
    return pd.DataFrame(rows, columns=names)


def at_midpoints(leg: Leg) -> pd.DataFrame:
    table = by_period(leg)
    return table.set_axis(table["start"] + 2.5)


def replaced(state: StateProjection) -> set[str]:
    """The components that the user's own rates replace."""
    own = state.future.assumed.rates
    return {name for name in ("fertility", "survival", "migrants") if getattr(own, name, None) is not None}


def measured(state: StateProjection) -> pd.DataFrame:
    """`fertility`, `life_women` and `life_men` in the years with births or deaths on record."""
    parts = ((state.future.births, ["fertility"]), (state.future.deaths, ["life_women", "life_men"]))
    tables = [
        pd.DataFrame(list(level.measured.values()), list(level.measured), names) for level, names in parts
    ]
    return pd.concat(tables, axis="columns").sort_index().astype("float64")


def starting_points(state: StateProjection) -> pd.DataFrame:
    """Each assumption's `start` in `year`, its `end` in the year `by`, and its `source`."""
    future, assumed = state.future, state.future.assumed
    own = replaced(state)

    def row(name: str, component: str, level: levels.Level, place: int = 0) -> tuple[object, ...]:
        if component in own:
            return np.nan, np.nan, np.nan, YOUR_FILE
        return level.year, level.start[place], getattr(assumed, name), level.source

    source: Message = state.migration_source
    if assumed.migrants != state.usual.assumed.migrants:
        source = msg("Your own figure.")
    moving = (
        min(future.tables),
        assumed.migrants,
        assumed.migrants if assumed.migration == "constant" else 0,
        source,
    )
    if assumed.migration == "zero":
        moving = (min(future.tables), 0, 0, msg("Your own figure."))
    rows = {
        "fertility": row("fertility", "fertility", future.births),
        "life_women": row("life_women", "survival", future.deaths),
        "life_men": row("life_men", "survival", future.deaths, 1),
        "migrants": (np.nan, np.nan, np.nan, YOUR_FILE) if "migrants" in own else moving,
    }
    return pd.DataFrame(rows.values(), list(rows), ["year", "start", "end", "source"])


def fertility_by_age(state: StateProjection, years: Iterable[int]) -> pd.DataFrame:
    """Yearly births per 1,000 women, by age, in the periods that hold these years."""
    rates = periods(state.future)
    starts = (max((first for first in rates if first <= year), default=min(rates)) for year in years)
    return pd.DataFrame({f"{s}–{s + 5}": 1000 * rates[s].fertility for s in starts}, fertility.MOTHER_AGES)


def totals(dataset: Dataset, label: str, state: StateProjection) -> pd.DataFrame:
    """The state's people by year: as `assumed`, under the `usual` assumptions, `official` and `counted`."""
    official = latest_projections(dataset)
    table = {
        "assumed": state.totals,
        "usual": state.totals_under(state.usual),
        "official": official[official["state"] == label].set_index("year")["value"],
        "counted": state.totals[list(state.past)],
    }
    return pd.DataFrame(table, state.years, dtype="float64").loc[:LAST_TARGET]
