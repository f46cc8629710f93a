import pytest

from popdash.dataset import read_dataset
from popdash.sources.download import fetch
from popdash.sources.simulator import simulate
from tests.standin import StandIn, as_brazilian
from tests.standin.guard import loopback_only  # noqa: F401


@pytest.fixture(scope="session")
def served():
    """Two made-up states, under the codes of Paraná and Santa Catarina."""
    return as_brazilian(simulate(states=2, areas=[30, 20]))


@pytest.fixture(scope="session")
def running(served):
    with StandIn(served) as standin:
        yield standin


@pytest.fixture
def standin(running):
    running.mend()
    return running


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "data"


@pytest.fixture
def download(standin, folder):
    """Fetch some sources from the stand-in's publishers; gives the status and the stored dataset."""

    def run(only=None, states="PR", **options):
        status = fetch(states, folder, only=only, mirror=standin.url, copies=False, **options)
        return status, read_dataset(folder) if (folder / "dataset.toml").exists() else None

    return run
