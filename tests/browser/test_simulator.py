def test_each_study_runs(dashboard):
    dashboard.open("simulator?ship=tanker-mr").says("Holding the rpm burns")
    dashboard.says("Made-up example")
    dashboard.charts(4)
    dashboard.click("Slow steaming").says("This route takes the least fuel at")
    dashboard.charts(2)
    dashboard.choose("ship", "Supply vessel").click("Diesel or hybrid")
    dashboard.says("A hybrid of this size")
    dashboard.charts(6)
    dashboard.type("Fuel cells", 100).shows("cells_kw", 100, 0)
    dashboard.type("Battery", 1000).says("The battery is empty at")
    dashboard.click("One run").choose("plant", "Diesel-electric").says("The ship covers")


def test_a_long_profile_shows_progress_and_can_be_cancelled(dashboard, server, tmp_path):
    path = tmp_path / "long.csv"
    path.write_text("speed_kn,hours,beaufort\n" + "12,1,3\n11,1,6\n" * 150)
    dashboard.open("simulator?ship=tanker-mr&study=run")
    dashboard.page.get_by_text("Edit the profile").click()
    with dashboard.page.expect_file_chooser() as chooser:
        dashboard.page.get_by_role("button", name="Upload").click()
    with server.holding_jobs():
        chooser.value.set_files(path)
        dashboard.click("Cancel").says("The calculation is cancelled.")
    dashboard.click("Run it again").says("in 300.0\xa0h")
