"""The recommended method: a weighted mean of what the symptoms and the trend say."""

import pandas as pd

from popdash.errors import CannotRun
from popdash.i18n import msg
from popdash.methods.contract import Family, Method, Result
from popdash.methods.csp_vsg import variable_share
from popdash.methods.inputs import Inputs, shares
from popdash.methods.pooled.rate import pooled_rate


def blend(inputs: Inputs) -> Result:
    periods = inputs.horizon / inputs.base_length
    if periods < 0:
        return Result(shares(inputs.last * (inputs.last / inputs.first) ** periods) * inputs.total)
    variable = variable_share(inputs.first.to_numpy(), inputs.last.to_numpy(), periods, inputs.total)
    trend = shares(shares(inputs.last) + pd.Series(variable, inputs.codes).clip(lower=0) / inputs.total)
    try:
        pooled = pooled_rate(inputs)
    except CannotRun:
        return Result(trend * inputs.total)
    return Result((trend + shares(pooled.values)) / 2 * inputs.total, pooled.notes)


METHODS = (
    Method(
        name="blend",
        function=blend,
        title=msg("Blend"),
        family=Family.COMBINED,
        colour="#0b7a5b",
        summary=msg(
            "The recommended method. It weighs what symptoms such as births and voters say against each "
            "area's past trend, by how well each did in the base period. Without symptoms it follows the "
            "trend."
        ),
        formula=r"\hat P \propto \hat P_{\text{symptoms}}^{\,w}\;\hat P_{\text{trend}}^{\,1 - w}",
        needs=msg("Two enumerations. Symptoms and age tables are used where there are any."),
        reference="Bates and Granger (1969)",
    ),
)
