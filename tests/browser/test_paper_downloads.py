from pathlib import Path

from tests.papers import pages_of, png, words_on


def test_the_letterhead_from_prices_heads_each_pages_paper(visit, start_server, tmp_path):
    dashboard = visit(start_server())
    (tmp_path / "logo.png").write_bytes(png())
    dashboard.open("prices").type("Company name", "Nordic Tankers").choose("paper_size", "Letter")
    dashboard.upload("Upload a logo", tmp_path / "logo.png").says("Saved the logo")
    dashboard.click("Save name and size").says("Saved the company's name")
    for path, button in (
        ("compare", "Download a summary (PDF)"),
        ("best-mode?tab=card", "Download the card (PDF)"),
        ("voyage?tab=orders", "Download the orders (PDF)"),
        ("performance?tab=charter", "Download the table (PDF)"),
        ("questions?ship=ferry&ask=pitch_trial", "Download the form (PDF)"),
    ):
        file = dashboard.download(dashboard.move_to(path).page.get_by_role("button", name=button))
        (page,) = pages_of(Path(file).read_bytes())
        assert "Nordic Tankers" in words_on(page)
        assert (page.mediabox.width, len(page.images)) == (612, 1)
