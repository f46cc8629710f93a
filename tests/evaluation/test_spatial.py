from concurrent.futures import ThreadPoolExecutor
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from esda import Moran, Moran_Local
from libpysal.weights import W, lat2W

from popdash.dataset import geography, own_areas
from popdash.evaluation.spatial import autocorrelation
from popdash.evaluation.weights import spatial_weights

SIDE = 14


def lattice():
    weights = lat2W(SIDE, SIDE)
    weights.transform = "r"
    return weights


def noise(seed):
    return pd.Series(np.random.default_rng(seed).normal(size=SIDE**2))


def test_a_chequerboard_has_i_of_minus_one():
    board = pd.Series((np.indices((SIDE, SIDE)).sum(axis=0) % 2).ravel())
    moran = autocorrelation(board, lattice())
    assert (moran.i, moran.p) == pytest.approx((-1, 0.001))


@pytest.mark.parametrize("seed", range(4))
def test_the_global_p_agrees_with_esda(seed):
    exact = Moran(noise(seed), lattice(), permutations=0).p_rand / 2
    assert autocorrelation(noise(seed), lattice()).p == pytest.approx(exact, abs=0.05)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_the_local_p_agrees_with_esda():
    values = np.exp(noise(2))
    theirs = Moran_Local(values, lattice(), permutations=9999, seed=1, keep_simulations=False).p_sim
    assert autocorrelation(values, lattice(), fdr=True).local["p"].to_numpy() == pytest.approx(
        theirs, abs=0.025
    )


def test_the_local_p_is_that_of_every_choice_of_neighbours():
    weights, values = lat2W(2, 3), noise(3)[:6]
    weights.transform = "r"
    exact = []
    for area, neighbours in sorted(weights.neighbors.items()):
        sums = np.array([sum(others) for others in combinations(values.drop(area), len(neighbours))])
        gaps = (sums - values[neighbours].sum()).round(9)
        exact.append(min((gaps >= 0).mean(), (gaps <= 0).mean()))
    assert autocorrelation(values, weights, fdr=True).local["p"].tolist() == pytest.approx(exact, abs=0.015)


def test_areas_that_all_touch_show_no_pattern():
    everyone = W({area: [other for other in range(5) if other != area] for area in range(5)})
    everyone.transform = "r"
    assert autocorrelation(noise(0)[:5], everyone).p == 1


def test_clusters_are_named_for_the_area_then_its_neighbours():
    field = noise(0).to_numpy().reshape(SIDE, SIDE) / 10
    field[:5, :5] += 5
    field[-5:, -5:] -= 5
    field[2, 2], field[-3, -3] = -2, 2
    cluster = (
        autocorrelation(pd.Series(field.ravel()), lattice()).local["cluster"].to_numpy().reshape(SIDE, SIDE)
    )
    named = [cluster[1, 1], cluster[-2, -2], cluster[2, 2], cluster[-3, -3], cluster[0, -1]]
    assert named == ["high-high", "low-low", "low-high", "high-low", "not-significant"]


def test_about_a_tenth_pass_by_chance_and_the_filter_removes_them():
    def marked(fdr):
        clusters = [autocorrelation(noise(seed), lattice(), fdr=fdr).local for seed in range(4)]
        return (pd.concat(clusters)["cluster"] != "not-significant").mean()

    assert 0.07 < marked(fdr=False) < 0.13
    assert marked(fdr=True) < 0.005


@pytest.mark.parametrize("values", [pd.Series([3.0] * SIDE**2), noise(0).mask(lambda v: v.index == 5)])
def test_a_constant_or_a_gap_has_no_clusters(values):
    assert autocorrelation(values, lattice()) is None


def test_threads_get_the_same_seeded_result():
    def run(_):
        moran = autocorrelation(noise(1), lattice())
        return moran.p, tuple(moran.local["p"])

    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(run, range(4)))) == 1


def test_each_kind_of_weights(simulated):
    import geopandas as gpd

    areas = own_areas(simulated)
    codes = areas.table.index[areas.table["state"] == "Alvora"]
    links = {
        kind: spatial_weights(simulated.boundaries, areas, codes, kind, k=3).sparse.toarray()
        for kind in ("queen", "rook", "knn", "distance")
    }
    shapes = gpd.GeoSeries(simulated.boundaries.frame(codes).geometry)
    assert ((links["queen"] > 0) == np.array([shapes.touches(shape) for shape in shapes])).all()
    assert (links["rook"] > 0).sum() <= (links["queen"] > 0).sum()
    assert set((links["knn"] > 0).sum(axis=1)) == {3}
    assert (links["distance"] > 0).sum(axis=1).min() == 1
    assert all(np.allclose(matrix.sum(axis=1), 1) for matrix in links.values())


def test_neighbours_do_not_depend_on_the_batches_they_are_found_in(simulated, monkeypatch):
    def pairs():
        links = geography._touching(simulated.boundaries, simulated.boundaries.wkb.index, "queen")
        return sorted(map(tuple, links.to_numpy()))

    at_once = pairs()
    monkeypatch.setattr(geography, "_BATCH", 17)
    assert pairs() == at_once != []
