import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import shipmodel
from shipmodel.errors import InputError
from shipmodel.files.legs import read_legs
from shipmodel.ships.fuels import Fuel
from shipmodel.ships.loader import builtin_ship
from shipmodel.ships.retrofits import with_retrofits
from shipmodel.studies.advise import fitted_modes
from shipmodel.studies.invest import money, tables
from shipmodel.studies.invest.case import Case
from shipmodel.studies.invest.options import BEST_MODE, TODAY, Options
from shipmodel.studies.invest.terms import Spreads, placeholder_terms
from shipmodel.studies.invest.year import AS_ENTERED, example_year, fill_year
from shipmodel.studies.voyage import Setting

SHIP = builtin_ship("tanker-47k")
ONE_SPEED = "speed_kn,distance_nm\n11,500"


def options_for(text, port_days=None, ship=SHIP):
    legs = read_legs(text.encode(), "legs", ship).frame
    return Options(fill_year(Setting(ship, ship.baseline_mode), legs, port_days, 10))


@pytest.fixture(scope="module")
def options():
    return options_for(ONE_SPEED, 65)


def case_for(options, **terms):
    return Case(options, placeholder_terms(options.year.ship, 2026)._replace(**terms))


def year_t(ship, speed_kn, **mode):
    at_sea, in_port = shipmodel.evaluate(ship, [speed_kn, 0], **mode).fuel_kg_h
    return (300 * at_sea + 65 * in_port) * 24 / 1000


def test_payback_and_present_value_against_a_written_calculation(options):
    case = case_for(
        options, years=3, discount_pct=10, upkeep_pct=5, within_eu_pct=50, to_from_eu_pct=50,
        allowance_eur_t=100, usd_per_eur=1.2, investments_usd=(("whr", 800_000),),
    )  # fmt: skip

    def costs_usd(option):
        """In 2026 to 2028, after a first deficit in 2025."""
        tonnes = {"HFO": 0, "MDF": 0} | {
            b.fuel: b.tonnes.item() for b in case.worth[option].accounts.burnt
        }
        hfo, mdf = tonnes.values()
        energy_mj = 40_500 * hfo + 42_700 * mdf
        intensity = (91.7442 * 40_500 * hfo + 90.76745 * 42_700 * mdf) / energy_mj
        penalty_eur = (intensity - 89.3368) * 0.75 * energy_mj / (intensity * 41_000) * 2400
        ets_eur = 0.75 * (3.1631 * hfo + 3.2551 * mdf) * 100
        return np.array(
            [500 * hfo + 750 * mdf + 1.2 * (ets_eur + penalty_eur * n) for n in (1.1, 1.2, 1.3)]
        )

    first, second, third = costs_usd(TODAY) - costs_usd(("whr",)) - 40_000
    figures = case.figures(("whr",))
    assert first < 800_000 < first + second
    assert figures["payback_years"] == pytest.approx(1 + (800_000 - first) / second, rel=1e-5)
    npv_usd = -800_000 + first / 1.1 + second / 1.21 + third / 1.331
    assert figures["npv_usd"] == pytest.approx(npv_usd, rel=1e-5)
    fuel_saved_usd = case.figures(TODAY)["fuel_cost_usd"] - figures["fuel_cost_usd"]
    annuity_usd = 800_000 * 0.1 / (1 - 1.1**-3)
    assert figures["abatement_usd_t"] == pytest.approx(
        (annuity_usd + 40_000 - fuel_saved_usd) / figures["co2e_avoided_t"]
    )


@pytest.mark.parametrize(
    ("investment", "savings", "years"),
    [
        (100, [40, 40, 40], 2.5),
        (0, [5, 5], 0),
        (100, [40, 40], np.inf),
        (0, [-1, -1], np.inf),
        (10, [20, -30, 40], 2.5),
    ],
)
def test_payback(investment, savings, years):
    assert money.payback_years(investment, np.array(savings, float)[:, None]).item() == years


@given(st.floats(1, 1e7), st.lists(st.floats(-1e6, 1e6), min_size=1, max_size=30))
def test_without_discount_what_pays_back_has_a_present_value(investment, savings):
    flows = np.array(savings)[:, None]
    npv = money.present_value(investment, flows, 0).item()
    assert abs(npv) < 1e-3 or np.isfinite(money.payback_years(investment, flows).item()) == (
        npv > 0
    )


def test_a_combination_goes_through_the_plant(options):
    case = case_for(
        options,
        within_eu_pct=0,
        to_from_eu_pct=0,
        prices_usd_t=tuple((name, 600) for name in SHIP.all_fuels),
    )
    fuel_t = {option: case.figures(option)["fuel_t_year"] for option in options.all}
    assert fuel_t[TODAY] == pytest.approx(year_t(SHIP, 11))
    both = with_retrofits(SHIP, ["converter", "whr", "envelope"])
    least_t = min(
        year_t(both, 11, control=m.control, generation=m.generation)
        for m in fitted_modes(both, both.baseline_mode)
    )
    assert fuel_t["converter", "whr", "envelope"] == pytest.approx(least_t)
    added_t = sum(fuel_t[BEST_MODE] - fuel_t[name,] for name in ("converter", "whr", "envelope"))
    assert fuel_t[BEST_MODE] - least_t != pytest.approx(added_t, rel=0.02)


@pytest.mark.parametrize(
    ("name", "speed_kn"),
    [("tanker-13k", 4), ("tanker-13k", 10), ("tanker-47k", 11), ("medium-bulker", 11)],
)
def test_every_option_burns_the_least_that_the_retrofitted_ship_can(name, speed_kn):
    ship = builtin_ship(name)
    options = options_for(f"speed_kn,hours\n{speed_kn},100", 65, ship)
    for option in (option for option in options.all[1:] if "slower" not in option):
        refitted = with_retrofits(ship, option)
        fuels = {"main_fuel": "LNG", "aux_fuel": "LNG"} if "gas" in option else {}
        least_t = np.nanmin(
            [
                year_t(refitted, speed_kn, control=m.control, generation=m.generation, **fuels)
                for m in fitted_modes(refitted, ship.baseline_mode)
            ]
        )
        tonnes = options.burn(option, dict.fromkeys(options.burn(option).tonnes, 600)).tonnes
        assert sum(tonnes.values())[AS_ENTERED] == pytest.approx(least_t), option


def test_the_price_of_carbon_counts_in_the_choice_of_mode(options):
    prices = tuple((name, 5000 if name == "MDF" else 500) for name in SHIP.all_fuels)
    cheap, dear = (
        case_for(
            options, prices_usd_t=prices, within_eu_pct=100, to_from_eu_pct=0, allowance_eur_t=eur
        ).figures(BEST_MODE)
        for eur in (0, 50_000)
    )
    assert dear["fuel_t_year"] < cheap["fuel_t_year"]
    assert dear["fuel_cost_usd"] > cheap["fuel_cost_usd"]


def test_a_slower_ship_loses_transport_work(options):
    figures = case_for(options).figures(("slower",))
    assert figures["work_lost_pct"] == pytest.approx(100 * (1 - 365 / (300 / 0.9 + 65)))
    assert figures["income_lost_usd"] > 0


def test_the_samples_are_seeded_and_follow_the_spreads(options):
    def npv(**terms):
        return tables.percentiles(case_for(options, **terms).sampled([("whr",)])["whr",].npv_usd)

    assert npv() == npv() == sorted(set(npv()))
    case = case_for(options, spreads=Spreads(0, 0, 25, 0, 0, 0), upkeep_pct=0)
    figures = case.figures(("whr",))
    expected = [figures["npv_usd"] - figures["investment_usd"] * share for share in (0.25, 0, -0.2)]
    assert npv(**case.terms._asdict()) == pytest.approx(
        expected, abs=0.02 * figures["investment_usd"]
    )
    assert case.tornado(("whr",)) == [
        ("Investment", pytest.approx(expected[2]), pytest.approx(expected[0]))
    ]


def test_lng_counts_its_slip_and_is_uncertain_in_it(options):
    case = case_for(options)
    figures = case.figures(("gas",))
    assert figures["co2e_t_year"] > 1.05 * 2.75 * figures["fuel_t_year"]
    low, _, high = tables.percentiles(case.sampled([("gas",)])["gas",].co2e_avoided_t)
    assert low < figures["co2e_avoided_t"] < high


def test_a_leg_that_cannot_be_sailed_is_told():
    year = options_for("speed_kn,hours\n11,100\n19,100\n0,50").year
    assert "cannot sail 1 of the legs" in year.notices[0]
    assert year.hours.sum(axis=-1) == pytest.approx(8760)


def test_the_equipment_is_not_charged_with_the_loss_from_slowing_down(options):
    case = case_for(options, earnings_usd_day=100_000, within_eu_pct=0, to_from_eu_pct=0)
    slower, both = case.figures(("slower",)), case.figures(("slower", "converter"))
    assert both["saving_usd"] < 0
    assert both["own_payback_years"] == pytest.approx(
        both["investment_usd"] / (both["saving_usd"] - slower["saving_usd"])
    )


@pytest.mark.parametrize(("retrofits", "taken_as"), [([], "aux"), (["converter"], "sg-fc")])
def test_todays_practice_uses_no_equipment_that_the_ship_lacks(retrofits, taken_as):
    ship = with_retrofits(builtin_ship("tanker-13k"), retrofits)
    options = options_for("speed_kn,hours,control,generation\n10,1,constant-pitch,pto", 65, ship)
    assert case_for(options).figures(TODAY)["fuel_t_year"] == pytest.approx(
        year_t(ship, 10, control="constant-pitch", generation=taken_as)
    )
    assert "lacks the equipment" in options.year.notices[0]


def test_a_fuel_outside_the_rules_leaves_them_out_on_both_sides():
    ester = Fuel(heating_value_kj_kg=37_200, co2_kg_kg=2.834, price_usd_t=1200)
    ship = SHIP.model_copy(update={"fuels": {"FAME": ester}})
    options = options_for("speed_kn,hours,aux_fuel\n11,600,\n0,1,FAME", ship=ship)
    in_eu, outside_eu = (case_for(options, within_eu_pct=pct, to_from_eu_pct=0) for pct in (100, 0))
    assert in_eu.figures(("gas",))["npv_usd"] == pytest.approx(
        outside_eu.figures(("gas",))["npv_usd"], rel=0.01
    )
    assert "left out of every saving" in in_eu.outside[-1]


def test_the_tornado_agrees_with_entering_another_sea_margin():
    def case_at(margin_pct):
        legs = f"speed_kn,hours,sea_margin_pct\n12,100,{margin_pct}"
        return case_for(options_for(legs, 65), within_eu_pct=0, to_from_eu_pct=0)

    ends = {name: ends for name, *ends in case_at(15).tornado(BEST_MODE)}["Sea margin"]
    assert ends == pytest.approx([case_at(pct).figures(BEST_MODE)["npv_usd"] for pct in (7, 23)])


def test_on_lng_the_mode_follows_each_engines_slip():
    ship = builtin_ship("tanker-mr")
    options = options_for(example_year(ship), ship=ship)
    case = case_for(
        options, within_eu_pct=100, to_from_eu_pct=0, lng_engine="diesel-slow-speed", upkeep_pct=0
    )
    fewer, more = (case.worth[o] for o in (("converter", "gas"), ("converter", "whr", "gas")))
    assert more.npv_usd + more.investment_usd >= fewer.npv_usd + fewer.investment_usd - 1


def test_a_slower_ship_keeps_to_a_legs_lowest_speed():
    year = options_for("speed_kn,hours,min_speed_kn\n12,100,11.5\n12,100,").year
    assert year.conditions.speed_kn[1, AS_ENTERED, :2] == pytest.approx([11.5, 10.8])
    assert year.legs_held_up(10) == 1


def test_sulphur_in_a_control_area_is_told():
    legs = "speed_kn,hours,eca,aux_fuel\n11,100,yes,{}\n0,10,yes,"
    assert not options_for(legs.format("")).year.notices
    assert "sulphur limit" in options_for(legs.format("HFO")).year.notices[0]


def test_a_small_ship_is_outside_every_rule():
    case = case_for(options_for("speed_kn,hours\n9,100", ship=builtin_ship("supply-vessel")))
    assert len(case.outside) == 4
    assert np.isnan(case.figures(TODAY)["ets_cost_usd"])
    assert not tables.ratings(case, [TODAY]).rows


def test_bad_input_is_named(options):
    with pytest.raises(InputError, match="more than 100"):
        case_for(options, within_eu_pct=70, to_from_eu_pct=40)
    with pytest.raises(InputError, match="under way"):
        options_for("speed_kn,hours\n0,10")
    with pytest.raises(InputError, match="Leg 1 cannot be sailed"):
        options_for("speed_kn,hours,electric_load_kw\n11,10,90000")
