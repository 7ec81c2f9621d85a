import re

from playwright.sync_api import expect

from shipmodel import evaluate, load_ship


def fill_in_a_hull(dashboard):
    dashboard.choose("type", "Bulk carrier").type("Deadweight", 44000).type("Service speed", 14)
    return dashboard.type("Length between perpendiculars", 182).type("Design draught", 10.75)


def exported(dashboard):
    return load_ship(dashboard.download(dashboard.page.get_by_role("button", name="Export TOML")))


def test_a_new_diesel_electric_ship_holds_only_what_was_typed(start_server, visit):
    dashboard = visit(start_server()).open("ships").click("New ship")
    dashboard.type("Rated power of each main engine", 8203).type("Name", "Volta")
    dashboard.choose("plant_kind", "Diesel-electric").says("Rated motor power, in all")
    expect(dashboard.page.get_by_label("Rated power of each main engine")).to_have_count(0)
    fill_in_a_hull(dashboard).type("Beam", 31).type("Block coefficient", 0.81)
    dashboard.choose("propeller.pitch", "Fixed").type("Propeller diameter", 6.3)
    dashboard.type("Nominal propeller speed", 110).type("Rated motor power, in all", 8000)
    dashboard.type("Gensets of the first size", 4).type("Engine power of each genset", 2800)
    dashboard.click("Save").says("Saved as Volta")
    ship = exported(dashboard)
    assert not ship.has_main_engines
    assert "main_engine" not in ship.document
    assert ship.document["gensets"] == {"count": 4, "power_kw": 2800}


def test_versions_say_what_changed_and_restore_asks_before_it_drops_a_draft(start_server, visit):
    dashboard = visit(start_server()).open("ships?ship=ferry").click("Save as a copy")
    dashboard.says("Saved as Ferry (copy)")
    dashboard.click("Particulars").type("Service speed", 20).click("Save").says("version 2")
    dashboard.type("Name", "Draft").click("Earlier versions").says("Service speed: 21.5 kn → 20 kn")
    dashboard.click("Restore").says("changes that are not saved")
    dashboard.says("Draft burns")
    dashboard.click("Drop the changes and restore").says("Saved, version 3")
    dashboard.says("Service speed: 20 kn → 21.5 kn")


def test_an_owner_gets_a_ship_like_his_in_three_entries_in_a_demo(start_server, visit):
    dashboard = visit(start_server(arguments=["--demo"])).open("compare")
    dashboard.page.get_by_role("link", name="A ship like yours").click()
    dashboard.says("Typical tanker")
    dashboard.choose("like_type", "Ro-ro cargo ship").type("Her deadweight", 90000)
    dashboard.click("Show this ship").says("has a deadweight of 4,000 to 20,000 t")
    dashboard.type("Her deadweight", 10000).type("Her service speed", 20).click("Show this ship")
    dashboard.says("Typical ro-ro cargo ship, 10,000 dwt, 20 kn")
    dashboard.page.get_by_role("link", name="See her savings").click()
    dashboard.says("She is a typical ship of her type and size")


def test_a_new_ship_survives_a_killed_server_and_is_compared(start_server, visit, tmp_path):
    server = start_server()
    dashboard = visit(server).open("ships").click("New ship")
    dashboard.type("Name", "<i>Åse</i>").type("Beam", 182).says(
        "Beam must be a number from 4 to 80 m"
    )
    dashboard.type("Beam", 31).says("Still needed: “Ship type”, “Deadweight”")
    fill_in_a_hull(dashboard).type("Rated power of each main engine", 8200)
    dashboard.choose("propeller.pitch", "Controllable").choose(
        "shaft_generator.fitted", "Yes"
    ).charts(2)
    (tmp_path / "tank.csv").write_text("Speed (kn);Resistance (kN)\n8;170,5\n11;330\n15;680\n")
    dashboard.click("Replace estimates").upload("Upload CSV or Excel", tmp_path / "tank.csv")
    expect(dashboard.page.get_by_role("row", name="Tank-test resistance")).to_contain_text(
        "entered"
    )
    dashboard.click("Save").says("Saved as <i>Åse</i>")
    ship = exported(dashboard)
    assert (ship.hull.beam_m, ship.resistance.table[0]) == (31, (8, 170.5))

    server.kill()
    server.start()
    dashboard.open("compare").choose("ship", "<i>Åse</i>").choose("control", "Combinator").choose(
        "generation", "Gensets"
    )
    dashboard.type("Speed", 11).type("Loading", 70)
    dashboard.shows_about(
        "fuel_t_day",
        evaluate(ship, 11, control="combinator", generation="aux", loading_pct=70).fuel_kg_h[0]
        * 0.024,
        rel=0.05,
    )

    demo = visit(
        start_server(arguments=["--demo"], SHIPMODEL_DATA=str(server.folder / "data"))
    ).open("ships?tab=fleet")
    demo.says("nothing is stored")
    expect(demo.page.locator("body")).not_to_contain_text("Åse")


def test_two_editors_get_a_conflict_and_a_deletion_can_be_undone(visit, start_server):
    server = start_server(workers=2)  # a saved ship would become the first of every other test
    first = visit(server).open("ships?ship=ferry").click("Save as a copy")
    first.says("Saved as Ferry (copy)")
    first.page.wait_for_url(re.compile("ship=ship-"))
    second = visit(server).open(first.page.url.removeprefix(f"{server.url}/"))
    first.click("Particulars").type("Name", "Renamed").click("Save").says("Saved, version 2")
    second.click("Particulars").type("Service speed", 20).click("Save").says(
        "Someone else changed this ship"
    )
    expect(second.page.get_by_label("Service speed", exact=True)).to_have_value("20")
    first.click("Delete").says("The ship is deleted")
    first.click("Undo").says("Renamed burns")


def test_a_voyage_is_saved_and_loading_follows_the_library(dashboard):
    dashboard.open("voyage").edit(3, "distance_nm", "500").type(
        "Name to save it under", "Weekly run"
    )
    dashboard.click("Save as a new voyage").says("Saved Weekly run")
    dashboard.open("voyage").choose("voyage", "Weekly run").says("These 730")

    dashboard.move_to("loading?ship=medium-container&speed=16").type("Loading", 40).charts(4)
    dashboard.shows(
        "fuel_cargo_g_tnm",
        evaluate(load_ship("medium-container"), 16, loading_pct=40).fuel_cargo_g_tnm[0],
        2,
    )
    dashboard.says("All plugs in use")
    dashboard.click("Ships side by side").charts(1)


def test_blocks_are_pasted_from_a_spreadsheet(dashboard):
    def paste(text):
        dashboard.page.evaluate(
            """text => {
                const clipboardData = new DataTransfer();
                clipboardData.setData("text/plain", text);
                document.activeElement.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
            }""",
            text,
        )

    page = dashboard.open("ships?ship=new&tab=parameters&part=gensets").page
    page.locator(".editable .ag-overlay").first.click(force=True)
    paste("Load (%)\tSFOC (g/kWh)\r\n100\t198,5\r\n50\t211\r\n")
    dashboard.says("Read the pasted block")
    expect(page.locator(".ag-row [col-id=sfc]")).to_have_text(["211.0", "198.5"])

    dashboard.move_to("voyage").page.locator(".ag-row[row-index='2'] [col-id=speed_kn]").click()
    paste("9\t100\n9\t200\n9\t300\n9\t400\n")
    dashboard.says("These 1,030")


def test_bore_stroke_and_cylinders_bring_the_engines_maps(dashboard):
    dashboard.open("ships?tab=engine").charts(1)
    dashboard.type("Bore", 0.35).type("Stroke", 1.55).type("Cylinders of each engine", 12)
    dashboard.says("mean effective pressure of 8.4 bar")
    dashboard.type("Cylinders of each engine", 6).charts(5)
    dashboard.type("Engine load", 50).says("Cylinder pressure at 167 rpm and 2,085 kW")
