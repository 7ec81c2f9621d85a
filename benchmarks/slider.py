"""From a slider's move to the screen, against bare Dash apps in the same browser."""

from collections.abc import Iterator
from contextlib import ExitStack
from statistics import median

from playwright.sync_api import sync_playwright

from benchmarks.serving import served
from benchmarks.timing import Result
from scripts.find_chromium import find_chromium

_APPS = {
    "ours": "app:server",
    "echo": "benchmarks.bare_app:echo",
    "chart": "benchmarks.bare_app:chart",
}
_WARM_UP, _MOVES = 5, 40
# Milliseconds until the headline changes, and until the last chart in view has been drawn.
_MOVE = """async (slider, value) => {
    const inView = (chart) => chart.getBoundingClientRect().top < innerHeight;
    const charts = [...document.querySelectorAll(".js-plotly-plot")].filter(inView);
    const headline = document.getElementById("headline");
    const changed = new Promise((done) => {
        if (!headline) return done(0);
        const observer = new MutationObserver(() => { done(performance.now()); observer.disconnect(); });
        observer.observe(headline, { subtree: true, childList: true, characterData: true });
    });
    const drawn = charts.map((chart) => new Promise((done) => chart.once("plotly_afterplot", () => done(performance.now()))));
    const start = performance.now();
    Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set.call(slider, value);
    slider.dispatchEvent(new Event("input", { bubbles: true }));
    const limit = new Promise((_, fail) => setTimeout(() => fail(new Error("no redraw")), 10000));
    const [text, ...plots] = await Promise.race([Promise.all([changed, ...drawn]), limit]);
    return [text - start, Math.max(...plots) - start];
}"""


def run() -> Iterator[Result]:
    times: dict[str, list[list[float]]] = {name: [] for name in _APPS}
    with ExitStack() as stack:
        playwright = stack.enter_context(sync_playwright())
        browser = playwright.chromium.launch(executable_path=find_chromium(playwright))
        pages = {name: browser.new_page(viewport={"width": 1366, "height": 900}) for name in _APPS}
        for name, page in pages.items():
            page.goto(stack.enter_context(served(_APPS[name]))[0])
            page.wait_for_selector(
                "#headline" if name == "echo" else ".js-plotly-plot .trace", state="attached"
            )
        # The apps take turns, and no speed comes twice, so no answer is cached.
        for move in range(_WARM_UP + _MOVES):
            for name, page in pages.items():
                page.wait_for_timeout(150)
                taken = page.get_by_label("Speed slider").evaluate(
                    _MOVE, f"{10.1 + 0.1 * move - 4.7 * (move > 24):.1f}"
                )
                times[name] += [taken] * (move >= _WARM_UP)
        browser.close()
    for index, (what, bare, most) in enumerate(
        (("headline", "echo", 1.5), ("last chart", "chart", 2.5))
    ):
        ours_ms, bare_ms = (
            median(taken[index] for taken in times[name]) for name in ("ours", bare)
        )
        yield Result(f"Slider to {what}", ours_ms, "ms")
        yield Result(f"The same in bare Dash ({bare})", bare_ms, "ms")
        yield Result(f"Slider to {what}, over bare Dash", ours_ms / bare_ms, "times", at_most=most)
