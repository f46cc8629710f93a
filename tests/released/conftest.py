import pytest


@pytest.fixture(scope="session")
def births(simulated, tmp_path_factory):
    """A file to import."""
    path = tmp_path_factory.mktemp("released") / "births.csv"
    simulated.symptoms["births"].query("year == 2022").to_csv(path, index=False)
    return path
