"""The page's own scripts, each by itself and without a server."""

import json
from pathlib import Path

import pytest
from dash import dcc, html

from callbacks.answers import json_response

ASSETS = Path(__file__).parents[2] / "assets"
# A server whose replies the test gives, one at a time.
HARNESS = """
window.wanted = { state: "a", mustOpen: false };
window.log = { sent: [], received: [], busy: {}, offline: false };
const scheduler = window.shipmodelScheduler({
    wanted: () => wanted,
    send: (stage) => new Promise((resolve, reject) => {
        log.sent.push(`${stage} ${wanted.state}`);
        Object.assign(window, { resolve, reject });
    }),
    received: (stage) => { log.received.push(stage); wanted.mustOpen = false; },
    busy: (stage, isBusy) => { log.busy[stage] = isBusy; },
    offline: (isOffline) => { log.offline = isOffline; },
});
window.change = (values) => { Object.assign(wanted, values); scheduler.pump(); };
scheduler.pump();
"""


@pytest.fixture
def blank(browser):
    page = browser.new_page()
    page.set_content("<div id=headline></div><div id=detail></div>")
    yield page
    page.context.close()


class Scheduler:
    def __init__(self, page):
        self.page = page
        page.clock.install(time=0)
        page.clock.pause_at(1)
        page.add_script_tag(path=ASSETS / "scheduler.js")
        page.add_script_tag(content=HARNESS)

    def __getitem__(self, name):
        return self.page.evaluate(f"log.{name}")

    def change(self, **values):
        self.page.evaluate("change", values)

    def reply(self, *stages, **more):
        self.page.evaluate("(reply) => resolve(reply)", dict.fromkeys(stages, ()) | more)


@pytest.fixture
def scheduler(blank):
    return Scheduler(blank)


def test_changes_during_a_request_go_out_as_one_and_stages_take_turns(scheduler):
    for state in "bcd":
        scheduler.change(state=state)
    assert scheduler["sent"] == ["headline a"]
    for stages in (["headline"], ["detail"], ["advice"], ["headline"]):
        scheduler.reply(*stages)
    assert scheduler["sent"] == ["headline a", "detail d", "advice d", "headline d"]
    assert not any(scheduler["busy"].values())


def test_a_stage_that_came_along_is_not_asked_for(scheduler):
    scheduler.reply("headline", "advice")
    scheduler.reply("detail")
    assert scheduler["sent"] == ["headline a", "detail a"]


def test_a_page_opens_before_it_is_answered_anew(scheduler):
    scheduler.change(mustOpen=True)
    scheduler.reply("headline")
    scheduler.reply(page={})
    assert scheduler["sent"] == ["headline a", "open a", "headline a"]


def test_a_job_is_asked_for_again_while_its_progress_shows(scheduler):
    scheduler.reply("headline", pending="job")
    assert (scheduler["busy"]["headline"], scheduler["busy"]["detail"]) == (False, True)
    scheduler.page.clock.run_for(299)
    assert len(scheduler["sent"]) == 1
    scheduler.page.clock.run_for(2)
    assert scheduler["sent"] == ["headline a", "headline a"]


@pytest.mark.parametrize("fails_at_once", [True, False])
def test_a_lost_request_is_told_and_sent_again(scheduler, fails_at_once):
    if fails_at_once:
        scheduler.page.evaluate("reject(new Error())")
    else:
        scheduler.page.clock.run_for(60_001)
        scheduler.reply("headline")  # too late to be shown
    assert (scheduler["offline"], scheduler["received"]) == (True, [])
    scheduler.page.clock.run_for(2001)
    scheduler.reply("headline")
    assert (scheduler["offline"], scheduler["received"]) == (False, ["headline"])


def draw(page, part, children):
    if not page.evaluate("'shipmodelDraw' in window"):
        for name in ("charts", "draw"):
            page.add_script_tag(path=ASSETS / f"{name}.js")
    tree = json.loads(json_response(children).get_data())
    page.evaluate("([part, tree]) => shipmodelDraw.draw(part, tree)", [part, tree])


def test_a_style_is_applied_as_react_would_and_taken_off_again(blank):
    draw(blank, "headline", html.P("<b>", style={"marginTop": 7, "opacity": 0.5, "--own": "1"}))
    assert (
        blank.inner_html("#headline")
        == '<p style="margin-top: 7px; opacity: 0.5; --own: 1;">&lt;b&gt;</p>'
    )
    draw(blank, "headline", html.P("plain"))
    assert blank.inner_html("#headline") == "<p>plain</p>"


@pytest.mark.parametrize(
    ("component", "words"),
    [
        (dcc.Markdown("*a*"), "dash_core_components.Markdown"),
        (html.Button("a", n_clicks=0), "Button with n_clicks"),
    ],
)
def test_what_only_dash_can_draw_is_refused_in_a_headline_and_handed_over_in_the_detail(
    blank, component, words
):
    draw(blank, "headline", html.Div(component))
    assert words in blank.get_by_role("alert").inner_text()
    blank.evaluate("window.shipmodelDash = { draw: async (id) => { window.drawnIn = id; } }")
    draw(blank, "detail", html.Div(component))
    assert blank.evaluate("drawnIn") == "dash-detail"
