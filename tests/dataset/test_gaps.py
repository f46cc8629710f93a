"""Borders that were drawn a little apart, or overlapping, have the neighbours of those that fit."""

import geopandas as gpd
import numpy as np
import pytest
import shapely

from popdash.dataset import Boundaries, geography


def neighbours(shapes, rule):
    codes = [f"{at:03d}" for at in range(len(shapes))]
    borders = Boundaries.from_frame(gpd.GeoDataFrame({"code": codes}, geometry=list(shapes), crs=31982))
    return set(map(tuple, geography._touching(borders, borders.wkb.index, rule).to_numpy()))


SQUARES = np.array(
    [
        shapely.box(x, y, x + 1000, y + 1000)
        for x in range(600_000, 604_000, 1000)
        for y in range(7_200_000, 7_204_000, 1000)
    ]
)


@pytest.mark.parametrize("rule", ["queen", "rook"])
@pytest.mark.parametrize("metres", [-5, -0.5, 2])
@pytest.mark.parametrize("which", [slice(None), slice(5, 7)])
def test_small_gaps_and_overlaps_change_no_neighbour(rule, metres, which):
    drawn = SQUARES.copy()
    drawn[which] = shapely.buffer(drawn[which], metres, join_style="mitre")
    assert neighbours(drawn, rule) == neighbours(SQUARES, rule) != set()


def test_a_wide_gap_is_a_gap():
    assert neighbours(shapely.buffer(SQUARES, -40), "queen") == set()


def test_a_near_miss_in_a_mesh_that_fits_is_no_neighbour():
    west, east = (shapely.box(600_000 + x, 7_200_000 + x, 601_000 + x, 7_201_000 + x) for x in (0, 1002))
    assert neighbours([west, east], "queen") == set()
