import pandas as pd
import pytest
from playwright.sync_api import expect

from shipmodel import evaluate


def shows_point(dashboard, ship, **options):
    row = evaluate(ship, **options).iloc[0]
    dashboard.shows("fuel_t_day", row.fuel_kg_h * 0.024, 2)
    dashboard.shows("ssfc_kg_nm", row.ssfc_kg_nm, 1)
    dashboard.shows("fuel_index_g_tnm", row.fuel_index_g_tnm, 2)
    dashboard.shows("eps_ec", row.eps_ec, 1)
    dashboard.shows("co2_t_day", row.co2_kg_h * 0.024, 1)
    return row


def test_every_control_moves_the_figures_as_the_library_does(dashboard, tanker):
    state = {"speed_kn": 10, "control": "optimal", "generation": "aux"}

    def check(**change):
        state.update(change)
        return shows_point(dashboard, tanker, **state)

    dashboard.open()
    check()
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
    dashboard.choose("baseline_main_fuel", "MDF").choose("baseline_aux_fuel", "ISO")
    baseline = {
        "control": "combinator",
        "generation": "aux",
        "main_fuel": "MDF",
        "aux_fuel": "ISO",
        "envelope": "E1",
    }
    saving_pct = 100 * (1 - chosen.fuel_kg_h / evaluate(tanker, **state | baseline).fuel_kg_h[0])
    dashboard.says(f"{saving_pct:.1f} % less than the baseline")

    dashboard.page.wait_for_url("**baseline_aux_fuel=ISO*")
    dashboard.page.reload()
    check()
    dashboard.says(f"{saving_pct:.1f} % less than the baseline")
    expect(dashboard.page.get_by_label("Speed", exact=True)).to_have_value("9.1")


def test_every_tab_draws_and_a_row_selects_its_mode(dashboard, tanker):
    dashboard.open().click("By power generation").says("Electric drive (PTI)")
    for tab, charts in (("Why", 8), ("Engine and emissions", 5), ("Engine match", 3)):
        dashboard.click(tab).charts(charts)
    dashboard.says("The envelope does not bind here")
    dashboard.click("All modes").says("Cannot be sailed: motor power")
    dashboard.page.get_by_role("row", name="Combinator with waste heat").get_by_role("cell").nth(
        2
    ).click()
    shows_point(dashboard, tanker, speed_kn=10, control="combinator", generation="whr")
    expect(dashboard.page.get_by_role("radio", name="Combinator")).to_be_checked()
    dashboard.says("Needs a retrofit: waste heat recovery")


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
        == 20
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
    dashboard.type("Speed", 14.5).says("cannot be sailed")
    dashboard.says("Its top speed here is 13.8")
    dashboard.type("Speed", 0).says("At rest")
    dashboard.type("Speed", 12).charts(2)
    shows_point(dashboard, tanker, speed_kn=12, control="optimal", generation="aux")


def test_a_mangled_url_is_explained_and_its_good_part_kept(dashboard, tanker):
    dashboard.open("nowhere?speed=12&control=<img src=x>&sea_margin=%E0%A4%A&ship=&colour=red")
    for words in (
        "no page 'nowhere'",
        "got '<img src=x>'",
        "Sea margin must be",
        "Ship must be",
        "no setting 'colour'",
    ):
        dashboard.says(words)
    shows_point(dashboard, tanker, speed_kn=12, control="optimal", generation="aux")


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
    page.mouse.move(box["x"] + 0.8 * box["width"], box["y"] + box["height"] / 2, steps=60)
    during = page.evaluate("flight.sent")
    page.mouse.up()
    dashboard.settled()
    speed_kn = float(page.get_by_label("Speed slider").input_value())
    assert 11.5 < speed_kn < 12.8
    expect(page.get_by_label("Speed", exact=True)).to_have_value(f"{speed_kn:g}")
    shows_point(dashboard, tanker, speed_kn=speed_kn, control="optimal", generation="aux")
    assert page.evaluate("flight.most") == 1
    assert during > 2


def test_a_failed_request_is_announced_and_sent_again(dashboard, tanker):
    page = dashboard.open().page
    page.route("**/answer", lambda route: route.abort())
    page.get_by_label("Speed", exact=True).fill("8")
    expect(page.locator("#offline")).to_be_visible()
    expect(page.locator("#headline")).to_have_attribute("aria-busy", "true")
    page.unroute("**/answer")
    shows_point(dashboard, tanker, speed_kn=8, control="optimal", generation="aux")
    expect(page.locator("#offline")).to_be_hidden()
    dashboard.faults.clear()  # the browser logs the requests that this test broke


def test_entries_follow_the_user_from_page_to_page(dashboard):
    def go(title):
        dashboard.page.get_by_role("link", name=title, exact=True).click()
        expect(dashboard.page).to_have_title(f"{title} · shipmodel")
        return dashboard.settled()

    dashboard.open().type("Speed", 12).choose("ship", "Product tanker, 47,000 dwt").says("At 12 kn")
    go("Voyage").type("HFO price", 620).edit(3, "distance_nm", "500")
    go("Best mode").says("At 12 kn")
    expect(dashboard.page.locator("#notices")).to_be_empty()
    expect(go("Business case").page.get_by_label("HFO price")).to_have_value("620")
    go("Voyage").says("These 730")
