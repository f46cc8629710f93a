"""Take the READMEs' screenshots: python -m scripts.screenshots DATA"""

import sys

from playwright.sync_api import sync_playwright

from tests.browser.driving import ROOT, Visitor, launch, serving

LINK = "/?state=PR&base=2000-2007&target=2010&counted=1&methods=blend,official,aibi,rate-correlation"
FILES = {"en-GB": "compare.png", "pt-BR": "comparar.png"}

if __name__ == "__main__":
    with serving("--data", sys.argv[1]) as address, sync_playwright() as playwright:
        browser = launch(playwright)
        for language, name in FILES.items():
            page = Visitor(browser, language, width=1600, height=1200).open(address + LINK).page
            maps = page.locator("#errors .panels").bounding_box()
            clip = {"x": 0, "y": 0, "width": 1600, "height": maps["y"] + maps["height"] + 8}
            page.screenshot(path=ROOT / "docs" / "images" / name, clip=clip)
