"""A real server and a real Chromium, for the browser tests and the benchmarks."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

ROOT = Path(__file__).parents[2]
PATIENCE = 120_000  # milliseconds
QUIET = ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def listening(command, port, env=None):
    """Run a server until the block ends."""
    process = subprocess.Popen(
        command, cwd=ROOT, env={**os.environ, **(env or {})}, stdout=subprocess.DEVNULL
    )
    try:
        for _ in range(PATIENCE // 50):
            assert process.poll() is None, "the server stopped"
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.05)
        yield process
    finally:
        process.kill()
        process.wait()


def serve_command(port, *arguments):
    return [sys.executable, "-m", "popdash", "serve", "--no-browser", *map(str, ("--port", port, *arguments))]


@contextmanager
def serving(*arguments, env=None):
    """Run `popdash serve` and give its address."""
    port = free_port()
    with listening(serve_command(port, *arguments), port, env):
        yield f"http://127.0.0.1:{port}"


def launch(playwright):
    installed = shutil.which("chromium") or shutil.which("chromium-browser")
    return playwright.chromium.launch(executable_path=installed, args=QUIET)


class Visitor:
    """One browser tab. `problems` collects console errors and requests to other hosts, which cannot resolve."""

    def __init__(self, browser, language="en-GB", width=1366, height=768):
        self.context = browser.new_context(locale=language, viewport={"width": width, "height": height})
        self.context.set_default_timeout(PATIENCE)
        self.page = self.context.new_page()
        self.problems, self.requests = [], []
        self.page.on("console", lambda line: line.type == "error" and self.problems.append(line.text))
        self.page.on("pageerror", lambda error: self.problems.append(str(error)))
        self.page.on("request", self._requested)

    def _requested(self, request):
        self.requests.append(request.url)
        if request.url.startswith("http") and urlsplit(request.url).hostname != "127.0.0.1":
            self.problems.append(f"request to another host: {request.url}")

    def open(self, url):
        self.page.goto(url)
        return self.settle()

    def settle(self):
        """Wait until the current URL's page is whole, with its maps, charts and grids drawn."""
        self.page.wait_for_selector("body[data-state=ready]", state="attached")
        self.page.wait_for_selector(
            "body:not(:has(.canvas.waiting, .figure > [role=img]:not(:has(.main-svg)), .grid:not(:has(.ag-root))))",
            state="attached",
        )
        return self

    def choose(self, param, value):
        self.page.select_option(f"select[name={param}]", str(value))
        return self.settle()

    def toggle(self, param, value=None):
        """Click a switch, a segment, or one box of a list, unfolding the list's groups first."""
        field = self.page.locator(f"[data-param={param}]")
        while (closed := field.locator("button[aria-expanded=false]")).count():
            closed.first.click()
        field.locator("input" if value is None else f"input[value='{value}']").click()
        return self.settle()

    def type(self, param, text):
        box = self.page.locator(f"input[name='{param}']")
        box.fill(text)
        box.press("Enter")
        return self.settle()

    def text(self, selector="main"):
        return self.page.locator(selector).first.inner_text()

    def download(self, selector):
        """Click a button, and give the file's name and bytes."""
        with self.page.expect_download() as started:
            self.page.locator(selector).first.click()
        return started.value.suggested_filename, Path(started.value.path()).read_bytes()

    def pictures(self, selector="main"):
        """What each map has painted."""
        return self.page.locator(f"{selector} canvas.base").evaluate_all("all => all.map(c => c.toDataURL())")

    def screenshot(self, path):
        self.page.wait_for_timeout(400)
        self.page.screenshot(path=path, full_page=True)
