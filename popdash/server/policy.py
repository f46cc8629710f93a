"""What the operator allows, and the rules that follow from it."""

import ipaddress
import re
import socket
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from urllib.parse import urlsplit

from popdash.errors import PopdashError
from popdash.i18n import msg

# A 50 MB file arrives as base64, a third larger, inside some JSON.
LARGEST_UPLOAD = 70 * 10**6
LARGEST_QUESTION = 8 * 10**6
MEMORY = 750  # MB. It leaves room under 1 GB for the requests in progress.

_YES, _NO = ("1", "true", "yes", "on"), ("0", "false", "no", "off")


@dataclass(frozen=True)
class Policy:
    """`local`: the server listens on loopback only. `hosts`: the names that users reach it by."""

    writable: bool = False
    local: bool = False
    hosts: frozenset[str] = frozenset()
    prefix: str = ""  # "" or "/like/this"
    memory: int = MEMORY  # MB; above it, a process forgets old results

    @property
    def shared(self) -> bool:
        """Whether other people reach it. A public name or a prefix means a proxy in front."""
        return not self.local or bool(self.hosts or self.prefix)

    @property
    def largest_body(self) -> int:
        return LARGEST_UPLOAD if self.writable else LARGEST_QUESTION

    def answers_to(self, host: str) -> bool:
        """Whether a Host header is ours, and not a name that another site has pointed at this machine."""
        name = _hostname(host)
        if name == "localhost" or name in self.hosts or _address(name):
            return True
        if self.local:
            return False
        return name == socket.gethostname().lower() or not (self.writable or self.hosts)

    def trusts(self, origin: str, host: str) -> bool:
        """Whether the page that sent a request is one of ours."""
        scheme, _, site = origin.lower().partition("://")
        default_port = ":443" if scheme == "https" else ":80"
        return bool(site) and (site == host.lower().removesuffix(default_port) or site in self.hosts)


def choose_policy(
    environment: Mapping[str, str],
    *,
    address: str | None = None,
    writable: bool | None = None,
    hosts: Iterable[str] = (),
    prefix: str | None = None,
) -> Policy:
    """Flags come before the environment. With no `address`, another server listens, and it may be anywhere."""
    names = [*hosts] or environment.get("POPDASH_HOSTS", "").split(",")
    sites = {_site(name.strip()) for name in names if name.strip()}
    usual = environment.get("POPDASH_PREFIX") or environment.get("SCRIPT_NAME", "")
    path = _prefix(usual if prefix is None else prefix)
    local = address is not None and is_loopback(address)
    if writable is None:
        writable = _switch(environment.get("POPDASH_WRITABLE", ""))
    memory = _megabytes(environment.get("POPDASH_MEMORY", ""))
    policy = Policy(False, local, frozenset(sites | set(map(_hostname, sites))), path, memory)
    return replace(policy, writable=not policy.shared if writable is None else writable)


def is_loopback(host: str) -> bool:
    address = _address(host)
    return address.is_loopback if address else host.lower() == "localhost"


def _address(name: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(name)
    except ValueError:
        return None


def _hostname(host: str) -> str:
    try:
        return (urlsplit(f"//{host}").hostname or "") if "@" not in host else ""
    except ValueError:
        return ""


def _site(name: str) -> str:
    site = re.sub(r"^https?://|/$", "", name.lower())
    if not re.fullmatch(r"[a-z0-9._-]+(:[0-9]{1,5})?", site):
        raise PopdashError(msg('"{name}" is not a host name. Write it like dados.example.org.', name=name))
    return site


def _prefix(typed: str) -> str:
    path = typed.strip().strip("/")
    if path and not all(re.fullmatch(r"[A-Za-z0-9_~-][A-Za-z0-9._~-]*", part) for part in path.split("/")):
        raise PopdashError(msg('"{prefix}" is not a path prefix. Write it like /popdash.', prefix=typed))
    return f"/{path}" if path else ""


def _megabytes(typed: str) -> int:
    if not re.fullmatch(r"([1-9][0-9]{2,6})?", typed.strip()):
        raise PopdashError(msg('POPDASH_MEMORY is "{value}". Give it in MB, such as 2000.', value=typed))
    return int(typed.strip() or MEMORY)


def _switch(typed: str) -> bool | None:
    word = typed.strip().lower()
    if word not in (*_YES, *_NO, ""):
        raise PopdashError(msg('POPDASH_WRITABLE is "{value}". Set it to 1 or 0.', value=typed))
    return word in _YES if word else None
