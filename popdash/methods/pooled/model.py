"""One robust regression of growth in share over a base period."""

from dataclasses import dataclass

import numpy as np

from popdash.dataset.states import state_name
from popdash.i18n import Message, msg
from popdash.methods.contract import Fit
from popdash.methods.pooled.huber import huber
from popdash.methods.pooled.terms import Pool, Terms, term_title
from popdash.methods.regression import independent, require_areas


@dataclass(frozen=True, eq=False)
class Model:
    """Arrays are in the order of the pool's codes. Growth is the change in the log of an area's share."""

    fit: Fit
    coefficients: dict[tuple[str, str], float]
    fitted: np.ndarray  # whether each area is in the fit
    past: np.ndarray  # the base period's growth, as predicted with the area left out of the fit
    notes: tuple[Message, ...]

    def predict(self, terms: Terms) -> np.ndarray:
        """A missing term adds nothing."""
        return _matrix(terms, list(self.coefficients)) @ np.array(list(self.coefficients.values()))


def fit_model(pool: Pool, terms: Terms, growth: np.ndarray, usable: np.ndarray) -> Model:
    """Fit on the `usable` areas. The first term is the constant. Raises CannotRun if they are too few."""
    # The only area of a state has a share of 1 whatever happens, so it has nothing to teach.
    fitted = usable & (np.bincount(pool.state)[pool.state] > 1)
    require_areas(int(fitted.sum()), len(terms) - 1)
    constant, *others = terms
    useful = independent({str(term): terms[term][fitted] for term in others})
    kept = [constant, *(term for term in others if str(term) in useful)]
    design, observed = _matrix(terms, kept), growth[fitted]
    robust = huber(design[fitted], observed)
    predicted = design @ robust.coefficients
    predicted[fitted] = observed - robust.held_out
    r2 = 1 - robust.residuals.var() / observed.var() if np.ptp(observed) > 1e-12 else 0.0
    fit = Fit(
        tuple(term_title(*term) for term in kept),
        tuple(robust.coefficients),
        tuple(robust.standard_errors),
        float(r2),
        len(observed),
    )
    return Model(fit, dict(zip(kept, fit.coefficients, strict=True)), fitted, predicted, _notes(pool, fitted))


def _matrix(terms: Terms, keys: list[tuple[str, str]]) -> np.ndarray:
    matrix = np.column_stack([terms[key] for key in keys])
    return np.where(np.isnan(matrix), 0, matrix)


def _notes(pool: Pool, fitted: np.ndarray) -> tuple[Message, ...]:
    if np.ptp(pool.state[fitted]) or pool.records.areas.level == "state":
        return ()
    alone = msg(
        "The regression is fitted on {state} alone, the only state with the data. "
        "More states would make it steadier.",
        state=state_name(pool.records.larger.iloc[int(fitted.argmax())]),
    )
    return (alone,)
