"""What a matrix says of each area, and of the moves between them."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from popdash.dataset import Areas
from popdash.i18n import Message, msg
from popdash.methods.multiregional.flows import Flows
from popdash.methods.multiregional.matrix import STEP, GrowthMatrix


class Indicator(NamedTuple):
    title: Message
    meaning: Message
    digits: int
    signed: bool  # zero divides gains from losses


INDICATORS = {
    "growth": Indicator(
        msg("Growth (% a year)"), msg("The yearly growth of the population in the base period."), 2, True
    ),
    "newcomers": Indicator(
        msg("Newcomers (% of residents)"),
        msg("The share of the population due to in-migration: those who lived elsewhere five years before."),
        1,
        False,
    ),
    "diagonal": Indicator(
        msg("Growth without newcomers (diagonal)"),
        msg(
            "What five years of births, deaths and departures multiply the population by. "
            "At 0.95, the area would shrink by 5% if nobody arrived; at 1.05, it would grow by 5%."
        ),
        3,
        False,
    ),
    "net_migration": Indicator(
        msg("Net migration (% of residents)"), msg("Arrivals less departures in five years."), 1, True
    ),
    "growth_change": Indicator(
        msg("Change in growth (points)"),
        msg("Yearly growth in the base period, less that of the period before."),
        2,
        True,
    ),
    "newcomers_change": Indicator(
        msg("Change in newcomers (points)"),
        msg("The share of newcomers, less that at the census before."),
        1,
        True,
    ),
    "diagonal_change": Indicator(
        msg("Change in the diagonal"),
        msg("Growth without newcomers, less that at the census before."),
        3,
        True,
    ),
}


def describe(matrix: GrowthMatrix) -> pd.DataFrame:
    """Each area's people, arrivals and departures, and the indicators that one matrix gives."""
    arrivals, departures = matrix.moves @ matrix.start, matrix.leaving * matrix.start
    columns = {
        "population": matrix.end,
        "arrivals": arrivals,
        "departures": departures,
        "growth": 100 * ((matrix.end / matrix.start) ** (1 / STEP) - 1),
        "newcomers": 100 * arrivals / matrix.end,
        "diagonal": matrix.diagonal,
        "net_migration": 100 * (arrivals - departures) / matrix.end,
    }
    return pd.DataFrame(columns, matrix.codes).iloc[: matrix.size]


def changes(now: pd.DataFrame, growth_before: pd.Series | None, before: GrowthMatrix | None) -> pd.DataFrame:
    """The indicators of change that the earlier yearly growth factors, and the earlier matrix, allow."""
    table = pd.DataFrame(index=now.index)
    if growth_before is not None:
        table["growth_change"] = now["growth"] - 100 * (growth_before - 1)
    if before is not None:
        then = describe(before)
        table["newcomers_change"] = now["newcomers"] - then["newcomers"]
        table["diagonal_change"] = now["diagonal"] - then["diagonal"]
    return table.dropna(axis="columns", how="all")


def entries(matrix: GrowthMatrix) -> pd.DataFrame:
    """The matrix as rows: the moves in the order of `moves.data`, then the diagonal."""
    everywhere = np.arange(len(matrix.codes))
    origin, destination = np.append(matrix.origins, everywhere), np.append(matrix.destinations, everywhere)
    value = np.append(matrix.moves.data, matrix.diagonal)
    return pd.DataFrame(
        {
            "origin": matrix.codes[origin],
            "destination": matrix.codes[destination],
            "value": value,
            "people": value * matrix.start[origin],
        }
    )


def partners(flows: Flows, areas: Areas, area: str) -> pd.DataFrame:
    """The `arrivals` from, `departures` to and `balance` with each other place, the busiest first.

    These come from the flows, which name the places in other states that the matrix lumps together.
    """

    def by_other_end(mine: np.ndarray, position: str, label: str) -> pd.Series:
        rows = flows.rows[mine == flows.codes.get_loc(area)]
        other = np.where(rows[position] >= 0, areas.table.index[rows[position]], rows[label])
        return rows["value"].groupby(other).sum()

    sides = {
        "arrivals": by_other_end(flows.destination, "start", "origin"),
        "departures": by_other_end(flows.origin, "end", "destination"),
    }
    table = pd.DataFrame(sides).fillna(0)
    table = table.iloc[np.argsort(-table.sum(axis="columns").to_numpy(), kind="stable")]
    return table.assign(balance=table["arrivals"] - table["departures"])
