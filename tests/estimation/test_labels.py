"""What the exports say of official figures that are not published, and of the year that a band is paid in."""

import io

import pandas as pd
import pytest

from popdash import estimate, project_ages
from popdash.estimation.payment import payment_sentence
from popdash.estimation.workbook import workbook
from tests.handmade import handmade

CENSUSES = {2010: {"A": 10_000, "B": 20_000}, 2022: {"A": 10_100, "B": 24_000}}
OFFICIAL = {2021: {"A": 10_050, "B": 23_000}, 2024: {"A": 10_180, "B": 25_000}}


@pytest.fixture(scope="module")
def series():
    return estimate(handmade(CENSUSES, official=OFFICIAL), years=(2021, 2025), method="official")


def test_a_band_governs_the_next_years_payment_but_the_census_took_the_place_of_2023(series):
    paid = series.table.query("code == 'A'").set_index("year")["fpm_payment_year"]
    assert paid.dropna().to_dict() == {2021: 2022, 2022: 2023, 2024: 2025, 2025: 2026}
    assert "paid in 2023 and 2024" in str(payment_sentence(2022))
    assert "governs no payment" in str(payment_sentence(2023))


def test_the_ages_on_anticipated_figures_say_so(simulated):
    year = int(simulated.official_estimates["year"].max())
    ages = project_ages(simulated, state=simulated.states[0], years=(year, year + 1), method="official")
    for table in (ages.table(), ages.bands_table()):
        assert table.groupby("year")["basis"].first().tolist() == ["official", "anticipated"]


def test_the_workbook_labels_each_year_that_was_not_published(series):
    sheets = pd.read_excel(io.BytesIO(workbook(series)), sheet_name=None, engine="openpyxl")
    assert sheets["Estimates"]["Basis"].tolist()[2:5] == [
        "Official estimate (filled in)",
        "Official estimate",
        "Official estimate (anticipated)",
    ]
    assert list(sheets["By year"])[-3:] == ["2023 (filled in)", "2024", "2025 (anticipated)"]
    settings = " ".join(sheets["Settings and sources"]["Value"])
    for words in ("2025 are anticipated, not published", "2023 are filled in", "the FPM paid in 2026"):
        assert words in settings
