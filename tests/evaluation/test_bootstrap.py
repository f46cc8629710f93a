import numpy as np
import pandas as pd
import pytest

from popdash.comparison import compare
from popdash.errors import CannotRun, StudyError
from popdash.evaluation.bootstrap import paired_gap

REGIONS = pd.Series(np.repeat(np.arange(40), 25))


def equally_good(seed):
    """Two methods whose luck is shared by whole regions."""
    random = np.random.default_rng(seed)
    return pd.DataFrame(random.normal(0, 5, (40, 2))[REGIONS] + random.normal(0, 1, (len(REGIONS), 2)))


def test_regions_keep_false_alarms_near_five_percent_where_single_areas_do_not():
    def alarms(blocks, trials):
        return np.mean(
            [paired_gap(equally_good(s), blocks, ("a", "b")).more_than_chance for s in range(trials)]
        )

    assert alarms(REGIONS, 200) < 0.1
    assert alarms(pd.Series(REGIONS.index), 15) > 0.4


def test_a_real_gap_is_found_and_reads_the_same_either_way():
    errors = equally_good(0) * [1, 3]
    gap, reverse = paired_gap(errors, REGIONS, ("a", "b")), paired_gap(errors[[1, 0]], REGIONS, ("b", "a"))
    assert gap.difference == pytest.approx(errors[1].abs().mean() - errors[0].abs().mean())
    assert 0 < gap.lower < gap.difference < gap.upper
    assert str(gap.sentence) == str(reverse.sentence)
    assert "That is more than chance." in str(gap.sentence)


def test_the_same_errors_are_no_gap():
    assert str(paired_gap(equally_good(0)[[0, 0]], REGIONS, ("a", "b")).sentence) == "a and b err alike."


def test_the_example_resamples_its_mesoregions(example):
    comparison = compare(example, methods=["aibi", "constant-share"])
    assert comparison.gap("aibi", "constant-share").regions == 12
    assert comparison.gap_sentence() == comparison.gap(*comparison.ranking).sentence
    with pytest.raises(StudyError, match="linear"):
        comparison.gap("aibi", "linear")


def test_too_few_regions_are_said_to_be_so(brazil):
    comparison = compare(brazil, state="RR", methods=["aibi", "linear"])
    with pytest.raises(CannotRun, match="at least 10 regions"):
        comparison.gap("aibi", "linear")
    assert "cannot be told" in str(comparison.gap_sentence())


def test_no_gap_without_a_census_or_a_second_method(example):
    assert compare(example, methods=["aibi"]).gap_sentence() is None
    assert compare(example, target=2015, total=2e7, methods=["aibi", "linear"]).gap_sentence() is None
