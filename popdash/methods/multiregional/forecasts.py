"""The three forecasts, as methods."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from popdash.errors import CannotRun
from popdash.i18n import Message, msg
from popdash.methods.contract import Family, Method, Option, Result
from popdash.methods.evidence import Evidence
from popdash.methods.inputs import Inputs
from popdash.methods.multiregional.census import CensusMatrix, last_matrix
from popdash.methods.multiregional.draws import Sampler, noise, quantile_bounds, simulate
from popdash.methods.multiregional.regressions import FEWEST_CELLS
from popdash.methods.multiregional.shock import shock_size, with_shock
from popdash.methods.multiregional.transition import Transition, transition

MUNIZ = "Muniz (2018)"
COMMON = "common"
NOISE = Option(
    "migration-noise",
    msg("Uncertainty of the migration matrix"),
    {
        "state": msg("The same for all areas"),
        "size": msg("By size class"),
        COMMON: msg("With a shock common to all areas"),
    },
)
DRAWS = Option("migration-draws", msg("Simulated futures"), {n: n for n in ("1000", "200", "2000")})


def _require_areas(evidence: Evidence, larger: str) -> None:
    # The spread is measured across areas, so a handful would give ranges that mean nothing.
    if len(evidence.groups[larger]) < FEWEST_CELLS:
        raise CannotRun(msg("needs at least {n} areas to measure their spread", n=FEWEST_CELLS))


def _shocked(sampler: Sampler, evidence: Evidence, larger: str, rule: str) -> Sampler:
    return with_shock(sampler, shock_size(evidence, larger)) if rule == COMMON else sampler


def monte_carlo_draws(
    evidence: Evidence, larger: str, horizons: Sequence[float], draws: int, rule: str = ""
) -> np.ndarray:
    """Populations by horizon, draw and area, with noise around the last matrix. Raises CannotRun."""
    matrix = last_matrix(evidence, larger).matrix
    _require_areas(evidence, larger)
    sampler = noise(matrix, by_size=rule == "size")
    return simulate(matrix, _shocked(sampler, evidence, larger, rule), horizons, draws)


def bayesian_draws(
    evidence: Evidence, larger: str, horizons: Sequence[float], draws: int, rule: str = ""
) -> np.ndarray:
    """Populations by horizon, draw and area, with matrices from the regressions. Raises CannotRun."""
    change = transition(evidence, larger)
    _require_areas(evidence, larger)
    return simulate(change.later, _shocked(change.predictive(), evidence, larger, rule), horizons, draws)


def _matrix(inputs: Inputs) -> CensusMatrix:
    census = last_matrix(inputs.evidence, inputs.larger_area)
    if inputs.horizon < 0:
        raise CannotRun(msg("needs a target after the base period"))
    return census


def _enough_areas(inputs: Inputs) -> None:
    _matrix(inputs)
    _require_areas(inputs.evidence, inputs.larger_area)


def _two_matrices(inputs: Inputs) -> Transition:
    _enough_areas(inputs)
    return transition(inputs.evidence, inputs.larger_area)


def _at_target(draw: Callable[..., np.ndarray], inputs: Inputs) -> np.ndarray:
    count, rule = int(DRAWS.chosen(inputs)), NOISE.chosen(inputs)
    return draw(inputs.evidence, inputs.larger_area, [inputs.horizon], count, rule)[0]


def _summarise(inputs: Inputs, draws: np.ndarray, *notes: Message) -> Result:
    if inputs.scaled:
        draws = draws * (inputs.total / draws.sum(axis=1, keepdims=True))
    return Result(
        pd.Series(draws.mean(axis=0), inputs.codes),
        (*_matrix(inputs).notes, *notes),
        bounds=quantile_bounds(draws, inputs.codes),
    )


def multiregional(inputs: Inputs) -> Result:
    """Apply the last census's growth matrix, five years at a time (equation 9)."""
    census = _matrix(inputs)
    people = census.matrix.project(inputs.horizon)[: census.matrix.size]
    return Result(pd.Series(people, inputs.codes), census.notes)


def monte_carlo(inputs: Inputs) -> Result:
    """The mean over matrices drawn around the last one (equations 4 and 5)."""
    return _summarise(inputs, _at_target(monte_carlo_draws, inputs))


def bayesian(inputs: Inputs) -> Result:
    """The mean over matrices drawn from the regressions' predictions (equations 6 to 8)."""
    draws = _at_target(bayesian_draws, inputs)
    if _two_matrices(inputs).lasting_flows.converged:
        return _summarise(inputs, draws)
    doubt = msg("The sampler of the flows' regression has not settled, so the ranges are rough.")
    return _summarise(inputs, draws, doubt)


_ONE_CENSUS = msg("Migration flows, or each area's totals, at the end of the base period.")

METHODS = (
    Method(
        name="multiregional",
        function=multiregional,
        uses_total=False,
        check=_matrix,
        title=msg("Multiregional matrix"),
        family=Family.MIGRATION,
        colour="#54278f",
        summary=msg(
            "People go on moving between areas, and each area's own population goes on changing, "
            "as in the five years before the last census."
        ),
        formula=r"\hat P = G^{h/5} P_1,\quad G_{ij} = p_{j \to i},\quad G_{ii} = c_i",
        reference=MUNIZ,
        needs=_ONE_CENSUS,
    ),
    Method(
        name="multiregional-monte-carlo",
        function=monte_carlo,
        uses_total=False,
        check=_enough_areas,
        title=msg("Multiregional, Monte Carlo"),
        family=Family.MIGRATION,
        colour="#9e7bd1",
        summary=msg(
            "The multiregional matrix is shaken at random many times. "
            "The estimate is the mean of those futures, and their spread gives its range."
        ),
        formula=r"p^* = p\,N(1, \sigma),\quad c^* = c\,N(1, \delta),\quad \hat P = \overline{G^{*\,h/5} P_1}",
        reference=MUNIZ,
        needs=_ONE_CENSUS,
        options=(NOISE, DRAWS),
    ),
    Method(
        name="multiregional-bayesian",
        function=bayesian,
        uses_total=False,
        check=_two_matrices,
        title=msg("Multiregional, Bayesian"),
        family=Family.MIGRATION,
        colour="#b5369f",
        summary=msg(
            "Two regressions learn how the matrix changed from one census to the next, and draw many "
            "possible next matrices. The estimate is the mean of those futures."
        ),
        formula=r"p^* \sim \Gamma(\mu = \beta_0 + \beta_1 p),\quad c^* \sim N(a_0 + a_1 c, \sigma^2)",
        reference=MUNIZ,
        needs=msg("Migration flows at two censuses, and a census before them."),
        options=(NOISE, DRAWS),
    ),
)
