import numpy as np
import pytest
import shapely

from popdash.dataset import study_areas
from popdash.dataset.outlines import cartogram, outlines


@pytest.fixture(scope="module")
def state(simulated):
    areas = study_areas(simulated, "municipality", 1991)
    codes = areas.table.index[areas.table["state"] == "Alvora"]
    return areas, codes, outlines(simulated.boundaries, areas, codes)


def test_comparable_areas_are_dissolved_and_leave_no_gaps(state):
    areas, codes, outline = state
    assert outline["codes"] == codes.tolist()
    assert areas.table.loc[codes, "members"].max() > 1
    shapes = [shapely.Polygon(np.reshape(ring, (-1, 2)).cumsum(axis=0)) for (ring,) in outline["shapes"]]
    whole = shapely.union_all(shapes)
    assert not whole.interiors
    assert sum(shape.area for shape in shapes) == pytest.approx(whole.area)


def test_circles_follow_population_and_barely_overlap(state, simulated):
    areas, codes, outline = state
    people = areas.sum(simulated.population).loc[codes, 2010]
    circles = cartogram(outline, people)
    assert (circles["r"] ** 2 / people).tolist() == pytest.approx(
        [circles["r"].iloc[0] ** 2 / people.iloc[0]] * len(codes)
    )
    x, y, r = (circles[column].to_numpy() for column in "xyr")
    apart = np.hypot(x[:, None] - x, y[:, None] - y) / (r[:, None] + r)
    assert apart[np.triu_indices(len(r), 1)].min() > 0.98
