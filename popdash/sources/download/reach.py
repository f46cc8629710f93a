"""Whether there is a network at all. Without one, every source would use up its retries before saying so."""

import queue
import ssl
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from urllib.parse import urlsplit

from popdash.i18n import Message, msg
from popdash.sources.download import office
from popdash.sources.download.client import address, caused_by
from popdash.sources.download.failures import Unavailable

COPIES_HOST = "raw.githubusercontent.com"
HOSTS = (COPIES_HOST, "servicodados.ibge.gov.br", "cdn.tse.jus.br")
PATIENCE_SECONDS = 6.0


def no_network(hosts: tuple[str, ...], mirror: str | None, heed: Callable[[], None]) -> Message | None:
    """What to say if none of the hosts takes a connection. Any other trouble is left to the download."""
    answers: queue.Queue[bool] = queue.Queue()

    def knock(host: str) -> None:
        answers.put(_connects(address(f"https://{host}/", mirror)))

    # In threads, since looking up a name has no time limit.
    for host in hosts:
        threading.Thread(target=knock, args=(host,), daemon=True).start()
    waiting, deadline = len(hosts), time.monotonic() + PATIENCE_SECONDS + 2
    while waiting and time.monotonic() < deadline:
        heed()
        with suppress(queue.Empty):
            if answers.get(timeout=0.2):
                return None
            waiting -= 1
    host = (urlsplit(mirror).hostname if mirror else None) or hosts[0]
    return msg("There seems to be no network. {cause}", cause=office.unreachable(host))


def _connects(url: str) -> bool:
    import httpx

    try:
        timeout = httpx.Timeout(1.0, connect=PATIENCE_SECONDS)
        httpx.head(url, verify=office.tls_context(), timeout=timeout)
    except httpx.ConnectTimeout:
        return False
    except httpx.ConnectError as error:
        return caused_by(error, ssl.SSLError)
    except (httpx.HTTPError, httpx.InvalidURL, ImportError, ValueError, Unavailable):
        pass  # something answered, or the proxy is set wrongly: the download says which
    return True
