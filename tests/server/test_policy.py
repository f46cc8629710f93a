import socket

import pytest

from popdash.errors import PopdashError
from popdash.server.policy import choose_policy


@pytest.mark.parametrize(
    ("environment", "flags", "writable"),
    [
        *[({}, {"address": address}, True) for address in ("127.0.0.1", "localhost", "::1")],
        *[
            ({}, {"address": address}, False)
            for address in ("0.0.0.0", "::", "", "192.0.2.7", "office", None)
        ],
        ({}, {"address": "127.0.0.1", "writable": False}, False),
        ({}, {"address": "127.0.0.1", "hosts": ["dados.example.org"]}, False),
        ({"POPDASH_PREFIX": "/popdash"}, {"address": "127.0.0.1"}, False),
        ({"POPDASH_WRITABLE": "0"}, {"address": "127.0.0.1"}, False),
        ({}, {"address": "0.0.0.0", "writable": True}, True),
        ({"POPDASH_WRITABLE": "1"}, {}, True),
        ({"POPDASH_WRITABLE": "1"}, {"writable": False}, False),
    ],
)
def test_only_a_server_for_one_person_is_writable_by_default(environment, flags, writable):
    assert choose_policy(environment, **flags).writable is writable


@pytest.mark.parametrize(
    ("host", "ours"),
    [
        *[(host, True) for host in ("localhost:8050", "LOCALHOST", "127.0.0.1:8050", "[::1]:8050")],
        *[(host, False) for host in ("other.example", "localhost.other.example", "127.0.0.1.other.example")],
        *[(host, False) for host in ("other.example@localhost", "[", "")],
    ],
)
def test_a_local_server_answers_only_to_local_names(host, ours):
    assert choose_policy({}, address="127.0.0.1").answers_to(host) is ours


def test_a_shared_server_takes_any_name_until_it_is_writable_or_given_a_list():
    assert choose_policy({}).answers_to("dados.example.org")
    assert not choose_policy({}, writable=True).answers_to("dados.example.org")
    assert choose_policy({}, writable=True).answers_to(f"{socket.gethostname()}:8050")
    listed = choose_policy({"POPDASH_HOSTS": "https://Dados.example.org/, intranet:8080"})
    names = ("dados.example.org", "intranet:8080", "other.example")
    assert [listed.answers_to(name) for name in names] == [True, True, False]


@pytest.mark.parametrize(
    ("origin", "host", "trusted"),
    [
        ("http://localhost:8050", "localhost:8050", True),
        ("https://office", "office:443", True),
        ("https://dados.example.org", "127.0.0.1:8050", True),
        ("http://localhost:3000", "localhost:8050", False),
        ("https://dados.example.org:8443", "127.0.0.1:8050", False),
        ("https://dados.example.org.other.example", "dados.example.org", False),
        ("null", "localhost:8050", False),
        ("null", "", False),
    ],
)
def test_only_our_own_pages_are_trusted(origin, host, trusted):
    assert choose_policy({"POPDASH_HOSTS": "dados.example.org"}).trusts(origin, host) is trusted


@pytest.mark.parametrize(
    ("typed", "prefix"), [("", ""), ("/", ""), ("popdash", "/popdash"), ("/a/b/", "/a/b")]
)
def test_a_prefix_may_be_typed_with_or_without_slashes(typed, prefix):
    assert choose_policy({"POPDASH_PREFIX": typed}).prefix == prefix


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("POPDASH_PREFIX", "/a/../b"),
        ("POPDASH_PREFIX", "/a b"),
        ("POPDASH_HOSTS", "*"),
        ("POPDASH_WRITABLE", "maybe"),
    ],
)
def test_a_mistyped_setting_is_refused_by_its_value(name, value):
    with pytest.raises(PopdashError) as refused:
        choose_policy({name: value})
    assert f'"{value}"' in str(refused.value)
