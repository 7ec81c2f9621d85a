import re
import struct
import zlib
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect

from shipmodel.files import store
from shipmodel.saved import fleet
from shipmodel.ships.editing import edited
from tests.pitch_trials import trial

PAPER_TANKER = Path(__file__).parents[1] / "cases/paper_tanker.csv"
PROJECTOR = {"width": 1280, "height": 720}
WIDTH_PX, HEIGHT_PX, TILT = 900, 700, np.radians(2)
LIMIT = [(535, 1100), (560, 2070), (582, 3100), (600, 3840)]  # rpm and kW, as narrow as the paper's


def place_px(rpm, power_kw):
    """On logarithmic axes, and a little tilted, as from a scanner."""
    x, y = 680 * np.log(rpm / 400) / np.log(1.6), -540 * np.log(power_kw / 1000) / np.log(4.5)
    return 110 + x * np.cos(TILT) - y * np.sin(TILT), 600 + x * np.sin(TILT) + y * np.cos(TILT)


def load_diagram(browser, path):
    def line(points, style):
        places = " ".join("{:.1f},{:.1f}".format(*place_px(*point)) for point in points)
        return f"<polyline points='{places}' fill='none' {style}/>"

    def label(words, rpm, power_kw):
        return "<text x='{}' y='{}' font-size='20'>{}</text>".format(
            *place_px(rpm, power_kw), words
        )

    parts = [line(LIMIT, "stroke='black' stroke-width='3'")]
    for rpm in (400, 500, 600):
        parts += [line([(rpm, 1000), (rpm, 4500)], "stroke='grey'"), label(rpm, 0.99 * rpm, 920)]
    for kw in (1000, 2000, 4000):
        parts += [line([(400, kw), (640, kw)], "stroke='grey'"), label(kw, 383, kw)]
    page = browser.new_page(viewport={"width": WIDTH_PX, "height": HEIGHT_PX})
    page.set_content(f"<body style='margin:0'><svg width='900' height='700'>{''.join(parts)}</svg>")
    page.screenshot(path=path)
    page.close()
    return path


def choose_picture(dashboard, path):
    with dashboard.page.expect_file_chooser() as chooser:
        dashboard.page.get_by_role("button", name="Choose a picture").click()
    chooser.value.set_files(path)


def click_on(dashboard, rpm, power_kw):
    picture = dashboard.page.locator(".tracing")
    scale = picture.bounding_box()["width"] / WIDTH_PX
    x, y = (float(scale * px) for px in place_px(rpm, power_kw))
    picture.click(position={"x": x, "y": y})
    dashboard.settled()


def range_width_usd(dashboard):
    ends = re.search(r"\((.+) to (.+)\)", dashboard.page.locator("h1").inner_text())
    low, high = (float(end.replace(",", "").replace("−", "-")) for end in ends.groups())
    return high - low


def answer(dashboard, title):
    dashboard.page.evaluate("document.querySelectorAll('main details').forEach(d => d.open = true)")
    dashboard.click(f"Answer: {title}")


def save(dashboard, title):
    dashboard.click("Save").says(f"{title} saved for Paper tanker")
    dashboard.settled().says("Before")


def test_a_traced_load_diagram_and_a_pitch_trial_each_shrink_the_range(
    visit, start_server, browser, tmp_path, monkeypatch
):
    server = start_server()
    monkeypatch.setenv("SHIPMODEL_DATA", str(server.folder / "data"))
    dashboard = visit(server, viewport=PROJECTOR)
    dashboard.open("fleet").upload("Import a fleet list", PAPER_TANKER)
    dashboard.click("Save 1 ship").says("What is her propeller's diameter?")
    ship_id = store.items(fleet.KIND)[0].id
    dashboard.move_to(f"questions?ship={ship_id}").says("Find out next")
    at_first = range_width_usd(dashboard)
    assert dashboard.page.locator("#chart-range").bounding_box()["y"] < PROJECTOR["height"] / 2

    answer(dashboard, "Load diagram")
    dashboard.click("Trace a picture")
    choose_picture(dashboard, load_diagram(browser, tmp_path / "diagram.png"))
    expect(dashboard.page.locator(".tracing")).to_be_visible()
    for axis, unit, values in (("Rpm", "rpm", (400, 600)), ("Power", "kW", (1000, 4000))):
        dashboard.choose(f"main_engine.e1.points.{axis.lower()}_unit", unit)
        dashboard.page.get_by_role("group", name=f"{axis} axis").get_by_role("checkbox").check()
        for mark, value in enumerate(values, 1):
            dashboard.type(f"{axis} at mark {mark}", value)
    for point in [(400, 1000), (600, 1000), (400, 1000), (400, 4000), *LIMIT, (450, 4000)]:
        click_on(dashboard, *point)
    dashboard.click("Undo").charts(2)
    save(dashboard, "Load diagram")
    with_diagram = range_width_usd(dashboard)
    assert with_diagram < at_first
    ship = fleet.ship_by_id(ship_id)
    for rpm, power_kw in LIMIT:
        saved_pct = np.interp(rpm / 6, *np.transpose(ship.main_engine.e1.points))
        assert saved_pct == pytest.approx(power_kw / 38.4, abs=2)

    answer(dashboard, "Pitch trial")
    dashboard.says("Pitch trial: Paper tanker")
    true_ship = edited(ship.document, {"propeller.diameter_m": 5.9})
    readings = trial(true_ship, shares=(1, 0.985, 0.97, 0.955, 0.94))
    readings.to_csv(tmp_path / "trial.csv", index=False)
    dashboard.click("2. Readings").upload("Upload CSV or Excel", tmp_path / "trial.csv")
    dashboard.edit(2, "pitch_pct", "8").says("row 3")
    dashboard.edit(2, "pitch_pct", str(readings.iloc[2, 2])).says("Main engine fuel against rpm")
    save(dashboard, "Pitch trial")
    assert range_width_usd(dashboard) < with_diagram

    dashboard.click("Pitch trial").says("Main engine fuel against rpm")
    expect(dashboard.page.locator(".ag-row [col-id=pitch_pct]").first).not_to_be_empty()


def plain_png(side_px):
    def chunk(name, body):
        return (
            struct.pack(">I", len(body)) + name + body + struct.pack(">I", zlib.crc32(name + body))
        )

    head = chunk(b"IHDR", struct.pack(">IIBBBBB", side_px, side_px, 1, 0, 0, 0, 0))
    pixels = chunk(b"IDAT", zlib.compress(bytes(side_px * (1 + side_px // 8))))
    return b"\x89PNG\r\n\x1a\n" + head + pixels + chunk(b"IEND", b"")


def test_only_a_png_or_jpeg_of_modest_size_is_shown(dashboard, tmp_path):
    dashboard.open("questions?ask=main_engine.e1&source=picture")
    for content, words in (
        (b"<svg xmlns='http://www.w3.org/2000/svg'/>", "is not a PNG or JPEG"),
        (plain_png(8)[:20], "is damaged"),
        (plain_png(8000), "more than 40 million pixels"),
        (plain_png(8) + bytes(10_000_000), "larger than the limit of 10 MB"),
    ):
        (tmp_path / "picture.png").write_bytes(content)
        choose_picture(dashboard, tmp_path / "picture.png")
        dashboard.says(words)
    dashboard.page.screenshot(path=tmp_path / "jpeg.png", type="jpeg")
    choose_picture(dashboard, tmp_path / "jpeg.png")
    expect(dashboard.page.locator(".tracing")).to_be_visible()


def test_a_link_keeps_the_ship_and_a_bad_answer_keeps_its_text(dashboard):
    dashboard.open("compare?ship=tanker-47k").page.get_by_title("Narrow this range").first.click()
    expect(dashboard.page).to_have_url(re.compile(r"questions\?ship=tanker-47k"))
    answer(dashboard.settled(), "Last year's fuel")
    dashboard.type("Fuel last year", "much").click("Save as a copy").says("Fuel last year must be")
    expect(dashboard.page.get_by_label("Fuel last year")).to_have_value("much")
    dashboard.says("she can likely save")
