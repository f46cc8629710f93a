"""Moran's I among some of a comparison's areas."""

import numpy as np
import pytest

from popdash.comparison import set_up
from popdash.comparison.subsets import measures_among, regions
from popdash.study import Study


@pytest.fixture(scope="module")
def comparison(example):
    return set_up(example, Study(state="MG", methods=("aibi",)))


def test_morans_i_of_a_region_follows_its_formula(comparison):
    region = regions(comparison, "mesoregion")["name"]
    codes = region.index[region == "Sul/Sudoeste de Minas"]
    whole = comparison.spatial["aibi"]
    inside = whole.values.index.isin(codes)
    links = whole.weights.sparse.toarray()[inside][:, inside] > 0
    z = (whole.values[inside] - whole.values[inside].mean()).to_numpy()
    expected = z @ (links / links.sum(axis=1, keepdims=True)) @ z / (z @ z)
    assert measures_among(comparison, codes).at["aibi", "moran_i"] == pytest.approx(expected)
    assert expected != pytest.approx(whole.i)


def test_scattered_areas_have_no_morans_i(comparison):
    whole = comparison.spatial["aibi"]
    links = whole.weights.sparse.toarray() > 0
    places = [0, int(np.flatnonzero(links[0])[0])]
    for place in range(len(links)):
        if place not in places and not links[place, places].any():
            places.append(place)
    measures = measures_among(comparison, whole.values.index[places]).loc["aibi"]
    assert measures["areas"] > 6
    assert np.isnan(measures["moran_i"])
