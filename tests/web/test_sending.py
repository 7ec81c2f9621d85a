"""Filing advice, its paper, and what the pages say of it."""

import datetime
import json

import pytest

from app import PAGES
from callbacks import actions
from layouts.fleet import page as fleet_layout
from shipmodel.errors import InputError
from shipmodel.files import store
from shipmodel.loader import builtin_names, builtin_ship
from shipmodel.saved import advice, fleet
from shipmodel.saved.letterhead import save_company
from shipmodel.tasks import fleet as fleet_task
from shipmodel.tasks import logbook
from shipmodel.words import date_in_words, rounded
from tests.advised_reports import SHIP, card_usd_day, reports, save_ship, send
from tests.components import figure_in, text_of
from tests.noon_reports import read
from tests.papers import pages_of, words_in
from tests.web.test_papers import ODD, route

TODAY = datetime.date.today()
LONG_NOTE = (ODD + " Keep one genset standing by." * 8)[:200]


def act(name, ship_id, argument):
    return actions.run(PAGES["best-mode"], name, {"ship": ship_id}, argument)


def test_the_same_advice_twice_is_filed_once_and_downloads_as_it_was_sent():
    ship_id = save_ship()
    first = send(ship_id, "", sent_note="From Monday").download
    save_company("Another name", "Letter", 0)
    assert send(ship_id, "", sent_note="From Monday").download == first
    (sent,) = advice.sent_by_ship()[ship_id]
    assert (sent.date, sent.sender, sent.note) == (TODAY, "The office", "From Monday")
    assert act("sent-pdf", ship_id, sent.id) == first
    assert first.file_name == f"Nord-Star-bridge-card-{TODAY}.pdf"
    row = json.loads(store.body("advice", sent.id))["settings"][0]
    assert (row["before"]["generation"], row["advised"]["generation"]) == ("pto", "aux")


def test_the_last_card_of_a_day_holds_even_if_it_repeats_an_earlier_one():
    ship_id = save_ship()
    for note in "ABA":
        send(ship_id, TODAY, sent_note=note)
    send(ship_id, "2024-03-01", sent_note="C")
    assert [sent.note for sent in advice.sent_to(ship_id)] == list("CABA")
    assert len({*advice.sent_to(ship_id)}) == 4


def test_withdrawing_can_be_repeated_and_undone():
    send(ship_id := save_ship(), TODAY)
    (sent,) = advice.sent_to(ship_id)
    for _ in range(2):
        act("withdraw", ship_id, sent.id)
        assert advice.sent_by_ship() == {}
    act("restore-sent", ship_id, sent.id)
    assert advice.sent_to(ship_id) == (sent,)
    for name in ("withdraw", "sent-pdf", "restore-sent"):
        with pytest.raises(InputError, match="no such saved advice"):
            act(name, ship_id, "advice-0")


def test_a_signed_in_user_is_the_sender_whatever_is_typed():
    ship_id, page = save_ship(), PAGES["best-mode"]
    assert "Sent by" in text_of(page.workbench(page.view({"ship": ship_id})))
    with store.acting_as("editor"):
        assert "Sent by" not in text_of(page.workbench(page.view({"ship": ship_id})))
        send(ship_id, TODAY, sent_by="Someone else")
    assert advice.sent_to(ship_id)[0].sender == "editor"


@pytest.mark.parametrize(
    ("view", "words"),
    [
        ({"sent_by": " "}, "Sent by"),
        ({"sent_on": "2199-01-01"}, "Date sent must lie between"),
        ({"sent_on": "1 March"}, "Date sent must be year-month-day"),
        ({"sent_note": "x" * 201}, "Note to the master .* 200 characters"),
        ({"retrofits": "converter"}, "assumes a retrofit"),
        ({"page": "voyage", "depart": "2020-01-01T12:00"}, "ends on .* 2020"),
        (
            {
                "page": "voyage",
                "orders_for": "entered",
                "control": "combinator",
                "generation": "sg-fc",
            },
            "assumes a retrofit",
        ),
        ({"ship": "tanker-13k"}, "a ship of your own"),
    ],
)
def test_what_cannot_be_sent_is_refused_with_its_cause(view, words):
    with pytest.raises(InputError, match=words):
        send(save_ship(), TODAY, **view)
    assert advice.sent_by_ship() == {}


@pytest.mark.parametrize("name", ["best-mode", "voyage"])
def test_an_example_ship_has_only_the_plain_download(name):
    page = PAGES[name]
    assert "Send to ship" in text_of(page.workbench(page.view({"ship": save_ship()})))
    assert "Send to ship" not in text_of(page.workbench(page.view({"ship": "tanker-13k"})))


@pytest.mark.parametrize("name", builtin_names())
def test_card_and_orders_stay_on_one_page_with_a_long_note(name):
    ship_id = fleet.save_ship(builtin_ship(name).document)
    save_company("Nordic Tankers A/S", "Letter", 0)
    papers = [{"page": "best-mode"}, {"page": "voyage", "tab": "orders"}]
    papers += [{"page": "voyage", **route(25)}] if name == "tanker-13k" else []
    for view in papers:
        content = send(ship_id, "2024-03-01", sent_note=LONG_NOTE, **view).download.content
        assert len(pages_of(content)) == 1
        words = words_in(content)
        assert f"Sent on 1 March 2024 by The office. {ODD}" in words
        assert date_in_words(TODAY) not in words


def test_fleet_and_its_command_give_this_years_saving(command):
    ship_id, first = save_ship(), datetime.date(TODAY.year - 1, 12, 29)
    fleet.save_ship(SHIP | {"name": "Her sister", "imo": "9176187"})
    usd, low, high = card_usd_day(ship_id, 9)
    send(ship_id, first - datetime.timedelta(days=1))
    logbook.add_reports(ship_id, read(reports(first, "FMFF")))  # the last is of New Year's Day
    rows = {row["name"]: row for row in json.loads(command("fleet", "--format", "json")[1])}
    assert [rows["Nord Star"][f"saved{end}_usd"] for end in ("", "_low", "_high")] == [
        usd,
        low,
        high,
    ]
    assert rows["Nord Star"]["followed"].startswith("Followed on 3 of 4 days at sea")
    assert rows["Her sister"]["saved_usd"] is None
    assert f"has saved {usd:,} USD this year" in command("fleet")[1]
    lines = [fleet_task.survey(member).line for member in fleet_task.members({})]
    assert figure_in(fleet_layout.headline(lines, False), "saved_usd") == f"{rounded(usd):,.0f}"
