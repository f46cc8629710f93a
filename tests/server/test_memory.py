import weakref
from unittest.mock import Mock

import numpy as np
import pytest

from popdash.cache import Memo, kept
from popdash.dataset import write_dataset
from popdash.errors import PopdashError
from popdash.server import memory
from popdash.server.memory import MemoryLimit, resident
from popdash.server.policy import choose_policy
from popdash.sources.catalog import open_folder
from popdash.sources.simulator import simulate
from popdash.study import case

MB = 10**6


def test_over_the_limit_results_are_forgotten_and_their_memory_is_given_back(monkeypatch):
    monkeypatch.setattr(memory, "AGES", (-1,))
    memo = Memo(9)
    result = weakref.ref(memo("key", lambda: np.ones(200 * MB, "int8")))
    full = resident()
    MemoryLimit(full + 100 * MB).enforce()
    assert result() is not None
    MemoryLimit(full - 100 * MB).enforce()
    assert result() is None
    assert resident() < full - 100 * MB


def test_a_limit_that_cannot_be_met_is_not_tried_at_every_request(monkeypatch):
    monkeypatch.setattr(memory, "forget_unused", forget := Mock())
    limit = MemoryLimit(MB)
    for _ in range(3):
        limit.enforce()
    assert [call.args[0] for call in forget.call_args_list] == list(memory.AGES)


def test_a_server_over_its_limit_keeps_its_dataset_and_draws_the_same_page(connect, folder, monkeypatch):
    client, dataset = connect(folder), open_folder(folder)
    remembered = kept()(lambda _: object())
    page, marker = client.page("/"), remembered(dataset)
    monkeypatch.setattr(memory, "AGES", (-1,))
    monkeypatch.setattr(memory, "resident", Mock(side_effect=range(10**12, 10**13, 10**9)))
    assert client.page("/") == page
    assert open_folder(folder) is dataset
    assert remembered(dataset) is not marker


def test_under_the_limit_a_page_is_still_remembered_after_twenty_other_states(connect, tmp_path, monkeypatch):
    dataset = write_dataset(simulate(areas=[8] * 21), tmp_path)
    monkeypatch.setattr(memory, "resident", lambda: 0)
    monkeypatch.setattr(case, "run_method", run := Mock(wraps=case.run_method))
    client = connect(tmp_path)
    pages = [client.page(f"/?state={state}") for state in dataset.states]
    runs = run.call_count
    assert client.page(f"/?state={dataset.states[0]}") == pages[0]
    assert run.call_count == runs > len(pages)


def test_the_operator_sets_the_limit_in_megabytes():
    assert choose_policy({"POPDASH_MEMORY": "2000"}).memory == 2000
    for typed in ("2", "2 GB", "-500"):
        with pytest.raises(PopdashError, match="Give it in MB"):
            choose_policy({"POPDASH_MEMORY": typed})
