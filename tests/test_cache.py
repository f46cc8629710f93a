import threading
import time
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import Mock

import pytest

from popdash import cache
from popdash.cache import Memo, digest, forget_unused, on_disk


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("POPDASH_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def test_a_result_is_computed_once_for_each_key(folder):
    compute = Mock(side_effect=[1, 2])
    assert [on_disk("kind", key, compute) for key in "abab"] == [1, 2, 1, 2]


@pytest.mark.parametrize(
    "damage",
    [
        lambda raw: b"",
        lambda raw: raw[:-3],
        lambda raw: raw.replace(b"right", b"wrong"),
        lambda raw: raw[::-1],
    ],
    ids=["emptied", "cut short", "altered", "scrambled"],
)
def test_a_damaged_entry_is_rebuilt(folder, damage):
    compute = Mock(return_value="right")
    on_disk("kind", "key", compute)
    (entry,) = folder.iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert [on_disk("kind", "key", compute) for _ in range(2)] == ["right", "right"]
    assert compute.call_count == 2


def test_a_cache_that_cannot_be_written_is_no_error(folder):
    folder.write_text("a file in the way")
    assert on_disk("kind", "key", lambda: 7) == 7


def test_the_disk_cache_stays_within_its_limit(folder, monkeypatch):
    monkeypatch.setattr(cache, "DISK_LIMIT", 3500)
    for key in "abcdef":
        on_disk("kind", key, lambda: bytes(1000))
    assert len(list(folder.iterdir())) == 3


def test_a_digest_tells_where_the_parts_end():
    assert digest("ab", "c") != digest("a", "bc")


def test_a_memo_forgets_the_least_recently_used():
    memo, compute = Memo(2), Mock(side_effect=range(9))
    assert [memo(key, compute) for key in "abacab"] == [0, 1, 0, 2, 0, 3]


def test_results_are_forgotten_by_their_last_use_unless_they_are_lasting(monkeypatch):
    clock = Mock(return_value=0)
    monkeypatch.setattr(cache, "time", Mock(monotonic=clock))
    memo, lasting = Memo(9), Memo(9, lasting=True)
    for kept, key in ((memo, "left"), (memo, "used again"), (lasting, "left")):
        kept(key, lambda: "old")
    clock.return_value = 100
    memo("used again", lambda: "new")
    forget_unused(60)
    assert [memo(key, lambda: "new") for key in ("left", "used again")] == ["new", "old"]
    assert lasting("left", lambda: "new") == "old"


def test_a_memo_does_not_remember_a_failure():
    memo, compute = Memo(2), Mock(side_effect=[ValueError, 5])
    with pytest.raises(ValueError):
        memo("key", compute)
    assert memo("key", compute) == 5


def test_threads_that_ask_together_compute_once():
    memo, together = Memo(2), threading.Barrier(6)
    compute = Mock(side_effect=lambda: time.sleep(0.05) or 42)

    def ask(_):
        together.wait()
        return memo("key", compute)

    with ThreadPoolExecutor(6) as threads:
        assert list(threads.map(ask, range(6))) == [42] * 6
    assert compute.call_count == 1
