"""The one home of caching: results in memory, on the object they came from, and files keyed by content."""

import hashlib
import logging
import os
import pickle
import tempfile
import threading
import time
from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any, Concatenate, ParamSpec, TypeVar, cast
from weakref import WeakSet

import numpy as np
import pandas as pd
from platformdirs import user_cache_path

from popdash import __version__

T = TypeVar("T")
Owner = TypeVar("Owner")
Key = ParamSpec("Key")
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


def kept(
    size: int = 1,
) -> Callable[[Callable[Concatenate[Owner, Key], T]], Callable[Concatenate[Owner, Key], T]]:
    """Remember a function's latest `size` results on its first argument, so that they are freed with it.

    The key is the function and its other arguments, which must be hashable.
    """

    def decorate(function: Callable[Concatenate[Owner, Key], T]) -> Callable[Concatenate[Owner, Key], T]:
        @wraps(function)
        def remembered(owner: Owner, /, *args: Key.args, **keywords: Key.kwargs) -> T:
            memos = vars(owner).setdefault("_kept", {})
            memo = memos.get(function) or memos.setdefault(function, Memo(size))
            return detached(memo((args, *keywords.items()), lambda: function(owner, *args, **keywords)))

        return remembered

    return decorate


if TYPE_CHECKING:
    from functools import cached_property as cached_property  # noqa: TID251
else:

    class cached_property:
        """As in Python 3.12. That of 3.11 has one lock for all instances, so one visitor holds up the rest."""

        def __init__(self, function: Callable[[Any], Any]) -> None:
            self._function, self.__doc__ = function, function.__doc__

        def __get__(self, instance: Any, owner: type | None = None) -> Any:
            if instance is None:
                return self
            return vars(instance).setdefault(self._function.__name__, self._function(instance))


def detached(value: T) -> T:
    """The same value, such that changing it leaves the original alone. pandas copies the data only then."""
    if isinstance(value, pd.DataFrame | pd.Series):
        return value.copy(deep=False)
    if isinstance(value, np.ndarray):
        view = value.view()
        view.flags.writeable = False
        return cast(T, view)
    if type(value) is dict:
        return cast(T, {key: detached(item) for key, item in cast(dict, value).items()})
    return cast(T, list(cast(list, value))) if type(value) is list else value


class Shared:
    """A result that many callers get. Each reads its own copy of a public attribute."""

    if not TYPE_CHECKING:  # or a misspelt attribute would pass

        def __getattribute__(self, name: str) -> Any:
            value = object.__getattribute__(self, name)
            return value if name[0] == "_" else detached(value)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_kept"}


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
