"""The port, and the production server behind `popdash serve` with one worker."""

import errno
import os
import signal
import socket
import sys
import threading
from wsgiref.types import WSGIApplication

from popdash.errors import PopdashError
from popdash.i18n import msg
from popdash.server.policy import LARGEST_UPLOAD

# Most only wait for their turn; scripts and borders need one that is free.
THREADS = 32
# A browser keeps up to six connections open, so waitress's own limit of 100 would stall twenty people.
CONNECTIONS = 400
IDLE = 120  # seconds for which an unused connection stays open
LARGEST_HEAD = 2**18  # bytes of a request before its body


def open_port(host: str, port: int) -> socket.socket:
    """Start listening, before anything slow: a mistake shows at once, and an early visitor just waits."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.socket(family)
        # On Windows, SO_REUSEADDR would let two servers share the port without a word.
        listener.setsockopt(socket.SOL_SOCKET, getattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_REUSEADDR), 1)
        listener.bind((host, port))
        listener.listen(CONNECTIONS)
    except (OSError, TypeError) as error:
        raise _cannot_listen(host, port, error) from None
    return listener


def _cannot_listen(host: str, port: int, error: Exception) -> PopdashError:
    if getattr(error, "errno", None) == errno.EADDRINUSE:
        return PopdashError(
            msg(
                "Port {port} is in use, perhaps by another popdash. Close that program, or add --port {other}.",
                port=port,
                other=port % 65535 + 1,
            )
        )
    return PopdashError(
        msg(
            "Cannot listen on {host}, port {port} ({reason}). Give --host an address of this machine, or "
            "choose another --port.",
            host=host,
            port=port,
            reason=getattr(error, "strerror", None) or str(error),
        )
    )


def address_of(listener: socket.socket) -> str:
    """Where a browser on this machine finds the server."""
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def answer(application: WSGIApplication, listener: socket.socket) -> None:
    """Serve until Ctrl+C, or until a service manager asks to stop."""
    from waitress import create_server

    server = create_server(
        application,
        sockets=[listener],
        ident="popdash",
        threads=THREADS,
        connection_limit=CONNECTIONS,
        channel_timeout=IDLE,
        max_request_header_size=LARGEST_HEAD,
        asyncore_use_poll=os.name != "nt",
        max_request_body_size=LARGEST_UPLOAD,
        # RequestFilter decides whether X-Forwarded-Host is believed; nothing else reads such headers.
        clear_untrusted_proxy_headers=False,
    )
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    server.run()
