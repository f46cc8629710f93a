"""IBGE's procedure of 2002, and its published estimates as a competitor."""

import numpy as np
import pandas as pd
import pytest

from popdash.comparison import compare
from popdash.methods.ibge import groups
from tests.handmade import handmade


def test_plain_aibi_gives_the_figures_that_ibge_published_for_parana_in_2006(brazil):
    study = {"state": "PR", "base": (1991, 2000), "target": 2006, "total": "10.387.378"}
    comparison = compare(brazil, **study, methods=["aibi", "ibge-grouped"])
    published = comparison.case.evidence.official.loc[comparison.values.index, 2006]
    gap = 100 * (comparison.values.div(published, axis="index") - 1).abs().median()
    assert gap["aibi"] < 0.01
    assert gap["ibge-grouped"] > 1


@pytest.mark.parametrize(("base", "target", "mape"), [((2000, 2010), 2022, 8.15), ((2000, 2007), 2010, 4.67)])
def test_the_official_estimate_errs_as_a_separate_implementation_found(brazil, base, target, mape):
    errors = compare(brazil, state="all", base=base, target=target, methods=["official"]).errors["official"]
    assert errors.abs().mean() == pytest.approx(mape, abs=0.005)


def test_groups_cross_the_quartiles_of_size_and_growth():
    last = pd.Series(np.repeat([1_000.0, 2_000, 3_000, 4_000], 8))
    growth = np.tile(np.repeat([1.1, 1.2, 1.3, 1.4], 2), 4)
    group = groups(last / growth, last)
    assert group.nunique() == 16
    assert group[::2].tolist() == group[1::2].tolist()


def test_growing_and_shrinking_areas_never_share_a_group():
    last = pd.Series([1_000.0] * 8)
    group = groups(last / [0.99, 1.01, 1.1, 1.11, 1.2, 1.21, 1.3, 1.31], last)
    assert group[0] != group[1]
    assert group[2] == group[3]


def test_a_municipality_stands_alone_from_100000_people():
    last = pd.Series([100_000.0, 100_000, 99_999, 99_999])
    assert groups(last / 1.1, last).value_counts().sort_values().tolist() == [1, 1, 2]


def test_large_areas_and_groups_follow_aibi_and_members_keep_their_shares():
    codes = [f"{n:03d}" for n in range(60)]
    random = np.random.default_rng(0)
    last = pd.Series([150_000, 400_000, *random.integers(2_000, 60_000, 58)], codes)
    first = (last / random.uniform(0.9, 1.4, 60)).round()
    dataset = handmade({2000: first.to_dict(), 2010: last.to_dict()})
    values = compare(dataset, target=2015, total=2_600_000, methods=["ibge-grouped", "aibi"]).values
    group = groups(first, last)
    sums = values.groupby(group).sum()
    assert sums["ibge-grouped"].tolist() == pytest.approx(sums["aibi"].tolist())
    assert values["ibge-grouped"].iloc[:2].tolist() == pytest.approx(values["aibi"].iloc[:2].tolist())
    assert group.value_counts().max() > 2
    assert (values["ibge-grouped"] / last).groupby(group).agg(np.ptp).max() < 1e-12


@pytest.fixture(scope="module")
def published():
    return handmade(
        {year: {"A": 100, "B": 100 + year - 1990, "C": 100} for year in (1990, 2000, 2010, 2020)},
        official={
            2018: {"A": 1, "B": 1, "C": 1},
            2019: {"A": 200, "B": 300, "C": 160},
            2020: {"A": 100, "B": 130, "C": 100},
            2023: {"A": 110, "B": 143},
        },
    )


def official(dataset, **study):
    official = compare(dataset, methods=["official"], **study).runs["official"]
    return official.values.tolist(), " ".join(map(str, official.notes))


def test_a_census_is_judged_against_the_last_estimate_before_it_scaled_to_the_total(published):
    values, notes = official(published, target=2020)
    assert values == pytest.approx([100, 150, 80])
    assert notes == "This is the estimate for 2019, the last one before 2020."


def test_an_estimate_that_rests_on_a_later_census_is_called_unfair(published):
    assert "It rests on the 2010 enumeration" in official(published, base=(1990, 2000), target=2020)[1]


def test_an_area_without_an_estimate_keeps_its_share(published):
    values, notes = official(published, target=2023, total=363)
    assert values == pytest.approx([110, 143, 110])
    assert "no official estimate for C" in notes


def test_a_year_before_the_first_estimate_says_so(published):
    comparison = compare(published, base=(2000, 2010), target=2015, total=400, methods=["official"])
    assert str(comparison.failures["official"]) == "needs an official estimate for 2015 or before"
