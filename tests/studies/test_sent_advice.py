"""The days on which advice was followed, and their dollars."""

import datetime
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app import PAGES
from shipmodel.loader import builtin_ship
from shipmodel.saved import advice, fleet
from shipmodel.ships.editing import edited
from shipmodel.studies.logs.events import Event
from shipmodel.studies.sent_advice.follow_up import follow_up
from tests.advised_reports import ADVISED, SHIP, card_usd_day, reports, save_ship, send
from tests.noon_reports import read

SENT_ON = datetime.date(2024, 3, 1)
SPEEDS_KN = [8, 9, 9.5, 8.5, 10]


def day(number):
    return SENT_ON + datetime.timedelta(days=number)


@pytest.fixture
def ship_id():
    send(ship_id := save_ship(), SENT_ON)
    return ship_id


def followed(ship_id, frame, as_of=None, events=(), **view):
    rows, ledger = read(frame).rows, PAGES["best-mode"].view({"ship": ship_id, **view}).ledger
    as_of = as_of or rows.time.max().date()
    return follow_up(ledger, rows, advice.sent_to(ship_id), as_of, events)


def test_the_sum_is_days_times_the_cards_saving_at_each_speed(ship_id):
    frame = reports(day(-1), "MMFFFWPMMFM", [9, 9, 9, 9.2, 8, 9, 9, 9, 8, 12, 12])
    frame.loc[8, ["Steaming hours", "Distance (nm)", "ME HFO (mt)"]] = 18, 18 * 8, 5
    found = followed(ship_id, frame)
    at_9, at_8 = (np.array(card_usd_day(ship_id, kn)) for kn in (9, 8))
    assert (found.followed_days, found.missed_days) == (3, 1.75)
    assert (found.unasked_days, found.untold_days) == (3, 0)  # one in a gale, and two at 12 kn
    assert list(found.saved_usd) == list(2 * at_9 + at_8)
    assert list(found.missed_usd) == list(at_9 + 0.75 * at_8)
    assert found.days.date.dt.day.tolist() == [2, 3, 4, 7, 8]
    assert found.in_words.startswith("Followed on 3 of 5 days at sea; saved ")
    assert pickle.loads(pickle.dumps(found)).in_words.endswith("The saving is modelled.")


def test_any_run_of_days_adds_up(ship_id):
    usd_day = card_usd_day(ship_id, 9)[0]

    @settings(max_examples=12)
    @given(st.text("FMWP", max_size=25))
    def check(days):
        found = followed(ship_id, reports(day(0), f"M{days}P", shows=["Mode"]))
        assert found.saved_usd.likely == days.count("F") * usd_day
        assert found.missed_usd.likely == days.count("M") * usd_day
        assert found.unasked_days == days.count("W")

    check()


@pytest.mark.parametrize(
    ("shows", "days", "column"),
    [
        (["Mode"], (4, 3, 0), ""),
        (["RPM"], (4, 3, 0), ""),
        (["AE MGO (mt)"], (0, 3, 4), "RPM"),  # gensets may run at constant rpm too
        ([], (0, 0, 7), "RPM"),
    ],
)
def test_what_each_column_tells(ship_id, shows, days, column):
    found = followed(ship_id, reports(day(1), "FFFFMMM", shows=shows))
    assert (found.followed_days, found.missed_days, found.untold_days) == days
    assert found.missing_column == column
    assert ("A column headed RPM" in found.in_words) == bool(column)
    assert (found.saved_in(2024) is None) == (not shows)


def test_contradictions_are_not_told_and_half_a_change_is_missed(ship_id):
    frame = reports(day(1), "FFFFM")
    frame.loc[0, "RPM"] = 167  # against her own word
    frame.loc[1, ["RPM", "Mode"]] = 167, "Constant rpm with gensets"
    frame.loc[2, ["RPM", "Mode"]] = 132, ""  # half a day in each
    found = followed(ship_id, frame)
    assert (found.followed_days, found.missed_days, found.untold_days) == (1, 2, 2)


def test_an_estimated_rated_rpm_tells_nothing(ship_id):
    guessed = edited(SHIP, {"propeller.speed_rpm": 190, "main_engine.speed_rpm": 190}, "estimated")
    fleet.save_ship(guessed, ship_id, 1)
    found = followed(ship_id, reports(day(1), "MMMM", shows=["RPM"]))
    assert (found.untold_days, found.missing_column) == (4, "Mode")


def test_a_spare_genset_is_told_by_name():
    ship = builtin_ship("diesel-electric")
    send(ship_id := fleet.save_ship(ship.document), SENT_ON)
    frame = reports(day(1), "FFF", 12, shows=[]).drop(columns="Draft")
    assert followed(ship_id, frame).missing_column == "Mode"
    frame["Mode"] = [
        f"Constant pitch with electric drive{s}" for s in ("", " and a spare genset", "")
    ]
    found = followed(ship_id, frame)
    assert (found.saved_usd.likely, found.missed_days) == (2 * card_usd_day(ship_id, 12)[0], 1)


def test_new_prices_and_a_new_usual_mode_leave_the_past_alone(ship_id):
    frame, usd_day = reports(day(1), "FFFMM"), card_usd_day(ship_id, 9)[0]
    fleet.save_ship(edited(SHIP, {f"baseline.{k}": v for k, v in ADVISED.items()}), ship_id, 1)
    found = followed(ship_id, frame, price_VLSFO=900)
    assert (found.saved_usd.likely, found.missed_usd.likely) == (3 * usd_day, 2 * usd_day)


def test_a_later_card_replaces_the_first_until_it_is_withdrawn(ship_id):
    send(ship_id, day(2), price_VLSFO=900)
    first, second = card_usd_day(ship_id, 9)[0], card_usd_day(ship_id, 9, price_VLSFO=900)[0]
    frame = reports(day(1), "FFFFF")
    assert second > first
    assert followed(ship_id, frame).saved_usd.likely == 2 * first + 3 * second
    assert followed(ship_id, frame, as_of=day(1)).saved_usd.likely == first
    assert followed(ship_id, frame, as_of=day(-1)) is None
    advice.withdraw(advice.sent_to(ship_id)[1].id)
    assert followed(ship_id, frame).saved_usd.likely == 5 * first


def test_orders_go_before_the_card_for_their_voyage(ship_id):
    legs = "leg,speed_kn,hours,control,generation\n1,9,48,optimal,aux\n2,9,48,,\n"
    view = {"legs": legs, "tab": "orders", "orders_for": "entered", "price_VLSFO": 900}
    send(ship_id, day(1), "voyage", depart=f"{day(2)}T14:00", depart_zone="UTC+02:00", **view)
    found = followed(ship_id, reports(day(1), "FFFMFMFF"))
    card, orders = card_usd_day(ship_id, 9)[0], card_usd_day(ship_id, 9, price_VLSFO=900)[0]
    assert found.days.usd.tolist() == pytest.approx([card, card, orders, orders, card, card], abs=1)
    assert (found.missed_days, found.unasked_days) == (1, 2)


def test_the_year_holds_only_its_own_days():
    send(ship_id := save_ship(), datetime.date(2023, 12, 28))
    found = followed(ship_id, reports(datetime.date(2023, 12, 29), "FFFFMF"))
    assert found.saved_in(2024).likely == 2 * card_usd_day(ship_id, 9)[0]


@pytest.mark.parametrize(
    ("days", "later_days", "since"),
    [
        ("FFFFFFMMFMMMMP", 0, 7),
        ("MMMM", 30, 1),
        ("MMMM", 31, None),
        ("MMM", 0, None),
        ("FFFFFFMMMM", 0, None),
        ("MMMMMMMFFF", 0, None),
        ("FFFWWWWWWW", 0, None),
    ],
)
def test_neglect(ship_id, days, later_days, since):
    found = followed(ship_id, reports(day(1), days), as_of=day(len(days) + later_days))
    assert found.neglected_since == (since and day(since))
    assert found.is_neglected == bool(since)
    assert found.missed_usd_day == (card_usd_day(ship_id, 9)[0] if since else 0)


def trial(days, **options):
    return reports(day(1), days, np.resize(SPEEDS_KN, len(days)), **options)


def test_good_reports_measure_the_saving_and_poor_ones_leave_it_to_the_model(ship_id):
    days = "FFFFFMMMMM" * 6
    usd, low, high = 6 * np.sum([card_usd_day(ship_id, kn) for kn in SPEEDS_KN], axis=0)
    good = followed(ship_id, trial(days, scatter=0.02))
    assert good.basis == "measured"
    assert low < good.saved_usd.low < good.saved_usd.high < high
    exact = trial(days)
    fuel_t = exact["ME HFO (mt)"] + exact["AE MGO (mt)"]
    true_share = 1 - fuel_t[:5].to_numpy() / fuel_t[5:10].to_numpy()
    settings_sent = advice.sent_to(ship_id)[0].settings
    rows = [next(s for s in settings_sent if kn < s.fastest_kn) for kn in SPEEDS_KN]
    true_usd = usd + 6 * sum(
        (share - row.fuel_saving_pct / 100) * row.fuel_usd_day
        for share, row in zip(true_share, rows, strict=True)
    )
    fuel_usd = 6 * sum(row.fuel_usd_day for row in rows)
    assert followed(ship_id, exact).saved_usd.likely == pytest.approx(true_usd, abs=fuel_usd / 200)
    for poor in (trial(days, scatter=0.2), trial(days, shows=["Mode"])):
        found = followed(ship_id, poor)
        assert (found.basis, found.saved_usd.likely) == ("modelled", usd)


def test_a_measured_loss_is_called_one_and_is_no_neglect(ship_id):
    found = followed(ship_id, trial("FFFFFMMMMM" * 6 + "MMMMM", scatter=0.03, more_fuel=0.25))
    assert (found.basis, found.is_neglected) == ("measured", False)
    assert found.saved_usd.high < 0
    assert "; lost " in found.in_words
    assert "missed" not in found.in_words


def test_a_cleaning_is_not_taken_for_a_saving_of_the_mode(ship_id):
    frame = trial("M" * 30 + "F" * 30, scatter=0.02, more_fuel=-0.1)
    usd = 6 * sum(card_usd_day(ship_id, kn)[0] for kn in SPEEDS_KN)
    assert followed(ship_id, frame).saved_usd.likely > 1.5 * usd
    found = followed(ship_id, frame, events=[Event(str(day(31)), "cleaning")])
    assert (found.basis, found.saved_usd.likely) == ("modelled", usd)
