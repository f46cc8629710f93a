import pandas as pd
import pytest

from popdash.dataset import own_areas, study_areas
from popdash.evaluation import fpm

# Above each population, the coefficient beside it.
ABOVE = {
    **{10_188: 0.8, 13_584: 1.0, 16_980: 1.2, 23_772: 1.4, 30_564: 1.6, 37_356: 1.8, 44_148: 2.0},
    **{50_940: 2.2, 61_128: 2.4, 71_316: 2.6, 81_504: 2.8, 91_692: 3.0, 101_880: 3.2, 115_464: 3.4},
    **{129_048: 3.6, 142_632: 3.8, 156_216: 4.0},
}


def coefficients(*people):
    return fpm.coefficient(pd.Series(people)).tolist()


@pytest.mark.parametrize(("limit", "above"), ABOVE.items())
def test_a_limit_belongs_to_the_band_below_it(limit, above):
    assert coefficients(limit, limit + 1) == [round(above - 0.2, 1), above]
    distances = fpm.limits(pd.Series([limit, limit + 1]))
    assert (distances["to_next"][0], distances["to_previous"][1]) == (1, 1)


def test_worked_examples_and_both_ends():
    assert coefficients(1, 8_100, 12_917, 14_021, 26_000, 12_000_000) == [0.6, 0.6, 0.8, 1.0, 1.4, 4.0]


def test_a_fraction_counts_as_the_whole_number_that_is_printed():
    assert coefficients(10_188.4, 10_188.6) == [0.6, 0.8]


def test_nothing_lies_beyond_the_first_and_last_bands():
    distances = fpm.limits(pd.Series([500, 200_000]))
    assert distances["to_next"].isna().tolist() == [False, True]
    assert distances["to_previous"].isna().tolist() == [True, False]


def test_only_a_crossed_limit_is_a_wrong_band():
    assert fpm.wrong_bands(pd.Series([10_188, 10_189, 500]), pd.Series([10_189, 13_584, 10_000])) == 1


def test_capitals_noronha_and_merged_areas_have_no_band(brazil):
    banded = fpm.has_band(own_areas(brazil))
    assert (~banded).sum() == 27 + 1
    assert not banded[["4106902", fpm.FERNANDO_DE_NORONHA]].any()
    santarem = "1506807"
    assert banded[santarem]
    assert not fpm.has_band(study_areas(brazil, "municipality", 2010))[santarem]


def test_regions_have_no_band(example):
    assert not fpm.has_band(own_areas(example)).any()
