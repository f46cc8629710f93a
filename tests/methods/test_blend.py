from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from popdash.comparison import compare
from popdash.estimation import estimate
from popdash.i18n import use_language
from popdash.methods.blend.explain import explain, member_table
from popdash.methods.blend.weights import trend_shares
from popdash.sources.simulator import simulate


def blended(dataset, **choices):
    comparison = compare(
        dataset, **{"state": dataset.states[0], "methods": ["blend"], "spatial": False, **choices}
    )
    assert comparison.failures == {}
    return comparison


def weights(comparison):
    return dict(zip(comparison.members["member"].map(str), comparison.members["weight"], strict=True))


def notes(comparison):
    return " ".join(map(str, comparison.runs["blend"].notes))


def with_symptoms(dataset, change):
    return replace(dataset, symptoms={name: change(rows) for name, rows in dataset.symptoms.items()})


@pytest.fixture(scope="module")
def large():
    return simulate(states=4, areas=400)


@pytest.fixture(scope="module")
def wooded():
    """Enough areas for the trees."""
    return simulate(states=4, areas=520)


def test_is_the_first_default(example, simulated):
    assert compare(example).study.methods[0] == compare(simulated).study.methods[0] == "blend"


def test_follows_the_trend_without_symptoms(example):
    comparison = blended(example)
    assert weights(comparison) == {"Damped trend": 100}
    assert "follows the trend alone" in notes(comparison)


@given(st.lists(st.tuples(st.floats(1, 1e7), st.floats(1, 1e7)), min_size=2, max_size=8), st.floats(0.01, 25))
def test_the_trend_is_always_positive(people, periods):
    first, last = np.array(people).T
    shares = trend_shares(first, last, periods)
    assert (shares > 0).all()
    assert shares.sum() == pytest.approx(1)


def test_wild_symptoms_are_not_followed(simulated):
    random = np.random.default_rng(0)

    def wreck(rows):
        factor = np.where(
            rows["year"] > 2010, random.choice([0, 1e-9, 1, 1e12], len(rows), p=[0.1, 0.3, 0.3, 0.3]), 1
        )
        return rows.assign(value=rows["value"] * factor)

    comparison = blended(with_symptoms(simulated, wreck))
    growth = comparison.values["blend"] / comparison.frame.areas["last"]
    assert growth.min() > 0
    assert growth.max() / growth.min() < 2


@pytest.mark.parametrize("level", ["municipality", "microregion", "mesoregion", "state"])
@pytest.mark.parametrize(
    ("base", "target"),
    [
        ((1991, 2000), 2007),
        ((2007, 2010), 2022),
        ((2000, 2010), 2004),
        ((2010, 2022), 2023),
        ((2007, 2010), 2070),
    ],
)
def test_runs_on_any_level_and_period(simulated, level, base, target):
    comparison = blended(simulated, level=level, base=base, target=target, total=3_000_000)
    assert (comparison.values["blend"] > 0).all()
    assert comparison.values["blend"].sum() == pytest.approx(3_000_000)
    assert comparison.members["weight"].sum() == pytest.approx(100)


def test_the_total_changes_no_share(simulated):
    small, big = (blended(simulated, base=(2010, 2022), target=2023, total=t).values for t in (1e6, 3e6))
    pd.testing.assert_frame_equal(small * 3, big)


def test_leaves_the_last_census_gradually(simulated):
    comparison = blended(simulated, base=(2010, 2022), target=2023, total=1)
    last = comparison.frame.areas["last"]
    assert np.abs(np.log(comparison.values["blend"] / (last / last.sum()))).mean() < 0.015


def test_the_yearly_path_has_no_steps_once_the_symptoms_have_ended(wooded):
    stale = with_symptoms(wooded, lambda rows: rows[rows["year"] <= 2023])
    people = estimate(stale, state=wooded.states[0], years=(2026, 2040)).people
    steps = np.diff(np.log(people / people.sum()), axis=1)
    assert np.abs(np.diff(steps, axis=1)).mean(axis=0).max() < 0.15 * np.abs(steps).mean()


def test_trees_join_when_there_are_enough_areas_and_give_the_same_figures_every_time(large, wooded):
    assert "Trees on symptoms" not in weights(blended(large))
    one, again = blended(wooded), blended(replace(wooded))
    assert weights(one)["Trees on symptoms"] == weights(one)["Regression on symptoms"] > 40
    pd.testing.assert_frame_equal(one.values, again.values, check_exact=True)


def test_a_short_base_period_learns_from_a_longer_one(large):
    short, long = blended(large, base=(2007, 2010)), blended(large, base=(2000, 2010))
    assert "learns from 2000 to 2010" in notes(short)
    assert sorted(short.values["blend"]) == pytest.approx(sorted(long.values["blend"]), rel=0.01)
    assert short.range_measures("blend") == pytest.approx(long.range_measures("blend"), rel=0.05)


def test_symptoms_earn_their_weight(large):
    """Symptoms that are noise, in a dataset too small to show it in the fit itself, must not win."""
    random = np.random.default_rng(0)
    noise = with_symptoms(
        simulate(states=1, areas=16), lambda rows: rows.assign(value=random.integers(50, 500, len(rows)))
    )
    assert weights(blended(large))["Regression on symptoms"] > 80
    assert weights(blended(noise))["Damped trend"] > 60


def test_beats_its_trend_where_symptoms_tell(large):
    mape = compare(large, methods=["blend", "csp-vsg"], spatial=False).errors.abs().mean()
    assert mape["blend"] < 0.7 * mape["csp-vsg"]


def test_old_symptoms_are_named_and_widen_the_range(large):
    stale = blended(with_symptoms(large, lambda rows: rows[rows["year"] <= 2012]))
    assert "births up to 2012" in notes(stale)
    assert stale.range_measures("blend")["width"] > 1.3 * blended(large).range_measures("blend")["width"]


def test_reads_only_the_chosen_symptoms(simulated):
    terms = " ".join(map(str, blended(simulated, symptoms=["voters"]).coefficients["term"]))
    assert "voters" in terms
    assert "births" not in terms


def test_a_modelled_age_table_is_owned_up_to(large):
    ages = large.age_sex
    modelled = replace(large, age_sex=ages.assign(kind=ages["kind"].mask(ages["year"] == 2000, "modelled")))
    assert "not wholly blind" in notes(blended(modelled, base=(1991, 2000), target=2010))
    assert "not wholly blind" not in notes(blended(modelled, base=(2000, 2010), target=2022))


@pytest.mark.parametrize(
    ("base", "target"), [((2000, 2010), 2022), ((2010, 2022), 2035), ((2000, 2010), 2005)]
)
def test_the_named_causes_explain_all_but_one_factor_common_to_the_state(wooded, base, target):
    """The last step takes up whatever is left, so the steps add up even if a cause is wrong or missing."""
    comparison = blended(wooded, base=base, target=target, total=5e6)
    state = wooded.states[0]
    inputs, result = comparison.case.inputs[state], comparison.runs["blend"].results[state]
    unexplained = []
    for code in inputs.codes[:5]:
        total, *steps = explain(inputs, result, code)
        steady, figure = inputs.last[code] / inputs.last.sum() * 5e6, result.values[code]
        assert inputs.last[code] + total.people == pytest.approx(steady)
        assert steady + sum(step.people for step in steps) == pytest.approx(figure)
        named = sum(step.people for step in steps if str(step.label) != "Fitting the total")
        unexplained.append(np.log(figure / steady) * (1 - named / (figure - steady)))
        assert "nan" not in " ".join(str(step.sentence) for step in steps)
    assert np.ptp(unexplained) < 1e-8
    assert abs(unexplained[0]) < 0.02


def test_the_members_shown_make_up_the_estimate(large):
    result = blended(large, base=(2010, 2022), target=2025).runs["blend"].results[large.states[0]]
    tables = [member_table(result, code) for code in result.values.index]
    mean = np.array([np.prod(table["estimate"] ** (table["weight"] / 100)) for table in tables])
    assert result.values.to_numpy() == pytest.approx(mean * result.values.sum() / mean.sum())


def test_the_explanation_names_what_moved_the_estimate(large):
    state = large.states[0]
    code = blended(large).frame.codes[5]
    rows = large.symptoms["voters"]
    boom = rows.assign(
        value=rows["value"].mask((rows["code"] == code) & (rows["year"] > 2010), rows["value"] * 3)
    )
    comparison = blended(replace(large, symptoms={**large.symptoms, "voters": boom}))
    _, biggest, *_ = explain(comparison.case.inputs[state], comparison.runs["blend"].results[state], code)
    assert str(biggest.label) == "Change in voters"
    assert biggest.people > 0
    with use_language("pt"):
        assert str(biggest.sentence).startswith("Variação de eleitores: +")
