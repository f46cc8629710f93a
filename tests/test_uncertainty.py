"""Ranges: they hold, they do not peek, and where there are none they say why."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from popdash.comparison import compare
from popdash.comparison.accuracy.conditions import records_until
from popdash.dataset import Dataset
from popdash.dataset.schema import TABLES
from popdash.dataset.settings import Settings, SymptomInfo
from popdash.methods import registry
from popdash.sources.simulator import simulate
from popdash.study.ranges import ranges_around

YEARS = range(1990, 2021)


def noise(size):
    """The yearly standard deviation of growth in the walk: small towns are less steady."""
    return 0.02 * (size / 10_000) ** -0.2


@pytest.fixture(scope="module")
def walk():
    """4,000 areas whose log population is a random walk, and whose voters show half of each step's variance."""
    random, n = np.random.default_rng(0), 4000
    codes, start = [str(9_000_001 + i) for i in range(n)], np.exp(random.uniform(7.5, 12, n))
    seen, unseen = (random.normal(0, noise(start) / 2**0.5, (len(YEARS), n)).cumsum(axis=0) for _ in range(2))

    def rows(values, years):
        table = pd.DataFrame(values.round(), pd.Index(YEARS, name="year"), pd.Index(codes, name="code"))
        return table.loc[years].stack().rename("value").reset_index()

    return Dataset(
        Settings("walk", symptoms={"voters": SymptomInfo("stock")}),
        pd.DataFrame({"code": codes, "name": codes, "state": np.repeat(list("ABCD"), n // 4)}),
        rows(start * np.exp(seen + unseen), [1990, 2000, 2010, 2013, 2020]).assign(kind="census"),
        {"voters": rows(start * np.exp(seen) * random.lognormal(0, 0.5, n), list(YEARS))},
    )


def on_walk(walk, name, target=2020, **choices):
    return compare(walk, base=(2000, 2010), target=target, methods=[name], spatial=False, **choices)


@pytest.mark.parametrize("level", [80, 90, 95])
@pytest.mark.parametrize("name", ["blend", "pooled-rate", "rate-correlation", "constant-share", "csp-vsg"])
def test_ranges_reach_their_stated_coverage(walk, name, level):
    assert on_walk(walk, name, range_level=level).range_measures(name)["coverage"] == pytest.approx(
        level, abs=2.5
    )


def test_coverage_holds_at_a_shorter_horizon(walk):
    assert on_walk(walk, "constant-share", 2013).range_measures("constant-share")[
        "coverage"
    ] == pytest.approx(80, abs=2.5)


def test_the_width_is_that_of_the_known_noise_at_every_size(walk):
    comparison = on_walk(walk, "constant-share")
    bounds, size = comparison.bounds("constant-share"), comparison.frame.areas["last"]
    ratio = np.log(bounds["upper"] / bounds["lower"]) / (2 * 1.2816 * noise(size) * 10**0.5)
    assert ratio.groupby(pd.qcut(size, 4)).mean().tolist() == pytest.approx([1] * 4, abs=0.08)


def test_ranges_hold_in_the_simulated_states():
    comparison = compare(simulate(states=6, areas=900), methods=["blend"], spatial=False)
    assert 74 < comparison.range_measures("blend")["coverage"] < 90


def changed_from(dataset, year):
    """Another target census, and other data after it."""
    random = np.random.default_rng(2)

    def disturb(rows, since):
        if "value" not in rows or rows.empty:
            return rows
        dated = rows["source"].str[-4:].astype(int) if "source" in rows else rows["year"]
        assert (dated >= since).any()
        return rows.assign(
            value=rows["value"] * np.where(dated >= since, random.integers(2, 5, len(rows)), 1)
        )

    return replace(
        dataset,
        symptoms={name: disturb(rows, year + 1) for name, rows in dataset.symptoms.items()},
        **{name: disturb(getattr(dataset, name), year) for name in TABLES},
    )


@pytest.mark.parametrize(
    ("base", "target"), [((2000, 2010), 2022), ((2000, 2007), 2010), ((1991, 2000), 2010)]
)
def test_the_target_and_later_data_move_no_estimate_and_no_range(simulated, base, target):
    study = {"state": simulated.states[0], "base": base, "target": target, "total": 2.5e6, "spatial": False}
    one, other = (
        compare(dataset, methods=list(registry()), **study).estimates
        for dataset in (simulated, changed_from(simulated, target))
    )
    kept = ["code", "method", "estimate", "lower", "upper"]
    pd.testing.assert_frame_equal(one[kept], other[kept], check_exact=True)
    assert not one["observed"].equals(other["observed"])
    assert one.loc[one["method"] == "blend", "lower"].notna().all()


def test_every_method_has_a_range_around_its_estimate(simulated):
    comparison = compare(simulated, state=simulated.states[0], methods=list(registry()), spatial=False)
    rows = comparison.estimates[comparison.estimates["estimate"] > 0]
    assert {"lower", "upper"} <= set(rows.columns)
    assert set(rows["method"]) == set(registry())
    assert ((rows["lower"] <= rows["estimate"]) & (rows["estimate"] <= rows["upper"])).all()
    assert comparison.measures[["coverage", "width"]].notna().all(axis=None)
    assert "coverage" not in comparison.metrics
    pd.testing.assert_frame_equal(
        comparison.error_measures, comparison.measures.drop(columns=["coverage", "width"])
    )


def test_a_state_has_the_same_ranges_alone_and_among_all(simulated):
    alone, among = (
        compare(simulated, state=s, methods=["blend"]).bounds("blend") for s in (simulated.states[1], "all")
    )
    pd.testing.assert_frame_equal(alone, among.loc[alone.index])


@pytest.mark.parametrize("name", ["blend", "aibi", "pooled-rate", "pro-rata"])
def test_ranges_fan_out(simulated, name):
    study = {"state": simulated.states[0], "base": (2010, 2022), "methods": [name]}
    if name == "blend":  # newer records narrow its ranges, so they are held still
        simulated = records_until(simulated, 2022)
    widths = [
        compare(simulated, target=year, **study).range_measures(name)["width"]
        for year in (2023, 2025, 2030, 2040)
    ]
    assert widths == sorted(set(widths))


def test_a_methods_own_bounds_come_first(simulated):
    name, state = "multiregional-monte-carlo", simulated.states[0]
    comparison = compare(simulated, state=state, methods=[name], range_level=90)
    own = comparison.runs[name].results[state].bounds[90]
    pd.testing.assert_frame_equal(comparison.bounds(name), own[["lower", "upper"]], check_names=False)


def test_says_that_the_total_is_taken_as_given(simulated):
    ranges = compare(simulated, methods=["blend"]).ranges["blend"]
    assert not ranges.includes_total
    assert "do not include doubt" in str(ranges.notes[-1])


@pytest.mark.parametrize(
    ("choices", "reason"),
    [
        ({}, "no census before 1991"),
        (
            {"base": (2000, 2010), "target": 2015, "level": "mesoregion"},
            "at least 20 areas, and there are 12",
        ),
        ({"base": (2000, 2010), "target": 2005}, "inside the base period"),
    ],
)
def test_says_why_there_is_no_range(example, choices, reason):
    comparison = compare(example, methods=["blend"], total=2e7, **choices)
    assert not comparison.ranges["blend"].available
    assert reason in str(comparison.ranges["blend"].reasons[0])
    assert comparison.estimates[["lower", "upper"]].isna().all(axis=None)
    assert comparison.measures[["coverage", "width"]].isna().all(axis=None)
    assert comparison.ranges["blend"].band_chances(comparison.frame.codes[0]).empty


def test_an_area_alone_in_its_state_has_no_range_and_the_others_do():
    comparison = compare(simulate(areas=[1, 15, 40]), methods=["blend"])
    assert comparison.bounds("blend")["lower"].isna().sum() == 1
    assert "alone in its state" in str(comparison.ranges["blend"].reasons[0])


def test_a_member_of_a_joined_area_gets_the_range_of_its_own_size(brazil):
    comparison = compare(brazil, state="SC", base=(2010, 2022), target=2030, methods=["blend"])
    case, whole = comparison.case, comparison.values["blend"]
    area = case.evidence.areas.members_of(case.frame.codes)
    values = area.map(whole) / area.map(area.value_counts())
    bounds, joined = ranges_around(case, "blend", values).bounds(80), area.duplicated(keep=False)
    relative, parents = bounds["upper"] / values, area.map(comparison.bounds("blend")["upper"] / whole)
    assert joined.sum() == 4
    assert (relative[joined] > parents[joined]).all()
    assert relative[~joined].to_numpy() == pytest.approx(parents[~joined].to_numpy())
