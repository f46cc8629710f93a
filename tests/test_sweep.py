"""The sweep script, on a part of its range. `python scripts/sweep.py DATA` runs it all."""

from dataclasses import replace

import numpy as np
import pytest

from popdash.comparison import compare
from popdash.methods import registry
from scripts.sweep import faults, periods, sweep_period


def test_every_period_of_the_example(example):
    assert len(periods(example)) >= 5
    for period in periods(example):
        counts, problems = sweep_period("example", period)
        assert problems == []
        assert counts.total() >= len(registry())


@pytest.mark.parametrize(
    "period", [("mesoregion", (1991, 2000), 2022), ("state", (2010, 2022), 2040)], ids=str
)
def test_every_state_of_brazil(shared, period):
    counts, problems = sweep_period(str(shared / "brazil"), period)
    assert problems == []
    assert counts["results"] > counts["reasons"] > 0


def test_a_lost_estimate_is_noticed(example):
    sound = compare(example, methods=["aibi"], spatial=False)
    run = sound.runs["aibi"]
    spoiled = replace(sound)
    vars(spoiled)["runs"] = {"aibi": replace(run, values=run.values.replace(run.values.max(), np.nan))}
    assert list(faults(sound, "aibi")) == []
    assert "an estimate is not finite" in list(faults(spoiled, "aibi"))
