import errno
import itertools
import multiprocessing
import os
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest

from popdash.dataset import is_dataset, read_dataset, store, update_dataset
from popdash.errors import DatasetError

CHANGE = {
    "areas.csv": b"new areas",
    "symptoms/jobs.csv": b"new jobs",
    "splits.csv": None,
    "dataset.toml": b"new",
}

# Dies with no clean-up just before its Nth use of the disk, as a killed process does.
KILLED_WRITER = """
import os, sys
steps = 0
def count(event, _):
    global steps
    if event in ("open", "os.rename", "os.remove", "os.rmdir", "os.mkdir"):
        steps += 1
        if steps == last:
            os._exit(9)
sys.addaudithook(count)
with store.locked(folder):
    store.commit(folder, change)
"""


def killed_at(step, folder):
    """Whether the writer had that many steps to take."""
    context = multiprocessing.get_context("spawn" if sys.platform == "win32" else "fork")
    source = f"from popdash.dataset import store\n{KILLED_WRITER}"
    writer = context.Process(target=exec, args=(source, {"last": step, "folder": folder, "change": CHANGE}))
    writer.start()
    writer.join()
    assert writer.exitcode in (0, 9)
    return writer.exitcode == 9


def contents(folder):
    return {
        path: (path.stat().st_mtime_ns, path.is_file() and path.read_bytes())
        for path in (folder, *folder.rglob("*"))
    }


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("existing", [True, False], ids=["update", "first write"])
def test_a_kill_at_any_step_leaves_the_old_dataset_or_the_new(folder, tmp_path, existing):
    old = store.snapshot(folder) if existing else {}
    new = {name: raw for name, raw in (old | CHANGE).items() if raw}
    outcomes = []
    for step in itertools.count(1):
        copy = tmp_path / f"step-{step}"
        if existing:
            shutil.copytree(folder, copy)
        if not killed_at(step, copy):
            break
        files = store.snapshot(copy)
        assert files in (old, new)
        assert is_dataset(copy) == bool(files)
        outcomes.append(files == new)
        with store.locked(copy):
            store.commit(copy, {"migration.csv": b"next"})
        assert store.snapshot(copy) == files | {"migration.csv": b"next"}
        assert {path.name for path in copy.glob(".*")} <= {".lock"}
    assert outcomes == sorted(outcomes)
    assert outcomes.count(False) >= len(CHANGE) <= outcomes.count(True)


WRITER = """
import sys
from dataclasses import replace
from popdash.dataset import update_dataset
print("ready", flush=True)
sys.stdin.read()
for _ in range(5):
    update_dataset(sys.argv[1], lambda d: replace(d, population=d.population.eval("value = value + 1")))
"""


def test_two_writers_at_once_lose_nothing(folder):
    before = read_dataset(folder).population["value"]
    command = [sys.executable, "-c", WRITER, str(folder)]
    writers = [subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) for _ in range(2)]
    for writer in writers:
        with writer.stdout:
            writer.stdout.readline()
    for writer in writers:
        writer.stdin.close()
    assert [writer.wait(120) for writer in writers] == [0, 0]
    assert (read_dataset(folder).population["value"] - before == 10).all()


def test_a_reader_never_sees_half_a_change(tmp_path):
    names, versions = ["areas.csv", "population.csv", "symptoms/births.csv"], set()

    def write(version):
        with store.locked(tmp_path):
            store.commit(tmp_path, dict.fromkeys(names, str(version).encode()))
        time.sleep(0.002)

    write(0)
    with ThreadPoolExecutor(1) as writer:
        writes = [writer.submit(write, version) for version in range(1, 60)]
        while not writes[-1].done():
            seen = store.snapshot(tmp_path)
            assert seen == dict.fromkeys(names, seen["areas.csv"])
            versions.add(seen["areas.csv"])
    assert [done.exception() for done in writes] == [None] * len(writes)
    assert versions


def test_a_writer_that_waits_too_long_is_told_why(folder, monkeypatch):
    monkeypatch.setattr(store, "LOCK_WAIT_SECONDS", 0.05)
    with (
        store.locked(folder),
        ThreadPoolExecutor(1) as other,
        pytest.raises(DatasetError, match="Another import"),
    ):
        other.submit(update_dataset, folder, lambda old: old).result()


def test_a_full_disk_leaves_the_dataset_as_it_was(folder, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = store.snapshot(folder)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(DatasetError, match="No space left"):
        update_dataset(folder, lambda old: replace(old, splits=old.splits.head(0)))
    assert store.snapshot(folder) == before
    assert not (folder / ".staging").exists()


def test_a_reader_waits_out_the_moment_in_which_windows_replaces_a_file(folder, monkeypatch):
    whole, read, refusals = store.snapshot(folder), Path.read_bytes, [1, 2]

    def busy_at_first(path):
        if refusals and refusals.pop():
            raise PermissionError(errno.EACCES, "Access is denied", str(path))
        return read(path)

    monkeypatch.setattr(Path, "read_bytes", busy_at_first)
    assert store.snapshot(folder) == whole
    refusals += [1] * 100
    with pytest.raises(DatasetError, match="Access is denied"):
        read_dataset(folder)


def test_a_file_that_stays_open_is_named_to_the_next_writer(folder, monkeypatch):
    def in_use(path, final):
        raise PermissionError(errno.EACCES, "Access is denied", str(path), None, str(final))

    monkeypatch.setattr(Path, "replace", in_use)
    with store.locked(folder):
        store.commit(folder, {"areas.csv": b"new areas"})
    with pytest.raises(DatasetError, match=r"areas\.csv\. If it is open"), store.locked(folder):
        pass


def test_a_file_held_open_on_windows_does_not_undo_a_change(folder, monkeypatch):
    def in_use(*_):
        raise PermissionError(errno.EACCES, "The file is open in another program")

    monkeypatch.setattr(Path, "replace", in_use)
    update_dataset(folder, lambda old: replace(old, migration=old.migration.head(7)))
    assert len(read_dataset(folder).migration) == 7


def test_reading_writes_nothing_to_the_folder(folder, tmp_path, monkeypatch):
    monkeypatch.setenv("POPDASH_CACHE", str(tmp_path / "cache"))
    (folder / ".pending").mkdir()
    (folder / ".pending" / "splits.csv").touch()
    before = contents(folder)
    dataset = read_dataset(folder)
    assert dataset.splits.empty
    assert len(dataset.boundaries.frame()) == 20
    assert contents(folder) == before
