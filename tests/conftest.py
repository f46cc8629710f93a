import os
from pathlib import Path

import pytest
from hypothesis import settings

from popdash.dataset import read_dataset
from tests.slow import is_slow

SHARED = Path(__file__).parents[2] / "shared"

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)  # before -m reads the marks
def pytest_collection_modifyitems(items):
    for item in items:
        if is_slow(item.nodeid, item.fixturenames):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session", autouse=True)
def private_folders(tmp_path_factory):
    """Keep the tests away from the user's own datasets, cache and settings."""
    os.environ["POPDASH_HOME"] = str(tmp_path_factory.mktemp("home"))
    os.environ.setdefault("POPDASH_CACHE", str(tmp_path_factory.mktemp("cache")))
    os.environ["POPDASH_MIRROR"] = "off"
    for name in ("POPDASH_DATA", "POPDASH_LANG"):
        os.environ.pop(name, None)


@pytest.fixture(scope="session")
def shared():
    if not (SHARED / "brazil").is_dir():
        pytest.skip("needs the real data in ../shared, which is not part of the repository")
    return SHARED


@pytest.fixture(scope="session")
def brazil(shared):
    return read_dataset(shared / "brazil")


@pytest.fixture(scope="session")
def example():
    from popdash.sources.catalog import load_dataset

    return load_dataset("example")


@pytest.fixture(scope="session")
def simulated():
    from popdash.sources.catalog import load_dataset

    return load_dataset("simulated")
