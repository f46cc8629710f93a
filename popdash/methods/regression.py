"""Least squares for the symptomatic methods, with the awkward cases handled."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from popdash.errors import CannotRun
from popdash.i18n import Message, msg
from popdash.methods.contract import Fit, Result
from popdash.methods.symptoms import symptom_title

Predictors = Mapping[str, np.ndarray]

CONSTANT = msg("constant")
# Areas needed beyond one for each coefficient, so that the fit has residuals to be judged by.
SPARE_AREAS = 2
# A predictor that those before it explain to within this share of its variance adds only noise.
COLLINEAR = 1e-6


def require_areas(areas: int, predictors: int) -> None:
    needed = predictors + 1 + SPARE_AREAS
    if areas < needed:
        raise CannotRun(
            msg(
                "needs at least {needed} areas with data to fit its regression, and has {areas}",
                needed=needed,
                areas=areas,
            )
        )


def independent(predictors: Predictors) -> list[str]:
    """The predictors that vary, and are not a combination of those before them."""
    kept: list[str] = []
    basis: list[np.ndarray] = []
    for name, column in predictors.items():
        centred = column - column.mean()
        rest = centred - sum(axis * (axis @ centred) for axis in basis)
        if np.abs(centred).max() > 1e-12 and rest @ rest > COLLINEAR * (centred @ centred):
            kept.append(name)
            basis.append(rest / np.linalg.norm(rest))
    return kept


def regress(
    response: pd.Series,
    past: Predictors,
    coming: Predictors,
    titles: Mapping[str, Message] | None = None,
) -> Result:
    """Fit `response` on `past` by OLS, over the areas without NaN, and predict from `coming`.

    Predictors are symptoms, unless `titles` names them.
    """
    from statsmodels.regression.linear_model import OLS

    def title(name: str) -> Message | str:
        return (titles or {}).get(name) or symptom_title(name)

    def design(predictors: Predictors) -> np.ndarray:
        return np.column_stack([np.ones(len(response)), *(predictors[name] for name in kept)])

    complete = ~np.isnan(list(past.values())).any(axis=0)
    require_areas(int(complete.sum()), len(past))
    kept = independent({name: column[complete] for name, column in past.items()})
    observed = response.to_numpy()[complete]
    model = OLS(observed, design(past)[complete], hasconst=True).fit()
    r2 = float(model.rsquared) if np.ptp(observed) > 1e-12 else 0.0
    fit = Fit((CONSTANT, *map(title, kept)), tuple(model.params), tuple(model.bse), r2, len(observed))
    notes: tuple[Message, ...] = ()
    if dropped := [title(name) for name in past if name not in kept]:
        notes = (
            msg("Left out of the regression, for adding nothing to the other terms: {terms}.", terms=dropped),
        )
    fitted = pd.Series(np.where(complete, design(past) @ model.params, np.nan), response.index)
    return Result(pd.Series(design(coming) @ model.params, response.index), notes, fit, hindcast=fitted)
