import os
import re
import socket
import subprocess
import sys
import time
import urllib.request

import pytest
from playwright.sync_api import expect, sync_playwright

from scripts.find_chromium import find_chromium

# Only a test that fails waits this long, so it is generous enough for a busy machine.
PATIENCE_MS = 180_000
expect.set_options(timeout=PATIENCE_MS)

# Dash fetches the grid's script once it has drawn the rest, and the grid fills in after that.
STILL_DRAWN_BY_DASH = (
    ".dash-graph:not(:has(.svg-container)), .dash-graph--pending, "
    ".editable:not(:has(.ag-header-cell)), "
    ".editable:not(:has(.ag-center-cols-container .ag-cell, .ag-overlay-no-rows-wrapper))"
)


class Server:
    """`shipmodel serve` on a free loopback port."""

    def __init__(
        self, folder, command=(sys.executable, "-m", "shipmodel"), arguments=(), **environment
    ):
        with socket.create_server(("127.0.0.1", 0)) as free:
            port = free.getsockname()[1]
        self.url, self.folder = f"http://127.0.0.1:{port}", folder
        self.log = folder / "stdout.log"
        self.command = [*command, "serve", "--port", str(port), *arguments]
        self.environment = (
            os.environ
            | {"SHIPMODEL_DATA": str(folder / "data"), "TMPDIR": str(folder)}
            | environment
        )
        self.start()

    def start(self):
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                self.command,
                cwd=self.folder,
                env=self.environment,
                start_new_session=True,
                stdout=log,
            )
        for _ in range(PATIENCE_MS // 100):
            try:
                urllib.request.urlopen(f"{self.url}/health", timeout=5).close()
                return
            except OSError:
                assert self.process.poll() is None, "the server stopped"
                time.sleep(0.1)
        pytest.fail("the server did not start")

    def workers(self):
        return [
            int(pid) for pid in re.findall(r"Booting worker with pid: (\d+)", self.log.read_text())
        ]

    def kill(self):
        if self.process.poll() is None:
            os.killpg(self.process.pid, 9)
            self.process.wait()
            time.sleep(0.2)  # for its workers to let go of the port


def until(is_so):
    for _ in range(PATIENCE_MS // 100):
        if is_so():
            return
        time.sleep(0.1)
    raise AssertionError("it did not happen")


def _is_to_an_action(response):
    return response.request.method == "POST" and '"acted"' in response.text()


class Dashboard:
    """A browser tab that notes console errors and requests to other hosts."""

    def __init__(self, page, url):
        self.page, self.url, self.faults = page, url, []
        page.on(
            "console", lambda message: message.type == "error" and self.faults.append(message.text)
        )
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("request", self._note_request)

    def _note_request(self, request):
        if not request.url.startswith((self.url, "blob:", "data:")):
            self.faults.append(f"request to {request.url}")

    def open(self, path=""):
        self.page.goto(f"{self.url}/{path}")
        return self.settled()

    def settled(self):
        # In the page's own time, so that what a click has started is under way.
        self.page.evaluate("new Promise((done) => setTimeout(() => setTimeout(done, 60), 90))")
        expect(self.page.locator("body:not([data-acting]) main[aria-busy=false]")).to_be_attached()
        expect(self.page.locator(STILL_DRAWN_BY_DASH)).to_have_count(0)
        return self

    def type(self, label, value):
        self._unfold()
        self.page.get_by_label(label, exact=True).fill(str(value))
        return self.settled()

    def choose(self, key, option):
        self._unfold()
        control = self.page.locator(f"[data-control='{key}']")
        if control.get_by_role("radio").count():
            control.get_by_text(option, exact=True).click()
        else:
            control.locator(".dash-dropdown").click()
            menu = self.page.locator(".dash-dropdown-content")
            if menu.get_by_role("searchbox").count():
                menu.get_by_role("searchbox").fill(option)
            menu.get_by_text(option, exact=True).click()
        return self.settled()

    def click(self, name):
        self.page.get_by_role("button", name=name, exact=True).first.click()
        return self.settled()

    def go(self, title):
        """By the navigation, whose groups open under the pointer."""
        link = self.page.locator("nav a:not(.group)", has_text=re.compile(f"^{title}$"))
        link.locator("../..").hover()
        link.click()
        expect(self.page.locator("nav a.current")).to_have_text(title)
        expect(self.page).to_have_title(f"{title} · shipmodel")
        return self.settled()

    def upload(self, button, path):
        with self.page.expect_file_chooser() as chooser:
            self.page.get_by_role("button", name=button).click()
        with self.page.expect_response(_is_to_an_action):
            chooser.value.set_files(path)
        return self.settled()

    def edit(self, row, column, text):
        self.page.locator(f".ag-row[row-index='{row}'] [col-id={column}]").click()
        self.page.locator(".ag-cell-inline-editing input").fill(text)
        self.page.keyboard.press("Enter")
        return self.settled()

    def download(self, locator):
        with self.page.expect_download() as download:
            locator.click()
        return download.value.path()

    def shows(self, name, value, decimals):
        expect(self.page.locator(f"[data-figure={name}] b")).to_have_text(f"{value:,.{decimals}f}")

    def shows_about(self, name, value, rel=0.01):
        """A page gives the likely figure, and the library that of the ship as described."""
        figure = self.settled().page.locator(f"[data-figure={name}] b")
        assert float(figure.inner_text().replace(",", "")) == pytest.approx(value, rel=rel)

    def chosen(self, key):
        return self.page.locator(f"[data-control='{key}'] .dash-dropdown-value")

    def says(self, text):
        expect(self.page.locator("main")).to_contain_text(text)

    def charts(self, count):
        expect(self.page.locator(".js-plotly-plot .svg-container")).to_have_count(count)

    def _unfold(self):
        self.page.evaluate("document.querySelectorAll('details').forEach(d => { d.open = true })")


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        path = find_chromium(playwright)
        assert path, "Chromium is missing: `make test` installs it"
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture(scope="session")
def start_server(tmp_path_factory):
    """The servers share one cache, so that each built-in ship is worked out once."""
    servers, cache = [], str(tmp_path_factory.mktemp("cache"))

    def start(**options):
        options = {"SHIPMODEL_CACHE": cache} | options
        servers.append(Server(tmp_path_factory.mktemp("server"), **options))
        return servers[-1]

    yield start
    for server in servers:
        server.kill()


@pytest.fixture(scope="session")
def server(start_server):
    return start_server()


@pytest.fixture(scope="session")
def profile(browser):
    """Tabs with the same options share a profile, since loading the scripts cold takes seconds."""
    profiles = {}

    def get(**options):
        if repr(options) not in profiles:
            profiles[repr(options)] = browser.new_context(**options)
            profiles[repr(options)].set_default_timeout(PATIENCE_MS)
        return profiles[repr(options)]

    return get


@pytest.fixture
def visit(profile):
    """Opens a tab on a server. The test fails on a console error or a request to another host."""
    tabs = []

    def new_tab(server, **options):
        page = profile(**{"viewport": {"width": 1366, "height": 900}, **options}).new_page()
        tabs.append(Dashboard(page, server.url))
        return tabs[-1]

    yield new_tab
    for tab in tabs:
        tab.page.evaluate("origin === 'null' || localStorage.clear()")  # an error page has none
        tab.page.close()
    assert [fault for tab in tabs for fault in tab.faults] == []


@pytest.fixture
def dashboard(visit, server):
    return visit(server)
