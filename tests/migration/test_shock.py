"""The shock common to all areas, and how ranges are judged."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from popdash import compare
from popdash.errors import CannotRun
from popdash.methods.evidence import gather
from popdash.methods.multiregional.shock import shock_size
from popdash.migration import analyse_migration, findings, verdicts
from popdash.migration.back_test import RANGES, BackTest
from popdash.migration.futures import BAYESIAN, MONTE_CARLO
from tests.handmade import handmade


def size(totals, base, target):
    dataset = handmade({year: {"A": people / 2, "B": people / 2} for year, people in totals.items()})
    return shock_size(gather(dataset, "municipality", base, target), "XX")


@pytest.mark.parametrize("later", [1, 10**9])
def test_its_size_is_how_much_growth_changed_between_earlier_censuses(later):
    # Five years' growth goes from 0.10 to 0.07 to 0.11.
    totals = dict(zip((1980, 1990, 2000, 2010), 1e6 * np.exp([0, 0.2, 0.34, 0.56]), strict=True))
    expected = np.sqrt((0.03**2 + 0.04**2) / 2)
    assert size(totals | {2020: 2 * later}, (2000, 2010), 2020) == pytest.approx(expected, rel=1e-4)


def test_two_censuses_cannot_size_it():
    with pytest.raises(CannotRun, match="three censuses"):
        size({2000: 100, 2010: 120}, (2000, 2010), 2020)


@pytest.mark.parametrize("method", [MONTE_CARLO, BAYESIAN])
def test_it_adds_its_own_variance_to_the_total(simulated, method):
    def total(noise):
        analysis = analyse_migration(simulated, state=simulated.states[0], target=2027, noise=noise)
        row = analysis.path().set_index(["method", "year"]).loc[method, 2027]
        return analysis, 100 * (row["upper_80"] - row["lower_80"]) / row["estimate"] / (2 * 1.2816)

    (_, plain), (analysis, shocked) = total("state"), total("common")
    assert np.sqrt(shocked**2 - plain**2) == pytest.approx(analysis.shock, rel=0.2)
    assert "too narrow" not in str(findings.spread(analysis, method=method))


def test_the_method_and_the_analysis_give_the_same_range(simulated):
    study = {"state": simulated.states[0], "target": 2030}
    shocked = analyse_migration(simulated, noise="common", **study).forecasts.set_index(["method", "code"])
    options = {"migration-noise": "common"}
    bounds = compare(simulated, methods=[BAYESIAN], scaled=False, options=options, **study).runs[BAYESIAN]
    upper = bounds.results[study["state"]].bounds[80]["upper"]
    np.testing.assert_allclose(upper, shocked.loc[BAYESIAN, "upper_80"])


def test_a_narrower_range_with_a_worse_score_is_called_worse():
    rows = [(MONTE_CARLO, "state", 80, 80, 30, 40), (MONTE_CARLO, "size", 80, 50, 10, 60)]
    forms = pd.DataFrame([*rows, (MONTE_CARLO, "common", 80, 85, 35, 38)], columns=RANGES)
    test = BackTest((2000, 2010), 2022, pd.DataFrame(), forms, {})
    assert "did worse than the paper's form: an interval score of 60.0 against 40.0" in str(
        verdicts.size_noise(test, 80)
    )
    assert "did better" in str(verdicts.common_shock(test, MONTE_CARLO, 80))
    assert str(verdicts.best_ranges(forms.assign(target=2022), 80)).endswith("with a common shock")
    assert "did better" in str(verdicts.size_noise(replace(test, forms=forms.assign(score=[40, 30, 38])), 80))


def test_between_the_states_it_mends_the_ranges_of_2022_and_leaves_the_papers_forms(brazil):
    periods = analyse_migration(brazil, state="all").every_period.query("level == 80")
    assert sorted(periods["target"].unique()) == [2000, 2010, 2022]
    latest = periods.query("target == 2022").set_index(["method", "noise"])
    held = (latest["coverage"] * 27 / 100).round()
    assert (held[BAYESIAN, ""], held[MONTE_CARLO, "state"]) == (12, 13)
    assert latest["score"].idxmin() == (BAYESIAN, "common")
