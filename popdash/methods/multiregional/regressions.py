"""Two Bayesian regressions on one predictor, with flat priors (Muniz's equations 6 and 8)."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from popdash.errors import CannotRun
from popdash.i18n import msg
from popdash.methods.multiregional.draws import SEED

FEWEST_CELLS = 8
CHAINS, BURN_IN, KEPT = 8, 50, 250
# Vehtari and others (2021) ask for 1.01 and 400; the first is eased because these chains are short.
MAX_R_HAT, MIN_EFFECTIVE = 1.05, 400
_PROPOSAL_DF = 7


@dataclass(frozen=True, eq=False, repr=False)
class Posterior:
    """`draws` has the intercept, the slope and a third parameter, which `summary` has as its rows.

    Its columns are `mean`, `sd`, the 95% credible interval `lower` to `upper`, and, where a sampler ran,
    `mcse`, `effective_draws`, `r_hat` and `acceptance`.
    """

    draws: np.ndarray
    summary: pd.DataFrame
    used: np.ndarray  # which of the observations were fitted

    @property
    def chains(self) -> pd.DataFrame:
        """The draws as rows of `term`, `chain`, `step` and `value`. Those of a closed form are independent."""
        step, chain = np.divmod(np.arange(len(self.draws)), CHAINS)
        wide = pd.DataFrame(self.draws, columns=self.summary.index).assign(chain=chain + 1, step=step + 1)
        return wide.melt(["chain", "step"], var_name="term")[["term", "chain", "step", "value"]]

    @property
    def converged(self) -> bool:
        """True for a closed form."""
        poor = (self.summary["r_hat"] > MAX_R_HAT) | (self.summary["effective_draws"] < MIN_EFFECTIVE)
        return not poor.any()


def _summary(terms: tuple[str, ...], **columns: object) -> pd.DataFrame:
    names = ["mean", "sd", "lower", "upper", "mcse", "effective_draws", "r_hat", "acceptance"]
    return pd.DataFrame(columns, pd.Index(terms, name="term")).reindex(columns=names)


def _require_variety(x: np.ndarray) -> None:
    if len(x) < FEWEST_CELLS or np.ptp(x) <= 1e-9 * np.abs(x).max():
        raise CannotRun(msg("needs at least {n} different values in both matrices", n=FEWEST_CELLS))


def outliers(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The paper's rule: a Cook's distance above 1, or no weight in a robust (biweight) regression."""
    from statsmodels.regression.linear_model import OLS
    from statsmodels.robust.norms import TukeyBiweight
    from statsmodels.robust.robust_linear_model import RLM

    design = np.column_stack([np.ones(len(x)), x])
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        plain = OLS(y, design).fit()
        if plain.scale < 1e-20:
            return np.zeros(len(x), bool)
        influential = plain.get_influence().cooks_distance[0] > 1
        influential[~influential] = (
            RLM(y[~influential], design[~influential], TukeyBiweight()).fit().weights == 0
        )
    return influential


def normal_regression(x: np.ndarray, y: np.ndarray) -> Posterior:
    """y ~ N(a + b x, variance), without outliers. The posterior is in closed form, so its draws are exact.

    With a prior flat in a, b and log variance, the coefficients are Student's t around least squares, and
    the variance is inverse gamma (Gelman and others, Bayesian Data Analysis, 14.2).
    """
    from scipy.special import chdtri, stdtrit

    _require_variety(x)
    used = ~outliers(x, y)
    _require_variety(x[used])
    design, y, df = np.column_stack([np.ones(used.sum()), x[used]]), y[used], used.sum() - 2
    root = np.linalg.inv(np.linalg.qr(design, "r"))
    centre = np.linalg.lstsq(design, y)[0]
    squares = ((y - design @ centre) ** 2).sum()
    scale, variance = np.sqrt(squares / df * (root**2).sum(axis=1)), squares / (df - 2)
    summary = _summary(
        ("intercept", "slope", "variance"),
        mean=[*centre, variance],
        sd=[*scale * np.sqrt(df / (df - 2)), variance * np.sqrt(2 / (df - 4))],
        lower=[*centre + stdtrit(df, 0.025) * scale, squares / chdtri(df, 0.025)],
        upper=[*centre + stdtrit(df, 0.975) * scale, squares / chdtri(df, 0.975)],
    )
    rng = np.random.default_rng(SEED)
    variances = squares / rng.chisquare(df, (CHAINS * KEPT, 1))
    coefficients = centre + np.sqrt(variances) * rng.standard_normal((len(variances), 2)) @ root.T
    return Posterior(np.hstack([coefficients, variances]), summary, used)


def gamma_regression(x: np.ndarray, y: np.ndarray) -> Posterior:
    """y ~ Gamma(mean a + b x, shape), for y > 0, by Metropolis-Hastings.

    The prior is flat in a, b and log shape. The chains move in the logs of the mean at the least and the
    greatest x, which keeps every mean positive.
    """
    from scipy.special import gammaln

    _require_variety(x)
    along = (x - x.min()) / np.ptp(x)
    weights, count, log_sum = np.array([1 - along, along]), len(y), np.log(y).sum()

    def log_posterior(point: np.ndarray) -> float:
        mean, shape = np.exp(point[:2]) @ weights, np.exp(point[2])
        misfit = np.log(mean).sum() + (y / mean).sum() - log_sum
        density = count * (shape * point[2] - gammaln(shape)) - shape * misfit + point[:2].sum()
        return density if np.isfinite(density) else -np.inf

    with np.errstate(all="ignore"):
        chains, acceptance = _sample(log_posterior, *_gamma_peak(weights, y))
    least, greatest, shape = np.moveaxis(np.exp(chains), -1, 0)
    slope = (greatest - least) / np.ptp(x)
    chains = np.stack([least - slope * x.min(), slope, shape], axis=-1)
    draws, effective = chains.reshape(-1, 3), _effective_draws(chains)
    lower, upper = np.percentile(draws, [2.5, 97.5], axis=0)
    summary = _summary(
        ("intercept", "slope", "shape"),
        mean=draws.mean(axis=0),
        sd=draws.std(axis=0),
        lower=lower,
        upper=upper,
        mcse=draws.std(axis=0) / np.sqrt(effective),
        effective_draws=effective,
        r_hat=split_r_hat(chains),
        acceptance=acceptance,
    )
    return Posterior(draws, summary, np.ones(count, bool))


def _gamma_peak(weights: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The likelihood's peak, and the covariance that its Fisher information implies."""
    from scipy.optimize import brentq, minimize
    from scipy.special import digamma, polygamma

    def misfit(ends: np.ndarray) -> tuple[float, np.ndarray]:
        mean = np.exp(ends) @ weights
        ratio = y / mean
        return (ratio - np.log(ratio) - 1).mean(), np.exp(ends) * (weights @ ((1 - ratio) / mean)) / len(y)

    limits = [(np.log(y.min()) - 5, np.log(y.max()) + 15)] * 2
    peak = minimize(misfit, np.log([y.mean()] * 2), jac=True, bounds=limits, tol=1e-12)
    # The floor gives flows that lie exactly on a line a large shape instead of an infinite one.
    shape = brentq(lambda k: np.log(k) - digamma(k) - max(peak.fun, 1e-7), 1e-9, 1e8)
    slopes = np.exp(peak.x)[:, None] * weights / (np.exp(peak.x) @ weights)
    information = np.zeros((3, 3))
    information[:2, :2] = shape * slopes @ slopes.T
    information[2, 2] = len(y) * shape * (shape * polygamma(1, shape) - 1)
    # The added unit keeps proposals within reach where the data say almost nothing of one end.
    return np.append(peak.x, np.log(shape)), np.linalg.inv(information + np.eye(3))


def _sample(
    log_posterior: Callable[[np.ndarray], float], peak: np.ndarray, covariance: np.ndarray
) -> tuple[np.ndarray, float]:
    """Independent chains, as steps by chains by parameters, and the share of proposals accepted.

    Proposals come from a Student's t around the peak, so successive draws are nearly independent.
    """
    import emcee

    root = np.linalg.cholesky(covariance)

    def log_density(points: np.ndarray) -> np.ndarray:
        distance = (np.linalg.solve(root, (points - peak).T) ** 2).sum(axis=0)
        return -(_PROPOSAL_DF + len(peak)) / 2 * np.log1p(distance / _PROPOSAL_DF)

    def propose(points: np.ndarray, random: np.random.RandomState) -> tuple[np.ndarray, np.ndarray]:
        stretch = np.sqrt(_PROPOSAL_DF / random.chisquare(_PROPOSAL_DF, (len(points), 1)))
        proposed = peak + stretch * random.standard_normal(points.shape) @ root.T
        return proposed, log_density(points) - log_density(proposed)

    random = np.random.RandomState(SEED)
    scattered = peak + 2 * random.standard_normal((CHAINS, len(peak))) @ root.T
    sampler = emcee.EnsembleSampler(CHAINS, len(peak), log_posterior, moves=emcee.moves.MHMove(propose))
    start = emcee.State(scattered, random_state=random.get_state())
    sampler.run_mcmc(start, BURN_IN + KEPT, skip_initial_state_check=True)
    return sampler.get_chain(discard=BURN_IN), float(sampler.acceptance_fraction.mean())


def _effective_draws(chains: np.ndarray) -> np.ndarray:
    from emcee.autocorr import integrated_time

    with np.errstate(all="ignore"):
        time = np.nan_to_num(integrated_time(chains, tol=0), nan=len(chains))
    return chains[..., 0].size / np.maximum(time, 1)


def split_r_hat(chains: np.ndarray) -> np.ndarray:
    """Gelman and Rubin's ratio over half-chains: near 1 when they have all settled on one distribution."""
    half = len(chains) // 2
    halves = np.concatenate([chains[:half], chains[half : 2 * half]], axis=1)
    within, between = halves.var(axis=0, ddof=1).mean(axis=0), halves.mean(axis=0).var(axis=0, ddof=1)
    return np.sqrt((half - 1) / half + between / within)
