import io

import pandas as pd
import pytest

from popdash import compare
from popdash.comparison.difference import Difference
from popdash.dashboard.application import create_app
from popdash.sources.catalog import load_dataset
from tests.dashboard.drawing import draw
from tests.server.client import values_at


@pytest.fixture(scope="module")
def comparison():
    return compare(load_dataset("example"), methods=["aibi", "linear", "constant-share"], spatial=False)


def test_the_advantages_average_to_the_gap_between_the_mean_errors(comparison):
    mape = comparison.error_measures["mape"]
    advantage = Difference(comparison, "aibi", "constant-share").table["advantage"]
    assert advantage.mean() == pytest.approx(mape["constant-share"] - mape["aibi"])


def test_the_finding_is_the_same_whichever_method_comes_first(comparison):
    one, other = "aibi", "constant-share"
    assert str(Difference(comparison, one, other).finding) == str(Difference(comparison, other, one).finding)


def test_a_method_ties_with_itself(comparison):
    same = Difference(comparison, "aibi", "aibi")
    assert "equally near" in str(same.finding)
    assert same.details == []


def test_the_map_the_sentence_and_the_csv_agree_with_the_estimates(comparison):
    drawn = draw(
        create_app("example"), "/?methods=aibi,linear,constant-share&method=constant-share&against=aibi"
    )
    misses = comparison.values.sub(comparison.observed, axis="index").abs()
    aibi_nearer = misses["aibi"] < misses["constant-share"]
    assert any(
        text.startswith(f"AiBi is nearer the count in {aibi_nearer.sum()} of 66") for text in drawn.texts
    )

    rows = pd.read_csv(io.BytesIO(drawn.view.downloads["difference.csv"].build()), dtype=str).set_index(
        "Code"
    )
    assert rows["Nearer"].eq("AiBi").to_dict() == aibi_nearer.to_dict()

    drawing = next(
        p for p in values_at(drawn.tree, "props") if p.get("texts", {}).get("title") == "difference map"
    )
    classes = pd.Series(drawing["panels"][0]["classes"], drawing["codes"])
    assert drawing["legend"][0]["label"].startswith("AiBi")
    assert set(classes[aibi_nearer]) == {0, 1, 2, 3}
    assert classes[~aibi_nearer].min() == 3
