"""The error that an estimate quotes is that of its own horizon and records."""

from dataclasses import replace

import pytest

from popdash.comparison import compare
from popdash.comparison.accuracy.conditions import records_until
from popdash.estimation import estimate
from popdash.estimation.expected import expected_error
from popdash.sources.simulator import simulate


@pytest.fixture(scope="module")
def data():
    return records_until(simulate(states=1, areas=320), 2022)


def notes(estimation):
    return " ".join(map(str, estimation.notes))


def test_it_is_the_error_of_the_back_test_with_the_same_horizon_and_records(data):
    def tested(dataset):
        return compare(dataset, methods=["blend"], spatial=False).errors["blend"].abs().mean()

    estimation = estimate(data, years=2034)
    assert expected_error(estimation) == pytest.approx(tested(records_until(data, 2010)), rel=0.1)
    assert expected_error(estimation) > 1.3 * tested(data)
    assert "from a back-test of 2022 from 2010, with records that ended as soon" in notes(estimation)


def test_it_grows_with_the_horizon_for_any_method(data):
    for method in ("blend", "aibi"):
        near, far = (expected_error(estimate(data, years=year, method=method)) for year in (2025, 2040))
        assert 0 < near < 0.6 * far


def test_the_record_that_would_help_most_is_one_that_is_behind():
    data = simulate(states=1, areas=320)
    choices = {"base": (2000, 2010), "years": 2018}
    for name in ("births", "voters"):
        stale = replace(data, symptoms={**data.symptoms, name: records_until(data, 2010).symptoms[name]})
        assert f"Bringing {name} up to 2018 would help most" in notes(estimate(stale, **choices))
    assert "Bringing" not in notes(estimate(data, **choices))
