"""Several processes on one port. Gunicorn forks them from a server that is ready, and replaces any that dies."""

import os
import signal
import socket
from importlib.util import find_spec
from typing import Any
from wsgiref.types import WSGIApplication

from popdash.server.listen import CONNECTIONS, IDLE, LARGEST_HEAD, THREADS
from popdash.server.policy import Policy

MOST_BY_DEFAULT = 4  # each keeps its own results, in up to 1 GB
LAST_ANSWERS = 5  # seconds that a stopping worker has to finish its requests
SILENCE = 120  # seconds without a sign of life, after which a worker is replaced


def cores() -> int:
    """Those that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def usual_workers(policy: Policy) -> int:
    return min(cores(), MOST_BY_DEFAULT) if policy.shared else 1


def can_fork() -> bool:
    return hasattr(os, "fork") and find_spec("gunicorn") is not None


def _leave(worker: Any) -> None:
    """A worker that was told to stop. Python would first wait for every page in its queue."""
    if worker.pid == os.getpid() and not worker.alive:
        os._exit(0)


def answer_with_workers(application: WSGIApplication, listener: socket.socket, workers: int) -> None:
    """Serve until Ctrl+C, or until a service manager asks to stop. No other thread may be importing."""
    from gunicorn.app.base import BaseApplication
    from gunicorn.http import message

    on_hang_up = signal.getsignal(signal.SIGHUP)
    settings = {
        "bind": f"fd://{listener.detach()}",
        "workers": workers,
        "worker_class": "gthread",
        "threads": THREADS,
        "worker_connections": CONNECTIONS,
        # A connection stays with its worker, which has that visitor's results.
        "keepalive": IDLE,
        "timeout": SILENCE,
        "graceful_timeout": LAST_ANSWERS,
        "limit_request_line": LARGEST_HEAD,
        "loglevel": "warning",
        "control_socket_disable": True,
        # RequestFilter alone decides which of a proxy's headers are believed.
        "forwarded_allow_ips": "",
        # Gunicorn takes a closed terminal for an order to reload, and would keep the port.
        "when_ready": lambda _: signal.signal(signal.SIGHUP, on_hang_up),
        "worker_int": _leave,
        "worker_exit": lambda _, worker: _leave(worker),
    }
    # A link holds the whole view, and can outgrow the 8 kB above which the only setting is "no limit".
    message.MAX_REQUEST_LINE = LARGEST_HEAD
    # The policy has the prefix already. Gunicorn would refuse a path that a proxy has taken it from.
    os.environ.pop("SCRIPT_NAME", None)

    class Server(BaseApplication):
        def load_config(self) -> None:
            for name, value in settings.items():
                self.cfg.set(name, value)

        def load(self) -> WSGIApplication:
            return application

    Server().run()
