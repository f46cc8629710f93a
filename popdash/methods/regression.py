"""Least squares for the symptomatic methods, with the awkward cases handled."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from popdash.errors import CannotRun
from popdash.i18n import Message, msg
from popdash.methods.contract import Fit, Result
from popdash.methods.symptoms import symptom_title

CONSTANT = msg("constant")
# Areas needed beyond one for each coefficient, so that the fit has residuals to be judged by.
SPARE_AREAS = 2
# A predictor that those before it explain to within this share of its variance adds only noise.
COLLINEAR = 1e-6


def require_areas(found: int, predictors: int) -> None:
    needed = predictors + 1 + SPARE_AREAS
    if found < needed:
        raise CannotRun(
            msg(
                "needs at least {needed} areas with data to fit its regression, and has {found}",
                needed=needed,
                found=found,
            )
        )


def independent(predictors: pd.DataFrame) -> list[str]:
    """The columns that vary, and are not a combination of those before them."""
    kept: list[str] = []
    basis = np.empty((len(predictors), 0))
    for name in predictors.columns:
        column = predictors[name].to_numpy()
        centred = column - column.mean()
        rest = centred - basis @ (basis.T @ centred)
        if np.abs(centred).max() > 1e-12 and rest @ rest > COLLINEAR * (centred @ centred):
            kept.append(name)
            basis = np.column_stack([basis, rest / np.linalg.norm(rest)])
    return kept


def regress(
    response: pd.Series,
    past: pd.DataFrame,
    coming: pd.DataFrame,
    titles: Mapping[str, Message] | None = None,
) -> Result:
    """Fit `response` on `past` by OLS, over the areas without NaN, and predict from `coming`.

    Columns are symptoms, unless `titles` names them.
    """
    from statsmodels.regression.linear_model import OLS

    def title(name: str) -> Message | str:
        return (titles or {}).get(name) or symptom_title(name)

    def design(table: pd.DataFrame) -> np.ndarray:
        return np.column_stack([np.ones(len(table)), table[kept].to_numpy("float64")])

    complete = past.notna().all(axis="columns").to_numpy()
    require_areas(int(complete.sum()), len(past.columns))
    kept, observed = independent(past[complete]), response.to_numpy()[complete]
    model = OLS(observed, design(past[complete]), hasconst=True).fit()
    r2 = float(model.rsquared) if np.ptp(observed) > 1e-12 else 0.0
    fit = Fit((CONSTANT, *map(title, kept)), tuple(model.params), tuple(model.bse), r2, len(observed))
    notes: tuple[Message, ...] = ()
    if dropped := [title(name) for name in past.columns if name not in kept]:
        notes = (
            msg("Left out of the regression, for adding nothing to the other terms: {terms}.", terms=dropped),
        )
    fitted = pd.Series(design(past.fillna(0)) @ model.params, past.index).where(complete)
    return Result(pd.Series(design(coming) @ model.params, coming.index), notes, fit, hindcast=fitted)
