import json
from functools import cache

import numpy as np
import pandas as pd
import pytest

from shipmodel import evaluate, load_ship
from shipmodel.advice.adviser import Adviser
from shipmodel.files.legs import read_legs
from shipmodel.ledger.accounts import Ledger
from shipmodel.ledger.prices import prices_for
from shipmodel.loader import ship_from_document, ship_text
from shipmodel.operation.legs import LegDefaults, completed
from shipmodel.operation.profile import OperatingProfile
from shipmodel.operation.year import as_she_sails, her_year
from shipmodel.plant.case import usual_conditions
from shipmodel.plant.solve import solve
from shipmodel.policy import PRUDENT
from shipmodel.reports.history import merged
from shipmodel.rules.common import Trade
from shipmodel.ships.measured import Excess
from shipmodel.ships.measures import is_fouled
from shipmodel.studies.invest.case import Case, build_case
from shipmodel.studies.invest.options import OptionSolver
from shipmodel.studies.invest.terms import Spreads, Terms
from shipmodel.studies.logs.events import Event, all_events
from shipmodel.studies.logs.expect import expectations
from shipmodel.studies.logs.generate import generated_log
from shipmodel.studies.logs.predict import observations
from shipmodel.studies.logs.profile import port_hours
from shipmodel.studies.performance import years
from shipmodel.studies.performance.assess import assess, fitted_to
from shipmodel.studies.performance.charter import charter_table
from shipmodel.studies.performance.cleaning import hull_cost
from shipmodel.studies.performance.trial_plan import at_her_usual_speed
from tests.noon_reports import CLEANED_ON, SHIP, noon_reports, read
from tests.years import keys, notes_in_mode

CAPE = ship_from_document(SHIP)
FUELS = ["ME HFO (mt)", "AE HFO (mt)", "Boiler HFO (mt)"]


@pytest.fixture(scope="module")
def found():
    frame = noon_reports(2, days=1170)
    frame.loc[1160, "ME HFO (mt)"] *= 1.5
    return assess(CAPE, CAPE.baseline_mode, read(frame))


def ledger_of(ship, **entered):
    return Ledger(ship, prices_for(ship, entered, year=2025))


def test_overlapping_files_give_each_years_cii_once(command, tmp_path):
    frame = noon_reports(days=800)
    (tmp_path / "ship.toml").write_text(ship_text(SHIP))
    frame[:500].to_csv(tmp_path / "a.csv", index=False)
    frame.loc[470, "AE HFO (mt)"] = 9
    frame[450:].to_csv(tmp_path / "b.csv", index=False)
    files = [tmp_path / name for name in ("ship.toml", "a.csv", "b.csv")]
    result = json.loads(command("performance", *files, "--format", "json")[1])
    assert (result["rows_read"], result["duplicates"]) == (850, 50)
    year, expected = result["years"][1], frame[365:730]
    fuel_t, distance_nm = expected[FUELS].sum(axis=None), expected["Distance (nm)"].sum()
    assert (year["year"], year["distance_nm"]) == (2023, distance_nm)
    assert year["fuel_t"] == pytest.approx(fuel_t)
    assert year["cii_attained"] == pytest.approx(3.114e6 * fuel_t / 170_000 / distance_nm)
    assert year["cii_rating"] in "ABCDE"
    assert result["years"][0]["cii_rating"] is None
    assert result["years"][2]["ets_allowances_t"] is None
    assert any("--within-eu" in words for words in result["warnings"])
    assert all(week["low"] < week["excess_power_pct"] < week["high"] for week in result["hull"])
    assert pd.to_datetime([week["date"] for week in result["hull"]]).diff().max().days == 7


def test_ports_give_the_eu_share():
    frame = pd.DataFrame(
        {
            "Date": pd.date_range("2025-01-01", periods=5),
            "Voyage_From": ["USHOU", "USHOU", "NLRTM", "DEHAM", "GBSOU"],
            "Voyage_To": ["NLRTM", "NLRTM", "DEHAM", "GBSOU", "USHOU"],
            "Hours": [24, 0, 24, 24, 24],
            "Distance": [280, 0, 280, 280, 280],
            "ME HFO (mt)": [30, 10, 20, 20, 20],
        }
    )
    (totals,) = years.year_totals(read(frame).rows)
    assert totals.trade == Trade(30, 50)
    assert years.year_figures(ledger_of(CAPE), totals)["ets_allowances_t"] == pytest.approx(
        0.7 * 55 * 3.114
    )
    assert (
        years.year_totals(read(frame.assign(Voyage_From="SANTOS", Voyage_To="DELHI")).rows)[0].trade
        is None
    )


def test_the_speed_that_holds_a_c_does(found):
    ship = found.ship.model_copy(update={"deadweight_t": 125_000})
    this, following = years.outlooks(ledger_of(ship), found.years[-1])
    assert (this.year, this.days_left, following.year) == (2025, 291, 2026)
    assert following.rated.rating == "D"
    ratio = following.speed_for_c_kn / following.speed_kn
    for step, rating in ((0, "C"), (0.02, "D")):
        profile = tuple((n, kn * (ratio + step), *rest) for n, kn, *rest in ship.service.profile)
        assert (
            years.outlooks(ledger_of(ship.changed("service", profile=profile)), found.years[-1])[
                1
            ].rated.rating
            == rating
        )


def test_a_wrong_report_is_named_by_its_date(found):
    assert len(found.doubts) < 10
    rows = found.calibrated.fit.rows
    newest = found.doubts.loc[found.doubts.index.max()]
    assert rows.time[newest.name] == pd.Timestamp("2025-03-06")
    assert (newest.cell, "rpm" in newest.reason) == ("main_fuel_t:HFO", True)


def test_the_hull_costs_its_share_of_the_main_engines_fuel(found):
    cost = hull_cost(ledger_of(found.ship, within_eu_pct=0))
    main_t = (
        found.latest.rows.measured_t.mean() * cost.excess.power_pct / (100 + cost.excess.power_pct)
    )
    assert cost.t_sea_day == pytest.approx(main_t, rel=0.25)
    assert cost.usd_sea_day == pytest.approx(500 * cost.t_sea_day)
    assert "does not pay" in hull_cost(ledger_of(found.ship, cleaning_usd=1e6)).verdict


@pytest.mark.parametrize(("price_usd", "pays"), [(20_000, True), (1e6, False)])
def test_cleaning_is_an_option_of_the_business_case(found, price_usd, pays):
    ship, ledger = (
        found.ship,
        ledger_of(found.ship, cleaning_usd=price_usd, earnings_usd_day=80_000),
    )
    case = build_case(her_year(ship), Adviser(ledger, PRUDENT), Terms(), 10)
    assert ("cleaning" in case.free) == pays
    assert case.figures(("cleaning",))["saving_usd"] + price_usd == pytest.approx(
        hull_cost(ledger).gain_usd, rel=0.05
    )


def test_the_charter_table_is_for_good_weather_and_the_speeds_that_she_sailed(found):
    rows = charter_table(found.ship).rows
    assert {
        "Laden, full speed",
        "Laden, eco speed",
        "Ballast, full speed",
        "Ballast, eco speed",
    } <= {row["condition"] for row in rows}
    full = rows[0]
    assert 11 <= full["speed_kn"] <= 12.5
    assert full["gensets_t_day"] == pytest.approx(2.5, abs=0.01)
    calm_t, usual_t = (
        0.024
        * evaluate(found.ship, full["speed_kn"], sea_margin_pct=[0, 10], loading_pct=99).fuel_kg_h
    )
    assert calm_t < full["main_t_day"] + 2.5 < usual_t


def cii_of(frame):
    totals = years.year_totals(read(frame).rows.dropna(subset="time"))[-1]
    return years.year_figures(ledger_of(CAPE), totals)["cii_attained"], totals.doubts


def test_missing_fuel_and_mistyped_miles_do_not_flatter_her_cii():
    frame = noon_reports(days=360)
    true_cii, doubts = cii_of(frame)
    blank, typo = frame.copy(), frame.copy()
    blank.loc[100:160, "ME HFO (mt)"] = None
    typo.loc[frame["Distance (nm)"].idxmax(), "Distance (nm)"] *= 30
    assert doubts == []
    for spoilt, cell in ((blank, "main_fuel_t:HFO"), (typo, "distance_nm")):
        assert cii_of(spoilt)[0] == pytest.approx(true_cii, rel=0.03)
        assert set(read(spoilt).doubts.cell) == {cell}
    assert len(cii_of(blank)[1]) == 1


def test_a_mistyped_year_is_not_her_latest_report():
    frame = noon_reports(days=60).astype({"Date": str})
    frame.loc[30, "Date"] = "2062" + frame.Date[30][4:]
    log = read(frame)
    assert log.rows.time.max().year == 2022
    assert any("cannot be right" in words for words in log.notices)


def test_half_a_correction_changes_only_its_cell():
    frame = noon_reports(days=60)
    half = frame.loc[[frame["Distance (nm)"].idxmax()], ["Date", "ME HFO (mt)"]]
    whole, corrected = (
        read(frame),
        merged([read(frame), read(half.assign(**{"ME HFO (mt)": 30}))])[0],
    )
    assert corrected.totals["distance_nm"] == whole.totals["distance_nm"]
    assert corrected.totals["fuel_t"] == pytest.approx(
        whole.totals["fuel_t"] + 30 - half.iloc[0, 1]
    )


def test_a_thirsty_engine_is_not_sold_as_fouling(found):
    frame = noon_reports(2, days=700, fouling=0)
    frame.loc[560:, "ME HFO (mt)"] *= 1.15
    thirsty = fitted_to(CAPE, CAPE.baseline_mode, read(frame))
    assert "Check engine" in hull_cost(ledger_of(thirsty.ship)).verdict
    assert not found.ship.calibration.excess.points_to_engine


@cache
def fouled_and_then(*kinds):
    """Her fit with these events, two days after her last report."""
    log = read(noon_reports(2, days=500))
    date = f"{log.rows.time.max() + pd.Timedelta(days=2):%Y-%m-%d}"
    return fitted_to(CAPE, CAPE.baseline_mode, log, [Event(date, kind) for kind in kinds])


def test_a_cleaning_without_reports_after_it_does_not_lower_the_charter_table():
    foul, cleaned = fouled_and_then(), fouled_and_then("cleaning")
    before_t, after_t = (
        charter_table(each.as_measured).rows[0]["main_t_day"] for each in (foul, cleaned)
    )
    assert after_t == pytest.approx(before_t, rel=0.02)
    assert "assumed" in cleaned.hull_doubts[0]


@pytest.mark.parametrize(("kind", "left"), [("cleaning", 0.5), ("docking", 0.0)])
def test_an_event_without_reports_after_it_gives_no_better_hull_than_she_has_shown(kind, left):
    foul, after = fouled_and_then().ship, fouled_and_then(kind).ship
    excess_pct = foul.calibration.excess.power_pct
    foul_kw, after_kw = (evaluate(ship, 11).main_power_kw[0] for ship in (foul, after))
    assert excess_pct > 6
    assert after_kw / foul_kw == pytest.approx((1 + excess_pct / 100) ** (left - 1), abs=0.01)
    assert after.calibration.excess.power_pct == pytest.approx(left * excess_pct, abs=1.5)


def test_the_days_reported_leave_out_a_long_silence():
    frame = noon_reports(days=200)
    whole, broken = (
        sum(year.days_reported for year in years.year_totals(read(rows).rows))
        for rows in (frame, frame.drop(frame.index[60:150]))
    )
    assert (whole, broken) == (200, 110)


def test_a_cleaning_that_no_report_follows_gives_no_new_diagnosis():
    ship = fouled_and_then("cleaning").ship
    heavy = ship.calibration.excess.model_copy(update={"at_rpm_pct": 13, "low_pct": 1})
    assert not heavy.points_to_engine
    assert not is_fouled(ship.changed("calibration", excess=heavy))
    assert hull_cost(ledger_of(ship)).verdict.startswith("Too few reports follow")
    assert "unproven-hull" in notes_in_mode(ship, 11)


@pytest.mark.parametrize("beside", [{}, {"Event": "Noon"}])
def test_a_docking_is_read_from_a_column_headed_status(beside):
    frame = noon_reports(days=800)
    headed = frame.rename(columns={"Operation": "Status"}).assign(**beside)
    assert all_events(read(headed).rows) == all_events(read(frame).rows) != ()


def test_a_leg_in_ballast_takes_the_margin_of_her_reports_in_ballast():
    profile = ((1, 12, 95, 8, 2000), (2, 12, 0, 12, 1000), (3, 13, 0, 15, 500))
    ship = ship_from_document(SHIP | {"service": {"speed_kn": 12, "profile": profile}})
    legs = read_legs(b"speed_kn,distance_nm,loading_pct\n12,100,0\n12,100,100", "legs", ship).frame

    def margins_pct(entered_pct):
        return completed(
            LegDefaults(ship, ship.baseline_mode, entered_pct), legs
        ).base_margin_pct.tolist()

    assert margins_pct(None) == pytest.approx([13.17, ship.usual_sea_margin_pct], abs=0.01)
    assert margins_pct(30) == [30, 30]
    by_default, given = (
        evaluate(ship, 12, loading_pct=0, **margin) for margin in ({}, {"sea_margin_pct": 13.166})
    )
    assert by_default.fuel_kg_h[0] == pytest.approx(given.fuel_kg_h[0], rel=1e-5)


@pytest.mark.parametrize("days_apart", [0, 2])
def test_a_retrofit_in_the_same_stay_is_not_credited_with_the_cleaning(days_apart):
    frame = noon_reports(days=1400)[900:]
    events = [
        Event(frame.Date[CLEANED_ON - 3], "cleaning"),
        Event(frame.Date[CLEANED_ON - 3 + days_apart], "retrofit"),
    ]
    (found,) = assess(CAPE, CAPE.baseline_mode, read(frame), events).savings
    assert found.what == f"Hull cleaning and retrofit together, {events[1].date}"


def test_reports_after_a_cleaning_do_not_move_what_was_expected_before_it():
    frame = noon_reports(days=1240)
    fit = fitted_to(CAPE, CAPE.baseline_mode, read(frame[800:1100])).calibrated.fit
    rows = observations(fit.ship, CAPE.baseline_mode, read(frame[1100:]), [])
    event = Event(frame.Date[CLEANED_ON - 1], "cleaning")
    before = rows[rows.time < event.time]
    alone, beside = (
        expectations(fit.ship, CAPE.baseline_mode, part, [event]).expected
        for part in (before, rows)
    )
    assert beside[before.index].to_numpy() == pytest.approx(alone.to_numpy())


def test_no_cleaning_is_advised_soon_after_the_last():
    log = read(noon_reports(2, days=600))
    event = Event(f"{log.rows.time.max() - pd.Timedelta(days=55):%Y-%m-%d}", "cleaning")
    ship = fitted_to(CAPE, CAPE.baseline_mode, log, [event]).ship
    left = ship.calibration.excess.model_copy(update={"power_pct": 14, "low_pct": 6})
    ship = ship.changed("calibration", excess=left)
    assert not is_fouled(ship)
    assert "so soon" in hull_cost(ledger_of(ship)).verdict


def test_a_ship_that_has_lately_slowed_says_so():
    frame = noon_reports(days=400, fouling=0)
    for column, share in (("Distance (nm)", 0.85), ("RPM", 0.85), ("ME HFO (mt)", 0.85**3)):
        frame.loc[330:, column] *= share
    assert "speed-has-changed" in keys(
        her_year(fitted_to(CAPE, CAPE.baseline_mode, read(frame)).ship).notes
    )


@pytest.fixture(scope="module")
def with_and_without_draught():
    frame = noon_reports(days=400, fouling=0)
    without = frame.drop(columns="Draft")
    return frame, *(fitted_to(CAPE, CAPE.baseline_mode, read(each)) for each in (frame, without))


@pytest.mark.parametrize(
    ("heading", "words"),
    [
        ("Condition", ("Laden", "Ballast")),
        ("L/B", ("L", "B")),
        ("Status", ("At sea, laden", "At sea, in ballast")),
    ],
)
def test_laden_or_ballast_stands_in_for_a_draught(with_and_without_draught, heading, words):
    frame, by_draught, unknown = with_and_without_draught
    worded = frame.drop(columns="Draft").assign(**{heading: np.where(frame.Draft > 10, *words)})
    by_words = fitted_to(CAPE, CAPE.baseline_mode, read(worded))
    true_kg_h, kg_h = (
        evaluate(found.ship, 12, loading_pct=[0, 100]).fuel_kg_h for found in (by_draught, by_words)
    )
    assert kg_h.tolist() == pytest.approx(true_kg_h.tolist(), rel=0.03)
    is_warned = [
        "taken as fully laden" in " ".join(found.calibrated.alarms) for found in (by_words, unknown)
    ]
    assert is_warned == [False, True]


def test_a_retrofit_that_does_nothing_hides_no_fouling():
    log = read(noon_reports(3, days=700, fouling=0.4))
    plain, refitted = (
        fitted_to(CAPE, CAPE.baseline_mode, log, events).ship.calibration.excess.power_pct
        for events in ([], [Event("2022-05-01", "retrofit")])
    )
    assert refitted == pytest.approx(plain, abs=1.5)


def test_the_range_of_a_cleaning_holds_the_doubt_about_her_fouling(found):
    def p10_over_entered(low_pct, high_pct):
        band = {"power_pct": 12, "resistance_pct": 10, "low_pct": low_pct, "high_pct": high_pct}
        excess = Excess(**band)
        ship = found.ship.changed("calibration", excess=excess)
        terms = Terms(spreads=Spreads(0, 0, 0, 0, 0, 0))
        case = build_case(her_year(ship), Adviser(ledger_of(ship)), terms, 0)
        saved, usual = (
            case.appraisal(("cleaning",), against=(), sampled=each).sources_usd["less_fuel"][0]
            for each in (True, False)
        )
        return np.quantile(saved, 0.1) / usual.item()

    assert p10_over_entered(12, 12) == pytest.approx(1)
    assert p10_over_entered(2, 22) == pytest.approx(1 - 1.2816 * 10 / 1.96 / 12, abs=0.04)


def test_a_log_of_ten_minute_rows_is_condensed_fitted_and_assessed():
    ship = load_ship("medium-bulker")
    found = assess(ship, ship.baseline_mode, read(generated_log(ship, 6000, 1 / 6)))
    assert not found.problem
    assert len(found.calibrated.fit.rows) < 1000
    assert found.ship.service.speed_kn > 8


def test_the_gensets_of_a_scrubber_ship_burn_what_she_reports():
    fuels = {"main_fuel": "HSFO", "aux_fuel": "HSFO"}
    ship = ship_from_document(SHIP | {"scrubber": {"fitted": True}, "baseline": fuels})
    frame = noon_reports(days=200)
    fitted = fitted_to(ship, ship.baseline_mode, read(frame)).ship
    conditions = usual_conditions(
        fitted, np.array([fitted.service.speed_kn, 0]), fitted.usual_sea_margin_pct
    )
    points = solve(fitted, fitted.baseline_mode, conditions)
    gensets_t_day = 0.024 * (points["aux_fuel_kg_h"] - points["boiler_fuel_kg_h"])
    assert gensets_t_day == pytest.approx([2.5, 2.8], rel=0.04)


def test_a_mode_that_saves_fuel_is_also_given_in_money(tanker):
    ship = fitted_to(tanker, tanker.baseline_mode, read(generated_log(tanker, 60))).ship
    adviser = Adviser(ledger_of(ship, price_MDF=3000), PRUDENT)
    verdict = at_her_usual_speed(adviser, "Combinator with gensets")
    assert verdict.saved("fuel_t") > 0 > verdict.saved("total_usd")
    assert at_her_usual_speed(adviser, "Hull cleaning, 2025-01-01") is None


def changing_over(share):
    """That share of her passages, and all her stays, are on MGO."""
    frame = noon_reports(days=400)
    inside = (frame.index // 25 % 10 < 10 * share) | (frame["Steaming hours"] == 0)
    for heavy in FUELS:
        frame[heavy.replace("HFO", "MGO")] = (frame[heavy] * 40.2 / 42.7).where(inside, 0)
        frame[heavy] = frame[heavy].mask(inside, 0)
    return frame


@pytest.mark.parametrize("share", [0.3, 0.7])
def test_her_year_keeps_the_time_that_she_spends_on_mgo(share):
    frame = changing_over(share)
    ship = fitted_to(CAPE, CAPE.baseline_mode, read(frame)).ship
    assert (ship.baseline.main_fuel, ship.baseline.aux_fuel) == ("VLSFO", "VLSFO")
    options = OptionSolver(her_year(ship), Adviser(ledger_of(ship), PRUDENT))
    assert "genset-fuel" not in options.measures
    reported_t = frame[-373:].filter(like="MGO").sum(axis=None) * 365 / 373
    for usage in (
        Case(options, Terms()).books(("today",)).usage,
        as_she_sails(ledger_of(ship)).usage,
    ):
        assert np.sum(usage.by_fuel["MGO"]) == pytest.approx(reported_t, rel=0.08)


def test_a_slip_of_the_decimal_point_in_the_fuel_does_not_rate_her():
    frame = noon_reports(days=365)
    clean = years.year_totals(read(frame).rows)[0]
    frame.loc[205, "ME HFO (mt)"] *= 10
    slipped = years.year_totals(read(frame).rows)[0]
    right, mended = (years.year_figures(ledger_of(CAPE), each) for each in (clean, slipped))
    assert mended["cii_attained"] == pytest.approx(right["cii_attained"], rel=0.002)
    assert any(frame.Date[205] in words for words in read(frame).notices)


def test_ten_times_the_steaming_hours_is_a_typing_error_and_no_time_at_sea():
    frame = noon_reports(days=200)
    hours = read(frame).rows.hours.sum()
    frame.loc[30, "Steaming hours"] = 240
    rows = read(frame).rows
    assert read(frame).flagged["typing error"] == 1
    assert rows.hours.sum() == hours
    weekly = frame[::7].assign(**{"Steaming hours": 168, "Distance (nm)": 2000})
    assert set(read(weekly).rows.hours) == {168}


def test_no_speed_is_warranted_that_she_cannot_hold_into_the_wind(found):
    def fastest(ship):
        laden = [row for row in charter_table(ship).rows if row["condition"].startswith("Laden")]
        return laden[0]

    full = fastest(found.ship)
    limit_kw = 1.005 * full["main_load_pct"] / 100 * found.ship.main_engine.power_kw
    limited = found.ship.changed("main_engine", power_limit_kw=limit_kw)
    assert fastest(limited)["speed_kn"] == full["speed_kn"] - 0.5


def test_an_entered_eu_share_is_held_against_her_ports(found):
    ship = found.ship.changed("service", within_eu_pct=10, to_from_eu_pct=28)
    assert "trade-differs" not in notes_in_mode(ship, 11)
    words = notes_in_mode(ship, 11, entered={"to_from_eu_pct": 30})["trade-differs"]
    assert "entered as 15 %, but the ports in her reports give 24 %" in words


def test_her_time_at_anchor_is_not_alongside():
    frame = noon_reports(days=200)
    frame.loc[frame.index % 25 >= 22, "Operation"] = "At anchor"
    ship = fitted_to(CAPE, CAPE.baseline_mode, read(frame)).ship
    legs = OperatingProfile.of(ship).legs
    assert legs[legs.speed_kn == 0].groupby("state").hours.sum().to_dict() == {
        "": 8 * 5 * 24,
        "anchor": 8 * 3 * 24,
    }


def test_reports_from_sea_only_give_the_same_year():
    frame = noon_reports(days=500)
    whole, from_sea = (
        fitted_to(CAPE, CAPE.baseline_mode, read(rows))
        for rows in (frame, frame[frame["Steaming hours"] > 0])
    )
    assert her_year(from_sea.ship).as_today.sea_hours == pytest.approx(
        her_year(whole.ship).as_today.sea_hours, rel=0.03
    )
    told = [any("from sea only" in w for w in each.calibrated.alarms) for each in (whole, from_sea)]
    assert told == [False, True]


def loads_from(frame):
    return fitted_to(CAPE, CAPE.baseline_mode, read(frame)).ship.loads


@pytest.fixture(scope="module")
def usual_loads():
    return loads_from(noon_reports(days=300))


def test_the_boilers_fuel_on_a_day_of_arrival_is_not_burnt_at_sea(usual_loads):
    frame = noon_reports(days=300)
    at_sea_kw, arrives = usual_loads.heat_kw, frame.index % 25 == 16
    for column in ("Steaming hours", "Distance (nm)", "ME HFO (mt)"):
        frame[column] = frame[column] * np.where(arrives, 0.7, 1)
    frame.loc[arrives, "Boiler HFO (mt)"] = 0.4
    assert loads_from(frame).heat_kw == at_sea_kw


def test_a_slip_in_a_port_report_sets_neither_her_load_nor_her_rating(usual_loads):
    frame = noon_reports(days=300)
    berth_kw = usual_loads.berth.electric_kw
    frame.loc[120, "AE HFO (mt)"] = 280
    assert loads_from(frame).berth.electric_kw == berth_kw
    (year,) = years.year_totals(read(frame).rows)
    assert year.reported_t == pytest.approx(read(noon_reports(days=300)).totals["fuel_t"])


def test_her_load_alongside_is_not_thinned_by_her_days_at_anchor(usual_loads):
    frame = noon_reports(days=300)
    working_kw, at_anchor = usual_loads.berth.electric_kw, frame.index % 25 >= 22
    frame.loc[at_anchor, ["Operation", "AE HFO (mt)"]] = ["At anchor", 1.8]
    ship = fitted_to(CAPE, CAPE.baseline_mode, read(frame)).ship
    assert ship.loads.berth.electric_kw == working_kw
    in_port = [row["gensets_t_day"] for row in charter_table(ship).rows[-2:]]
    assert in_port == pytest.approx([1.8, 2.8], abs=0.02)


def test_missing_days_at_sea_are_not_reported_and_a_long_silence_is_no_stay():
    frame = noon_reports(days=365)
    (year,) = years.year_totals(read(frame[~np.isin(frame.index % 25, (4, 9))]).rows)
    assert (year.days_reported, year.has_gaps) == (365 - 30, True)
    assert port_hours(read(frame.drop(range(105, 143))).rows).max() == 24
