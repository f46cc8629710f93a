"""The papers' figures, and reference values from a separate implementation, for trends and regressions."""

import pandas as pd
import pytest

from popdash.comparison import compare

PARANA = {"state": "PR", "base": (2000, 2007), "target": 2010, "counted_only": True, "spatial": False}
TABLE_2 = {
    "aibi": (1.593, 0.240, 0.255, 10, 6),
    "shift-share": (2.282, 0.310, 0.476, 11, 13),
    "constant-share": (1.768, 0.078, 0.284, 35, 2),
    "linear": (1.647, 0.246, 0.296, 9, 6),
    "exponential": (2.240, 0.314, 0.380, 11, 8),
}
REFERENCE = {
    "aibi": (7.975, -3.247, 2.936, 1657.13, 10.651, 169, 68),
    "constant-share": (4.142, 1.859, 1.766, 1078.02, 5.328, 28, 97),
    "logistic-aibi": (3.757, 0.120, 1.524, 885.55, 5.034, 53, 58),
    "difference-correlation": (3.329, 1.093, 1.249, 705.95, 4.413, 22, 58),
    "ratio-correlation": (3.513, 1.355, 1.319, 765.98, 4.741, 26, 66),
    "rate-correlation": (3.485, 1.297, 1.310, 758.96, 4.691, 26, 65),
}


@pytest.fixture(scope="module")
def minas(example):
    return compare(
        example, base=(1991, 2000), target=2010, total="official", methods=list(TABLE_2), spatial=False
    )


def test_aibi_gives_unai_149297_people(minas):
    assert minas.values.at["31001", "aibi"] == pytest.approx(149_297, abs=1)


def test_santos_and_barbieri_table_1(minas, shared):
    printed = pd.read_csv(shared / "papers" / "santos-barbieri-table-1.csv", dtype={"code": str}).set_index(
        "code"
    )
    gaps = (minas.values - printed[list(TABLE_2)]).abs()
    assert gaps.count().sum() == 330
    assert gaps.max().max() <= 1


@pytest.mark.parametrize("name", TABLE_2)
def test_santos_and_barbieri_table_2(minas, name):
    measures = minas.measures.loc[
        name, ["distribution_error", "rms_pct_total", "rank_error", "above_5", "below_5"]
    ]
    assert tuple(measures) == pytest.approx(TABLE_2[name], abs=0.0005)


@pytest.mark.parametrize("name", REFERENCE)
def test_parana(brazil, name):
    scores = compare(brazil, **PARANA, methods=[name]).measures.loc[name]
    assert scores["areas"] == 391
    measures = ["mape", "mpe", "distribution_error", "rmse", "rmspe", "below_5", "above_5"]
    assert tuple(scores[measures]) == pytest.approx(REFERENCE[name], abs=0.0005, rel=1e-5)


def test_parana_regressions_unscaled(brazil):
    methods = ["difference-correlation", "ratio-correlation", "rate-correlation"]
    raw = compare(brazil, **PARANA, methods=methods, scaled=False)
    assert raw.measures["r2"].round(3).tolist() == [0.534, 0.377, 0.357]
    assert raw.measures["mape"].round(3).tolist()[1:] == [3.629, 3.321]


def test_a_regression_reports_a_term_for_each_symptom(brazil):
    symptoms = ["births", "deaths", "voters"]
    terms = compare(brazil, **PARANA, methods=["rate-correlation"], symptoms=symptoms).coefficients
    assert [str(term) for term in terms["term"]] == ["constant", *symptoms]
    assert (terms["standard_error"] > 0).all()


def test_aibi_errors_cluster_in_parana_and_it_says_why(brazil):
    comparison = compare(brazil, **{**PARANA, "spatial": True}, methods=["aibi"])
    assert round(comparison.spatial["aibi"].i, 3) == 0.164
    assert "2.9 times its past pace" in str(comparison.runs["aibi"].notes[0])


@pytest.mark.parametrize(("base", "target", "mape"), [((2000, 2010), 2022, 8.32), ((2000, 2007), 2010, 5.59)])
def test_aibi_over_all_brazil(brazil, base, target, mape):
    comparison = compare(brazil, state="all", base=base, target=target, methods=["aibi"], spatial=False)
    assert comparison.measures.loc["aibi", ["areas", "mape"]].round(2).tolist() == [5476, mape]
