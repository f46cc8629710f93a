"""No value in a link, however wrong, gets past a page's checks."""

import logging
from urllib.parse import parse_qsl, urlencode

import pytest

from popdash.dashboard.page import all_pages
from popdash.dashboard.pages.migration import TOPICS
from popdash.dashboard.view import View

LINKS = [*all_pages(), *(f"/migration?topic={topic}&area=9000001" for topic in TOPICS)]
WRONG = ["", "-1", "nan", "9" * 30, "²", "../../dataset.toml\0"]


class Watched(dict):
    """A link's parameters, noting each one that a page looks for."""

    def __init__(self, given, asked):
        super().__init__(given)
        self.asked = asked

    def __contains__(self, name):
        self.asked.add(name)
        return super().__contains__(name)

    def get(self, name, default=None):
        return self[name] if name in self else default  # noqa: SIM401


@pytest.fixture(scope="module")
def client(connect):
    return connect("simulated")


def parameters_of(client, link):
    asked = set()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(View, "params", Watched(parse_qsl(link.partition("?")[2]), asked))
        client.page(link)
    return asked - {None}


@pytest.mark.parametrize("link", LINKS)
def test_wrong_values_fall_back_with_a_note(client, link, caplog):
    path, _, query = link.partition("?")
    names = parameters_of(client, link) - {"data", "lang"}
    for value in WRONG:
        page = client.page(
            f"{path}?{urlencode(dict.fromkeys(sorted(names), value) | dict(parse_qsl(query)))}"
        )
        assert not value or "The default is shown instead" in str(page)
    assert [record.exc_text for record in caplog.records if record.levelno >= logging.ERROR] == []
