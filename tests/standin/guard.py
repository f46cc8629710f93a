"""Fixtures that keep a test on this machine."""

import socket

import pytest

PROXIES = ("http_proxy", "https_proxy", "all_proxy", "no_proxy")


@pytest.fixture(scope="module", autouse=True)
def loopback_only():
    """Stop any look-up of another host, and fail for it even if the code under test swallows the error."""
    others, resolve = [], socket.getaddrinfo

    def guarded(host, *arguments, **options):
        if host not in ("127.0.0.1", "localhost"):
            others.append(host)
            raise OSError(f"a test tried to contact {host}")
        return resolve(host, *arguments, **options)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(socket, "getaddrinfo", guarded)
        patch.setenv("POPDASH_MIRROR", "off")
        patch.setattr("popdash.sources.download.client.BACK_OFF_SECONDS", (0.0, 0.0, 0.0))
        for name in PROXIES:
            patch.delenv(name, raising=False)
            patch.delenv(name.upper(), raising=False)
        patch.setenv("no_proxy", "127.0.0.1")
        yield
    assert not others, f"the tests tried to contact {others}"
