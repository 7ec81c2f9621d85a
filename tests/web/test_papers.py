"""The PDF papers: their pages, their words and their letterhead."""

import csv
import io
import re
from functools import partial

import pytest

from app import PAGES
from callbacks import best_mode, business, compare, performance, voyage
from callbacks.page import Request, Upload
from layouts.papers.blocks import for_paper
from layouts.papers.bridge_card import bridge_card_paper
from layouts.papers.charter import charter
from layouts.papers.orders import orders_paper
from layouts.papers.summary import summary
from layouts.papers.trial_form import trial_form
from layouts.papers.typeset import pdf
from shipmodel.advice.plant_caveats import PLANT_CAVEATS
from shipmodel.errors import InputError
from shipmodel.files import backup
from shipmodel.files.legs import legs_text, read_legs
from shipmodel.loader import builtin_names, builtin_ship
from shipmodel.operation.leg_caveats import LEG_CAVEATS
from shipmodel.runtime import jobs
from shipmodel.saved import fleet
from shipmodel.saved.letterhead import PAPER_SIZES, Letterhead, saved_letterhead
from shipmodel.studies.bridge_card import bridge_card
from shipmodel.studies.invest.case_caveats import CASE_CAVEATS
from shipmodel.studies.pitch_trial.plan import can_run_trial
from tests.papers import ACTIONS, download, pages_of, png, words_in, words_on

pytestmark = pytest.mark.usefixtures("shared_cache")

FOR_THE_SCREEN = re.compile(
    r"\b([Cc]lick|[Hh]over|[Tt]ick|[Uu]pload|Enter|tab)\b|\bnan\b"
    r"|\b([Uu]nder|on) (Ships|Prices|Performance|Voyage|Compare|To find out|Uncertainty|Look at|ECA)"
)
SIZES_PT = {"A4": (595, 842), "Letter": (612, 792)}
ODD = "#panic() $x$ *a* _b_ \\ <b> \"q\" 'r' @c // Ωμέγα Волга Øst"
PLACES = ("Skagen pilot station", "Hanstholm", "TSS Off Texel north", "Maas Center buoy", "Dover")
# 8 by 8 pixels of grey
JPEG = bytes.fromhex(
    "ffd8ffdb004300" + "01" * 64 + "ffc0000b080008000801011100"
    "ffc400140001" + "00" * 16 + "ffc400141001" + "00" * 16 + "ffda0008010100003f003fffd9"
)


@pytest.fixture(autouse=True)
def jobs_in_this_process(monkeypatch):
    monkeypatch.setattr(
        jobs, "outcome", lambda work, *arguments, cancelled: work(*arguments, jobs.no_progress)
    )


def on_each_size(paper):
    """Its pages, under a letterhead with a logo."""
    for size in PAPER_SIZES:
        pages = pages_of(pdf(paper, Letterhead("Nordic Tankers A/S", size, png())))
        assert tuple(map(round, map(float, pages[0].mediabox[2:]))) == SIZES_PT[size]
        yield pages


def check_one_page(paper):
    for pages in on_each_size(paper):
        assert len(pages) == 1
    words = words_on(pages[0])
    assert not FOR_THE_SCREEN.search(words)
    assert "Nordic Tankers A/S" in words
    assert paper.ship in words
    return words


def route(waypoints):
    rows = [
        f"{PLACES[n % 5]} {n},{50 - n / 5},{-10 - n / 4},{'yes' if n < waypoints / 3 else ''}"
        for n in range(waypoints)
    ]
    content = "\n".join(["Name,Lat,Lon,ECA", *rows]).encode()
    legs = read_legs(content, "route.csv", builtin_ship("tanker-13k"), False).frame
    dates = {"depart": "2027-03-26T12:00", "depart_zone": "Europe/Oslo"}
    return {"legs": legs_text(legs), "leg_speed": 11, "tab": "orders", **dates}


def question(**view):
    return best_mode._question(best_mode.PAGE.checked_view(view))


@pytest.mark.parametrize("ship", builtin_names())
def test_summary_card_orders_and_form_are_one_page_for_every_ship(ship):
    view = {"ship": ship}
    check_one_page(summary(compare._comparison(compare.PAGE.checked_view(view))))
    check_one_page(bridge_card_paper(question(**view)))
    check_one_page(orders_paper(voyage._orders(voyage.PAGE.checked_view(view))))
    if can_run_trial(builtin_ship(ship)):
        check_one_page(trial_form(builtin_ship(ship)))


@pytest.mark.parametrize("ship", [n for n in builtin_names() if builtin_ship(n).has_main_engines])
def test_the_charter_table_is_one_page_for_every_ship_that_can_be_fitted(ship):
    found = performance._fitted(performance.PAGE.checked_view({"ship": ship}))
    assert "generated reports" in check_one_page(charter(found, is_example=True))


@pytest.mark.parametrize("ship", builtin_names())
def test_the_owners_report_opens_with_the_answer_and_its_charts(ship):
    for pages in on_each_size(business._paper(business.PAGE.checked_view({"ship": ship}))):
        first, second = map(words_on, pages[:2])
        assert first.index("no investment") < first.index("Cumulative cash flow")
        assert "The things to confirm follow" in first
        assert "To confirm" in second
        assert len(pages) <= 6
    assert not FOR_THE_SCREEN.search(" ".join([first, second, *map(words_on, pages[2:])]))


@pytest.mark.parametrize("ship", ["ferry", "large-container"])
def test_the_longest_cards_are_one_page(ship):
    view = {"ship": ship, "retrofits": "converter,whr,pti"}
    assert "assumes a retrofit" in check_one_page(bridge_card_paper(question(**view)))


def test_a_danger_stands_above_the_cards_table():
    words = words_in(download("best-mode", ship="diesel-electric").content)
    assert words.index("Warning") < words.index("black") < words.index("Mode")


def test_the_card_holds_only_speeds_that_she_sails(tanker):
    card = bridge_card(question(sea_margin=40))
    assert all(row["fuel_t_day"] > 0 for row in card.table.rows)
    assert card.table.rows[0]["speed_kn"] >= tanker.service_speed_kn / 2
    assert f"She cannot sail at {card.table.rows[-1]['speed_kn'] + 0.5:g} to" in card.left_out[0]


@pytest.mark.parametrize("waypoints", [5, 12, 19, 22, 25, 30, 40, 50, 60])
def test_orders_fit_one_page_or_repeat_their_headings(waypoints):
    paper = orders_paper(voyage._orders(voyage.PAGE.checked_view(route(waypoints))))
    for pages in on_each_size(paper):
        assert len(pages) <= (1 if waypoints <= 25 else 2 if waypoints <= 50 else 3)
        texts = list(map(words_on, pages))
        for text in texts:
            assert "Nordic Tankers" in text
            assert ("Distance" in text) == bool(re.search("|".join(PLACES), text))
        assert all(f"{PLACES[n % 5].split()[-1]} {n}" in " ".join(texts) for n in range(waypoints))


@pytest.mark.parametrize(
    ("view", "words"),
    [
        ({"speed": 0}, "At berth"),
        ({"speed": 30}, "cannot be sailed"),
        ({"speed": 11, "main_fuel": "MDF"}, "a day"),
        ({"speed": 11, "control": "combinator", "generation": "whr", "envelope": "E2"}, "Warning"),
    ],
)
def test_any_comparison_has_a_summary(view, words):
    assert words in check_one_page(summary(compare._comparison(compare.PAGE.checked_view(view))))


def test_the_summary_gives_the_saving_with_its_range():
    comparison = compare._comparison(compare.PAGE.checked_view({"ship": "tanker-47k"}))
    likely = float(comparison.saved_usd_day.likely)
    assert re.search(
        rf"{likely:,.0f} USD a day \(\S+ to \S+\)", check_one_page(summary(comparison))
    )


@pytest.mark.parametrize("name", ["compare", "best-mode", "voyage"])
def test_no_paper_gives_an_rpm_or_pitch_that_is_a_guess(name, bulker_document):
    guessed = fleet.save_ship(bulker_document | {"propeller": {"pitch": "controllable"}})
    assert not question(ship=guessed).adviser.gives_orders
    settings = re.compile(r"Pitch|Shaft (?:speed|rpm)")
    assert len(settings.findall(words_in(download(name, ship="tanker-47k").content))) == 2
    assert not settings.search(words_in(download(name, ship=guessed).content))


def test_a_voyage_that_cannot_be_sailed_has_no_orders():
    with pytest.raises(InputError, match="no orders"):
        download("voyage", orders_for="entered", legs="leg,speed_kn,distance_nm\nOut,30,100")


def test_no_caveat_sends_a_papers_reader_to_the_screen():
    for caveat in (*PLANT_CAVEATS, *LEG_CAVEATS, *CASE_CAVEATS):
        if isinstance(caveat.sentence, str):
            assert not FOR_THE_SCREEN.search(for_paper(caveat.sentence)), caveat.key


def act(name, content=b"", **view):
    page = PAGES["prices"]
    return page.actions[name](Request(page.view(view), "", Upload("logo.png", content)))


@pytest.mark.parametrize("name", ACTIONS)
def test_users_text_stays_text_under_the_saved_letterhead(name, tanker):
    act("save-letterhead", company_name=f"Co {ODD}", paper_size="Letter")
    act("upload-logo", png())
    legs = io.StringIO()
    csv.writer(legs).writerows([("leg", "speed_kn", "hours"), (f"Leg {ODD}", 10, 5)])
    ship_id = fleet.save_ship(tanker.document | {"name": f"MV {ODD}"})
    view = {"ship": ship_id, "legs": legs.getvalue(), "title": f"Trip {ODD}", "example": "1"}
    paper = download(name, **view)
    assert re.fullmatch(r"MV-panic-[-\w]+-Волга-Øst-[-a-z]+\.pdf", paper.file_name)
    holders = {"voyage": ["Leg", "Trip"], "business": ["Leg"]}.get(name, [])
    unbroken = words_in(paper.content).replace(" ", "")
    for holder in ("Co", "MV", *holders):
        assert f"{holder}{ODD}".replace(" ", "") in unbroken
    for page in pages_of(paper.content):
        assert (page.mediabox.width, len(page.images)) == (612, 1)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "PNG or JPEG"),
        (b"<svg xmlns='http://www.w3.org/2000/svg'/>", "PNG or JPEG"),
        (png()[:20], "damaged"),
        (png()[:60], "damaged"),
        (JPEG[:30], "damaged"),
        (png(3001, 2), "3,001 by 2 pixels"),
        (png() + bytes(500_000), "500 kB"),
    ],
    ids=range(7),
)
def test_a_bad_logo_is_refused_and_the_old_one_stays(content, words):
    act("upload-logo", JPEG)
    with pytest.raises(InputError, match=words):
        act("upload-logo", content)
    assert saved_letterhead().logo == JPEG


def test_a_name_that_the_fonts_cannot_print_is_questioned():
    assert len(act("save-letterhead", company_name="Ωμέγα Волга Øst").notices) == 1
    assert "lack some letters" in str(act("save-letterhead", company_name="中远海运").notices)


def test_a_stale_page_does_not_replace_the_name():
    save = partial(act, "save-letterhead", letterhead_version="0")
    save(company_name="First")
    save(company_name="First")  # a double click
    with pytest.raises(InputError, match="Someone else"):
        save(company_name="Second")
    assert saved_letterhead() == Letterhead("First", version=1)


def test_a_backup_holds_the_letterhead(tmp_path):
    act("upload-logo", png())
    backup.back_up(tmp_path / "logo.sqlite")
    act("save-letterhead", company_name="Later")
    act("remove-logo")
    assert not saved_letterhead().logo
    backup.restore(tmp_path / "logo.sqlite")
    assert saved_letterhead()[:3] == ("", "A4", png())


def test_the_demo_makes_papers_and_stores_nothing(monkeypatch, data_folder):
    monkeypatch.setenv("SHIPMODEL_DEMO", "1")
    for name in ("save-letterhead", "upload-logo"):
        with pytest.raises(InputError, match="demo"):
            act(name, png(), company_name="Visitor")
    assert download("best-mode").content.startswith(b"%PDF")
    assert not data_folder.exists()
