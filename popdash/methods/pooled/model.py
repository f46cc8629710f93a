"""One robust regression of growth in share over the base period, and what it predicts for the next."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from popdash.cache import cached_property
from popdash.dataset.states import state_name
from popdash.i18n import Message, msg
from popdash.methods.contract import Fit
from popdash.methods.inputs import Inputs
from popdash.methods.pooled.huber import huber
from popdash.methods.pooled.terms import Pool, Terms, complete, term_title
from popdash.methods.regression import independent, require_areas
from popdash.methods.symptoms import symptom_title


@dataclass(frozen=True, eq=False)
class Model:
    """Arrays are in the order of `codes`. Growth is the change in the log of an area's share."""

    fit: Fit
    codes: pd.Index
    states: tuple[str, ...]  # those with an area in the fit
    fitted: np.ndarray  # whether each area is in the fit
    terms: Terms  # the predictors of the coming period
    parts: Terms  # each term's part of the coming growth
    past: np.ndarray  # the base period's growth, as predicted with the area left out of the fit
    gaps: dict[str, np.ndarray]  # by symptom: a zero or a missing value

    @cached_property
    def growth(self) -> np.ndarray:
        return np.sum(list(self.parts.values()), axis=0)

    def notes(self, inputs: Inputs) -> tuple[Message, ...]:
        rows = self.codes.get_indexer(inputs.codes)
        notes = [
            msg(
                "Zero or missing {symptom} in {areas}: left out of the fit, or taken as an unchanged share.",
                symptom=symptom_title(name),
                areas=inputs.names(lacking[rows]),
            )
            for name, lacking in self.gaps.items()
            if lacking[rows].any()
        ]
        if len(self.states) == 1 and inputs.evidence.areas.level != "state":
            alone = msg(
                "The regression is fitted on {state} alone, the only state with the data. "
                "More states would make it steadier.",
                state=state_name(self.states[0]),
            )
            notes.append(alone)
        return tuple(notes)


def fit_model(pool: Pool, past: Terms, coming: Terms) -> Model:
    """Fit on the areas that have every term. In a prediction, a missing term adds nothing."""
    evidence = pool.evidence
    growth = pool.log_ratio(pool.people(evidence.last_year), pool.people(evidence.first_year))
    # The only area of a state has a share of 1 whatever happens, so it has nothing to teach.
    fitted = complete(past) & (np.bincount(pool.state)[pool.state] > 1)
    require_areas(int(fitted.sum()), len(past) - 1)
    constant, *others = past
    useful = independent({str(term): past[term][fitted] for term in others})
    kept = [constant, *(term for term in others if str(term) in useful)]
    design, observed = np.nan_to_num(np.column_stack([past[term] for term in kept])), growth[fitted]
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
    gaps = {
        symptom: ~complete({term: past[term] + coming[term] for term in past if term[1] == symptom})
        for kind, symptom in past
        if kind == "level"
    }
    parts = {term: np.nan_to_num(coming[term]) * c for term, c in zip(kept, robust.coefficients, strict=True)}
    states = tuple(evidence.larger[fitted].unique())
    return Model(fit, pool.codes, states, fitted, coming, parts, predicted, gaps)
