from pathlib import Path

import pytest

from tests.slow import SLOW_TESTS


@pytest.mark.parametrize("entry", SLOW_TESTS)
def test_the_list_of_slow_tests_names_only_what_exists(entry):
    """A test that was renamed would slip back into `make quick`."""
    name, _, function = entry.partition("::")
    path = Path(__file__).parent / name
    assert path.exists()
    assert not function or f"def {function}(" in path.read_text(encoding="utf-8")
