"""A first visit, with nothing in the browser's cache, against a bare Dash app with one chart."""

from collections.abc import Iterator
from contextlib import ExitStack
from statistics import median

from playwright.sync_api import Browser, sync_playwright

from benchmarks.serving import served
from benchmarks.timing import Result
from scripts.find_chromium import find_chromium

_APPS = ("app:server", "benchmarks.bare_app:chart")
_WARM_UP, _VISITS = 2, 9
_WATCH = """window.firstChart = new Promise((done) => {
    const look = () => document.querySelector(".js-plotly-plot .trace") && done(performance.now());
    new MutationObserver(look).observe(document, { subtree: true, childList: true });
})"""


def _first_chart_ms(browser: Browser, url: str) -> float:
    with browser.new_context(viewport={"width": 1366, "height": 900}) as profile:
        page = profile.new_page()
        page.add_init_script(_WATCH)
        page.goto(url, wait_until="commit")
        return page.evaluate("window.firstChart")


def run() -> Iterator[Result]:
    with ExitStack() as stack:
        playwright = stack.enter_context(sync_playwright())
        browser = playwright.chromium.launch(executable_path=find_chromium(playwright))
        urls = [stack.enter_context(served(app))[0] for app in _APPS]
        visits = [[_first_chart_ms(browser, url) for url in urls] for _ in range(_VISITS)]
        browser.close()
    ours_ms, bare_ms = map(median, zip(*visits[_WARM_UP:], strict=True))
    words = f"First visit to the first chart: {ours_ms:.0f} ms over bare Dash's {bare_ms:.0f}"
    yield Result(words, ours_ms / bare_ms, "times", at_most=1)
