from dataclasses import replace

import numpy as np
import pytest
import statsmodels.api as sm

from popdash.errors import CannotRun
from popdash.methods.multiregional.regressions import gamma_regression, normal_regression, split_r_hat
from popdash.methods.multiregional.transition import Transition

# The coefficients of the paper's Tables 3 and 4.
FLOWS, SHAPE = (0.00099, 0.8379), 1.5
DIAGONAL, SPREAD = (0.163, 0.82), 0.02


@pytest.fixture(scope="module")
def change(random_matrix):
    """Two censuses, the second simulated from the first with known coefficients."""
    rng, earlier = np.random.default_rng(1), random_matrix(300, filled=0.08)
    moves = earlier.moves.copy()
    moves.data = rng.gamma(SHAPE, (FLOWS[0] + FLOWS[1] * moves.data) / SHAPE)
    diagonal = rng.normal(DIAGONAL[0] + DIAGONAL[1] * earlier.diagonal, SPREAD)
    diagonal[:3] += 0.5
    return Transition(earlier, replace(earlier, moves=moves, diagonal=diagonal))


@pytest.mark.parametrize(
    ("name", "truth"), [("flows", [*FLOWS, SHAPE]), ("diagonal", [*DIAGONAL, SPREAD**2])]
)
def test_recovers_known_coefficients(change, name, truth):
    summary = getattr(change, name).summary
    assert ((summary["lower"] < truth) & (truth < summary["upper"])).all()
    assert summary.at["slope", "upper"] - summary.at["slope", "lower"] < 0.1


@pytest.mark.filterwarnings("ignore:The Identity link")
def test_the_gamma_regression_agrees_with_statsmodels(change):
    family = sm.families.Gamma(sm.families.links.Identity())
    fitted = sm.GLM(change.later.moves.data, sm.add_constant(change.before), family).fit()
    summary = change.flows.summary
    assert (np.abs(summary["mean"][:2] - fitted.params) < 0.15 * fitted.bse).all()
    assert summary["sd"][:2].to_numpy() == pytest.approx(fitted.bse, rel=0.1)
    assert summary.at["shape", "mean"] == pytest.approx(1 / fitted.scale, rel=0.05)


def test_the_normal_regression_agrees_with_statsmodels(change):
    posterior = change.diagonal
    assert np.flatnonzero(~posterior.used).tolist() == [0, 1, 2]
    fitted = sm.OLS(change.later.diagonal[3:], sm.add_constant(change.earlier.diagonal[3:])).fit()
    assert posterior.summary["mean"][:2].to_numpy() == pytest.approx(fitted.params)
    assert posterior.summary[["lower", "upper"]][:2].to_numpy() == pytest.approx(fitted.conf_int())
    assert np.cov(posterior.draws[:, :2].T) == pytest.approx(fitted.cov_params(), rel=0.1)


def test_the_sampler_matches_the_posterior_on_a_grid():
    """With few cells the posterior is skewed, so a wrong prior or acceptance rule would show."""
    from scipy.stats import gamma

    rng, x = np.random.default_rng(3), np.linspace(0, 1, 15)
    y = rng.gamma(4, (1 + 2 * x) / 4)
    low, high, log_shape = np.meshgrid(*[np.linspace(0.05, 9, 90)] * 2, np.linspace(-1, 3.5, 30))
    mean, shape = low[..., None] + (high - low)[..., None] * x, np.exp(log_shape)
    density = np.exp(gamma.logpdf(y, shape[..., None], scale=mean / shape[..., None]).sum(axis=-1))
    exact = [np.average(value, weights=density) for value in (low, high - low, shape)]
    summary = gamma_regression(x, y).summary
    assert (np.abs(summary["mean"] - exact) < 4 * summary["mcse"]).all()


def test_the_chains_converge_and_repeat(change):
    summary = change.flows.summary
    assert change.flows.converged
    assert summary["r_hat"].max() < 1.01 and summary["effective_draws"].min() > 1000
    assert gamma_regression(change.before, change.later.moves.data).summary.equals(summary)


def test_chains_that_disagree_are_flagged(change):
    chains = np.random.default_rng(0).normal(size=(200, 4, 3)) + np.arange(4)[:, None] * [0, 0, 1]
    r_hat = split_r_hat(chains)
    assert r_hat[0] < 1.01 and r_hat[2] > 1.3
    assert not replace(change.flows, summary=change.flows.summary.assign(r_hat=r_hat)).converged


@pytest.mark.parametrize("regression", [gamma_regression, normal_regression])
def test_an_exact_line_is_found(regression):
    x = np.linspace(0.01, 0.2, 40)
    assert regression(x, 0.001 + 0.8 * x).summary["mean"][:2].tolist() == pytest.approx(
        [0.001, 0.8], rel=0.01
    )


@pytest.mark.parametrize("regression", [gamma_regression, normal_regression])
@pytest.mark.parametrize("x", [[], [0.1, 0.2, 0.3], [0.1] * 20])
def test_too_little_to_fit_is_said(regression, x):
    with pytest.raises(CannotRun, match="at least 8 different values"):
        regression(np.array(x), np.ones(len(x)))


def test_new_routes_do_not_inflate_the_predicted_flows(random_matrix):
    later = random_matrix(150, filled=0.1)
    moves = later.moves.copy()
    rng = np.random.default_rng(4)
    moves.data *= rng.lognormal(0, 0.5, moves.nnz) * (rng.random(moves.nnz) < 0.7)
    moves.eliminate_zeros()
    change = Transition(replace(later, moves=moves * (later.moves.sum() / moves.sum())), later)
    assert (
        change.flows.summary.at["intercept", "mean"]
        > 10 * change.lasting_flows.summary.at["intercept", "mean"]
    )
    drawn, _ = change.predictive()(rng, 200)
    assert drawn.min() >= 0
    assert drawn.sum(axis=1).mean() == pytest.approx(later.moves.sum(), rel=0.05)
