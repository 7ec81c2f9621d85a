"""What a projector shows of each page without scrolling."""

import re

import pytest
from playwright.sync_api import expect

# The text of the answer that is drawn above that height
TEXT_ABOVE = """(top) => [...document.querySelectorAll("main *:not(svg *)")]
    .filter((element) => element.checkVisibility() && element.getBoundingClientRect().top < top)
    .flatMap((element) => [...element.childNodes].filter((node) => node.nodeType === Node.TEXT_NODE))
    .map((node) => node.data).join(" ")"""


@pytest.mark.parametrize(
    "path",
    [
        *("compare", "best-mode", "voyage", "loading", "business", "performance", "simulator"),
        *("compare?ship=medium-bulker", "compare?ship=like-ro-ro-cargo-10000-20"),
    ],
)
def test_the_first_chart_comes_after_few_words(look_at, path):
    page = look_at(path, width=1280, height=720)
    charts = page.locator(".js-plotly-plot")
    top_px = charts.first.bounding_box()["y"]
    assert top_px < 360
    assert 10 < len(re.findall(r"[^\W\d_]{2,}", page.evaluate(TEXT_ABOVE, top_px))) <= 70
    for chart in charts.all() if path.startswith("compare") else ():
        expect(chart).to_be_in_viewport(ratio=1)


def test_a_thing_to_confirm_leads_to_its_question_for_the_same_ship(dashboard):
    page = dashboard.open("business?ship=like-tanker-17000-14").type("Hire", 9000).page
    page.locator("a.remedy[href*=questions]").first.click()
    page.wait_for_url(re.compile("questions.*ship=like-tanker-17000-14"))
    expect(dashboard.settled().page.get_by_label("Hire", exact=True)).to_have_value("9000")
