"""Two bounded caches: one in memory, one in the user's cache directory, keyed by content."""

import hashlib
import logging
import os
import pickle
import tempfile
import threading
import time
from collections.abc import Callable, Hashable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar
from weakref import WeakSet

import numpy as np
import pandas as pd
from platformdirs import user_cache_path

from popdash import __version__

T = TypeVar("T")
DISK_LIMIT = 500 * 2**20
_CHECKSUM_BYTES = 32

log = logging.getLogger(__name__)


class Memo:
    """Remembers the latest results. Threads that ask for the same one compute it once.

    `forget_unused` spares a `lasting` one.
    """

    def __init__(self, size: int, *, lasting: bool = False) -> None:
        self._size = size
        self._results: dict[Hashable, tuple[Any, float]] = {}  # with when each was last used, oldest first
        self._running: dict[Hashable, threading.Lock] = {}
        self._lock = threading.Lock()
        if not lasting:
            with _memos_lock:
                _memos.add(self)

    def __call__(self, key: Hashable, compute: Callable[[], T]) -> T:
        with self._lock:
            turn = self._running.setdefault(key, threading.Lock())
        try:
            with turn:
                with self._lock:
                    known = self._results.get(key)
                result = known[0] if known else compute()
                with self._lock:
                    self._results.pop(key, None)
                    self._results[key] = result, time.monotonic()
                    if len(self._results) > self._size:
                        del self._results[next(iter(self._results))]
                return result
        finally:
            with self._lock:
                self._running.pop(key, None)

    def forget(self, before: float) -> None:
        with self._lock:
            self._results = {key: entry for key, entry in self._results.items() if entry[1] >= before}


_memos: WeakSet[Memo] = WeakSet()
_memos_lock = threading.Lock()


def forget_unused(seconds: float) -> None:
    """Drop every result in memory that nobody has asked for in this long."""
    with _memos_lock:
        memos = list(_memos)
    for memo in memos:
        memo.forget(before=time.monotonic() - seconds)


def digest(*parts: bytes | str) -> str:
    hasher = hashlib.sha256()
    for part in parts:
        data = part.encode() if isinstance(part, str) else part
        hasher.update(len(data).to_bytes(8))
        hasher.update(data)
    return hasher.hexdigest()[:32]


def cache_folder() -> Path:
    return Path(os.environ.get("POPDASH_CACHE") or user_cache_path("popdash", appauthor=False))


def on_disk(kind: str, key: str, compute: Callable[[], T]) -> T:
    """Keep a result between runs. A damaged entry is rebuilt; a cache that cannot be written is no error.

    Change `kind` (or its number) when the code behind it starts to give something else.
    """
    path = cache_folder() / f"{kind}-{digest(key, __version__, pd.__version__, np.__version__)}.pickle"
    try:
        stored = memoryview(path.read_bytes())
        checksum, body = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
        if hashlib.sha256(body).digest() == checksum:
            return pickle.loads(body)
        log.warning("Rebuilding the damaged cache entry %s", path.name)
    except FileNotFoundError:
        pass
    except Exception as error:
        log.warning("Rebuilding the unreadable cache entry %s: %s", path.name, error)
    result = compute()
    with suppress(OSError):
        _store(path, pickle.dumps(result, pickle.HIGHEST_PROTOCOL))
    return result


def _store(path: Path, body: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
    with tempfile.NamedTemporaryFile(dir=path.parent, suffix=".part.pickle", delete=False) as file:
        file.write(hashlib.sha256(body).digest())
        file.write(body)
    Path(file.name).replace(path)
    used = 0
    for entry in sorted(path.parent.glob("*.pickle"), key=lambda p: p.stat().st_mtime, reverse=True):
        used += entry.stat().st_size
        if used > DISK_LIMIT:
            entry.unlink()
