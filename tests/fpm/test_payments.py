"""Against what the Treasury paid, and on all of Brazil."""

import pandas as pd
import pytest

from popdash import official_figures, project_fpm
from popdash.evaluation import fpm as law

# The percent within 0.5% of the payment, as docs/fpm.md gives it.
CLOSE = {
    **{2014: 99.9, 2015: 97.3, 2016: 98.7, 2017: 98.8, 2018: 98.7, 2019: 98.7},
    **{2020: 98.7, 2021: 98.7, 2022: 98.7, 2023: 97.9, 2024: 98.6},
}


@pytest.fixture(scope="module")
def transfers(shared):
    rows = pd.read_csv(shared / "checks" / "fpm_transfers.csv", dtype={"code": str})
    return rows.pivot(index="code", columns="year", values="value")


@pytest.mark.parametrize("year", CLOSE)
def test_the_rules_give_what_was_paid(brazil, transfers, year):
    table = project_fpm(brazil, years=year, fund=transfers[year].sum()).payments(year)
    reais = table.loc[table["population"] < 142_633, "reais"].dropna()
    assert len(reais) > 5_300
    close = 100 * ((reais / transfers.loc[reais.index, year] - 1).abs() <= 0.005).mean()
    assert close == pytest.approx(CLOSE[year], abs=0.06)


def test_the_latest_fund_is_what_was_paid(transfers):
    assert transfers[law.LATEST_FUND_YEAR].sum() == pytest.approx(law.LATEST_FUND, rel=1e-3)


def test_the_states_shares_make_the_whole():
    assert sum(law.STATE_SHARES.values()) == pytest.approx(100)


def test_all_brazil_shares_the_interiors_part_and_a_state_alone_agrees(brazil):
    table = project_fpm(brazil, state="all", years=2027, fund="200 bi").payments(2027)
    assert table["reais"].sum() == pytest.approx(0.864 * 200e9)
    assert table["reais"].isna().sum() == 27 + 1  # the capitals, and Fernando de Noronha
    assert table.groupby("state")["reais"].count().drop("DF").to_dict() == law.INTERIOR_MUNICIPALITIES
    alone = project_fpm(brazil, state="PE", years=2027, fund="200 bi").payments(2027)
    pd.testing.assert_frame_equal(alone, table.loc[alone.index])


def test_a_coming_payment_goes_by_ibges_anticipated_figure(brazil):
    projection = project_fpm(brazil, state="PR", years=2028)
    table = projection.payments(2028)
    figures = official_figures(brazil, 2027).set_index("code").loc[table.index]
    assert table["population"].tolist() == figures["population"].tolist()
    assert set(table["population_basis"]) == {"anticipated"}
    assert any("anticipated" in str(note) for note in projection.notes())


def test_a_municipality_that_the_dataset_lacks_is_named(brazil):
    def named(year):
        return any(
            "Boa Esperança" in str(note) for note in project_fpm(brazil, state="MT", years=year).notes()
        )

    assert (named(2024), named(2025)) == (False, True)
