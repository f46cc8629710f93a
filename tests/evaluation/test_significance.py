from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from libpysal.weights import lat2W

from popdash.evaluation.spatial import SIGNIFICANCES, autocorrelation


def lattice(side):
    weights = lat2W(side, side)
    weights.transform = "r"
    return weights


def marked(moran):
    return moran.local["cluster"] != "not-significant"


@pytest.mark.parametrize("level", SIGNIFICANCES)
def test_chance_marks_twice_the_one_sided_level(level):
    noise = pd.Series(np.random.default_rng(0).normal(size=100**2))
    assert marked(autocorrelation(noise, lattice(100), significance=level)).mean() == pytest.approx(
        2 * level, rel=0.4
    )


@pytest.mark.parametrize("side", [3, 4])  # either way of drawing distinct areas
def test_many_permutations_reach_the_exact_p(side):
    values, weights = pd.Series(np.random.default_rng(1).normal(size=side**2)), lattice(side)
    exact = []
    for area, neighbours in sorted(weights.neighbors.items()):
        sums = np.array([sum(drawn) for drawn in combinations(values.drop(area), len(neighbours))])
        gaps = sums - values[neighbours].sum()
        exact.append(min((gaps <= 1e-9).mean(), (gaps >= -1e-9).mean()))
    moran = autocorrelation(values, weights, fdr=True, significance=0.001)
    assert moran.local["p"].tolist() == pytest.approx(exact, abs=0.003)


def test_a_strong_cluster_survives_the_strictest_filter_and_morans_i_does_not_move():
    field = np.random.default_rng(2).normal(size=(30, 30))
    field[5:10, 5:10] += 6
    values = pd.Series(field.ravel())
    usual = autocorrelation(values, lattice(30))
    strict = autocorrelation(values, lattice(30), fdr=True, significance=0.001)
    assert marked(strict).to_numpy().reshape(30, 30)[6:9, 6:9].all()
    assert marked(strict).sum() <= 25 < marked(usual).sum()
    assert (strict.i, strict.p) == (usual.i, usual.p)
