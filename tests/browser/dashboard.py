"""What a user does in a tab, and what the tab then shows."""

import contextlib
import re

import pytest
from playwright.sync_api import TimeoutError as OutOfPatience
from playwright.sync_api import expect

from tests.browser.server import PATIENCE_S

PATIENCE_MS = 1000 * PATIENCE_S
expect.set_options(timeout=PATIENCE_MS)

# Dash fetches the grid's script once it has drawn the rest, and the grid fills in after that.
IS_SETTLED = """() => document.querySelector("body:not([data-acting]) main[aria-busy=false]")
    && !document.querySelector(`.dash-graph:not(:has(.svg-container)), .dash-graph--pending,
        .editable:not(:has(.ag-header-cell)),
        .editable:not(:has(.ag-center-cols-container .ag-cell, .ag-overlay-no-rows-wrapper))`)"""
HOLDS_TEXT = """([selector, text]) => [...document.querySelectorAll(selector)].some((element) =>
    element.textContent.replace(/\\s+/g, " ").includes(text.trim().replace(/\\s+/g, " ")))"""
GO_TO_ADDRESS = """(address) => {
    document.querySelector("main").ariaBusy = true;  // until the new page has replaced it
    history.pushState(null, "", address);
    dispatchEvent(new PopStateEvent("popstate"));
}"""


def _is_to_an_action(response):
    return response.request.method == "POST" and '"acted"' in response.text()


class Dashboard:
    """A browser tab that notes console errors and requests to other hosts."""

    def __init__(self, page, url):
        self.page, self.url, self.faults = page, url, []
        self._path = None
        self._listeners = {
            "console": lambda said: said.type == "error" and self.faults.append(said.text),
            "pageerror": lambda error: self.faults.append(str(error)),
            "request": self._note_request,
        }
        for event, listener in self._listeners.items():
            page.on(event, listener)

    def leave(self):
        """The tab may then serve another test."""
        for event, listener in self._listeners.items():
            self.page.remove_listener(event, listener)
        self.page.unroute_all(behavior="ignoreErrors")
        self.page.goto("about:blank")
        self.page.mouse.move(0, 0)

    def _note_request(self, request):
        if not request.url.startswith((self.url, "blob:", "data:")):
            self.faults.append(f"request to {request.url}")

    def open(self, path=""):
        self._path = path
        self.page.goto(f"{self.url}/{path}")
        return self.settled()

    def move_to(self, path):
        """As `open`, but without loading the scripts again, like the browser's Forward button."""
        if self._path in (None, path):
            return self.open(path)
        self._path = path
        self.page.evaluate(GO_TO_ADDRESS, f"{self.url}/{path}")
        return self.settled()

    def settled(self):
        # In the page's own time, so that what a click has started is under way.
        self.page.evaluate("new Promise((done) => setTimeout(() => setTimeout(done, 60), 90))")
        self.page.wait_for_function(IS_SETTLED, polling=30)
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
        self._wait_for_text("nav a.current", title)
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
        shown = float(figure.inner_text().replace(",", ""))
        assert shown == pytest.approx(value, rel=rel), f"{name} is {shown}, not {value}"

    def chosen(self, key):
        return self.page.locator(f"[data-control='{key}'] .dash-dropdown-value")

    def says(self, text):
        self._wait_for_text("main", text)
        expect(self.page.locator("main")).to_contain_text(text, timeout=PATIENCE_MS / 6)

    def charts(self, count):
        expect(self.page.locator(".js-plotly-plot .svg-container")).to_have_count(count)

    def _wait_for_text(self, selector, text):
        """`expect` describes the whole page at each miss, which costs as much as drawing it."""
        with contextlib.suppress(OutOfPatience):  # the `expect` that follows says what is there
            self.page.wait_for_function(HOLDS_TEXT, arg=[selector, text], polling=30)

    def _unfold(self):
        self.page.evaluate("document.querySelectorAll('details').forEach(d => { d.open = true })")
