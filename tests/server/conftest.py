import httpx
import pytest

from popdash.dataset import write_dataset
from popdash.server.policy import choose_policy
from popdash.server.site import build_site
from tests.server.client import Client


@pytest.fixture
def folder(simulated, tmp_path):
    write_dataset(simulated, tmp_path / "dataset")
    return tmp_path / "dataset"


@pytest.fixture(scope="session")
def connect():
    """`connect(data, **flags)` gives a client of the site in this process, by default as on loopback."""

    def client(data=None, address="127.0.0.1", **flags):
        policy = choose_policy({}, address=address, **flags)
        site = build_site(data and str(data), policy)
        return Client(f"http://localhost:8050{policy.prefix}", transport=httpx.WSGITransport(site.server))

    return client
