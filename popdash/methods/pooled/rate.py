"""Pooled rate correlation: many states give steadier coefficients than one."""

import numpy as np

from popdash.cache import kept
from popdash.i18n import msg
from popdash.methods.contract import Family, Method, Result
from popdash.methods.correlation import NEEDS_SYMPTOMS
from popdash.methods.inputs import Inputs, shares
from popdash.methods.pooled.model import Model, fit_model
from popdash.methods.pooled.terms import Pool, plain_terms, pool_of


def _model(inputs: Inputs) -> Model:
    return _fit(pool_of(inputs.evidence), tuple(inputs.symptoms()))


@kept(32)
def _fit(pool: Pool, symptoms: tuple[str, ...]) -> Model:
    first, last, target = pool.evidence.first_year, pool.evidence.last_year, pool.evidence.target_year
    past = plain_terms(pool, dict.fromkeys(symptoms, last), first, last)
    return fit_model(pool, past, plain_terms(pool, dict.fromkeys(symptoms, target), last, target))


def pooled_rate(inputs: Inputs) -> Result:
    model = _model(inputs)
    rows = model.codes.get_indexer(inputs.codes)
    return Result(
        shares(inputs.last) * np.exp(model.growth[rows]) * inputs.total,
        model.notes(inputs),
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
