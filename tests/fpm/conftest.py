from dataclasses import replace

import pytest

from tests.handmade import handmade

# Roraima's fourteen interior municipalities and its capital. Those not named here stay at 5,000 people.
CODES = ["capital", "shrinker", "grower", "dipper", "large", *(f"small{n}" for n in range(10))]


def people_in(year):
    named = {
        "capital": 400_000,
        # 1.0 to the payment of 2018, 0.8 from then on, and 0.6 at the census.
        "shrinker": 14_000 if year <= 2017 else 11_000 if year < 2022 else 10_000,
        "grower": 10_000 if year < 2022 else 12_000,
        # The census leaves it in its band, and the next estimate takes it out.
        "dipper": 10_500 if year <= 2022 else 10_100,
        "large": 150_000,
    }
    return {code: named.get(code, 5_000) for code in CODES}


@pytest.fixture(scope="session")
def roraima():
    dataset = handmade(
        {year: people_in(year) for year in (2010, 2022)},
        official={year: people_in(year) for year in (*range(2011, 2022), *range(2024, 2040))},
        states=dict.fromkeys(CODES, "RR"),
    )
    return replace(dataset, areas=dataset.areas.assign(capital=dataset.areas["code"] == "capital"))
