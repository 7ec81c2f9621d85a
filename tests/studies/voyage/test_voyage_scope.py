import json

import pytest

from shipmodel.files.legs import legs_text, read_legs
from shipmodel.ledger.prices import prices_for
from shipmodel.operation.legs import LegDefaults, completed, entered_legs, leg_scopes
from shipmodel.policy import Policy
from shipmodel.studies.voyage.planner import Planner
from shipmodel.studies.voyage.sailing import sail
from tests.years import keys

# Of a tonne of gas oil
CO2E_T, TJ = 3.206 + 28 * 0.00005 + 265 * 0.00018, 0.0427
G_MJ = 14.4 + (3.206 + 25 * 0.00005 + 298 * 0.00018) / 0.0427
LIMIT_G_MJ = 91.16 * 0.98


def table(text):
    """A>B is a passage, A~B is at anchor, and A=B is at berth."""
    kinds = {">": "12,600,,sea", "~": "0,,30,anchor", "=": "0,,20,berth"}
    rows = [
        f"{word.replace(sign, ',')},{leg}"
        for word in text.split()
        for sign, leg in kinds.items()
        if sign in word
    ]
    return "\n".join(["from_port,to_port,speed_kn,distance_nm,hours,state", *rows])


def read(ship, text):
    return read_legs(text.encode(), "legs.csv", ship).frame


def defaults_for(ship, year=2027, **entered):
    mode = ship.baseline_mode._replace(main_fuel="MDF", aux_fuel="MDF", boiler_fuel="MDF")
    entered = {"within_eu_pct": 25, "penalty": "flat"} | entered
    return LegDefaults(ship, mode, prices=prices_for(ship, entered, year=year))


def sailed(ship, text, year=2027):
    defaults = defaults_for(ship, year)
    return sail(defaults, completed(defaults, read(ship, table(text))))


def check(voyage, ets, fueleu, uk):
    tonnes, totals = voyage.legs.fuel_t.to_numpy(), voyage.totals
    eu_t, uk_t = CO2E_T * (tonnes @ ets), CO2E_T * (tonnes @ uk)
    deficit_t = (G_MJ - LIMIT_G_MJ) * TJ * (tonnes @ fueleu)
    assert tonnes.min() > 0
    assert totals["allowances_t"] == pytest.approx(eu_t)
    assert totals["uk_allowances_t"] == pytest.approx(uk_t)
    assert totals["ets_cost_usd"] == pytest.approx(eu_t * 80 * 1.15 + uk_t * 50 * 1.3)
    assert totals["fueleu_cost_usd"] == pytest.approx(1e6 * deficit_t / G_MJ / 41000 * 2400 * 1.15)
    assert totals["ets_share_pct"] == pytest.approx(100 * (tonnes @ ets) / tonnes.sum())
    assert totals["fueleu_share_pct"] == pytest.approx(100 * (tonnes @ fueleu) / tonnes.sum())
    assert sum(line.usd for line in voyage.lines) == pytest.approx(totals["total_cost_usd"])


@pytest.mark.parametrize(
    ("text", "ets", "fueleu"),
    [
        ("NLRTM=NLRTM NLRTM>SEGOT", [1, 1], [1, 1]),
        ("USHOU=USHOU USHOU>BEANR BEANR=BEANR", [0, 0.5, 1], [0, 0.5, 1]),
        ("ESALG=ESALG ESALG>ESLPA ESLPA=ESLPA", [0, 0, 0], [1, 0.5, 1]),
        ("NLRTM>ESLPA ESLPA=ESLPA ESLPA>PTFNC", [1, 1, 1], [0.5, 1, 0.5]),
        ("PTLIS>PTPDL PTPDL>USNYC", [0, 0.5], [0.5, 0.5]),
        ("FRLEH>MQFDF MQFDF>GPPTP", [0, 0], [0.5, 0.5]),
        ("NOBGO>NOTRD NOTRD=NOTRD NOTRD>ISREY", [1, 1, 1], [0, 0, 0]),
        ("NLRTM>NOBGO NOBGO>USHOU", [1, 0.5], [0.5, 0]),
        ("ESCEU>GIGIB GIGIB>FOTHO FOTHO>GLGOH GLGOH>SJLYR", [0.5, 0, 0, 0], [0.5, 0, 0, 0]),
        ("AXMHQ>SESTO", [1], [1]),
        ("SGSIN>MAPTM MAPTM=MAPTM MAPTM>NLRTM", [0, 0, 0.5], [0, 0, 0.5]),
        ("USHOU>BEANR USHOU~BEANR BEANR=BEANR", [0.5, 0.5, 1], [0.5, 0.5, 1]),
        ("US>BE BE~BE BE=BE BE~BE BE>US", [0.5, 0.5, 1, 0.5, 0.5], [0.5, 0.5, 1, 0.5, 0.5]),
        ("USHOU>BEANR ~ =", [0.5, 0.5, 1], [0.5, 0.5, 1]),
        ("NLRTM> = SEGOT>US", [1, 1, 0.5], [1, 1, 0.5]),
        ("NLRTM>SEGOT SEGOT>", [1, 0.25], [1, 0.25]),
    ],
)
def test_each_leg_counts_by_its_ports(tanker, text, ets, fueleu):
    check(sailed(tanker, text), ets, fueleu, [0] * len(ets))


def test_the_uk_counts_its_own_ports_and_half_the_way_to_northern_ireland(tanker):
    voyage = sailed(tanker, "NLRTM>GBSOU GBSOU=GBSOU GBSOU>GBLIV GBLIV>GBBEL GBBEL=GBBEL")
    check(voyage, [0.5, 0, 0, 0, 0], [0.5, 0, 0, 0, 0], [0, 1, 1, 0.5, 1])
    assert sailed(tanker, "GBSOU>GBLIV", 2025).totals["uk_allowances_t"] == 0


def test_a_container_ship_makes_no_call_at_tanger_med(tanker):
    ship = tanker.model_copy(update={"type": "container-ship"})
    voyage = sailed(ship, "SGSIN>MAPTM MAPTM=MAPTM MAPTM>NLRTM")
    check(voyage, [0.5] * 3, [0.5] * 3, [0] * 3)
    assert "transhipment-port" not in keys(voyage.notes)
    assert "transhipment-port" in keys(sailed(ship, "MAPTM>NLRTM").notes)


def test_the_canaries_pay_from_2031(tanker):
    totals = sailed(tanker, "ESALG>ESLPA", 2031).totals
    assert totals["allowances_t"] == pytest.approx(totals["fuel_t"] * CO2E_T)


def test_shore_power_earns_only_at_a_berth_in_the_eu(altered):
    ship = altered(shore_power={"fitted": True})
    voyage = sailed(ship, "USHOU=USHOU USHOU>BEANR BEANR=BEANR")
    _, passage_t, berth_t = voyage.legs.fuel_t
    shore_tj = voyage.totals["shore_kwh"] / 2 * 3.6e-6
    balance_t = (LIMIT_G_MJ - G_MJ) * TJ * (passage_t / 2 + berth_t) + LIMIT_G_MJ * shore_tj
    assert shore_tj > 0
    assert voyage.ledger.account(voyage.usage).fueleu_balance_t == pytest.approx(balance_t)


def test_her_trade_is_named_only_where_it_is_used(tanker):
    known, partly = sailed(tanker, "NLRTM>SEGOT"), sailed(tanker, "NLRTM>SEGOT SEGOT>")
    assert "ports-missing" in keys(partly.notes)
    assert "ports-missing" not in keys(known.notes)
    assert "allowance_eur_t" in known.ledger.placeholders(["MDF"])
    assert "allowance_eur_t" not in sailed(tanker, "US>SG").ledger.placeholders(["MDF"])


def test_a_plan_sails_slower_where_carbon_is_paid(tanker):
    defaults = defaults_for(tanker, allowance_eur_t=200)._replace(policy=Policy("cost"))
    legs = read(tanker, table("NLRTM>GIGIB GIGIB>USHOU"))
    plan = Planner(defaults, legs).plan(110)
    paying_kn, free_kn = plan.voyage.legs.speed_kn
    assert paying_kn < free_kn - 0.5
    blind = Planner(defaults, legs.assign(from_port="", to_port="")).plan(110).voyage.legs
    chosen = blind[["speed_kn", "control", "generation", "main_fuel", "aux_fuel"]]
    as_blind = sail(defaults, completed(defaults, legs.assign(**chosen)))
    assert plan.voyage.totals["total_cost_usd"] < as_blind.totals["total_cost_usd"]
    assert plan.voyage.saved(as_blind, "cost")[0].likely > 0


@pytest.mark.parametrize("port", ["Rotterdam", "Brest", "UK", "NL1", "=A1"])
def test_a_name_counts_as_an_unknown_port(tanker, port):
    assert read(tanker, f"speed_kn,hours,to_port\n12,5,{port}").to_port.tolist() == [""]


def test_ports_are_kept_in_the_text_of_the_legs(tanker):
    legs = read(tanker, "Speed,Hours,From port,To port\n12,5,NL RTM,SE")
    again = entered_legs(read(tanker, legs_text(legs)))
    assert again[["from_port", "to_port"]].to_numpy().tolist() == [["NLRTM", "SE"]]
    assert leg_scopes(tanker, again, 2027) == [(1, 1, 0)]


@pytest.mark.parametrize("name", ["voyage", "plan"])
def test_the_commands_count_by_ports_and_export_them(command, tmp_path, name):
    path = tmp_path / "legs.csv"
    path.write_text(table("USHOU>BEANR"))
    path.write_text(command(name, "tanker-13k", path, "--format", "csv")[1], "utf-8")
    totals = json.loads(command("voyage", "tanker-13k", path, "--format", "json")[1])
    assert totals["ets_share_pct"] == totals["fueleu_share_pct"] == 50
    assert totals["allowances_t"] == pytest.approx(totals["co2e_t"] / 2)
    assert "allowance" in totals["price_notes"][0]
    assert "Trade" not in totals["price_notes"][0]
