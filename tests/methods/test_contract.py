"""What holds for every method in the registry."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from popdash.comparison import compare
from popdash.dataset.schema import TABLES
from popdash.methods import registry
from popdash.sources.simulator import simulate

STUDY = {"base": (2000, 2010), "target": 2022, "spatial": False}

pytestmark = pytest.mark.parametrize("name", registry())


def estimates(dataset, name, **choices):
    comparison = compare(dataset, **{**STUDY, "state": dataset.states[0], "methods": [name], **choices})
    assert comparison.failures == {}
    return comparison.values[name]


def with_tables(dataset, change):
    tables = {name: change(name, getattr(dataset, name)) for name in TABLES}
    symptoms = {name: change("symptoms", rows) for name, rows in dataset.symptoms.items()}
    return replace(dataset, symptoms=symptoms, **tables)


@pytest.fixture(scope="module")
def shuffled(simulated):
    return with_tables(simulated, lambda _, rows: rows.sample(frac=1, random_state=1).reset_index(drop=True))


@pytest.fixture(scope="module")
def other_future(simulated):
    """The same past, with another target census and other data after it."""
    random = np.random.default_rng(2)

    def disturb(name, rows):
        if "value" not in rows or rows.empty:
            return rows
        if "source" in rows:
            hidden = rows["source"].str.endswith("2024")
        else:
            hidden = rows["year"] >= (2023 if name == "symptoms" else 2022)
        factor = np.where(hidden, random.integers(2, 5, len(rows)), 1)
        assert hidden.any()
        return rows.assign(value=rows["value"] * factor)

    return with_tables(simulated, disturb)


@pytest.fixture(scope="module")
def tiny_states():
    return simulate(states=3, areas=[1, 15, 40])


def test_sums_to_the_total(simulated, name):
    values = estimates(simulated, name, total=2_500_000)
    assert np.isfinite(values).all()
    assert values.sum() == pytest.approx(2_500_000)


def test_row_order_changes_nothing(simulated, shuffled, name):
    pd.testing.assert_series_equal(estimates(shuffled, name), estimates(simulated, name), rtol=1e-6)


@pytest.mark.parametrize("scaled", [True, False])
def test_does_not_see_the_target_census(simulated, other_future, name, scaled):
    choices = {"total": 2_500_000, "scaled": scaled}
    pd.testing.assert_series_equal(
        estimates(other_future, name, **choices), estimates(simulated, name, **choices)
    )


def test_a_small_state_gets_a_result_or_a_reason(tiny_states, name):
    comparison = compare(tiny_states, **STUDY, state=tiny_states.states[1], methods=[name])
    assert str(comparison.failures.get(name, "")) or comparison.values[name].sum() == pytest.approx(
        comparison.observed.sum()
    )


def test_has_a_colour_and_a_title_of_its_own(name):
    method = registry()[name]
    others = [other for other in registry().values() if other is not method]
    assert method.colour not in [other.colour for other in others]
    assert str(method.title) not in [str(other.title) for other in others]
