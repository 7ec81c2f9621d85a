import subprocess
import sys

from playwright.sync_api import expect


def test_a_viewer_explores_and_exports_and_sees_what_an_editor_saved(start_server, visit):
    server, tabs = start_server(workers=2), {}
    for role in ("editor", "viewer"):  # while the server runs
        command = [sys.executable, "-m", "shipmodel", "user", "add", f"the {role}", "--role", role]
        subprocess.run(command, input=b"secret\n", env=server.environment, check=True)
        tabs[role] = visit(
            server, http_credentials={"username": f"the {role}", "password": "secret"}
        )
    editor, viewer = tabs.values()
    editor.open("ships").click("Save as a copy").says("Saved as")
    copy_name = editor.chosen("ship").inner_text()

    viewer.open("compare")
    expect(viewer.page.locator("#user")).to_have_text("the viewerviewer, cannot save")
    before = viewer.page.locator("#headline").inner_text()
    viewer.page.get_by_label("Speed slider").fill("9")
    assert viewer.settled().page.locator("#headline").inner_text() != before
    paper = viewer.download(viewer.page.locator("[data-action=summary-pdf]"))
    assert paper.read_bytes().startswith(b"%PDF")

    viewer.go("Ships")
    expect(viewer.page.get_by_role("button", name="Delete")).to_be_disabled()
    viewer.page.evaluate("shipmodel.act({action: 'delete'})")
    viewer.says("a viewer cannot save")
    viewer.go("Prices")
    expect(viewer.page.get_by_label("Company name")).to_be_hidden()

    viewer.go("Changes").says("3 changes")
    expect(viewer.page.locator("tbody tr").first).to_contain_text("the editor")
    exported = viewer.download(viewer.page.get_by_role("button", name="CSV")).read_text("utf-8")
    assert "command line,,User added: the viewer,Role,,viewer" in exported
    viewer.choose("of", copy_name).says(f"1 change for {copy_name}")
