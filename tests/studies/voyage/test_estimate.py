import json
import subprocess
import sys

import pytest

from app import PAGES
from callbacks.actions import run
from callbacks.answers import reply
from tests.components import of_kind, text_of

PAGE = PAGES["voyage"]
PRICES = ("--price", "VLSFO=500", "--price", "MGO=700", "--allowance-price", 80)
USD_PER_EUR = 1.15
# CO2, with methane and nitrous oxide at 28 and 265 times its weight
CO2E = {"VLSFO": 3.114 + 0.00005 * 28 + 0.00018 * 265, "MGO": 3.206 + 0.00005 * 28 + 0.00018 * 265}


@pytest.fixture
def estimated(command):
    def run_estimate(start, end, *flags, depart="2026-07-10", ship="tanker-mr", code=0):
        result = command(
            "estimate", ship, start, end, "--depart", depart, *flags, "--format", "json"
        )
        assert result[0] == code, result[2]
        return json.loads(result[1])

    return run_estimate


def best(found):
    (row,) = [row for row in found["speeds"] if row["best"]]
    return row


def at(found, speed_kn):
    return next(row for row in found["speeds"] if row["speed_kn"] == speed_kn)


def test_every_row_is_a_sum_of_fuel_allowances_and_hire(estimated):
    found = estimated("Houston", "Antwerp", *PRICES, "--hire", 20_000)
    assert found["distance_nm"] == pytest.approx(5014, rel=0.05)
    assert found["eca_nm"] == pytest.approx(935 + 388, rel=0.1)
    assert (found["ets_share_pct"], found["fueleu_share_pct"]) == pytest.approx((50, 50))
    for row in found["speeds"]:
        tonnes = row["fuel_by_type_t"]
        assert row["hours"] == pytest.approx(found["distance_nm"] / row["speed_kn"], rel=1e-4)
        allowances_t = sum(t * CO2E[fuel] for fuel, t in tonnes.items()) / 2
        assert row["allowances_t"] == pytest.approx(allowances_t)
        assert row["total_usd"] == pytest.approx(
            500 * tonnes["VLSFO"]
            + 700 * tonnes["MGO"]
            + 80 * USD_PER_EUR * allowances_t
            + row["fueleu_usd"]
            + 20_000 * row["hours"] / 24
        )
        assert row["low_usd"] < row["total_usd"] < row["high_usd"]
    prudent = [row for row in found["speeds"] if row["keeps_reserve"]]
    assert best(found) == min(prudent, key=lambda row: row["total_usd"])


def test_a_higher_hire_makes_her_faster(estimated):
    slow, fast = (best(estimated("Houston", "Antwerp", "--hire", usd)) for usd in (5000, 30_000))
    assert slow["speed_kn"] + 2 < fast["speed_kn"]


def test_a_voyage_inside_a_control_area_burns_no_heavy_fuel(estimated):
    found = estimated("Rotterdam", "Gothenburg")
    assert found["eca_nm"] == pytest.approx(found["distance_nm"], rel=1e-3)
    assert [*best(found)["fuel_by_type_t"]] == ["MGO"]
    assert found["ets_share_pct"] == pytest.approx(100)


def test_january_costs_more_than_july_and_ballast_less_than_laden(estimated):
    def fuel_t(*flags, depart="2026-07-10"):
        return at(estimated("Rotterdam", "New York", *flags, depart=depart), 11)["fuel_t"]

    assert (
        fuel_t(depart="2026-01-10") > 1.08 * fuel_t() > 1.08 * 1.03 * fuel_t("--loading", "ballast")
    )


def test_a_stay_counts_in_the_scope_of_its_port(estimated):
    plain, staying = (
        at(estimated("Houston", "Antwerp", *flags), 11) for flags in ((), ("--stay", "BEANR=2"))
    )
    in_port_t = staying["fuel_t"] - plain["fuel_t"]
    assert staying["hours"] == pytest.approx(plain["hours"] + 48)
    assert staying["allowances_t"] - plain["allowances_t"] == pytest.approx(in_port_t * CO2E["MGO"])


def test_a_call_at_tanger_med_does_not_end_a_container_ships_voyage(estimated):
    shares = [
        estimated("Singapore", "Rotterdam", "--via", "Tanger Med", ship=ship)["ets_share_pct"]
        for ship in ("large-container", "tanker-mr")
    ]
    assert shares[0] == pytest.approx(50)
    assert shares[1] < 10


def test_a_canal_costs_its_dues_or_the_way_round(estimated):
    plain, paid, around = (
        estimated("Singapore", "Rotterdam", *flags)
        for flags in ((), ("--dues", 400_000), ("--dues", 400_000, "--avoid", "suez"))
    )
    assert any("dues" in words for words in plain["warnings"])
    assert not any("dues" in words for words in paid["warnings"])
    assert at(paid, 11)["total_usd"] - at(plain, 11)["total_usd"] == pytest.approx(400_000)
    assert around["distance_nm"] == pytest.approx(11_760, rel=0.05)
    assert (around["canals"], at(around, 11)["other_usd"]) == ([], pytest.approx(0, abs=1e-6))


def test_a_short_route_is_unsure_until_its_distance_is_entered(estimated):
    found, entered = (estimated("Dover", "Calais", *flags) for flags in ((), ("--distance", 22)))
    assert any("unsure" in words for words in found["warnings"])
    assert not any("unsure" in words for words in entered["warnings"])
    assert at(entered, 11)["hours"] == pytest.approx(2, rel=0.01)

    def width(row):
        return (row["high_usd"] - row["low_usd"]) / row["total_usd"]

    assert width(at(found, 11)) > 2 * width(at(entered, 11))


def test_a_date_is_met_just_in_time_or_refused(estimated):
    found = estimated("Houston", "Antwerp", "--arrive", "2026-07-29", "--hire", 5000)
    assert 19 * 24 * 0.99 < best(found)["hours"] <= 19 * 24
    late = estimated("Houston", "Antwerp", "--arrive", "2026-07-15", code=2)
    assert best(late) == late["speeds"][-1]


def test_a_date_with_time_to_spare_leaves_the_best_speed(estimated):
    free, dated = (estimated("Rotterdam", "Oslo", *f) for f in ((), ("--arrive", "2026-07-30")))
    assert best(dated) == best(free)


def test_a_stop_for_bunkers_does_not_cut_the_allowances(estimated):
    via = ("--via", "Gibraltar", "--stay", "Gibraltar=1")
    call, stop = (
        estimated("Houston", "Rotterdam", *via, *f) for f in ((), ("--bunkers-only", "GIGIB"))
    )
    assert any("bunkers alone" in words for words in call["warnings"])
    row = best(stop)
    assert row["allowances_t"] == pytest.approx(
        sum(t * CO2E[f] for f, t in row["fuel_by_type_t"].items()) / 2
    )
    assert best(call)["allowances_t"] < row["allowances_t"] / 3


def test_at_berth_in_the_eu_she_burns_distillate_outside_a_control_area(estimated):
    assert "MGO" not in best(estimated("Lisbon", "Dublin"))["fuel_by_type_t"]
    plain, staying = (
        at(estimated("Lisbon", "Dublin", *f), 11) for f in ((), ("--stay", "Dublin=2"))
    )
    assert staying["fuel_by_type_t"]["MGO"] == pytest.approx(staying["fuel_t"] - plain["fuel_t"])


def test_a_faster_voyage_worsens_her_cii(estimated):
    changes_pct = [row["cii_change_pct"] for row in estimated("Houston", "Antwerp")["speeds"][4:]]
    assert changes_pct == sorted(changes_pct)
    assert changes_pct[0] < 0 < changes_pct[-1] - changes_pct[0] < 10


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("Houston", "Atlantis City"), "Atlantis City"),
        (("Houston", "Antwerp", "--stay", "Oslo=1"), "--stay names"),
        (("Houston", "Antwerp", "--distance", 50), "where the route has"),
        (("Houston", "Antwerp", "--loading", "half"), "--loading"),
    ],
)
def test_bad_input_is_named(command, arguments, words):
    code, _, error = command("estimate", "tanker-mr", *arguments)
    assert (code, words in error) == (2, True), error


def test_the_page_asks_for_a_port_that_is_missing_or_ambiguous():
    assert "under To" in text_of(reply(PAGE, {"from": "Houston"})["headline"])
    asked = reply(PAGE, {"from": "Houston", "to": "Portland"})["headline"]
    buttons = of_kind(asked, "Button")
    assert len(buttons) > 1
    chosen = json.loads(getattr(buttons[0], "data-set"))
    assert "earns most" in text_of(reply(PAGE, {"from": "Houston", **chosen})["headline"])


@pytest.mark.parametrize("ship", ["tanker-13k", "diesel-electric", "ferry"])
def test_the_plan_starts_from_the_estimate(ship):
    view = {"ship": ship, "from": "Houston", "to": "Antwerp", "to_days": "1"}
    (row,) = [row for row in PAGE.tables["speeds"](PAGE.checked_view(view)).rows if row["best"]]
    changes = run(PAGE, "make-plan", view).view
    planned = {key: value for key, value in (view | changes).items() if value is not None}
    as_entered = PAGE.tables["totals"](PAGE.checked_view(planned | {"tab": "result"})).rows
    totals = {each[" name"]: each["As entered"] for each in as_entered}
    assert totals["hours"] == pytest.approx(row["hours"], rel=1e-3)
    assert totals["total_cost_usd"] == pytest.approx(row["total_usd"] - row["hire_usd"], rel=0.01)
    assert "by the chart" in text_of(reply(PAGE, planned | {"tab": "orders"})["detail"])


def test_the_routing_is_loaded_only_when_ports_are_entered():
    script = (
        "import sys, app; from callbacks.answers import reply; page = app.PAGES['voyage'];"
        "reply(page, {}); print('searoute' in sys.modules);"
        "reply(page, {'from': 'Oslo', 'to': 'Hamburg'}); print('searoute' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == [
        "False",
        "True",
    ]
