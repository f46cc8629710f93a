def test_a_list_is_picked_pasted_and_follows_to_the_age_page(visit, site):
    visitor = visit(f"{site}/estimate?data=simulated&state=Alvora&year=2030&method=aibi")
    page = visitor.page
    page.get_by_text("Sum a list of municipalities").click()
    page.get_by_label("Or paste names or codes").fill("maraticai\n9000003\tMocovaçaí\n<b>Atlantis</b>")
    page.get_by_role("button", name="Add them").click()
    page.get_by_text("known name or code: <b>Atlantis</b>").wait_for()
    page.get_by_role("combobox", name="Add to the list").fill("9000001")
    page.keyboard.press("Enter")
    page.locator("#sum h2", has_text="Sum of 3").wait_for()
    page.get_by_role("button", name="Take out: Maratiçaí").click()
    page.locator("#sum h2", has_text="Sum of 2").wait_for()
    assert page.url.endswith("sum=9000003,9000001")
    _, lower, upper, *_ = page.locator("#table-sum tbody tr > *").all_inner_texts()
    page.get_by_role("link", name="This sum by age").click()
    assert page.locator("#table-bands .ages-range").last.inner_text() == f"{lower}–{upper}"
