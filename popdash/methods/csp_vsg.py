"""CSP-VSG: the mean of constant share and variable share of growth (Wilson)."""

import numpy as np
import pandas as pd

from popdash.i18n import msg
from popdash.methods.contract import Family, Method
from popdash.methods.inputs import Inputs


def variable_share(first: np.ndarray, last: np.ndarray, periods: float, total: float) -> np.ndarray:
    """Extend growth in a line and decline in a curve, for `periods` times the length of the base period.

    The gap to the total is shared out by the size of each change; if nothing changed, by population.
    """
    decline = np.minimum(last / first, 1) ** periods - 1
    growth = np.where(last > first, (last - first) * periods, last * decline)
    pull = np.abs(growth) if growth.any() else last
    return last + growth + (total - (last + growth).sum()) * pull / pull.sum()


def csp_vsg(inputs: Inputs) -> pd.Series:
    first, last = inputs.first.to_numpy(), inputs.last.to_numpy()
    variable = variable_share(first, last, inputs.horizon / inputs.base_length, inputs.total)
    return pd.Series((last / last.sum() * inputs.total + variable) / 2, inputs.codes)


METHODS = (
    Method(
        name="csp-vsg",
        function=csp_vsg,
        title=msg("Damped trend (CSP-VSG)"),
        family=Family.TREND,
        colour="#7f4f24",
        summary=msg(
            "The mean of two estimates: one keeps each area's share, the other carries on its growth or "
            "decline. So about half of the past trend goes on."
        ),
        formula=(
            r"\hat P = \frac12\left(T s_1 + P_1 + g + \frac{|g|}{\sum |g|}\Big(T - \sum (P_1 + "
            r"g)\Big)\right),\quad g = \begin{cases}\frac{h}{n}(P_1 - P_0) & P_1 > P_0\\"
            r"P_1\left((P_1/P_0)^{h/n} - 1\right) & P_1 \le P_0\end{cases}"
        ),
        reference="Wilson (2016)",
    ),
)
