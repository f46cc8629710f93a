"""The people whom the census missed, and borders that moved, as later official estimates imply them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from popdash import compare, estimate
from popdash.estimation import Plan, profile
from popdash.study.territory import official_estimates
from tests.handmade import handmade

TOWNS = [f"T{n:02}" for n in range(16)]
COUNTED = pd.Series(1_000.0 * np.arange(5, 21), TOWNS)
BEFORE = COUNTED * np.tile([0.8, 1.1, 0.9, 0.95], 4)
# The census missed 2% in the smaller half and 6% in the larger. Later, T03 took 900 people from T04.
TRUE = COUNTED * np.repeat([1.02, 1.06], 8)
TOTALS = {2010: BEFORE.sum(), 2022: TRUE.sum(), 2024: TRUE.sum() * 1.01, 2025: TRUE.sum() * 1.015}
TOTALS[2030] = TRUE.sum() * 1.04
MOVED = pd.Series({"T03": 900, "T04": -900}).reindex(TOWNS, fill_value=0)


def on_the_line(year):
    return TRUE + (TRUE - BEFORE) * (TOTALS[year] - TRUE.sum()) / (TRUE.sum() - BEFORE.sum())


@pytest.fixture(scope="module")
def dataset():
    return handmade(
        {2000: (BEFORE * 0.9).to_dict(), 2010: BEFORE.to_dict(), 2022: COUNTED.to_dict()},
        official={2024: on_the_line(2024).to_dict(), 2025: (on_the_line(2025) + MOVED).to_dict()},
        totals={"ibge-2024": TOTALS},
    )


def notes(result):
    return " ".join(map(str, result.notes))


def test_methods_go_on_from_the_corrected_base(dataset):
    people = estimate(dataset, years=2030, method="constant-share").people[2030]
    np.testing.assert_allclose(people, (TRUE + MOVED) * 1.04, rtol=0.005)


def test_the_correction_and_the_border_are_steps_apart_from_growth(dataset):
    town = profile(dataset, "T03", Plan(years=2030))
    steps = {str(step.label): step.people for step in town.steps}
    assert steps["Correction of the census"] == pytest.approx(160, abs=3)
    assert steps["Moved border"] == pytest.approx(900, rel=0.03)
    assert sum(steps.values()) == pytest.approx(town.people - COUNTED["T03"], abs=1)
    assert "Moved border" not in [str(step.label) for step in profile(dataset, "T12", Plan(years=2030)).steps]
    assert "borders of T03 and T04 moved" in notes(town.estimation)


def test_a_redrawn_line_moves_no_border(dataset):
    redrawn = (on_the_line(2030) + MOVED) * np.tile([1.04, 0.96], 8)
    later = handmade(
        {2000: (BEFORE * 0.9).to_dict(), 2010: BEFORE.to_dict(), 2022: COUNTED.to_dict()},
        official={
            2024: on_the_line(2024).to_dict(),
            2025: (on_the_line(2025) + MOVED).to_dict(),
            2030: redrawn.to_dict(),
        },
        totals={"ibge-2024": TOTALS},
    )
    before, after = (estimate(data, years=2030, method="constant-share") for data in (dataset, later))
    pd.testing.assert_frame_equal(after.correction, before.correction)
    assert "up to 2025" in notes(after)


def test_the_official_estimate_is_not_corrected_twice(dataset):
    people = estimate(dataset, years=2025, method="official").people[2025]
    np.testing.assert_allclose(people, on_the_line(2025) + MOVED, atol=1)


def test_with_no_later_estimates_it_is_spread_evenly_and_says_so(dataset):
    bare = replace(dataset, official_estimates=dataset.official_estimates.iloc[:0])
    estimation = estimate(bare, years=2030, method="constant-share")
    np.testing.assert_allclose(estimation.people[2030], COUNTED / COUNTED.sum() * TOTALS[2030], atol=1)
    assert "spread evenly" in notes(estimation)


def test_a_typed_total_takes_the_new_borders_but_no_undercount(dataset):
    people = estimate(dataset, years=2030, method="constant-share", total=COUNTED.sum()).people[2030]
    np.testing.assert_allclose(people, COUNTED + MOVED, rtol=0.01)


@pytest.mark.parametrize("total", ["observed", 300_000])
def test_a_back_test_never_sees_it(dataset, total):
    values = compare(dataset, methods=["constant-share"], total=total).values["constant-share"]
    np.testing.assert_allclose(values / values.sum(), BEFORE / BEFORE.sum())


def test_a_fallback_is_named_in_the_basis():
    censuses = {
        2010: {"A": 100, "B": 200, "C": 300, "D": 400},
        2022: {"A": 150, "B": 250, "C": 290, "D": 410},
    }
    table = estimate(handmade(censuses, states={"C": "YY", "D": "YY"}), years=2030, method="aibi").table
    assert table["basis"].tolist() == ["aibi", "aibi", "constant-share", "constant-share"]


def test_the_blend_is_level_with_ibge_in_every_size_class(brazil):
    estimation, official = estimate(brazil, years=2025), official_estimates(brazil)[2025]
    gap = 100 * (estimation.people[2025] / official - 1)
    assert gap.groupby(pd.cut(official, [0, 5e3, 14e3, 5e4, 1e5, 5e5, 1e6, np.inf])).mean().abs().max() < 0.6
    assert gap[estimation.correction["border"] != 1].abs().max() < 7
    assert (estimation.correction.loc[["2801207", "2805406"], "border"] - 1).abs().min() > 0.1


def test_the_base_is_nearer_the_published_correction_than_an_even_spread(brazil, shared):
    published = pd.read_csv(shared / "checks/adjusted_population_2022.csv", dtype={"code": str})
    estimation = estimate(brazil, years=2025)
    counted, adjusted = estimation.censuses[2022], published.set_index("code")["value"]
    even = counted * (1 + estimation.state_totals.undercount_in(estimation.areas["state"]))
    errors = [
        (base / adjusted - 1).abs().mean() for base in (counted * estimation.correction["factor"], even)
    ]
    assert errors[0] < 0.007 < errors[1]
