import pytest
from axe_playwright_python.sync_playwright import Axe

from app import PAGES

VIEWS = [
    *PAGES,
    "compare?tab=ranking",
    "compare?tab=proof",
    "business?tab=rules",
    "performance?tab=log",
    "performance?tab=hull",
    "ships?tab=fleet",
    "questions?ask=propeller.combinator&source=picture",
    "questions?ask=pitch_trial",
    "questions?ask=last_year",
]
# Plotly's drawings hold most nodes. Dash nests each radio and tick box in an option, which axe refuses.
OUR_MARKUP = {"exclude": [".main-svg", ".dash-options-list"]}
# A grid hides its cells until it knows its width, which in a fold it does not.
GRIDS_ARE_LAID_OUT = """() => [...document.querySelectorAll(".ag-header-cell")].every(
    (cell) => !cell.checkVisibility() || cell.checkVisibility({ visibilityProperty: true }))"""
# A rule has a fixed impact, so the milder ones need not run.
FIND_SERIOUS = """async ([context, only]) => {
    const rules = axe._audit.rules.filter((rule) => ["minor", "moderate"].includes(rule.impact));
    const mild = Object.fromEntries(rules.map((rule) => [rule.id, { enabled: false }]));
    const { violations } = await axe.run(context, { resultTypes: ["violations"], rules: mild, ...only });
    return violations
        .filter((found) => ["serious", "critical"].includes(found.impact))
        .map((found) => [found.id, found.nodes[0].html.slice(0, 150)]);
}"""


@pytest.mark.parametrize("path", VIEWS)
def test_nothing_serious_for_axe_and_nothing_wider_than_a_tablet(look_at, path):
    page = look_at(path, width=820, height=1100)
    if not page.evaluate("'axe' in window"):
        page.evaluate(Axe().axe_script)
        page.add_style_tag(content="* { transition: none !important }")
    page.evaluate("document.querySelectorAll('details').forEach(d => { d.open = true })")
    page.wait_for_function(GRIDS_ARE_LAID_OUT)
    for theme, only in (("light", {}), ("dark", {"runOnly": ["color-contrast"]})):
        page.evaluate(f"document.documentElement.dataset.theme = '{theme}'")
        assert page.evaluate(FIND_SERIOUS, [OUR_MARKUP, only]) == [], theme
    assert page.evaluate("document.documentElement.scrollWidth") <= 820
