import pandas as pd
import pytest

from popdash.comparison import compare
from popdash.evaluation.glossary import MEASURES
from popdash.evaluation.measures import measure
from popdash.evaluation.patterns import error_classes, error_histogram, errors_by_size

OBSERVED = pd.Series([100.0, 200.0, 700.0])
ONE_STATE = pd.Series(["XX"] * 3)


def test_a_case_worked_by_hand():
    measures = measure(pd.Series([120.0, 186.0, 694.0]), OBSERVED, ONE_STATE)
    expected = {
        "mape": (20 + 7 + 6 / 7) / 3,
        "medape": 7,
        "mpe": (20 - 7 - 6 / 7) / 3,
        "rmse": (632 / 3) ** 0.5,
        "distribution_error": 2,
        "absolute_error": 4,
        "rank_error": 0,
        "rop": (100 / 120 + 200 / 186 + 700 / 694) / 3,
        "below_5": 1,
        "below_10": 0,
        "above_10": 1,
    }
    assert {name: measures[name] for name in expected} == pytest.approx(expected)


def test_the_scatter_of_the_errors():
    measures = measure(pd.Series([130.0, 180.0, 728.0]), OBSERVED, ONE_STATE)  # 30, -10 and 4%
    expected = {
        "sd_error": 412**0.5,
        "max_error": 30,
        "min_error": -10,
        "error_span": 40,
        "bias_over_sd": 8 / 412**0.5,
        "within_5": 100 / 3,
        "within_10": 200 / 3,
        "below_20": 0,
        "above_20": 1,
    }
    assert {name: measures[name] for name in expected} == pytest.approx(expected)


def test_an_error_on_a_limit_is_in_the_class_nearer_zero():
    classes = error_classes(pd.DataFrame({"m": [-21, -20, -10, -5, 0, 5, 5.1, 20, 21, 99, None]}))
    assert classes["m"].tolist() == [1, 1, 1, 1, 2, 1, 1, 2]
    assert (
        classes["upper"].dropna().tolist()
        == classes["lower"].dropna().tolist()
        == [-20, -10, -5, 0, 5, 10, 20]
    )


def test_bias_and_share_within_10_by_size():
    errors, people = pd.DataFrame({"m": [-40.0, 2.0, None]}), pd.Series([10, 20, 30])
    assert errors_by_size(errors, people, "mpe").at[0, "m"] == -19
    assert errors_by_size(errors, people, "within_10").at[0, "m"] == 50


def test_a_wrong_total_is_kept_apart_from_the_distribution():
    measures = measure(OBSERVED * 1.04, OBSERVED, ONE_STATE)
    assert [
        measures[name] for name in ("mape", "total_gap", "distribution_error", "mape_rescaled")
    ] == pytest.approx([4, 4, 0, 0])


def test_best_and_worst_go_by_distance_from_the_ideal():
    assert MEASURES["mpe"].extremes(pd.Series({"a": -3.0, "b": 1.0, "c": 2.0})) == (["b"], ["a"])
    assert MEASURES["rop"].extremes(pd.Series({"a": 0.9, "b": 1.01})) == (["b"], ["a"])
    assert MEASURES["mape"].extremes(pd.Series({"a": 1.001, "b": 1.002})) == ([], [])


def test_errors_by_size_and_in_bins():
    errors = pd.DataFrame({"m": [-40.0, 2.0, 4.0]})
    by_size = errors_by_size(errors, pd.Series([4_999, 5_000, 9_999]))
    assert by_size.to_dict("index") == {0: {"m": 40, "areas": 1}, 5_000: {"m": 3, "areas": 2}}
    assert error_histogram(errors)["m"].loc[lambda counts: counts > 0].to_dict() == {-30: 1, 0: 1, 2.5: 1}


def test_correlations_agree_with_pandas_on_the_raw_tables(brazil):
    comparison = compare(brazil, state="PR", methods=["constant-share"], spatial=False)
    flows, last = brazil.migration.query("year == 2010"), comparison.frame.areas["last"]
    net = flows.groupby("destination")["value"].sum() - flows.groupby("origin")["value"].sum()
    errors = comparison.errors["constant-share"]
    expected = [
        errors.corr(trait, "spearman") for trait in (last, last / comparison.frame.areas["first"], net / last)
    ]
    measured = comparison.measures.loc["constant-share", ["corr_size", "corr_growth", "corr_migration"]]
    assert measured.tolist() == pytest.approx(expected, abs=1e-4)
