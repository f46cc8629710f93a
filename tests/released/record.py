"""The record of what popdash 0.1.0 released. Additions to popdash pass these tests, and removals fail."""

import tomllib
from pathlib import Path

HERE = Path(__file__).parent


def record(name):
    return tomllib.loads((HERE / f"{name}.toml").read_text(encoding="utf-8"))
