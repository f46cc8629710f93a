from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from popdash.comparison import compare
from popdash.errors import CannotRun, StudyError
from popdash.migration import INDICATORS, analyse_migration, findings, migration_periods, verdicts
from popdash.migration.back_test import interval_score
from popdash.migration.futures import FORECASTS


@pytest.fixture(scope="module")
def analysis(simulated):
    return analyse_migration(simulated, state=simulated.states[0])


@pytest.fixture(scope="module")
def town(analysis):
    return analysis.frame.codes[5]


def test_opens_on_the_latest_flows_with_every_part(simulated, analysis):
    assert migration_periods(simulated, simulated.states[0]) == [(2010, 2022), (2000, 2010), (1991, 2000)]
    assert (analysis.base, analysis.target, analysis.failures) == ((2010, 2022), 2030, {})
    assert analysis.moran["indicator"].tolist() == list(INDICATORS)
    assert analysis.regressions["converged"].all()
    assert (analysis.back_test.base, analysis.back_test.target) == ((2000, 2010), 2022)


def test_changes_are_differences_between_the_two_censuses(simulated, analysis):
    earlier = analyse_migration(simulated, state=analysis.larger, base=(2000, 2010))
    alone = [each.frame.areas.query("members == 1").index for each in (analysis, earlier)]
    now, then = (
        each.areas.set_index("code").loc[alone[0].intersection(alone[1])] for each in (analysis, earlier)
    )
    for name in ("growth", "newcomers", "diagonal"):
        assert now[f"{name}_change"].to_numpy() == pytest.approx((now[name] - then[name]).to_numpy())


def test_morans_i_is_on_distance_band_weights(simulated, analysis):
    from popdash.dataset.geography import places

    centres = places(simulated.boundaries, analysis.evidence.areas, analysis.frame.codes)[
        ["x", "y"]
    ].to_numpy()
    apart = np.linalg.norm(centres[:, None] - centres, axis=2) + np.diag([np.inf] * len(centres))
    near = apart <= apart.min(axis=1).max()
    z = (analysis.areas["growth"] - analysis.areas["growth"].mean()).to_numpy()
    assert analysis.clusters("growth").i == pytest.approx(z @ (near @ z / near.sum(axis=1)) / (z @ z))


def test_without_borders_only_the_clusters_are_missing(simulated):
    analysis = analyse_migration(replace(simulated, boundaries=None), state=simulated.states[0])
    assert analysis.moran.empty and analysis.local_clusters.empty and analysis.indicators == list(INDICATORS)


def test_forecasts_are_the_registrys_methods_unscaled(simulated, analysis):
    study = {"state": analysis.larger, "base": analysis.base, "target": analysis.target, "scaled": False}
    comparison = compare(simulated, **study, methods=FORECASTS)
    for name, rows in analysis.forecasts.groupby("method"):
        assert rows["estimate"].to_numpy() == pytest.approx(comparison.values[name].to_numpy())
        for level, bounds in comparison.runs[name].results[analysis.larger].bounds.items():
            assert rows[[f"lower_{level}", f"upper_{level}"]].to_numpy() == pytest.approx(bounds.to_numpy())


def test_the_totals_range_is_narrower_than_its_areas_added_up(analysis):
    total = analysis.path().query("year == 2030").set_index("method")
    added = analysis.forecasts.groupby("method").sum(numeric_only=True).loc[total.index]
    assert total["estimate"].to_numpy() == pytest.approx(added["estimate"].to_numpy())
    assert (total["upper_80"] < added["upper_80"])[1:].all()


def test_the_back_test_counts_the_censuses_inside(simulated):
    analysis = analyse_migration(simulated, state=simulated.states[0], base=(2000, 2010))
    rows = analysis.forecasts.query("method == 'multiregional-bayesian'")
    judged = analysis.back_test.ranges.query("method == 'multiregional-bayesian'").set_index("level")
    inside = (rows["lower_80"] <= rows["observed"]) & (rows["observed"] <= rows["upper_80"])
    assert judged.at[80, "coverage"] == pytest.approx(100 * inside.mean())
    assert judged["width"].is_monotonic_increasing and list(judged.index) == [80, 90, 95, 100]


def test_the_interval_score_charges_for_width_and_for_misses():
    lower, upper = pd.Series([90, 110]), pd.Series([110, 130])
    assert interval_score(lower, upper, pd.Series([100, 100]), 80) == pytest.approx((20 + 20 + 10 * 10) / 2)


def test_one_matrix_has_no_regressions_and_says_so(simulated):
    analysis = analyse_migration(
        replace(simulated, migration=simulated.migration.query("year == 2022")), state="Alvora"
    )
    with pytest.raises(CannotRun, match="only that of 2022: there are no flows for 2010"):
        _ = analysis.regressions
    assert analysis.back_test is None and "newcomers_change" not in analysis.indicators


def test_the_flows_are_regressed_twice_only_where_routes_are_new(simulated, analysis):
    assert analysis.regressions["regression"].unique().tolist() == ["flows", "diagonal"]
    rows = simulated.migration
    fewer = rows.drop(rows.index[rows["year"] == 2010][::5])
    fitted = analyse_migration(replace(simulated, migration=fewer), state=analysis.larger).regressions
    cells = fitted.groupby("regression")["cells"].first()
    assert cells["lasting_flows"] == pytest.approx(0.8 * cells["flows"], rel=0.05)


def test_three_states_are_not_the_default_place(simulated):
    assert analyse_migration(simulated).larger == simulated.states[0]


@pytest.mark.parametrize(("target", "warned"), [(2037, False), (2038, True)])
def test_a_far_target_is_called_an_exercise(simulated, target, warned):
    assert ("as an exercise" in str(analyse_migration(simulated, target=target).notes[0])) is warned


def test_scenarios_move_a_gainer_in_the_right_direction(analysis):
    gainer = analysis.areas.set_index("code")["net_migration"].idxmax()
    gaps = [
        analysis.what_if(factor, gainer).set_index("code").at[gainer, "difference"]
        for factor in (0, 0.5, 1, 2)
    ]
    assert gaps == sorted(gaps) and gaps[0] < 0 == gaps[2] < gaps[3]
    table = analysis.what_if(0)
    assert table.at[0, "scenario"] == pytest.approx(table["scenario"][1:].sum())


def test_net_effects_add_up_to_a_small_rise_in_all_migration(analysis, town):
    entries = analysis.sensitivity(town)
    routes = entries[entries["origin"] != entries["destination"]]
    rise = analysis.what_if(1.01).set_index("code").at[town, "difference"]
    assert routes["net_effect"].sum() == pytest.approx(rise, rel=0.01)
    assert entries["elasticity"].sum() == pytest.approx(1)
    assert entries.loc[0, ["origin", "destination"]].tolist() == [town, town]


@pytest.mark.parametrize("goal", ["last", "first"])
def test_the_needed_diagonal_reaches_the_goals_shares(analysis, goal):
    diagonal = np.append(analysis.needed_growth(goal)["needed_diagonal"], analysis.matrix.diagonal[-1])
    reached, wanted = replace(analysis.matrix, diagonal=diagonal).project(8)[:-1], analysis.frame.areas[goal]
    assert reached / reached.sum() == pytest.approx((wanted / wanted.sum()).to_numpy())


def test_a_goal_below_an_areas_arrivals_cannot_be_reached(analysis, town):
    needed = analysis.needed_growth({town: 1})
    assert needed.loc[~needed["reachable"], "code"].tolist() == [town]
    assert needed["goal"].sum() == pytest.approx(needed["baseline"].sum())
    assert f"Arrivals alone would carry {analysis.names[town]}" in str(findings.effort(analysis, needed))


def test_an_area_is_found_by_name_or_by_a_member(simulated, analysis, town):
    assert analysis.code(analysis.names[town].upper()) == town
    split = simulated.splits.query("base_year == 2000").iloc[0]
    earlier = analyse_migration(simulated, state=simulated.state_of[split["code"]], base=(2000, 2010))
    assert earlier.code(split["code"]) == split["parent_code"]


@pytest.mark.parametrize(
    ("ask", "says"),
    [
        (lambda analysis, town: analysis.what_if(-1), "from 0 to 10"),
        (lambda analysis, town: analysis.what_if(float("nan")), "from 0 to 10"),
        (lambda analysis, town: analysis.partners("Atlantis"), 'no single area "Atlantis"'),
        (lambda analysis, town: analysis.clusters("size"), "no indicator"),
        (lambda analysis, town: analysis.needed_growth({"1": 5}), "does not have, 1"),
        (lambda analysis, town: analysis.needed_growth({town: 0}), "above zero"),
        (lambda analysis, town: analysis.needed_growth({town: 1e9}), "leaves nobody"),
        (lambda analysis, town: analysis.needed_growth("stable"), "The goal is"),
    ],
)
def test_a_wrong_question_is_answered_in_words(analysis, town, ask, says):
    with pytest.raises(StudyError, match=says):
        ask(analysis, town)


@pytest.mark.parametrize(
    ("choices", "says"),
    [
        ({"target": 2015}, "only looks forward"),
        ({"base": (2000, 2007)}, "needs migration flows for 2007"),
        ({"draws": 10**9}, "1000, 200, 2000"),
        ({"state": "all", "level": "municipality"}, "Choose a state"),
    ],
)
def test_a_wrong_study_is_answered_in_words(simulated, choices, says):
    with pytest.raises(StudyError, match=says):
        analyse_migration(simulated, **{"state": simulated.states[0], **choices})


def test_the_example_says_what_it_lacks(example):
    with pytest.raises(StudyError, match="has no migration flows"):
        analyse_migration(example)


def test_every_state_of_brazil_opens_on_2010(brazil):
    for state in brazil.states:
        analysis = analyse_migration(brazil, state=state)
        assert (analysis.base, analysis.target, analysis.kind) == ((2000, 2010), 2022, "totals")
        assert "latest period with flows" in str(analysis.notes[0])
        assert analysis.matrix.diagonal.min() > 0 and np.isfinite(analysis.stability.rate)


def test_brazils_states_have_the_published_migrants(brazil):
    analysis = analyse_migration(brazil)
    assert (analysis.base, analysis.matrix.moves.nnz) == ((2010, 2022), 27 * 26 - 1)  # none from SE to AP
    assert analysis.areas["arrivals"].sum() == pytest.approx(4_656_514)
    assert analysis.matrix.growth @ analysis.matrix.start == pytest.approx(
        analysis.frame.areas["last"].to_numpy()
    )


def test_sao_paulos_figures_in_the_manual(brazil):
    test = analyse_migration(brazil, state="SP").back_test
    assert test.errors["mape"].tolist() == pytest.approx([10.66, 10.95, 10.84], abs=0.01)
    assert test.by_noise(80)["coverage"].tolist() == pytest.approx([78.3, 64.2], abs=0.1)
    assert "did worse" in str(verdicts.size_noise(test, 80))


def test_brazils_figures_in_the_manual(brazil):
    studies = [analyse_migration(brazil, state=state) for state in brazil.states]
    errors = pd.concat(analysis.back_test.errors.query("noise != 'size'") for analysis in studies)
    mape = [np.average(rows["mape"], weights=rows["areas"]) for _, rows in errors.groupby("method")]
    assert mape == pytest.approx([12.23, 12.55], abs=0.01)
    ranged = [analysis for analysis in studies if analysis.matrix.size > 1]
    scores = pd.DataFrame(analysis.back_test.by_noise(80)["score"] for analysis in ranged)
    assert (len(scores), (scores["size"] < scores["state"]).sum()) == (26, 4)
    totals = [(analysis.path().iloc[-1], analysis.counted()[2022]) for analysis in ranged]
    assert sum(row["lower_80"] <= counted <= row["upper_80"] for row, counted in totals) == 2
