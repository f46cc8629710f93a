"""An import or an undo that is killed at any step leaves the dataset before it or after it."""

import itertools
import multiprocessing
import os
import shutil
import sys

import pytest

from popdash.dataset import read_dataset, write_dataset
from popdash.sources.importing import undo_import
from popdash.sources.importing.stored.storing import store
from tests.sources.importing.places import SMALL, read

FIRST, SECOND = "Município;2010\nCuritiba;1\n", "Município;2010\nCuritiba;2\nLondrina;3\n"


def dying(step, action, *arguments):
    """Exit with no clean-up, as a killed process does, just before the Nth change to the disk."""
    steps = itertools.count(1)

    def watch(event, details):
        writes = event == "open" and isinstance(details[1], str) and "w" in details[1]
        if (writes or event in ("os.rename", "os.remove", "os.rmdir", "os.mkdir")) and next(steps) == step:
            os._exit(9)

    sys.addaudithook(watch)
    action(*arguments)


def import_second(folder):
    store(read(SECOND, "births"), folder)


def births(folder):
    held = read_dataset(folder).symptoms
    return held["births"]["value"].tolist() if held else []


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize(("action", "after"), [(import_second, [2, 3]), (undo_import, [])])
def test_a_kill_leaves_one_state_or_the_other_with_its_own_undo(tmp_path, action, after):
    write_dataset(SMALL, tmp_path / "start")
    store(read(FIRST, "births"), tmp_path / "start")
    context = multiprocessing.get_context("spawn" if sys.platform == "win32" else "fork")
    outcomes = []
    for step in itertools.count(1):
        folder = shutil.copytree(tmp_path / "start", tmp_path / str(step))
        writer = context.Process(target=dying, args=(step, action, folder))
        writer.start()
        writer.join()
        if writer.exitcode == 0:
            break
        assert writer.exitcode == 9
        outcomes.append(outcome := births(folder))
        assert outcome in ([1], after)
        if outcome:
            undo_import(folder)
            assert births(folder) == ([] if outcome == [1] else [1])
    assert (outcomes[0], outcomes[-1]) == ([1], after)
