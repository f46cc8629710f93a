import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driving import Visitor, launch, serving


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        chromium = launch(playwright)
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def site():
    """The dashboard with only its built-in datasets: add `data=simulated` to a link for the simulated one."""
    with serving() as address:
        yield address


@pytest.fixture(scope="session")
def brazil_site(shared):
    with serving("--data", shared / "brazil") as address:
        yield address


@pytest.fixture
def visit(browser):
    """`visit(url, language=, width=)` opens a tab. A console error or a request to another host fails the test."""
    visitors = []

    def open_tab(url, **settings):
        visitors.append(Visitor(browser, **settings))
        return visitors[-1].open(url)

    yield open_tab
    for visitor in visitors:
        visitor.context.close()
    assert [problem for visitor in visitors for problem in visitor.problems] == []
