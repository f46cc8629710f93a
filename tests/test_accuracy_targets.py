"""What the blend must keep doing on Brazil, whatever its form."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from popdash.comparison import compare


def blended(dataset, base=(2000, 2010), target=2022):
    return compare(dataset, state="all", base=base, target=target, methods=["blend"], spatial=False)


def mape(comparison):
    return comparison.errors["blend"].abs().mean()


def test_a_short_base_period_costs_little(brazil):
    assert mape(blended(brazil, (2007, 2010))) < mape(blended(brazil)) + 0.15


def test_turnout_does_no_harm(brazil, shared):
    turnout = pd.read_csv(shared / "checks/turnout_municipal.csv", dtype={"code": "str"})
    kinds = {**brazil.settings.symptoms, "turnout": brazil.settings.symptoms["voters"]}
    more = replace(
        brazil,
        symptoms={**brazil.symptoms, "turnout": turnout},
        settings=replace(brazil.settings, symptoms=kinds),
    )
    comparison = blended(more)
    assert mape(comparison) < mape(blended(brazil)) + 0.15
    assert "In 2020 the total of turnout moved by -4%" in " ".join(map(str, comparison.runs["blend"].notes))


def test_prison_towns_are_not_underestimated(brazil):
    adults = brazil.age_sex.query("year == 2010 and 20 <= age < 50").groupby(["sex", "code"])["value"].sum()
    towns = (adults["m"] / adults["f"]).loc[lambda ratio: ratio > 1.5].index
    errors = blended(brazil).errors["blend"].reindex(towns)
    assert len(towns) == 26
    assert abs(errors.mean()) < 5 and errors.abs().mean() < 9


@pytest.mark.parametrize(("base", "target"), [((2000, 2010), 2022), ((2000, 2007), 2010)])
def test_ranges_hold_in_towns_of_every_size(brazil, base, target):
    comparison = blended(brazil, base, target)
    bounds = comparison.bounds("blend").dropna()
    inside = comparison.observed[bounds.index].between(bounds["lower"], bounds["upper"])
    sizes = pd.cut(comparison.frame.areas["last"], [0, 5e3, 2e4, 1e5, np.inf])
    assert inside.groupby(sizes).mean().between(0.72, 0.88).all()
