"""Pearson correlations of the errors, as Santos and Barbieri make them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from popdash import compare
from popdash.comparison.pearson import migration_note, size_quarters
from tests.handmade import handmade

CODES = list("ABCDE")
COUNTED = [800, 1_000, 1_250, 500, 2_000]  # so constant share errs by 25, 0, -20, 100 and -50%
ARRIVALS = {2000: [10, 40, 30, 5, 90], 2010: [5, 4, 3, 2, 1]}


@pytest.fixture(scope="module")
def dataset():
    censuses = {1990: [900, 950, 700, 990, 800], 2000: [1_000] * 5, 2010: COUNTED}
    flows = [
        row
        for year, arrivals in ARRIVALS.items()
        for code, people in zip(CODES, arrivals, strict=True)
        for row in (("elsewhere", code, year, people), (code, "elsewhere", year, 20))
    ]
    plain = handmade({year: dict(zip(CODES, people, strict=True)) for year, people in censuses.items()})
    return replace(plain, migration=pd.DataFrame(flows, columns=["origin", "destination", "year", "value"]))


def back_test(dataset):
    return compare(dataset, total=5_000, methods=["constant-share"], spatial=False)


def test_errors_are_set_against_the_migrants_at_the_end_of_the_base_period(dataset):
    table = back_test(dataset).correlations.set_index(["error", "variable"])
    errors = np.array([25, 0, -20, 100, -50])
    r = np.corrcoef(errors, ARRIVALS[2000])[0, 1]
    assert table.at[("percent", "arrivals"), "r"] == pytest.approx(r)
    assert table.at[("size", "net_migrants"), "r"] == pytest.approx(
        np.corrcoef(abs(errors), ARRIVALS[2000])[0, 1]
    )
    # Student's t with three degrees of freedom has a closed form.
    angle = np.arcsin(abs(r))
    assert table.at[("percent", "arrivals"), "p"] == pytest.approx(
        1 - (2 * angle + np.sin(2 * angle)) / np.pi
    )
    assert ("percent", "departures") not in table.index  # they are the same everywhere


def test_without_those_flows_it_takes_later_ones_and_says_so(dataset):
    later = replace(dataset, migration=dataset.migration.query("year == 2010"))
    assert str(migration_note(back_test(later))) == "Migrants are those of the five years to 2010."
    none = back_test(replace(dataset, migration=dataset.migration.iloc[:0]))
    assert set(none.correlations["variable"]) == {"growth", "later_growth", "growth_gap"}
    assert "no migration flows" in str(migration_note(none))


def test_quarters_by_size():
    table = size_quarters(pd.Series([8, 1, 3, 5, 5, 10, 30, 12]))
    assert table["mean"].tolist() == [2, 5, 9, 21]
    assert table["variation"].iloc[:2].tolist() == pytest.approx([100 * 2**0.5 / 2, 0])
