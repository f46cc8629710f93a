"""CSP-VSG and pooled rate correlation."""

import numpy as np
import pytest

from popdash.comparison import compare
from popdash.methods.csp_vsg import variable_share
from popdash.methods.pooled.huber import huber
from popdash.sources.simulator import simulate


def test_variable_share_by_hand():
    # Over two periods: +40 in a line, and -36 along a curve. The 19 people left over are shared 40 to 36.
    people = variable_share(np.array([80.0, 125.0]), np.array([100.0, 100.0]), 2, 223)
    assert people == pytest.approx([150, 73])


def test_variable_share_when_nothing_changed():
    people = np.array([100.0, 300.0])
    assert variable_share(people, people, 1, 800) == pytest.approx([200, 600])


@pytest.fixture(scope="module")
def wild():
    random = np.random.default_rng(0)
    design = np.column_stack([np.ones(300), random.normal(size=(300, 3))])
    return design, design @ [1, 2, -3, 0] + random.standard_t(2, 300)


def test_huber_agrees_with_statsmodels(wild):
    from statsmodels.robust.robust_linear_model import RLM

    design, response = wild
    ours, theirs = huber(design, response), RLM(response, design).fit(tol=1e-12, maxiter=200)
    assert ours.coefficients == pytest.approx(theirs.params, abs=1e-6)
    assert ours.standard_errors == pytest.approx(theirs.bse, rel=1e-4)


def test_held_out_residuals_are_those_of_a_fit_without_the_row():
    random = np.random.default_rng(1)
    design = np.column_stack([np.ones(40), random.normal(size=(40, 6))])
    response = random.normal(size=40)
    refitted = [
        response[i] - design[i] @ huber(np.delete(design, i, 0), np.delete(response, i)).coefficients
        for i in range(40)
    ]
    fit = huber(design, response)
    assert np.abs(fit.held_out).mean() == pytest.approx(np.abs(refitted).mean(), rel=0.05)
    assert np.abs(fit.residuals).mean() < 0.9 * np.abs(refitted).mean()


def test_huber_on_an_exact_fit(wild):
    design, _ = wild
    assert huber(design, design @ [1, 2, 3, 4]).coefficients == pytest.approx([1, 2, 3, 4])


@pytest.mark.parametrize(
    ("base", "target", "expected"), [((2000, 2010), 2022, [8.41, 6.31]), ((2000, 2007), 2010, [4.72, 4.72])]
)
def test_reference_values(brazil, base, target, expected):
    comparison = compare(brazil, base=base, target=target, methods=["csp-vsg", "pooled-rate"], spatial=False)
    assert comparison.errors.abs().mean().tolist() == pytest.approx(expected, abs=0.005)


def test_one_fit_serves_every_state(simulated):
    run = compare(simulated, methods=["pooled-rate"], spatial=False).runs["pooled-rate"]
    assert len({result.fit.coefficients for result in run.results.values()}) == 1
    assert not any("alone" in str(note) for note in run.notes)


@pytest.mark.parametrize("name", ["pooled-rate", "blend"])
def test_a_single_state_is_fitted_alone_and_says_so(name):
    comparison = compare(simulate(states=1), methods=[name], spatial=False)
    assert any("fitted on Alvora alone" in str(note) for note in comparison.runs[name].notes)
