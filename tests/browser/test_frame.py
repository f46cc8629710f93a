"""What every page shares: the source said once, the row of pages, and the wait for a file."""

import pytest

EXCEL = "a[href*='.xlsx']"


@pytest.mark.parametrize("path", ["/", "/estimate", "/municipality", "/ages", "/migration"])
def test_the_source_is_said_once(visit, site, path):
    visitor = visit(f"{site}{path}?data=simulated", language="pt-BR")
    assert visitor.page.locator(".source .credit").count() > 1
    assert visitor.text().count("Fonte: dados simulados") == 1


def test_a_saved_image_keeps_the_source_that_its_card_does_not_show(visit, site):
    visitor = visit(f"{site}/?methods=aibi,linear")
    assert "Source:" not in visitor.text("#errors")
    visitor.page.evaluate(
        """() => {
          const pen = CanvasRenderingContext2D.prototype, fillText = pen.fillText;
          window.written = [];
          pen.fillText = function (word, x, y) {
            if (y > 0 && y < this.canvas.height / 2) written.push(word);
            fillText.call(this, word, x, y);
          };
        }"""
    )
    visitor.download("#errors button.download")
    assert visitor.page.locator("#errors .source").text_content() in " ".join(
        visitor.page.evaluate("written")
    ).replace("- ", "-")


def test_on_a_phone_the_pages_take_one_row_with_the_current_one_in_sight(visit, site):
    page = visit(f"{site}/methods", language="pt-BR", width=390).page
    assert len(set(page.locator(".header nav a").evaluate_all("all => all.map(a => a.offsetTop)"))) == 1
    page.wait_for_function(
        "() => document.querySelector('nav .current').getBoundingClientRect().right <= 390"
    )
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_the_workbook_shows_its_wait_and_a_failure_is_a_sentence(visit, site):
    visitor = visit(f"{site}/estimate?method=aibi")
    page, held = visitor.page, []
    page.route("**/*.xlsx*", lambda route: held.append(route))
    page.click(EXCEL)
    page.wait_for_selector(f"{EXCEL}[aria-busy=true]")
    while not held:
        page.wait_for_timeout(20)
    held[0].abort()
    assert "did not arrive" in visitor.text(".file-failure")
    visitor.problems.clear()  # Chromium logs the failed request

    page.unroute("**/*.xlsx*")
    name, content = visitor.download(EXCEL)
    assert name.endswith(".xlsx")
    assert content.startswith(b"PK")
    page.wait_for_selector("body:not(:has([aria-busy], .file-failure))")
