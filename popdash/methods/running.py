"""The rules that hold around every method."""

from dataclasses import replace

import numpy as np
import pandas as pd

from popdash.errors import CannotRun
from popdash.i18n import Message, msg
from popdash.methods.changeover import last_reading, with_changeover
from popdash.methods.contract import Family, Method, Result
from popdash.methods.inputs import Inputs


def obstacle(method: Method, inputs: Inputs) -> Message | None:
    """Why the method cannot run, as far as can be told without running it."""
    try:
        # An area alone in its state just gets the total, but is no credit to a projection that left it out.
        if method.check and (len(inputs.codes) > 1 or method.family is Family.RIVAL):
            method.check(last_reading(inputs) if method.symptomatic else inputs)
    except CannotRun as error:
        return error.message
    return None


def run_method(method: Method, inputs: Inputs) -> Result:
    """Run a method on one larger area, and scale it to the total if asked. Raises CannotRun."""
    if reason := obstacle(method, inputs):
        raise CannotRun(reason)
    if len(inputs.codes) == 1:
        return Result(pd.Series(float(inputs.total), inputs.codes))

    def apply(given: Inputs) -> Result:
        answer = method.function(given)
        return answer if isinstance(answer, Result) else Result(answer)

    with np.errstate(all="ignore"):
        result = with_changeover(apply, inputs) if method.symptomatic else apply(inputs)
    values = result.values.reindex(inputs.codes).to_numpy("float64")
    if (unsound := ~np.isfinite(values)).any():
        raise CannotRun(msg("gives no finite number for {areas}", areas=inputs.names(unsound)))
    if inputs.scaled:
        if values.sum() <= 0:
            raise CannotRun(
                msg("its estimates add up to zero or less, so they cannot be scaled to the total")
            )
        values = values * (inputs.total / values.sum())
    notes = result.notes
    if (negative := values < 0).any():
        notes += (
            msg("The estimate is below zero, which is impossible, in {areas}.", areas=inputs.names(negative)),
        )
    return replace(result, values=pd.Series(values, inputs.codes), notes=notes)
