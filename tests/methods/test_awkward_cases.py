"""Ordinary awkward data gives a sound result or a plain reason."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from popdash.comparison import compare
from popdash.dataset import Dataset, Settings, SymptomInfo
from popdash.methods.symptoms import Symptom

REGRESSIONS = ["difference-correlation", "ratio-correlation", "rate-correlation"]


def towns(*histories):
    """A state whose towns had these populations in 2000, 2010 and 2020."""
    codes = [f"t{i}" for i in range(len(histories))]
    rows = [
        (code, year, value, "census")
        for code, history in zip(codes, histories, strict=True)
        for year, value in zip((2000, 2010, 2020), history, strict=True)
    ]
    areas = pd.DataFrame({"code": codes, "name": [f"Town {code}" for code in codes], "state": "XX"})
    return Dataset(Settings("towns"), areas, pd.DataFrame(rows, columns=["code", "year", "value", "kind"]))


def said(comparison, name):
    return " ".join(map(str, comparison.runs[name].notes))


def test_a_state_that_did_not_grow_stops_only_aibi():
    comparison = compare(towns((100, 120, 130), (200, 180, 175)), methods=["aibi", "logistic-aibi", "linear"])
    assert "did not change" in str(comparison.failures["aibi"])
    assert comparison.values.sum().tolist() == pytest.approx([305, 305])


def test_a_lone_area_gets_the_total_whatever_the_method_would_say():
    """Unscaled, the line would give 140, and the regression could not run."""
    comparison = compare(
        towns((100, 120, 130)), methods=["linear", "rate-correlation"], total=1234, scaled=False
    )
    assert comparison.values.loc["t0"].to_dict() == {"linear": 1234, "rate-correlation": 1234}


def test_aibi_says_when_it_reverses_trends():
    comparison = compare(towns((100, 150, 140), (200, 190, 180)), methods=["aibi"])
    assert "reversed" in said(comparison, "aibi")


@pytest.mark.parametrize("name", ["aibi", "shift-share"])
def test_a_negative_estimate_is_kept_and_named(name):
    comparison = compare(towns((1000, 300, 200), (5000, 7000, 9000)), methods=[name, "logistic-aibi"])
    assert comparison.values.at["t0", name] < 0 < comparison.values.at["t0", "logistic-aibi"]
    assert "Town t0" in said(comparison, name)


def test_logistic_aibi_keeps_a_share_that_did_not_move():
    comparison = compare(
        towns((100, 200, 1), (300, 500, 1), (600, 1300, 1)),
        methods=["logistic-aibi"],
        total=3000,
        scaled=False,
    )
    assert comparison.values.at["t0", "logistic-aibi"] == pytest.approx(300)


def test_exact_dates_change_the_horizon(brazil):
    study = {
        "state": "AC",
        "base": (2000, 2007),
        "target": 2010,
        "methods": ["linear"],
        "scaled": False,
        "spatial": False,
    }
    comparison = compare(brazil, **study, exact_dates=True)
    areas = comparison.frame.areas
    expected = areas["last"] + (areas["last"] - areas["first"]) * 40 / 80  # in months
    assert comparison.values["linear"].tolist() == pytest.approx(expected.tolist(), rel=1e-3)


@pytest.mark.parametrize("name", REGRESSIONS)
@pytest.mark.parametrize("gap", ["zero", "missing"])
def test_a_town_with_no_deaths_is_handled_and_named(simulated, name, gap):
    town = compare(simulated, state="Alvora", methods=["linear"]).frame.areas.query("members == 1").iloc[3]
    deaths = simulated.symptoms["deaths"]
    there = deaths["code"] == town.name
    deaths = deaths.assign(value=deaths["value"].mask(there, 0)) if gap == "zero" else deaths[~there]
    dataset = replace(simulated, symptoms={**simulated.symptoms, "deaths": deaths})
    comparison, whole = (
        compare(d, state="Alvora", methods=[name], spatial=False) for d in (dataset, simulated)
    )
    assert comparison.values[name].tolist() == pytest.approx(whole.values[name].tolist(), rel=0.1)
    assert town["name"] in said(comparison, name)


def test_a_chosen_symptom_that_is_missing_stops_only_its_methods(brazil):
    comparison = compare(
        brazil, state="PR", symptoms=["vehicles"], methods=["aibi", "rate-correlation"], spatial=False
    )
    assert str(comparison.failures["rate-correlation"]) == "needs vehicles for 2000"
    assert list(comparison.runs) == ["aibi"]


@pytest.mark.parametrize("name", REGRESSIONS)
def test_a_collinear_symptom_is_left_out(simulated, name):
    births = simulated.symptoms["births"]
    twice = replace(
        simulated,
        settings=replace(
            simulated.settings, symptoms={**simulated.settings.symptoms, "twice": SymptomInfo("flow")}
        ),
        symptoms={**simulated.symptoms, "twice": births.assign(value=2 * births["value"])},
    )
    comparison, plain = (
        compare(d, state="Alvora", methods=[name], spatial=False) for d in (twice, simulated)
    )
    pd.testing.assert_frame_equal(comparison.values, plain.values)
    assert "twice" in said(comparison, name)


def test_too_few_areas_for_a_regression(brazil):
    comparison = compare(brazil, state="RR", level="microregion", methods=["rate-correlation"])
    assert "at least 6 areas" in str(comparison.failures["rate-correlation"])


def test_the_federal_district_gets_its_total_and_no_moran(brazil):
    comparison = compare(brazil, state="DF", methods=["aibi", *REGRESSIONS])
    assert comparison.measures["mape"].tolist() == [0, 0, 0, 0]
    assert comparison.spatial == {}


def test_roraimas_15_areas_are_enough_for_regressions_and_moran(brazil):
    comparison = compare(brazil, state="RR", methods=["aibi", *REGRESSIONS])
    assert comparison.values.shape == (15, 4)
    assert comparison.measures[["mape", "moran_i"]].notna().all(axis=None)


def test_an_island_has_no_neighbour_not_a_cluster(brazil):
    local = compare(brazil, state="PE", methods=["aibi"]).spatial["aibi"].local
    assert local.index[local["cluster"] == "no-neighbour"].tolist() == ["2605459"]
    assert np.isnan(local.at["2605459", "p"])


def test_a_target_inside_the_base_period_is_hidden(simulated):
    evidence = compare(
        simulated, state="Alvora", base=(2000, 2010), target=2007, methods=["aibi"]
    ).case.evidence
    assert 2007 not in evidence.population
    assert 2007 not in set(evidence.known.population["year"])


@pytest.mark.parametrize(
    ("kind", "year", "expected"),
    [
        ("flow", 2002, 25),  # 2000 and 2002; 2001 is a gap
        ("flow", 2005, np.nan),
        ("stock", 2002, 40),
        ("stock", 2005, 70),  # between 2002 and 2008
        ("stock", 2010, 100),
        ("stock", 2011, np.nan),
        ("stock", 1999, np.nan),
    ],
)
def test_a_symptom_for_a_year(kind, year, expected):
    symptom = Symptom(kind, pd.DataFrame([[10, np.nan, 40, 100]], columns=[2000, 2001, 2002, 2008]))
    assert symptom.at(year).item() == pytest.approx(expected, nan_ok=True)
