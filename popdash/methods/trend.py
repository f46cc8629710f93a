"""Methods that extend each area's past trend."""

import pandas as pd

from popdash.i18n import msg
from popdash.methods.contract import Family, Method
from popdash.methods.inputs import Inputs, shares

SANTOS_BARBIERI = "Santos and Barbieri (2015)"


def constant_share(inputs: Inputs) -> pd.Series:
    """Each area keeps its last share of the total."""
    return shares(inputs.last) * inputs.total


def shift_share(inputs: Inputs) -> pd.Series:
    """Extend each area's change in share along a straight line."""
    first, last = shares(inputs.first), shares(inputs.last)
    return (last + (last - first) * inputs.horizon / inputs.base_length) * inputs.total


def linear(inputs: Inputs) -> pd.Series:
    """Each area gains or loses as many people a year as it did."""
    return inputs.last + (inputs.last - inputs.first) * inputs.horizon / inputs.base_length


def exponential(inputs: Inputs) -> pd.Series:
    """Each area keeps its yearly rate of growth."""
    return inputs.last * (inputs.last / inputs.first) ** (inputs.horizon / inputs.base_length)


METHODS = (
    Method(
        name="constant-share",
        function=constant_share,
        title=msg("Constant share"),
        family=Family.TREND,
        colour="#8c6d31",
        summary=msg("Every area grows at the state's rate, and so keeps its share of the last enumeration."),
        formula=r"\hat P = T\,\frac{P_1}{\sum P_1}",
        reference=SANTOS_BARBIERI,
    ),
    Method(
        name="shift-share",
        function=shift_share,
        title=msg("Shift-share"),
        family=Family.TREND,
        colour="#c9a227",
        summary=msg(
            "Each area's share of the state goes on changing at the pace of the base period. "
            "A shrinking area can fall below zero."
        ),
        formula=r"\hat P = T\left(s_1 + \frac{h}{n}(s_1 - s_0)\right),\quad s = \frac{P}{\sum P}",
        reference=SANTOS_BARBIERI,
    ),
    Method(
        name="linear",
        function=linear,
        uses_total=False,
        title=msg("Linear"),
        family=Family.TREND,
        colour="#d98880",
        summary=msg("Each area gains or loses the same number of people a year as in the base period."),
        formula=r"\hat P = P_1 + \frac{h}{n}(P_1 - P_0)",
        reference=SANTOS_BARBIERI,
    ),
    Method(
        name="exponential",
        function=exponential,
        uses_total=False,
        title=msg("Exponential"),
        family=Family.TREND,
        colour="#a93226",
        summary=msg("Each area keeps its yearly growth rate. Over a long horizon, fast growers run away."),
        formula=r"\hat P = P_1\left(\frac{P_1}{P_0}\right)^{h/n}",
        reference=SANTOS_BARBIERI,
    ),
)
