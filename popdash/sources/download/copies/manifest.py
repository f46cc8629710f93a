"""What manifest.toml says of each copy."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import unquote

MEGABYTES = 25  # all the copies and the genealogy, as a progress bar counts them
MARK = " (cópia)"  # ends the source of every copied table, so that it shows wherever the source does


@dataclass(frozen=True)
class Copy:
    publisher: str
    address: str
    size: int
    sha256: str
    reader: str = ""
    importer: Mapping[str, Any] = field(default_factory=dict)
    totals: Mapping[str, int] = field(default_factory=dict)  # by year
    tolerance: float = 0.0
    preliminary: Sequence[int] = ()

    @property
    def file(self) -> str:
        return unquote(self.address.rpartition("/")[2])

    @property
    def source(self) -> str:
        return self.publisher + MARK


@cache
def manifest() -> dict[str, Copy]:
    entries = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return {name: Copy(**entry) for name, entry in entries.items()}
