"""A series whose way of measuring changed: the break is recorded, and no method reads across it."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from popdash.dataset.settings import dump_settings, parse_settings
from popdash.errors import CannotRun, DatasetError
from popdash.methods import Inputs, gather, registry, run_method

JOBS = 'format = 1\nname = "x"\n[symptoms.jobs]\nkind = "stock"\nsource = "{source}"\n{more}'


def settings(source="RAIS", more=""):
    return parse_settings(JOBS.format(source=source, more=more).encode())


def with_break(dataset, start, rescaled=lambda years: years < 0):
    """Every symptom breaks in `start`. In the `rescaled` years, each area has a factor of its own."""
    factors = pd.Series(np.random.default_rng(0).uniform(0.5, 2, len(dataset.areas)), dataset.areas["code"])
    symptoms = {
        name: rows.assign(value=rows["value"] * rows["code"].map(factors).where(rescaled(rows["year"]), 1))
        for name, rows in dataset.symptoms.items()
    }
    breaks = dict.fromkeys(symptoms, (start,) if start else ())
    return replace(dataset, symptoms=symptoms, settings=replace(dataset.settings, breaks=breaks))


def figures(dataset, base, target):
    inputs = Inputs(gather(dataset, "municipality", base, target), dataset.states[0], 1e6)
    by_method = {}
    for method in registry().values():
        try:
            by_method[method.name] = run_method(method, inputs).values.tolist()
        except CannotRun:
            continue
    return by_method


def test_a_recorded_break_is_written_back():
    stored = parse_settings(dump_settings(settings(more="[breaks]\njobs = [2019, 2012]")))
    assert stored.breaks_in("jobs") == (2012, 2019)
    assert b"breaks" not in dump_settings(settings())


def test_jobs_from_cempre_break_in_2022_though_nothing_was_recorded():
    stored = settings("IBGE, CEMPRE (SIDRA 1685); IBGE, CEMPRE (SIDRA 9509)")
    assert stored.breaks_in("jobs") == (2022,)
    assert parse_settings(dump_settings(stored)).breaks == {"jobs": (2022,)}
    assert settings("CEMPRE, linked by us", "[breaks]\njobs = []").breaks_in("jobs") == ()


@pytest.mark.parametrize("line", ["jobs = 2022", 'jobs = ["2022"]', "job = [2022]"])
def test_a_mistyped_break_is_refused(line):
    with pytest.raises(DatasetError, match=r"line 6.*jobs = \[2022\]"):
        settings(more=f"[breaks]\n{line}")


@pytest.mark.parametrize(
    ("base", "target", "start", "other_side"),
    [
        ((2000, 2010), 2022, 2021, lambda years: years >= 2021),
        ((2010, 2022), 2024, 2023, lambda years: years >= 2023),
        ((2010, 2022), 2024, 2022, lambda years: years < 2022),
    ],
)
def test_no_method_reads_the_other_side_of_a_break(simulated, base, target, start, other_side):
    plain = figures(with_break(simulated, start), base, target)
    assert "blend" in plain
    assert figures(with_break(simulated, start, other_side), base, target) == plain
    unrecorded = figures(with_break(simulated, None, other_side), base, target)
    assert unrecorded["blend"] != figures(simulated, base, target)["blend"]


def test_a_chosen_symptom_says_that_its_method_changed(simulated):
    evidence = gather(with_break(simulated, 2022), "municipality", (2010, 2022), 2024, symptoms=("voters",))
    with pytest.raises(CannotRun, match="in one way from 2010 to 2022, and the method changed in 2022"):
        Inputs(evidence, simulated.states[0]).symptoms()
