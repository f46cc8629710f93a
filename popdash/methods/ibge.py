"""IBGE's procedure of 2002: AiBi for large municipalities and for groups of small ones (sections 4.1, 4.2).

Its other steps are choices of a study: Brazil to states is the total "national-aibi", and new
municipalities are taken from their parents in `popdash.estimation`.
"""

import numpy as np
import pandas as pd

from popdash.i18n import msg
from popdash.methods.aibi import apportion, pace_notes
from popdash.methods.aibi_lines import past_growth
from popdash.methods.contract import Family, Method, Result
from popdash.methods.inputs import Inputs

LARGE = 100_000


def quartile(values: pd.Series) -> np.ndarray:
    """0 to 3. A value on a cut point goes below it, so equal values stay together."""
    return np.searchsorted(values.quantile([0.25, 0.5, 0.75]).to_numpy(), values.to_numpy())


def groups(first: pd.Series, last: pd.Series) -> pd.Series:
    """A number for each area: its own if it is large, else that of its size, growth and sign of growth."""
    small = last < LARGE
    # The ratio ranks areas just as the yearly geometric rate does.
    growth = (last / first)[small]
    group = pd.Series(-1 - np.arange(len(last)), last.index)
    group[small] = 8 * quartile(last[small]) + 2 * quartile(growth) + (growth < 1).to_numpy()
    return group


def ibge_grouped(inputs: Inputs) -> Result:
    """AiBi among the groups, then constant share inside each.

    The paper takes the large areas out first and shares the rest among the groups; AiBi gives the same
    either way.
    """
    group = groups(inputs.first, inputs.last)
    first, last = inputs.first.groupby(group).sum(), inputs.last.groupby(group).sum()
    growth = apportion(first, last, inputs.total) / last
    return Result(inputs.last * group.map(growth), pace_notes(inputs))


METHODS = (
    Method(
        name="ibge-grouped",
        function=ibge_grouped,
        check=lambda inputs: past_growth(inputs.first, inputs.last),
        title=msg("IBGE's grouped AiBi"),
        family=Family.TREND,
        colour="#b35806",
        summary=msg(
            "AiBi for each municipality of 100,000 or more. Smaller ones are grouped by size and growth, "
            "AiBi gives each group its people, and members keep their shares of it. For IBGE's step from "
            "Brazil to the states, choose the total that shares out the national projection."
        ),
        formula=r"\hat P = \frac{P_1}{G_1}\left(G_1 + \frac{G_1 - G_0}{\sum P_1 - \sum P_0}"
        r"\left(T - \sum P_1\right)\right)",
        reference="IBGE (2002), sections 3 and 4",
    ),
)
