"""One robust regression of growth in share over the base period, and what it predicts for the next."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from popdash.dataset.states import state_name
from popdash.i18n import Message, msg
from popdash.methods.contract import Fit
from popdash.methods.inputs import Inputs
from popdash.methods.pooled.huber import huber
from popdash.methods.pooled.terms import Pool, term_title
from popdash.methods.regression import independent, require_areas
from popdash.methods.symptoms import symptom_title


@dataclass(frozen=True, eq=False)
class Model:
    """Tables cover every area of the pool. Growth is the change in the log of an area's share."""

    fit: Fit
    states: tuple[str, ...]  # those with an area in the fit
    fitted: np.ndarray  # whether each area is in the fit
    terms: pd.DataFrame  # the predictors of the coming period
    parts: pd.DataFrame  # each term's part of the coming growth
    past: pd.Series  # the base period's growth, as predicted with the area left out of the fit
    gaps: pd.DataFrame  # by symptom: a zero or a missing value

    @cached_property
    def growth(self) -> np.ndarray:
        return self.parts.to_numpy().sum(axis=1)

    def notes(self, inputs: Inputs) -> tuple[Message, ...]:
        gaps = self.gaps.loc[inputs.codes]
        notes = [
            msg(
                "Zero or missing {symptom} in {areas}: left out of the fit, or taken as an unchanged share.",
                symptom=symptom_title(str(name)),
                areas=inputs.names(lacking),
            )
            for name, lacking in gaps.items()
            if lacking.any()
        ]
        if len(self.states) == 1 and inputs.evidence.areas.level != "state":
            alone = msg(
                "The regression is fitted on {state} alone, the only state with the data. "
                "More states would make it steadier.",
                state=state_name(self.states[0]),
            )
            notes.append(alone)
        return tuple(notes)


def fit_model(pool: Pool, past: pd.DataFrame, coming: pd.DataFrame) -> Model:
    """Fit on the areas that have every term. In a prediction, a missing term adds nothing."""
    evidence = pool.evidence
    growth = pool.log_ratio(pool.people(evidence.last_year), pool.people(evidence.first_year))
    # The only area of a state has a share of 1 whatever happens, so it has nothing to teach.
    complete = past.notna().all(axis="columns").to_numpy() & (np.bincount(pool.state)[pool.state] > 1)
    require_areas(int(complete.sum()), len(past.columns) - 1)
    kept = [past.columns[0], *independent(past[complete].iloc[:, 1:])]
    design, observed = past[kept].fillna(0).to_numpy(), growth[complete]
    found = huber(design[complete], observed)
    predicted = design @ found.coefficients
    predicted[complete] = observed - found.held_out
    r2 = 1 - found.residuals.var() / observed.var() if np.ptp(observed) > 1e-12 else 0.0
    fit = Fit(
        tuple(term_title(*term) for term in kept),
        tuple(found.coefficients),
        tuple(found.standard_errors),
        float(r2),
        len(observed),
    )
    missing, names = (past.isna() | coming.isna()).to_numpy(), past.columns.get_level_values(1)
    gaps = {name: missing[:, names == name].any(axis=1) for name in past["level"]}
    return Model(
        fit,
        tuple(evidence.larger[complete].unique()),
        complete,
        coming,
        coming[kept].fillna(0) * found.coefficients,
        pd.Series(predicted, pool.codes),
        pd.DataFrame(gaps, pool.codes),
    )
