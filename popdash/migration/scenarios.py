"""What a matrix gives under other migration or other goals, as tables by area or by entry."""

from collections.abc import Mapping
from numbers import Real

import numpy as np
import pandas as pd

from popdash.errors import StudyError
from popdash.i18n import msg, some
from popdash.methods.multiregional.matrix import STEP, GrowthMatrix
from popdash.methods.multiregional.scenarios import scale_migration, steer
from popdash.methods.multiregional.stability import Stability, sensitivities
from popdash.migration.description import entries
from popdash.study import MAX_TOTAL

MOST_FACTOR = 10
REACHED_WITHIN = 1e-3  # of the goal


def what_if(matrix: GrowthMatrix, horizon: float, factor: float, area: str | None) -> pd.DataFrame:
    """Each area's `baseline` and `scenario` populations at the horizon, and their difference."""
    if not isinstance(factor, Real | float) or not 0 <= factor <= MOST_FACTOR:
        raise StudyError(msg("The migration factor must be a number from 0 to {most}.", most=MOST_FACTOR))
    paths = {"baseline": matrix, "scenario": scale_migration(matrix, factor, area)}
    table = pd.DataFrame({name: path.project(horizon) for name, path in paths.items()}, matrix.codes)
    return with_difference(table.iloc[: matrix.size])


def with_difference(table: pd.DataFrame) -> pd.DataFrame:
    difference = table["scenario"] - table["baseline"]
    return table.assign(difference=difference, difference_pct=100 * difference / table["baseline"])


def sensitivity(matrix: GrowthMatrix, stable: Stability, horizon: float, area: str | None) -> pd.DataFrame:
    """Every entry, with what it does to one area's population, or to that of them all; the strongest first.

    `effect` is the people gained at the horizon if the entry alone is 1% higher, and `net_effect` the same
    when the extra movers are taken from their origin. The last two columns concern the dominant eigenvalue.
    """
    counted = matrix.codes.isin(matrix.areas if area is None else [area])
    of_moves, of_diagonal = sensitivities(matrix, horizon, counted)
    table = entries(matrix)
    origin, destination = (matrix.codes.get_indexer(table[side]) for side in ("origin", "destination"))
    of_factor = stable.left[destination] * stable.right[origin]
    table = table.drop(columns="people").assign(
        effect=np.append(of_moves, of_diagonal) * table["value"] / 100,
        net_effect=np.append(of_moves - of_diagonal[matrix.origins], of_diagonal) * table["value"] / 100,
        sensitivity=of_factor,
        elasticity=of_factor * table["value"] / stable.factor,
    )
    return table.sort_values("effect", ascending=False, kind="stable", ignore_index=True)


def stable_shares(matrix: GrowthMatrix, stable: Stability) -> pd.DataFrame:
    """Each area's `share` of the people at the census and its `stable_share`, in percent."""
    people = matrix.end[: matrix.size]
    return pd.DataFrame(
        {"share": 100 * people / people.sum(), "stable_share": 100 * stable.shares}, matrix.areas
    )


def approach(stable: Stability) -> pd.DataFrame:
    return pd.DataFrame(
        {"years": STEP * np.arange(len(stable.distances)), "distance": 100 * stable.distances}
    )


def goal_populations(baseline: pd.Series, goal: Mapping[str, float] | pd.Series) -> pd.Series:
    """A goal as populations with the baseline's total.

    A goal for every area is a distribution, in any unit. One for some areas is their population, and the
    others share what is left in proportion.
    """
    given = pd.to_numeric(pd.Series(goal), errors="coerce").rename(index=str)
    if len(unknown := given.index[~given.index.isin(baseline.index) | given.index.duplicated()]):
        raise StudyError(
            msg("The goal repeats, or this matrix does not have, {codes}. Correct it.", codes=some(unknown))
        )
    if given.empty or not ((given > 0) & (given <= MAX_TOTAL)).all():
        raise StudyError(msg("Every goal must be a number above zero."))
    others = baseline.drop(given.index)
    if others.empty:
        return given[baseline.index] * baseline.sum() / given.sum()
    if given.sum() >= baseline.sum():
        raise StudyError(
            msg(
                "The goal leaves nobody for the other areas. Keep it under the total, {total:,.0f}.",
                total=baseline.sum(),
            )
        )
    return pd.concat([given, others * (baseline.sum() - given.sum()) / others.sum()])[baseline.index]


def needed_growth(
    matrix: GrowthMatrix, horizon: float, goal: Mapping[str, float] | pd.Series
) -> pd.DataFrame:
    """The diagonal that reaches a goal, and the change in yearly natural growth that it stands for."""
    size = matrix.size
    baseline = pd.Series(matrix.project(horizon)[:size], matrix.areas)
    wanted = goal_populations(baseline, goal)
    steered = steer(matrix, wanted.to_numpy(), horizon)
    change = steered.natural ** (1 / STEP) - matrix.natural ** (1 / STEP)
    return pd.DataFrame(
        {
            "baseline": baseline,
            "goal": wanted,
            "diagonal": matrix.diagonal[:size],
            "needed_diagonal": steered.diagonal[:size],
            "growth_change": 100 * change[:size],
            "people_a_year": (change * matrix.end)[:size],
            "reachable": (steered.project(horizon)[:size] / wanted - 1).abs() < REACHED_WITHIN,
        }
    )
