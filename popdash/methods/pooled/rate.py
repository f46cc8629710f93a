"""Pooled rate correlation: many states give steadier coefficients than one."""

import numpy as np

from popdash.cache import kept
from popdash.i18n import msg
from popdash.methods.contract import Family, Method, Result
from popdash.methods.correlation import NEEDS_SYMPTOMS
from popdash.methods.evidence import Evidence
from popdash.methods.inputs import Inputs, shares
from popdash.methods.pooled.model import Model, fit_model
from popdash.methods.pooled.terms import complete, plain_terms, pool_of
from popdash.methods.symptoms import symptom_title


def _model(inputs: Inputs) -> tuple[Model, np.ndarray, dict[str, np.ndarray]]:
    return _fit(inputs.evidence, tuple(inputs.symptoms()))


@kept(32)
def _fit(evidence: Evidence, symptoms: tuple[str, ...]) -> tuple[Model, np.ndarray, dict[str, np.ndarray]]:
    """The model, the growth that it predicts, and by symptom the areas with a zero or a gap."""
    pool, first, last = pool_of(evidence), evidence.first_year, evidence.last_year
    past = plain_terms(pool, dict.fromkeys(symptoms, last), first, last)
    coming = plain_terms(pool, dict.fromkeys(symptoms, evidence.target_year), last, evidence.target_year)
    model = fit_model(pool, past, pool.log_ratio(pool.people(last), pool.people(first)), complete(past))
    gaps = {
        name: ~complete({term: past[term] + coming[term] for term in past if term[1] == name})
        for name in symptoms
    }
    return model, model.predict(coming), gaps


def pooled_rate(inputs: Inputs) -> Result:
    model, growth, gaps = _model(inputs)
    rows = inputs.evidence.larger.index.get_indexer(inputs.codes)
    notes = tuple(
        msg(
            "Zero or missing {symptom} in {areas}: left out of the fit, or taken as an unchanged share.",
            symptom=symptom_title(name),
            areas=inputs.names(lacking[rows]),
        )
        for name, lacking in gaps.items()
        if lacking[rows].any()
    )
    return Result(
        shares(inputs.last) * np.exp(growth[rows]) * inputs.total,
        notes + model.notes,
        model.fit,
        hindcast=inputs.first * np.exp(model.past[rows]),
    )


METHODS = (
    Method(
        name="pooled-rate",
        function=pooled_rate,
        check=_model,
        symptomatic=True,
        title=msg("Pooled rate correlation"),
        family=Family.SYMPTOMATIC,
        colour="#00a6c8",
        summary=msg(
            "One rate correlation for all states together, which odd areas cannot pull far. It also reads "
            "each area's size, and whether it had more or less of each symptom than its population suggests."
        ),
        formula=(
            r"\hat P = T\,s_1\,e^{\theta h},\quad \theta = a_0 + \sum_k "
            r"\frac{a_k}{h}\ln\frac{x_{k,t}}{x_{k,1}} + \sum_k \frac{b_k}{h}\ln\frac{x_{k,1}}{s_1} + c\,(\ln "
            r"P_1 - \overline{\ln P_1})"
        ),
        needs=NEEDS_SYMPTOMS,
        reference="Swanson and Tedrow (1984); Huber (1964)",
    ),
)
