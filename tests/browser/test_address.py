"""The page follows its address, and says so when the server does not answer."""

import pytest
from playwright.sync_api import expect

from tests.browser.driving import PATIENCE, Visitor, serving

CALLBACKS = "**/_dash-update-component*"


def follow(planner, name):
    planner.page.locator("nav").get_by_role("link", name=name, exact=True).click()
    return planner


def test_links_back_forward_and_reload_each_draw_their_page(visit, site):
    planner = visit(site + "/?methods=aibi")
    compare = planner.text("h1")
    planner.page.evaluate("window.sameDocument = true")
    methods = follow(planner, "Methods").settle().text("h1")
    assert methods != compare
    for move, heading in [(planner.page.go_back, compare), (planner.page.go_forward, methods)]:
        move()
        expect(planner.page.locator("h1")).to_have_text(heading, timeout=PATIENCE)
    assert planner.page.evaluate("window.sameDocument")
    planner.page.reload()
    assert planner.settle().text("h1") == methods


def test_a_link_to_where_the_visit_began_undoes_a_control(visit, site):
    planner = visit(site + "/").toggle("measures")
    assert planner.page.is_checked("input[name=measures]")
    follow(planner, "Compare").settle()
    assert not planner.page.is_checked("input[name=measures]")


@pytest.mark.parametrize("status", [400, 502])
def test_a_refused_request_leaves_a_sentence_until_one_is_answered(browser, site, status):
    planner = Visitor(browser).open(site + "/methods")
    planner.page.route(CALLBACKS, lambda request: request.fulfill(status=status))
    follow(planner, "Methods")
    expect(planner.page.locator("#status")).to_contain_text("The server did not answer")
    assert not planner.page.locator("main").is_visible()
    planner.page.unroute(CALLBACKS)
    follow(planner, "Methods").settle()
    assert planner.page.locator("main").is_visible()
    assert planner.text("#status") == ""
    planner.context.close()


def test_a_stopped_server_leaves_a_sentence_not_stale_figures(browser):
    planner = Visitor(browser)
    with serving() as address:
        planner.open(address + "/?methods=aibi")
    planner.page.click("input[name=measures]")
    expect(planner.page.locator("#status")).to_contain_text("The server did not answer")
    assert not planner.page.locator(".verdict").is_visible()
    planner.context.close()


def test_a_lower_part_that_comes_late_is_not_shown_under_another_page(visit, site):
    tab, held = visit(f"{site}/methods"), []

    def is_lower_part(request):
        return "wanted.data" in (request.post_data_json or {}).get("changedPropIds", [])

    def hold_the_first(route):
        if is_lower_part(route.request) and not held:
            held.append(route)
        else:
            route.continue_()

    tab.page.route("**/_dash-update-component*", hold_the_first)
    tab.page.evaluate("history.pushState({}, '', '/?data=simulated&methods=aibi'); popdash.refresh()")
    while not held:
        tab.page.wait_for_timeout(50)
    tab.page.go_back()
    tab.settle()
    with tab.page.expect_event("requestfinished", lambda request: request is held[0].request):
        held[0].continue_()
    tab.page.wait_for_timeout(1500)
    assert tab.text("#more") == ""
