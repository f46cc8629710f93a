import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

from popdash.dataset import Boundaries, Dataset, Settings, own_areas, study_areas
from popdash.dataset.geography import contiguity, places


@pytest.fixture(scope="module")
def towns():
    """Four squares of one degree, and an island. In the 2000s, C was made from parts of A and B."""
    areas = pd.DataFrame({"code": list("ABCDE"), "name": ["Abe", "Bia", "Cid", "Dan", "Eva"], "state": "XX"})
    areas = areas.assign(
        microregion_code=["1", "2", "", "2", "3"], microregion=["One", "Two", "", "Two", "Three"]
    )
    people = {2000: {"A": 10, "B": 30, "D": 5, "E": 1}, 2010: {"A": 50, "B": 20, "C": 7, "D": 6, "E": 2}}
    rows = [(code, year, value, "census") for year in people for code, value in people[year].items()]
    squares = [shapely.box(x - 50, y, x - 49, y + 1) for x, y in [(0, 0), (1, 0), (0, 1), (1, 1), (5, 5)]]
    return Dataset(
        Settings("Towns"),
        areas,
        pd.DataFrame(rows, columns=["code", "year", "value", "kind"]),
        splits=pd.DataFrame({"code": "C", "base_year": 2000, "parent_code": ["A", "B"]}),
        boundaries=Boundaries.from_frame(gpd.GeoDataFrame({"code": list("ABCDE")}, geometry=squares)),
    )


def test_a_split_joins_child_and_parents_under_the_most_populous_at_the_start(towns):
    areas = study_areas(towns, "municipality", 2000)
    assert areas.sum(towns.population).to_dict("index") == {
        "B": {2000: 40, 2010: 77},
        "D": {2000: 5, 2010: 6},
        "E": {2000: 1, 2010: 2},
    }
    assert areas.table.loc["B", ["name", "members", "member_names"]].tolist() == [
        "Bia + 2",
        3,
        "Bia, Abe, Cid",
    ]


def test_an_earlier_split_joins_nothing(towns):
    areas = study_areas(towns, "municipality", 2010)
    assert areas.table.index.tolist() == list("ABCDE")
    assert np.isnan(areas.sum(towns.population).at["C", 2000])


def test_a_coarser_level_sums_each_year_and_marks_a_split_across_its_border(towns):
    areas = study_areas(towns, "microregion", 2000)
    assert areas.sum(towns.population)[2010].to_dict() == {"1": 57, "2": 26, "3": 2}
    assert areas.table["crossed"].to_dict() == {"1": True, "2": True, "3": False}


def test_queens_meet_at_corners_rooks_do_not_and_islands_meet_nobody(towns):
    areas = own_areas(towns)
    neighbours = {
        rule: contiguity(towns.boundaries, areas, areas.table.index, rule).sum(axis=1).tolist()
        for rule in ("queen", "rook")
    }
    assert neighbours == {"queen": [3, 3, 3, 3, 0], "rook": [2, 2, 2, 2, 0]}


def test_a_joined_area_has_its_members_land_and_neighbours(towns):
    areas = study_areas(towns, "municipality", 2000)
    square_degree = 111.3 * 110.6  # km², at the equator
    land = places(towns.boundaries, areas, areas.table.index)["land"]
    assert land.tolist() == pytest.approx(np.array([3, 1, 1]) * square_degree, rel=0.01)
    assert contiguity(towns.boundaries, areas, pd.Index(["E", "D", "B"])).toarray().tolist() == [
        [0, 0, 0],
        [0, 0, 1],
        [0, 1, 0],
    ]


@pytest.mark.parametrize(
    ("first_year", "count"),
    [(1980, 3825), (1991, 4298), (1996, 4298), (2000, 5476), (2007, 5476), (2010, 5563)],
)
def test_brazils_comparable_areas(brazil, first_year, count):
    areas = study_areas(brazil, "municipality", first_year)
    people = areas.sum(brazil.population)
    assert len(areas.table) == count
    assert people[2022].sum() == 203_080_756
    assert people[first_year].notna().all()


@pytest.mark.parametrize(
    ("level", "count"),
    [("microregion", 558), ("mesoregion", 137), ("immediate", 510), ("intermediate", 133), ("state", 27)],
)
def test_brazils_coarser_levels(brazil, level, count):
    people = study_areas(brazil, level, 2000).sum(brazil.population)
    assert len(people) == count
    assert people[[2000, 2022]].sum().tolist() == [169_799_170, 203_080_756]
