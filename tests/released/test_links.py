"""A link saved from 0.1.0 still opens its page, and each of its parameters still has an effect."""

from functools import cache
from urllib.parse import parse_qsl, urlencode

import pytest

from popdash.dashboard.application import create_app
from tests.dashboard.drawing import draw
from tests.released.record import record

LINKS = record("links")
CHANGES = [(entry["link"], change) for entry in LINKS["parameters"] for change in entry["changes"]]


def results(part):
    """A drawn page without its controls and links, which repeat a parameter whether it is used or not."""
    if isinstance(part, dict):
        if "param" in part:
            return None
        return {key: results(value) for key, value in part.items() if key != "query"}
    if isinstance(part, list):
        return [results(item) for item in part]
    return None if isinstance(part, str) and part.startswith("/") else part


@pytest.fixture(scope="module")
def shown():
    app = create_app()

    @cache
    def show(link, change=""):
        path, _, query = link.partition("?")
        parameters = dict(parse_qsl(f"data=simulated&{query}&{change}"))
        page = draw(app, f"{path}?{urlencode(parameters)}")
        assert [*map(str, page.view.notes), *page.refusals] == []
        return results(page.tree)

    return show


@pytest.mark.parametrize("link", [*LINKS["pages"], *LINKS["accepted"]])
def test_pages_open_with_no_note(shown, link):
    assert shown(link, "methods=aibi,constant-share&method=aibi&year=2024")


@pytest.mark.parametrize(("link", "change"), CHANGES)
def test_a_parameter_is_taken_and_changes_the_results(shown, link, change):
    unchanged = shown(link, change) == shown(link)
    assert not unchanged


@pytest.mark.parametrize("link", {link.partition("?")[0]: link for link, _ in CHANGES}.values())
def test_an_unknown_parameter_changes_nothing(shown, link):
    """Were it otherwise, the test above would pass for a parameter that is no longer read."""
    unchanged = shown(link, "none-such=1") == shown(link)
    assert unchanged
