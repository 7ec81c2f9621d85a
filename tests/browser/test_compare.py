import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from shipmodel import evaluate


def shows_point(dashboard, ship, **options):
    row = evaluate(ship, **options, objective="cost", reserve_pct=10).iloc[0]
    dashboard.shows_about("fuel_t_day", row.fuel_kg_h * 0.024, rel=0.004)
    dashboard.says("on the left scale")
    hints = " ".join(dashboard.page.locator(".card .hint").all_inner_texts())
    shown = re.search(r"SSFC\s(\S+)\skg/nm.*?FI\s(\S+)\s", hints).groups()
    expected = [row.ssfc_kg_nm, row.fuel_index_g_tnm]
    assert [*map(float, shown)] == pytest.approx(expected, rel=0.005)
    return row


def test_every_control_moves_the_figures_as_the_library_does(dashboard, tanker):
    state = {"speed_kn": 10, "control": "optimal", "generation": "aux"}

    def check(**change):
        state.update(change)
        return shows_point(dashboard, tanker, **state)

    dashboard.open()
    check()
    dashboard.choose("control", "Optimal rpm").choose("generation", "Gensets")
    for label, name, value in (
        ("Speed", "speed_kn", 9),
        ("Sea margin", "sea_margin_pct", 25),
        ("Electric load", "electric_load_kw", 500),
    ):
        dashboard.type(label, value)
        check(**{name: value})
        dashboard.page.get_by_label(f"{label} slider").press("ArrowRight")
        check(**{name: value + (0.1 if label == "Speed" else 1)})
    for option, name in (
        ("Constant rpm", "constant-revolution"),
        ("Combinator", "combinator"),
        ("Constant pitch", "constant-pitch"),
    ):
        dashboard.choose("control", option)
        check(control=name)
    dashboard.choose("generation", "Waste heat recovery").type("Waste heat exergy efficiency", 0.6)
    check(generation="whr", whr_exergy_efficiency=0.6)
    dashboard.choose("main_fuel", "LNG").choose("aux_fuel", "HFO")
    check(main_fuel="LNG", aux_fuel="HFO")
    dashboard.choose("generation", "Shaft generator").type("Electric load", 800)
    narrow = check(generation="pto", electric_load_kw=800)
    dashboard.choose("envelope", "E2, broader")
    assert check(envelope="E2").fuel_kg_h < narrow.fuel_kg_h
    dashboard.choose("margin_from", "By cause")
    for label, value in (
        ("Fouling", 6),
        ("Sea state", 12),
        ("Displacement", 90),
        ("Shallow water", 5),
    ):
        dashboard.type(label, value)
    chosen = check(sea_margin_pct=100 * (1.06 * 1.12 * 0.9 ** (2 / 3) * 1.05 - 1))

    dashboard.choose("baseline_control", "Combinator").choose("baseline_generation", "Gensets")
    dashboard.choose("baseline_main_fuel", "MDF").choose("baseline_aux_fuel", "MGO")
    baseline = {
        "control": "combinator",
        "generation": "aux",
        "main_fuel": "MDF",
        "aux_fuel": "MGO",
        "envelope": "E1",
    }
    saved_t = 0.024 * (evaluate(tanker, **state | baseline).fuel_kg_h[0] - chosen.fuel_kg_h)
    dashboard.says(f"{saved_t:.2f} t")

    dashboard.page.wait_for_url("**baseline_aux_fuel=MGO*")
    dashboard.page.reload()
    check()
    dashboard.says(f"{saved_t:.2f} t")
    expect(dashboard.page.get_by_label("Speed", exact=True)).to_have_value("9.1")


def test_every_tab_draws_and_a_row_selects_its_mode(dashboard, tanker):
    dashboard.open().click("Every power generation").says("Electric drive (PTI)")
    dashboard.click("Why believe it").charts(4)
    for tab, charts in (("Details", 7), ("Emissions", 5), ("Engine match", 3)):
        dashboard.click(tab).charts(charts)
    dashboard.says("The engine is not at its limit here")
    dashboard.click("All modes").says("Cannot be sailed: motor power")
    dashboard.page.get_by_role("row", name="Combinator with waste heat").get_by_role("cell").nth(
        2
    ).click()
    dashboard.click("Overview")
    shows_point(dashboard, tanker, speed_kn=10, control="combinator", generation="whr")
    dashboard.says("Chosen combinator")
    dashboard.says("needs a retrofit: waste heat recovery")


def test_tables_and_charts_download(dashboard, tanker):
    page = dashboard.open("?speed=11").page
    assert (
        dashboard.download(page.locator(".modebar-btn").first).read_bytes().startswith(b"\x89PNG")
    )
    dashboard.click("All modes")
    table = pd.read_csv(dashboard.download(page.get_by_role("button", name="CSV")))
    today = table[(table.control == "constant-revolution") & (table.generation == "pto")]
    assert today.fuel_kg_h.item() == pytest.approx(evaluate(tanker, 11).fuel_kg_h[0])
    assert (
        len(
            pd.read_excel(
                dashboard.download(page.get_by_role("button", name="Excel")), engine="calamine"
            )
        )
        == 24
    )


def test_bad_input_is_named_and_leaves_no_stale_figure(dashboard, tanker):
    dashboard.open()
    for text, message in (
        ("-3", "Speed must be a number from 0"),
        ("NaN", "got 'NaN'"),
        ("", "Speed is empty"),
    ):
        dashboard.type("Speed", text).says(message)
        expect(dashboard.page.locator("[data-figure], .js-plotly-plot")).to_have_count(0)
    dashboard.type("Speed", 14.5).says("no mode can be sailed")
    dashboard.says("The top speed in this mode is 13.8")
    dashboard.type("Speed", 0).says("At berth")
    dashboard.type("Speed", 12).charts(3)
    shows_point(dashboard, tanker, speed_kn=12)


def test_a_mangled_url_is_explained_and_its_good_part_kept(dashboard, tanker):
    dashboard.open("nowhere?speed=12&control=<img src=x>&sea_margin=%E0%A4%A&ship=&colour=red")
    for words in (
        "no page at that address",
        "got '<img src=x>'",
        "Sea margin must be",
        "no setting 'colour'",
    ):
        dashboard.says(words)
    shows_point(dashboard, tanker, speed_kn=12)


def test_dragging_keeps_one_request_in_flight_and_ends_on_the_right_value(dashboard, tanker):
    page = dashboard.open().page
    page.evaluate("""() => {
        const plain = window.fetch;
        window.flight = {now: 0, most: 0, sent: 0};
        window.fetch = (...a) => {
            flight.sent++; flight.most = Math.max(flight.most, ++flight.now);
            return plain(...a).finally(() => flight.now--);
        };
    }""")
    box = page.get_by_label("Speed slider").bounding_box()
    page.mouse.move(box["x"] + 0.3 * box["width"], box["y"] + box["height"] / 2)
    page.mouse.down()
    for share in (0.47, 0.63, 0.8):  # each stretch gets a request, however slow the server is
        sent = page.evaluate("flight.sent")
        page.mouse.move(box["x"] + share * box["width"], box["y"] + box["height"] / 2, steps=20)
        page.wait_for_function("(before) => flight.sent > before", arg=sent)
    during = page.evaluate("flight.sent")
    page.mouse.up()
    dashboard.settled()
    speed_kn = float(page.get_by_label("Speed slider").input_value())
    assert 11.5 < speed_kn < 12.8
    expect(page.get_by_label("Speed", exact=True)).to_have_value(f"{speed_kn:g}")
    shows_point(dashboard, tanker, speed_kn=speed_kn)
    assert page.evaluate("flight.most") == 1
    assert during > 2


def test_a_failed_request_is_announced_and_sent_again(dashboard, tanker):
    page = dashboard.open().page
    page.route("**/_dash-update-component*", lambda route: route.abort())
    page.get_by_label("Speed", exact=True).fill("8")
    expect(page.locator("#offline")).to_be_visible()
    expect(page.locator("main")).to_have_attribute("aria-busy", "true")
    page.unroute("**/_dash-update-component*")
    shows_point(dashboard, tanker, speed_kn=8, control="optimal", generation="aux")
    expect(page.locator("#offline")).to_be_hidden()
    dashboard.faults.clear()  # the browser logs the requests that this test broke


def test_entries_follow_the_user_from_page_to_page(dashboard):
    go = dashboard.go
    dashboard.open().type("Speed", 12).choose("ship", "Product tanker, 47,000 dwt").says("At 12 kn")
    go("Voyage").type("HFO (VLSFO) price", 620).type("Hire", 9000).edit(3, "distance_nm", "500")
    go("Best mode").says("At 12 kn")
    expect(dashboard.page.locator("#notices")).to_be_empty()
    expect(go("Business case").page.get_by_label("HFO (VLSFO) price")).to_have_value("620")
    expect(dashboard.page.get_by_label("Hire", exact=True)).to_have_value("9000")
    go("Voyage").says("These 730")


@pytest.mark.parametrize("ship", ["tanker-13k", "medium-bulker"])
def test_the_first_screen_holds_the_answer_the_controls_and_three_charts(visit, server, ship):
    dashboard = visit(server, viewport={"width": 1280, "height": 720}).open(f"?ship={ship}")
    dashboard.charts(3)
    expect(dashboard.page.locator("h1")).to_contain_text("USD")
    expect(dashboard.page.get_by_role("row", name="Year")).to_be_in_viewport(ratio=1)
    controls = ("speed", "sea_margin", "control", "generation", "main_fuel", "aux_fuel", "envelope")
    charts = ("#chart-ssfc_kg_nm", "#chart-breakdown", "#chart-matching")
    assert dashboard.page.locator(charts[0]).bounding_box()["y"] < 360
    for selector in (*(f"[data-control={key}]" for key in controls), *charts):
        expect(dashboard.page.locator(selector)).to_be_in_viewport(ratio=1)
    dashboard.page.set_viewport_size({"width": 390, "height": 844})
    expect(dashboard.page.locator("h1")).to_be_in_viewport(ratio=1)


def test_saved_prices_are_there_in_a_new_tab(visit, start_server):
    server = start_server()
    first = (
        visit(server)
        .open()
        .type("HFO (VLSFO) price", 640)
        .type("Hire", 9000)
        .click("Save these prices")
    )
    first.says("Saved the company's prices and this ship's terms")
    first.type("MDF (MGO) price", 800).click("Save these prices").says(
        "Saved the company's prices. "
    )
    visit(server).open("best-mode").says("Your prices: HFO 640 USD/t · MDF 800 USD/t")
