"""The figures that go out, against sums that are written out and against `shipmodel performance`."""

import csv
import io
import json
import re
import zlib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from flask import Flask

import app
from callbacks.guard import Guard
from shipmodel.errors import InputError
from shipmodel.files import store
from shipmodel.loader import ship_text
from shipmodel.saved import fleet, prices
from shipmodel.studies.performance.by_month import AMOUNTS
from shipmodel.studies.performance.by_report import FUEL_COLUMNS
from shipmodel.tasks import figures, logbook
from tests.noon_reports import SHIP, noon_reports, read

IMO = "9312345"
HEADINGS = "Date,From port,To port,Steaming hours,Distance (nm),ME HFO (mt),AE MGO (mt)"
FOUR_DAYS = f"""{HEADINGS}
2026-01-30 12:00,NLRTM,ESALG,24,300,30,2
2026-01-31 12:00,NLRTM,ESALG,24,300,30,2
2026-02-01 12:00,ESALG,BRSSZ,24,280,30,2
2026-03-01 12:00,BRSSZ,CNSHA,24,320,30,2
"""
# A day of those: tonnes of CO2, and of CO2-equivalent as the EU ETS counts it.
CO2_T = 30 * 3.114 + 2 * 3.206
CO2E_T = CO2_T + 32 * (28 * 0.00005 + 265 * 0.00018)


def saved(reports=None, **entries):
    ship_id = fleet.save_ship(SHIP | entries)
    if reports is not None:
        frame = pd.read_csv(io.StringIO(reports)) if isinstance(reports, str) else reports
        logbook.add_reports(ship_id, read(frame))
    return ship_id


def save_prices(ship_id, **entered):
    versions = {owner: prices.sheet(owner).version for owner in (prices.COMPANY, ship_id)}
    prices.save(ship_id, entered, versions)


def get(address, **options):
    return app.server.test_client().get(f"/api/v1/{address}", **options)


def rows(address):
    answer = get(address)
    assert (answer.status_code, answer.mimetype) == (200, "application/json")
    return json.loads(answer.text, parse_constant=pytest.fail)


def column(address, name):
    return [row[name] for row in rows(address)]


def test_months_by_a_sum_written_out():
    save_prices(saved(FOUR_DAYS, imo=IMO), price_VLSFO=600, price_MGO=800, allowance_eur_t=70)
    january, february, march = months = rows("months")
    assert [month["month"] for month in months] == ["2026-01", "2026-02", "2026-03"]
    expected = {
        "imo": IMO,
        "reports": 2,
        "hours": 48,
        "distance_nm": 600,
        "fuel_t": 64,
        "hfo_t": 60,
        "mgo_t": 4,
        "lng_t": 0,
        "boiler_fuel_t": None,
        "expected_main_fuel_t": None,
        "co2_t": 2 * CO2_T,
        "fuel_usd": 60 * 600 + 4 * 800,
        "eu_share_pct": 100,
        "ets_allowances_t": 2 * CO2E_T,
        "ets_usd": 2 * CO2E_T * 70 * 1.15,
        "cii_attained": 1e6 * 2 * CO2_T / (170_000 * 600),
        "fueleu_penalty_eur": None,
        "fuel_price_is_placeholder": False,
        "ets_price_is_placeholder": False,
        "problem": None,
    }
    assert {name: january[name] for name in expected} == pytest.approx(expected)
    assert february["ets_allowances_t"] == pytest.approx(CO2E_T / 2)
    assert february["cii_attained"] == pytest.approx(1e6 * CO2_T / (170_000 * 280))
    assert february["cii_attained_ytd"] == pytest.approx(1e6 * 3 * CO2_T / (170_000 * 880))
    assert (march["ets_allowances_t"], march["fueleu_balance_t"]) == (0, 0)

    # Three days touch the EU and two and a half count. All their gas oil counts first.
    gases = 25 * 0.00005 + 298 * 0.00018
    hfo_g_mj, mgo_g_mj = 13.5 + (3.114 + gases) / 0.0405, 14.4 + (3.206 + gases) / 0.0427
    mgo_tj, limit = 6 * 0.0427, 91.16 * 0.98
    hfo_tj = 2.5 * (30 * 0.0405 + 2 * 0.0427) - mgo_tj
    balance_t = hfo_tj * (limit - hfo_g_mj) + mgo_tj * (limit - mgo_g_mj)
    assert january["fueleu_balance_t"] == pytest.approx(balance_t * 2 / 2.5, abs=1e-5)
    assert february["fueleu_balance_t"] == pytest.approx(balance_t * 0.5 / 2.5, abs=1e-5)
    assert march["fueleu_penalty_eur"] == rows("ships")[0]["fueleu_penalty_eur"] > 0


def one_day(fuels):
    day = {"Date": "2026-01-30 12:00", "From port": "NLRTM", "To port": "ESALG"}
    day |= {"Steaming hours": 24, "Distance (nm)": 300}
    return pd.DataFrame([day | {f"{name} (mt)": tonnes for name, tonnes in fuels.items()}])


@pytest.mark.parametrize(
    ("fuels", "hfo_t", "biofuel_t", "usd"),
    [
        ({"ME B100": 30}, 0, 30, 30 * 1300),
        ({"ME B30": 30}, 21, 9, 30 * 780),
        ({"ME B30 VLSFO": 30}, 21, 9, 30 * 780),
        ({"ME HSFO": 30}, 30, 0, 30 * 420),
        ({"ME HSFO": 20, "ME VLSFO": 5, "ME B30": 10}, 32, 3, 20 * 420 + 5 * 500 + 10 * 780),
        ({"ME HSFO": 30, "Total HFO": 31}, 31, 0, 30 * 420 + 500),
        ({"ME HFO": 30, "Total HSFO": 31}, 31, 0, 31 * 420),
        ({"ME B100": 30, "Total fuel": 31}, 1, 30, 30 * 1300 + 500),
    ],
)
def test_a_named_fuel_keeps_its_price_and_its_place_in_the_rules(fuels, hfo_t, biofuel_t, usd):
    saved(one_day(fuels))
    (month,) = rows("months")
    gases = (hfo_t + biofuel_t) * (28 * 0.00005 + 265 * 0.00018)
    expected = {
        "fuel_t": hfo_t + biofuel_t,
        "hfo_t": hfo_t,
        "biofuel_t": biofuel_t,
        "fuel_usd": usd,
        "co2_t": hfo_t * 3.114 + biofuel_t * 2.834,
        "ets_allowances_t": hfo_t * 3.114 + gases,
    }
    assert {name: month[name] for name in expected} == pytest.approx(expected)
    assert (month["fueleu_balance_t"] > 0) == (biofuel_t > 0)


def test_vlsfo_beside_hsfo_is_not_her_usual_hsfo():
    entries = {"scrubber": {"fitted": True}, "baseline": {"main_fuel": "HSFO"}}
    saved(one_day({"ME HSFO": 20, "ME VLSFO": 5}), **entries)
    assert column("months", "fuel_usd") == [20 * 420 + 5 * 500]


@pytest.mark.parametrize("name", ["Biofuel", "B24", "HVO", "B24 VLSFO", "bio LNG"])
def test_another_biofuel_is_a_question(name):
    with pytest.raises(InputError, match="choose the fuel that it counts as"):
        saved(one_day({f"ME {name}": 30}))


@pytest.mark.parametrize(
    ("held", "sent"),
    [
        ({"ME HFO": 30}, {"ME B30": 30}),
        ({"ME HFO": 30}, {"ME HSFO": 32}),
        ({"ME HFO": 30}, {"ME HSFO": 22, "ME VLSFO": 10}),
        ({"ME MGO": 30}, {"ME B100": 28}),
        ({"ME HSFO": 30}, {"ME HFO": 32}),
    ],
)
def test_a_grade_replaces_what_was_held_under_its_kind(held, sent):
    ship_id = saved(one_day(held))
    for _ in range(2):
        logbook.add_reports(ship_id, read(one_day(sent)))
        assert column("reports", "fuel_t") == [sum(sent.values())]


def test_a_report_that_only_lacks_a_draught_is_sound():
    saved(pd.read_csv(io.StringIO(FOUR_DAYS)).assign(**{"Draught (m)": [17, None, 0, 9]}))
    assert column("reports", "status") == ["sound"] * 4
    assert [bool(doubt) for doubt in column("reports", "doubt")] == [False, True, True, False]
    assert column("months", "faulty_reports") == [0, 0, 0]


def two_years():
    """Three fuels and three trades, with a slipped decimal and a week without fuel."""
    frame = noon_reports(days=200)
    day = np.arange(len(frame))
    frame["Date"] = (pd.Timestamp("2025-10-01") + pd.to_timedelta(day, "D")).strftime("%Y-%m-%d")
    frame["From port"] = np.array(["NLRTM", "ESALG", "BRSSZ"])[day // 25 % 3]
    frame["To port"] = np.array(["ESALG", "BRSSZ", "CNSHA"])[day // 25 % 3]
    frame["AE LNG (mt)"] = np.where(day % 50 < 20, 2.0, 0)
    frame = frame.rename(columns={"Boiler HFO (mt)": "Boiler MGO (mt)"})
    frame.loc[30, "ME HFO (mt)"] *= 10
    frame.loc[103:109, ["ME HFO (mt)", "AE HFO (mt)", "AE LNG (mt)", "Boiler MGO (mt)"]] = np.nan
    return frame


def test_reports_add_up_to_months_and_months_to_the_years_of_performance(command, tmp_path):
    frame = two_years()
    saved(frame)
    frame.to_csv(log := tmp_path / "log.csv", index=False)
    (ship := tmp_path / "ship.toml").write_text(ship_text(SHIP))
    years = json.loads(command("performance", ship, log, "--format", "json")[1])["years"]
    reports, months = pd.DataFrame(rows("reports")), pd.DataFrame(rows("months"))

    summed = reports.groupby(reports.date.str[:7])[list(AMOUNTS)].sum(min_count=1)
    np.testing.assert_allclose(summed, months[list(AMOUNTS)], atol=1e-4)
    np.testing.assert_allclose(months[list(FUEL_COLUMNS)].sum(axis=1), months.fuel_t, atol=1e-4)
    assert [year["year"] for year in years] == [2025, 2026]
    additive = ["fuel_t", "distance_nm", "ets_allowances_t", "ets_usd", "fueleu_balance_t"]
    for year in years:
        hers = months[months.year == year["year"]]
        for name in [*additive, "fueleu_penalty_eur"]:
            assert hers[name].sum() == pytest.approx(year[name]), name
        assert hers.cii_attained_ytd.iloc[-1] == pytest.approx(year["cii_attained"])
        assert hers.cii_rating_ytd.iloc[-1] == year["cii_rating"]
    (latest,) = rows("ships")
    assert {name: latest[name] for name in years[-1]} == pytest.approx(years[-1])

    mended, empty, sound = reports.iloc[30], reports.iloc[105], reports.iloc[5]
    assert (mended.status, empty.status, sound.status) == ("mended", "faulty", "sound")
    assert mended.main_fuel_t == pytest.approx(frame["ME HFO (mt)"][30] / 10)
    assert "It counts as" in mended.doubt
    assert empty[["fuel_t", "hfo_t", "fuel_usd", "expected_main_fuel_t"]].isna().all()
    assert empty.estimated_fuel_t > 10
    assert (months.mended_reports.sum(), months.faulty_reports.sum()) == (1, 7)

    # Expected fuel stands beside the main engine's fuel of the same reports, and no others.
    compared = reports.dropna(subset="expected_main_fuel_t")
    assert set(compared.activity) == {"sea"}
    assert compared.compared_main_fuel_t.equals(compared.main_fuel_t)
    assert reports.compared_main_fuel_t.count() == len(compared) > 100
    assert compared.expected_main_fuel_t.sum() == pytest.approx(compared.main_fuel_t.sum(), 0.03)


def test_what_is_not_known_is_null_until_it_is_saved():
    ship_id = saved(pd.read_csv(io.StringIO(FOUR_DAYS)).drop(columns=["From port", "To port"]))
    first = rows("reports")[0]
    assert (first["fuel_usd"], first["fuel_price_is_placeholder"]) == (30 * 500 + 2 * 750, True)
    unknown = ("eu_share_pct", "ets_allowances_t", "fueleu_balance_t", "ets_price_is_placeholder")
    assert {row[name] for row in (first, *rows("months")) for name in unknown} == {None}

    save_prices(ship_id, within_eu_pct=40, price_VLSFO=600)
    first = rows("reports")[0]
    assert (first["fuel_usd"], first["fuel_price_is_placeholder"]) == (30 * 600 + 2 * 750, True)
    assert first["ets_allowances_t"] == pytest.approx(0.4 * CO2E_T)
    assert first["ets_price_is_placeholder"] is True


def test_a_new_report_shows_at_once():
    ship_id = saved(FOUR_DAYS)
    assert column("ships", "fuel_t") == [128]
    later = f"{HEADINGS}\n2026-03-02 12:00,BRSSZ,CNSHA,24,320,31,2"
    logbook.add_reports(ship_id, read(pd.read_csv(io.StringIO(later))))
    assert column("ships", "fuel_t") == [161]


def test_an_unnamed_fuel_is_her_own_and_a_month_with_an_unpriced_fuel_has_no_cost():
    text = "Date,Steaming hours,Distance (nm),ME fuel (t),AE fuel (t)\n2026-01-01,24,300,30,2\n2026-01-02,24,300,30,0"
    own = {"house": {"heating_value_kj_kg": 42_700, "co2_kg_kg": 3.206}}
    saved(text, fuels=own, baseline={"main_fuel": "B30", "aux_fuel": "house"})
    assert column("reports", "fuel_usd") == [None, 30 * 780]
    (month,) = rows("months")
    assert [month[name] for name in ("hfo_t", "biofuel_t", "mgo_t", "fuel_usd")] == [
        42,
        18,
        2,
        None,
    ]


@pytest.mark.parametrize(
    ("text", "fuel_t", "distance_nm"),
    [
        (
            "Date,Distance (nm),ME HFO (mt)\n2025-12-31,300,\n2026-01-01,300,30",
            [None, 30],
            [300, 300],
        ),
        ("Date,ME HFO (mt)\n2025-12-31,20\n2026-01-01,30", [20, 30], [None, None]),
    ],
)
def test_a_year_without_fuel_or_distance_has_no_cii(text, fuel_t, distance_nm):
    saved(text)
    assert column("months", "problem") == [None, None]
    assert (column("months", "fuel_t"), column("months", "distance_nm")) == (fuel_t, distance_nm)
    assert column("months", "cii_attained_ytd")[0] is column("months", "cii_rating_ytd")[0] is None


def test_filters_and_ships_without_a_number():
    saved(FOUR_DAYS, imo=IMO, name="Alpha")
    twins = sorted([saved(FOUR_DAYS), saved()])
    assert column("ships", "imo") == [IMO, None, None]
    assert column("ships", "ship_id")[1:] == twins
    assert column(f"ships?ship_id={twins[1]},{twins[0]}", "ship_id") == twins
    assert column(f"reports?imo={IMO}&from=2026-01-31&to=2026-02-01", "time") == [
        "2026-01-31 12:00:00",
        "2026-02-01 12:00:00",
    ]
    assert rows(f"months?imo={IMO}&from=2026-02-15&to=2026-03-01") == rows(f"months?imo={IMO}")[1:]
    assert rows("reports?from=2026-03-02") == []


@pytest.mark.parametrize("table", figures.COLUMNS)
def test_csv_holds_what_json_does_and_no_formula(table):
    saved(FOUR_DAYS, name='=1+1, "Ærø"')
    saved(name="Without reports")
    answer = get(f"{table}.csv")
    assert answer.content_type == "text/csv; charset=utf-8"
    lines = list(csv.DictReader(io.StringIO(answer.data.decode("utf-8-sig"))))
    assert lines[0]["name"] == '\'=1+1, "Ærø"'
    for line, row in zip(lines, rows(table), strict=True):
        assert tuple(line) == tuple(row) == figures.COLUMNS[table]
        for name, value in row.items():
            if isinstance(value, float):
                assert float(line[name]) == pytest.approx(value)
            elif name != "name":
                assert line[name] == ("" if value is None else str(value))


@pytest.mark.parametrize("table", figures.COLUMNS)
def test_an_empty_fleet_and_the_demo_give_only_headings(table, monkeypatch):
    headings = b"\xef\xbb\xbf" + ",".join(figures.COLUMNS[table]).encode() + b"\r\n"
    assert (rows(table), get(f"{table}.csv").data) == ([], headings)
    saved(FOUR_DAYS)
    assert rows(table)
    monkeypatch.setenv("SHIPMODEL_DEMO", "1")
    assert (rows(table), get(f"{table}.csv").data) == ([], headings)


def test_a_ship_without_figures_says_why_and_the_others_follow():
    store.save(fleet.KIND, "A broken file", "name = [")
    damaged = saved(FOUR_DAYS, name="B", imo=IMO)
    with store.transaction() as connection:
        connection.execute("UPDATE changes SET entries = x'00' WHERE ship_id = ?", (damaged,))
    saved(FOUR_DAYS)
    broken, unread, sound = rows("months?from=2026-03-01")
    assert "The saved ship" in broken["problem"]
    assert (unread["imo"], unread["fuel_t"]) == (IMO, None)
    assert "could not be made" in unread["problem"]
    assert (sound["fuel_t"], sound["problem"]) == (32, None)
    assert len(get("months.csv?from=2026-03-01").text.splitlines()) == 4


@pytest.mark.parametrize("address", ["reports", "reports.csv"])
def test_a_compressed_answer_goes_out_ship_by_ship(address, monkeypatch):
    first, second = saved(FOUR_DAYS, name="A"), saved(FOUR_DAYS, name="B")
    whole, begun, logbook_of = get(address).data, [], figures.logbook_of
    monkeypatch.setattr(figures, "logbook_of", lambda id_: begun.append(id_) or logbook_of(id_))
    answer = get(address, headers={"Accept-Encoding": "gzip, deflate, br"})
    assert answer.content_encoding == "gzip"
    text = map(zlib.decompressobj(16 + zlib.MAX_WBITS).decompress, answer.iter_encoded())
    start = next(text) + next(text)
    assert (start.count(first.encode()), begun) == (4, [first])
    assert (start + b"".join(text), begun) == (whole, [first, second])


@pytest.mark.parametrize(
    ("method", "address", "status", "cause"),
    [
        ("GET", "/api/v1/months?vessel=1", 400, "no parameter 'vessel'"),
        ("GET", "/api/v1/ships?from=2026-01-01", 400, "no parameter 'from'"),
        ("GET", "/api/v1/reports.csv?imo=123", 400, "imo takes"),
        ("GET", "/api/v1/reports?imo=", 400, "imo takes"),
        ("GET", "/api/v1/reports?imo=9999999", 404, "imo '9999999'"),
        ("GET", "/api/v1/reports?from=31.01.2026", 400, "from takes a date"),
        ("GET", "/api/v1/months?to=2026-02-30", 400, "to takes a date"),
        ("GET", "/api/v1/months?to=2026-02-01&to=2026-02-02", 400, "to is given more than once"),
        ("GET", "/api/v1/months?from=2026-02-02&to=2026-02-01", 400, "lies after"),
        ("GET", "/api/v1/ships.xlsx", 404, "/api/v1/ships.csv"),
        ("GET", "/api", 404, "nothing at"),
        ("POST", "/api/v2/ships", 404, "nothing at"),
        ("POST", "/api/v1/ships", 405, "not 'POST'"),
        ("DELETE", "/api/v1/reports", 405, "not 'DELETE'"),
    ],
)
def test_bad_requests_get_a_status_and_a_cause(method, address, status, cause):
    answer = app.server.test_client().open(address, method=method)
    assert (answer.status_code, list(answer.json)) == (status, ["error"])
    assert cause in answer.json["error"]
    assert ("GET" in answer.allow) == (status == 405)


def test_a_store_that_cannot_be_read_is_no_empty_fleet(data_folder):
    data_folder.mkdir()
    store.store_file().write_text("This is no database.")
    answer = get("ships.csv")
    assert answer.status_code == 503
    assert "cannot be read" in answer.json["error"]


def test_under_a_prefix_and_behind_the_password(monkeypatch):
    saved(imo=IMO)
    monkeypatch.setenv("SHIPMODEL_PASSWORD", "secret")
    monkeypatch.setenv("SHIPMODEL_PREFIX", "fleet")
    front = Flask(__name__)
    front.wsgi_app = lambda environ, start: Flask.wsgi_app(app.server, environ, start)
    front.wsgi_app = Guard(front, list)
    client, auth = front.test_client(), ("anyone", "secret")
    assert client.get("/fleet/api/v1/ships").status_code == 401
    assert client.get("/fleet/api/v1/ships", auth=auth).json[0]["imo"] == IMO
    assert "nothing at" in client.get("/fleet/api/v1/ship", auth=auth).json["error"]
    assert client.get("/fleet/apiary", auth=auth).mimetype == "text/html"


@pytest.mark.parametrize("table", figures.COLUMNS)
def test_the_docs_list_the_columns_in_their_order(table):
    page = (Path(__file__).parents[2] / "docs/api.md").read_text("utf-8")

    def listed(heading):
        section = page.split(f"### {heading}\n")[1].split("\n#")[0]
        return re.findall(r"`(\w+)`", "".join(re.findall(r"^\|[^|]*", section, re.MULTILINE)))

    documented = [*listed("The ship"), *listed(table.capitalize()), *listed("The amounts")]
    assert tuple(documented) == figures.COLUMNS[table]
