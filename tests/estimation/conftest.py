import pytest

from tests.handmade import handmade


@pytest.fixture(scope="session")
def towns():
    """Three towns. The state counts 50,000, 60,000 and 66,000, and is projected to gain 500 a year."""
    return handmade(
        {
            2000: {"A": 30_000, "B": 9_000, "C": 11_000},
            2010: {"A": 40_000, "B": 10_000, "C": 10_000},
            2020: {"A": 46_200, "B": 10_100, "C": 9_700},
        },
        totals={"ibge-2021": {year: 66_000 + 500 * (year - 2020) for year in range(2020, 2041)}},
    )
