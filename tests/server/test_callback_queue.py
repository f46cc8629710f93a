import io
import json
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from popdash.server import callback_queue
from popdash.server.callback_queue import CallbackQueue

POST = {"REQUEST_METHOD": "POST"}


def test_callbacks_do_not_overlap():
    running, most = set(), []

    def application(environ, _):
        running.add(threading.get_ident())
        time.sleep(0.01)
        most.append(len(running))
        running.remove(threading.get_ident())

    queue = CallbackQueue(application, seconds=600)
    with ThreadPoolExecutor(8) as visitors:
        list(visitors.map(lambda _: queue(POST, None), range(16)))
    assert most == [1] * 16


@pytest.mark.parametrize(("method", "seconds"), [("POST", 0.05), ("GET", 600)])
def test_a_slow_page_and_a_plain_file_hold_nobody_up(method, seconds):
    together = threading.Barrier(3, timeout=30)
    queue = CallbackQueue(lambda *_: together.wait(), seconds)
    with ThreadPoolExecutor(3) as visitors:
        assert set(visitors.map(lambda _: queue({"REQUEST_METHOD": method}, None), range(3))) == {0, 1, 2}


def test_a_failure_lets_the_next_callback_run():
    queue = CallbackQueue(lambda environ, _: environ["body"], seconds=600)
    with pytest.raises(KeyError):
        queue(POST, None)
    answered = threading.Event()
    # In a thread, since a queue that stayed held would still answer once its 600 seconds were up.
    following = {**POST, "body": [b"next"]}
    threading.Thread(target=lambda: queue(following, None) and answered.set(), daemon=True).start()
    assert answered.wait(10)


@pytest.mark.parametrize(
    ("giving_way", "order"), [(600, ["first", "top", "lower"]), (0, ["first", "lower", "top"])]
)
def test_a_lower_part_gives_way_to_the_top_of_a_page_for_a_while(connect, monkeypatch, giving_way, order):
    monkeypatch.setattr(callback_queue, "GIVING_WAY", giving_way)
    client, served, go = connect(), [], threading.Event()

    def application(environ, _):
        served.append(json.load(environ["wsgi.input"])["name"])
        go.wait(30)

    queue = CallbackQueue(application, seconds=600)
    arrivals = {"first": "address.turn", "lower": "wanted.data", "top": "address.turn"}
    with ThreadPoolExecutor(3) as visitors:
        for ahead, (name, trigger) in enumerate(arrivals.items()):
            body = json.dumps(client.request_for(trigger, {}) | {"name": name}).encode()
            request = POST | {"CONTENT_LENGTH": str(len(body)), "wsgi.input": io.BytesIO(body)}
            visit = visitors.submit(queue, request, None)
            while not (visit.done() or (served and len(queue._waiting) == ahead)):
                time.sleep(0.005)
        go.set()
    assert served == order
