"""More data must not make the blend worse: it weighs each series, and notices when one changes."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from popdash.comparison import compare
from popdash.dataset.settings import SymptomInfo
from popdash.sources.simulator import simulate
from popdash.study.worth import symptom_worth, worth_sentence

BASE = (2000, 2010)


@pytest.fixture(scope="module")
def data():
    made = simulate(states=3, areas=360)
    return replace(made, symptoms={name: made.symptoms[name] for name in ("births", "voters")})


@pytest.fixture(scope="module")
def plain(data):
    return blended(data)


def blended(dataset, **choices):
    return compare(dataset, state="all", base=BASE, target=2022, methods=["blend"], spatial=False, **choices)


def mape(comparison):
    return comparison.errors["blend"].abs().mean()


def notes(comparison):
    return " ".join(map(str, comparison.runs["blend"].notes))


def adding(dataset, name, rows, kind="stock"):
    settings = replace(dataset.settings, symptoms={**dataset.settings.symptoms, name: SymptomInfo(kind)})
    return replace(dataset, settings=settings, symptoms={**dataset.symptoms, name: rows})


def scaled(dataset, name, factor):
    rows = dataset.symptoms[name]
    return replace(
        dataset, symptoms={**dataset.symptoms, name: rows.assign(value=rows["value"] * factor(rows))}
    )


def meters(dataset, *, jump=0.0, drift=0.0, wander=0.005):
    """A stock that follows the people closely, until it jumps in 2015 or drifts after 2010."""
    people = dataset.population.pivot(index="code", columns="year", values="value")
    logs = np.log(people[[2000, 2010, 2022]]).reindex(columns=range(2000, 2023)).interpolate(axis="columns")
    random, years = np.random.default_rng(0), logs.columns.to_numpy()
    own = random.normal(size=(len(logs), 1))
    logs += random.normal(0, wander, logs.shape).cumsum(axis=1)
    logs += own * (jump * (years >= 2015) + drift * (years - 2010).clip(min=0))
    return np.exp(logs).rename_axis(columns="year").stack().dropna().rename("value").reset_index()


def noise(dataset):
    rows = dataset.symptoms["births"]
    return rows.assign(value=np.random.default_rng(1).integers(50, 500, len(rows)))


def test_sound_series_raise_no_doubt(plain):
    assert not any(sign in notes(plain) for sign in ("skips", "leaves", "strayed"))


def test_a_good_series_is_used_and_helps(data, plain):
    more = adding(data, "meters", meters(data))
    worth = symptom_worth(more, base=BASE).loc["meters"]
    assert worth["used"] and worth["gain"] == worth["error_without"] - worth["error_with"] > 0.1
    assert mape(blended(more)) < mape(plain) - 0.1


def test_a_useless_series_is_left_out_unless_it_is_chosen(data, plain):
    more = adding(data, "lottery", noise(data), "flow")
    comparison = blended(more)
    assert "leaves out lottery" in notes(comparison)
    assert comparison.values["blend"].to_numpy() == pytest.approx(plain.values["blend"].to_numpy())
    assert "no more than chance" in str(worth_sentence(more, "lottery"))
    assert "lottery" in map(str, blended(more, symptoms=list(more.symptoms)).coefficients["term"])


def test_of_two_twins_one_stays(data):
    worth = symptom_worth(adding(data, "twin", data.symptoms["voters"]), base=BASE)
    assert worth.loc[["twin", "voters"], "used"].sum() == 1


def test_worth_is_judged_on_the_base_period_alone(data):
    sound, broken = (symptom_worth(adding(data, "meters", meters(data, jump=j)), base=BASE) for j in (0, 0.3))
    assert broken.at["meters", "gain"] == pytest.approx(sound.at["meters", "gain"])
    assert not broken.at["meters", "used"]
    assert "In 2015" in str(broken.at["meters", "verdict"])


def test_a_series_that_misses_a_base_year_cannot_be_judged(data):
    late = adding(data, "meters", meters(data).query("year > 2015"))
    assert np.isnan(symptom_worth(late).at["meters", "gain"])
    assert "needs figures for 2010 and 2022" in str(worth_sentence(late, "meters"))
    assert worth_sentence(late, "population") is None


def test_a_change_of_method_is_found_and_does_no_harm(data, plain):
    more = adding(data, "meters", meters(data, jump=0.3))
    comparison = blended(more)
    assert "In 2015 the areas' shares of meters moved" in notes(comparison)
    assert mape(comparison) == pytest.approx(mape(plain))
    insisted = blended(more, symptoms=list(more.symptoms))
    assert "skips 2015" in notes(insisted)
    assert mape(insisted) < mape(plain) + 0.15


def test_a_slow_drift_is_trusted_less(data, plain):
    comparison = blended(adding(data, "meters", meters(data, drift=0.015)))
    assert "the series of meters has strayed" in notes(comparison)
    assert mape(comparison) < mape(plain) + 0.15


@pytest.mark.parametrize(
    ("years", "factor", "skipped"), [([2019, 2020], 1.4, "2019 and 2020"), ([2022], 0.5, "2022")]
)
def test_an_epidemic_or_part_of_a_year_is_skipped(data, years, factor, skipped):
    odd = blended(scaled(data, "births", lambda rows: np.where(rows["year"].isin(years), factor, 1)))
    births = data.symptoms["births"]
    absent = blended(replace(data, symptoms={**data.symptoms, "births": births[~births["year"].isin(years)]}))
    assert f"skips {skipped} in that series" in notes(odd)
    pd.testing.assert_frame_equal(odd.values, absent.values)


def test_one_towns_revised_roll_is_doubted_but_a_boom_in_every_record_is_not(data, plain):
    code = plain.frame.areas["last"].sort_values().index[200]

    def doubled(rows):
        return np.where((rows["code"] == code) & (rows["year"] > 2014), 2, 1)

    revised = blended(scaled(data, "voters", doubled))
    boom = data
    for name in data.symptoms:
        boom = scaled(boom, name, doubled)
    before = plain.values.at[code, "blend"]
    assert f"In {plain.frame.areas.at[code, 'name']}, the change in voters" in notes(revised)
    assert revised.values.at[code, "blend"] < 1.1 * before
    assert blended(boom).values.at[code, "blend"] > 1.5 * before


def test_a_series_for_one_state_keeps_the_fit_on_all(data, plain):
    rows, state = meters(data), data.states[0]
    comparison = blended(adding(data, "meters", rows[rows["code"].map(data.state_of) == state]))
    own = comparison.coefficients[comparison.coefficients["state"] == state]
    assert "meters" in map(str, own["term"])
    assert own["areas"].iloc[0] == plain.coefficients["areas"].iloc[0]
    assert mape(comparison) < mape(plain)
