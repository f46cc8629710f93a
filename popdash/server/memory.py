"""Keeps a server process small. The caches count results, and one result may be a town or all of Brazil."""

import ctypes
import gc
import logging
import sys
import threading

import psutil
import pyarrow
from flask import Response

from popdash.cache import forget_unused

# Results go in this order, by the seconds since their last use. Newer ones belong to pages being drawn.
AGES = (1800, 300, 60, 10)
# Forgetting takes a moment, so it makes this much room, and is not tried again until that is used.
ROOM = 50 * 10**6

_M_ARENA_MAX = -8
_libc = ctypes.CDLL(None) if sys.platform == "linux" else None
_glibc = _libc if hasattr(_libc, "malloc_trim") else None

log = logging.getLogger(__name__)


def use_one_heap() -> None:
    """Arrow and glibc give each thread a heap, which keeps all that the thread ever needed at once."""
    pyarrow.set_memory_pool(pyarrow.system_memory_pool())
    if _glibc:
        _glibc.mallopt(_M_ARENA_MAX, 1)


def resident() -> int:
    return psutil.Process().memory_info().rss


def _give_back() -> int:
    gc.collect()
    if _glibc:
        _glibc.malloc_trim(0)
    return resident()


class MemoryLimit:
    def __init__(self, limit: int) -> None:
        self._limit = self._next_try = limit
        self._busy = threading.Lock()

    def after_request(self, response: Response) -> Response:
        self.enforce()
        return response

    def enforce(self) -> None:
        """Over the limit, forget the results that were used longest ago."""
        if (before := resident()) <= self._next_try or not self._busy.acquire(blocking=False):
            return
        try:
            for seconds in AGES:
                forget_unused(seconds)
                if (after := _give_back()) <= self._limit - ROOM:
                    break
            self._next_try = max(self._limit, after + ROOM)
            log.info("Memory went from %d to %d MB by forgetting old results", before / 1e6, after / 1e6)
        finally:
            self._busy.release()
