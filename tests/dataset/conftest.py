import shutil
from pathlib import Path

import pytest

# Written by the first release. Never regenerate it: later releases must keep opening it as it is.
STORED = Path(__file__).parent / "format-1"


@pytest.fixture
def folder(tmp_path):
    """A copy of the stored dataset, to break or to write to."""
    return shutil.copytree(STORED, tmp_path / "dataset")


@pytest.fixture
def edit(folder):
    def replace_first(name, old, new):
        text = (folder / name).read_text(encoding="utf-8")
        assert old in text
        (folder / name).write_text(text.replace(old, new, 1), encoding="utf-8")

    return replace_first
