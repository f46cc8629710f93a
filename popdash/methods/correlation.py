"""Symptomatic regressions: a change in an area's share of the people, from the change in its symptoms.

The three differ only in how they measure a change in share (Silva and Santos, equations 1 to 10).
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from popdash.i18n import Message, msg
from popdash.methods.contract import Family, Method, Result
from popdash.methods.inputs import Inputs, shares
from popdash.methods.regression import regress, require_areas
from popdash.methods.symptoms import symptom_title

Change = Callable[[np.ndarray, np.ndarray, float], np.ndarray]  # shares before, shares after, years between
Move = Callable[[pd.Series, pd.Series, float], pd.Series]  # its inverse: shares before, change, years

NEEDS_SYMPTOMS = msg("Two enumerations, and at least one symptom for both of them and for the target year.")
NEEDS_BORDERS = msg(
    "Two enumerations, borders, and at least one symptom for both of them and for the target year."
)
RATIO_FORMULA = r"\hat P = T\,s_1\,\theta,\quad \theta = a_0 + \sum_k a_k\,\frac{x_{k,t}}{x_{k,1}}"
SIZE, DENSITY = "size dummy", "density dummy"
DUMMIES = {SIZE: msg("larger than the median"), DENSITY: msg("denser than the median")}


def difference(before: np.ndarray, after: np.ndarray, years: float) -> np.ndarray:
    return after - before


def ratio(before: np.ndarray, after: np.ndarray, years: float) -> np.ndarray:
    return after / before


def rate(before: np.ndarray, after: np.ndarray, years: float) -> np.ndarray:
    return np.log(after / before) / years


def symptom_change(change: Change, before: pd.Series, after: pd.Series, years: float) -> np.ndarray:
    """The change in each area's share of a symptom. NaN where either value is zero or missing."""
    both = np.array([before.to_numpy(), after.to_numpy()], "float64")
    both[:, ~(both > 0).all(axis=0)] = np.nan
    earlier, later = both / np.nansum(both, axis=1, keepdims=True)
    return change(earlier, later, years)


def predict_change(
    inputs: Inputs,
    change: Change,
    extra: pd.DataFrame | None = None,
    titles: Mapping[str, Message] | None = None,
) -> Result:
    """Fit the change in population share over the base period, and predict it up to the target.

    An area with a zero or a gap stays out of the fit, and its share of that symptom is taken as unchanged.
    `extra` holds further predictors that are the same in both periods.
    """
    first, last, target = inputs.years
    symptoms = inputs.symptoms()
    past = {n: symptom_change(change, s[first], s[last], inputs.base_length) for n, s in symptoms.items()}
    coming = {n: symptom_change(change, s[last], s[target], inputs.horizon) for n, s in symptoms.items()}
    notes = tuple(
        msg(
            "Zero or missing {symptom} in {areas}: left out of the fit, or taken as an unchanged share.",
            symptom=symptom_title(name),
            areas=inputs.names(gaps),
        )
        for name in symptoms
        if (gaps := np.isnan(past[name]) | np.isnan(coming[name])).any()
    )
    unchanged = change(np.ones(1), np.ones(1), 1)
    coming = {name: np.where(np.isnan(values), unchanged, values) for name, values in coming.items()}
    fixed = {} if extra is None else {str(name): column.to_numpy() for name, column in extra.items()}
    response = change(shares(inputs.first).to_numpy(), shares(inputs.last).to_numpy(), inputs.base_length)
    predicted = regress(pd.Series(response, inputs.codes), past | fixed, coming | fixed, titles)
    return replace(predicted, notes=notes + predicted.notes)


def _people(inputs: Inputs, theta: Result, move: Move) -> Result:
    """Turn the predicted and the fitted changes in share into people."""
    assert theta.hindcast is not None
    return replace(
        theta,
        values=move(shares(inputs.last), theta.values, inputs.horizon) * inputs.total,
        hindcast=move(shares(inputs.first), theta.hindcast, inputs.base_length) * inputs.last.sum(),
    )


def difference_correlation(inputs: Inputs) -> Result:
    return _people(inputs, predict_change(inputs, difference), lambda share, theta, _: share + theta)


def ratio_correlation(inputs: Inputs, dummies: pd.DataFrame | None = None) -> Result:
    return _people(
        inputs, predict_change(inputs, ratio, dummies, DUMMIES), lambda share, theta, _: share * theta
    )


def ratio_correlation_dummies(inputs: Inputs, dummies: tuple[str, ...] = (SIZE, DENSITY)) -> Result:
    """Ratio correlation with both of Jardim's dummies, or with one (2003, 4.1, models 2 to 4).

    The paper gives no cut points. Ours are the larger area's medians at the first base year: at the last,
    an area could be large because of the very growth that the dummy is to explain.
    """
    traits = pd.DataFrame(
        {name: inputs.first if name == SIZE else inputs.first / inputs.land for name in dummies}
    )
    return ratio_correlation(inputs, (traits > traits.median()).astype("float64"))


def rate_correlation(inputs: Inputs) -> Result:
    theta = predict_change(inputs, rate)
    return _people(inputs, theta, lambda share, theta, years: share * np.exp(theta * years))


def check_regression(inputs: Inputs) -> None:
    require_areas(len(inputs.codes), len(inputs.symptoms()))


def _check_dummies(inputs: Inputs, dummies: tuple[str, ...] = (SIZE, DENSITY)) -> None:
    require_areas(len(inputs.codes), len(inputs.symptoms()) + len(dummies))
    if DENSITY in dummies:
        inputs.boundaries()


METHODS = (
    Method(
        name="difference-correlation",
        function=difference_correlation,
        check=check_regression,
        symptomatic=True,
        title=msg("Difference correlation"),
        family=Family.SYMPTOMATIC,
        colour="#6baed6",
        summary=msg(
            "A regression learns how the difference in an area's share of the people followed the difference "
            "in its share of each symptom. The largest areas weigh most in the fit."
        ),
        formula=r"\hat P = T(s_1 + \theta),\quad \theta = a_0 + \sum_k a_k\,(x_{k,t} - x_{k,1})",
        needs=NEEDS_SYMPTOMS,
        reference="Silva and Santos, equations 1 to 4",
    ),
    Method(
        name="ratio-correlation",
        function=ratio_correlation,
        check=check_regression,
        symptomatic=True,
        title=msg("Ratio correlation"),
        family=Family.SYMPTOMATIC,
        colour="#3f51b5",
        summary=msg(
            "A regression learns how the ratio between an area's shares of the people at two dates followed "
            "the same ratio for each symptom."
        ),
        formula=RATIO_FORMULA,
        needs=NEEDS_SYMPTOMS,
        reference="Silva and Santos, equations 5 to 7",
    ),
    Method(
        name="rate-correlation",
        function=rate_correlation,
        check=check_regression,
        symptomatic=True,
        title=msg("Rate correlation"),
        family=Family.SYMPTOMATIC,
        colour="#0077b6",
        summary=msg(
            "Ratio correlation with yearly rates in place of ratios, so that it suits a horizon of any "
            "length. It never goes below zero."
        ),
        formula=r"\hat P = T\,s_1\,e^{\theta h},\quad "
        r"\theta = a_0 + \sum_k \frac{a_k}{h}\ln\frac{x_{k,t}}{x_{k,1}}",
        needs=NEEDS_SYMPTOMS,
        reference="Swanson and Tedrow (1984), in Silva and Santos, equations 8 to 10",
    ),
    Method(
        name="ratio-correlation-dummies",
        function=ratio_correlation_dummies,
        check=_check_dummies,
        symptomatic=True,
        title=msg("Ratio correlation with size and density"),
        family=Family.SYMPTOMATIC,
        colour="#1a237e",
        summary=msg(
            "Ratio correlation with two more terms: whether an area is larger, and whether it is denser, "
            "than the state's median. They apply a whole base period's effect to any horizon, so in the "
            "first years after a census small towns come out too low."
        ),
        formula=RATIO_FORMULA + " + c_1 Z_1 + c_2 Z_2",
        needs=NEEDS_BORDERS,
        reference="Jardim (2003), section 4.1, model 2",
    ),
    Method(
        name="ratio-correlation-size",
        function=partial(ratio_correlation_dummies, dummies=(SIZE,)),
        check=partial(_check_dummies, dummies=(SIZE,)),
        symptomatic=True,
        title=msg("Ratio correlation with size"),
        family=Family.SYMPTOMATIC,
        colour="#7986cb",
        summary=msg(
            "Ratio correlation with one more term: whether an area is larger than the state's median."
        ),
        formula=RATIO_FORMULA + " + c_1 Z_1",
        needs=NEEDS_SYMPTOMS,
        reference="Jardim (2003), section 4.1, model 3",
    ),
    Method(
        name="ratio-correlation-density",
        function=partial(ratio_correlation_dummies, dummies=(DENSITY,)),
        check=partial(_check_dummies, dummies=(DENSITY,)),
        symptomatic=True,
        title=msg("Ratio correlation with density"),
        family=Family.SYMPTOMATIC,
        colour="#4a6fa5",
        summary=msg(
            "Ratio correlation with one more term: whether an area is denser than the state's median."
        ),
        formula=RATIO_FORMULA + " + c_2 Z_2",
        needs=NEEDS_BORDERS,
        reference="Jardim (2003), section 4.1, model 4",
    ),
)
