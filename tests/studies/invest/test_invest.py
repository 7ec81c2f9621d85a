import datetime
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import shipmodel
from callbacks import business
from shipmodel.advice.advise import fitted_modes
from shipmodel.advice.doubt.draws import SHIPS
from shipmodel.errors import InputError
from shipmodel.loader import builtin_ship
from shipmodel.operation.year import her_year
from shipmodel.policy import BARE_OPTIMUM, PRUDENT
from shipmodel.ships.fuels import Fuel
from shipmodel.ships.measures import with_retrofits
from shipmodel.studies.invest import draws, money, tables
from shipmodel.studies.invest.appraisal import books_of
from shipmodel.studies.invest.best_speeds import best_slower_pct
from shipmodel.studies.invest.case_caveats import Focus
from shipmodel.studies.invest.options import BEST_MODE, TODAY
from shipmodel.studies.invest.recommend import Status, notes_of, recommend, shown
from shipmodel.studies.invest.terms import Spreads, Terms
from tests import years
from tests.years import keys, light_year

SHIP = builtin_ship("tanker-47k")
ONE_SPEED = "speed_kn,distance_nm\n11,500"
USUAL = Terms()
# The sums below count the FuelEU penalty, and the quotes are set near break-even under it.
case_for = partial(years.case_for, penalty="rising")


def year_of(text=ONE_SPEED, port_days=65, ship=SHIP):
    return years.year_of(ship, text, port_days)


@pytest.fixture(scope="module")
def year():
    return year_of()


def year_t(ship, speed_kn, **mode):
    at_sea, in_port = shipmodel.evaluate(ship, [speed_kn, 0], **mode).fuel_kg_h
    return (300 * at_sea + 65 * in_port) * 24 / 1000


def tonnes_of(case, option):
    return {name: t.item() for name, t in case.books(option).usage.by_fuel.items()}


def voyage_costs_usd(case, option):
    """Fuel and carbon in 2026 to 2028 with 75 % of the trade within the EU, after a deficit in 2025."""
    hfo, mdf = (tonnes_of(case, option)[name] for name in ("HFO", "MDF"))
    energy_mj = 40_500 * hfo + 42_700 * mdf
    intensity = (91.7442 * 40_500 * hfo + 90.76745 * 42_700 * mdf) / energy_mj
    penalty_eur = (intensity - 89.3368) * 0.75 * energy_mj / (intensity * 41_000) * 2400
    ets_eur = 0.75 * (3.1631 * hfo + 3.2551 * mdf) * 100
    return np.array(
        [500 * hfo + 750 * mdf + 1.2 * (ets_eur + penalty_eur * n) for n in (1.1, 1.2, 1.3)]
    )


def costs_usd(case, option):
    usage = case.books(option).usage
    return (
        voyage_costs_usd(case, option) + (8 * usage.genset_hours + 25 * usage.engine_hours).item()
    )


@pytest.fixture(scope="module")
def written(year):
    entered = {
        "within_eu_pct": 75,
        "allowance_eur_t": 100,
        "usd_per_eur": 1.2,
        "genset_usd_h": 8,
        "engine_usd_h": 25,
    }
    return case_for(year, Terms(3, 10, 5), invest_whr=400_000, earnings_usd_day=20_000, **entered)


def test_payback_and_present_value_against_a_written_calculation(written):
    assert written.free == ("genset-fuel",)
    option = written.with_free("whr")
    gross = costs_usd(written, written.free) - costs_usd(written, option)
    first, second, third = gross - 20_000
    figures = written.figures(option)
    assert first < 400_000 < first + second
    assert (figures["gross_saving_usd"], figures["saving_usd"]) == pytest.approx(
        (gross[0], first), rel=1e-5
    )
    assert figures["payback_years"] == pytest.approx(1 + (400_000 - first) / second, rel=1e-5)
    npv_usd = -400_000 + first / 1.1 + second / 1.21 + third / 1.331
    assert figures["npv_usd"] == pytest.approx(npv_usd, rel=1e-5)
    annuity = (1 - 1.1**-3) / 0.1
    assert figures["break_even_usd"] == pytest.approx(
        gross @ 1.1 ** -np.arange(1.0, 4) / (1 + 0.05 * annuity), rel=1e-5
    )
    free = written.figures(written.free)
    saved_usd = sum(free[name] - figures[name] for name in ("fuel_cost_usd", "genset_cost_usd"))
    assert figures["co2e_avoided_t"] == pytest.approx(free["co2e_t_year"] - figures["co2e_t_year"])
    assert figures["abatement_usd_t"] == pytest.approx(
        (400_000 / annuity + 20_000 - saved_usd) / figures["co2e_avoided_t"]
    )


def test_slowing_down_loses_freight_that_paid_for_fuel_and_carbon_too(written):
    lost = 1 - 365 / (300 / 0.9 + 65)
    freight_usd = 365 * 20_000 + voyage_costs_usd(written, TODAY)
    expected = costs_usd(written, TODAY) - costs_usd(written, ("slower",)) - lost * freight_usd
    assert written.appraisal(("slower",)).savings_usd[:, 0] == pytest.approx(expected, rel=1e-5)
    assert written.figures(("slower",))["work_lost_pct"] == pytest.approx(100 * lost)


def test_slowing_down_is_free_at_a_hire_below_its_break_even():
    year = year_of("speed_kn,hours\n13,100", ship=builtin_ship("medium-bulker"))
    break_even = case_for(year).break_even_hire_usd_day
    assert break_even > case_for(year).prices.earnings_usd_day
    hires = ({}, {"earnings_usd_day": break_even - 20}, {"earnings_usd_day": break_even + 20})
    assert [case_for(year, **hire).free for hire in hires] == [("slower",), ("slower",), ()]


def test_the_sources_add_up_step_by_step(written):
    option = written.with_free("whr", "slower")
    rows = tables.sources(written, option).rows
    assert [row["key"] for row in rows] == [(), ("genset-fuel",), ("genset-fuel", "slower"), option]
    whole = written.appraisal(option, against=TODAY).savings_usd[0].item()
    assert sum(row["saving_usd"] for row in rows) == pytest.approx(whole)
    assert [row["freight"] < 0 for row in rows] == [False, False, True, False]
    assert [row["upkeep"] for row in rows] == [0, 0, 0, -20_000]
    before, after = tonnes_of(written, TODAY), tonnes_of(written, BEST_MODE)
    energy = [41_500 * tonnes["HFO"] + 42_000 * tonnes["MDF"] for tonnes in (before, after)]
    assert rows[0]["less_fuel"] == pytest.approx(
        (500 * before["HFO"] + 750 * before["MDF"]) * (1 - energy[1] / energy[0])
    )
    assert rows[0]["allowances"] == pytest.approx(
        90 * (3.1631 * (before["HFO"] - after["HFO"]) + 3.2551 * (before["MDF"] - after["MDF"]))
    )
    assert rows[0]["genset_hours"] == pytest.approx(-8 * 24 * 300)


def test_uk_allowances_count_in_the_saving(year):
    case = case_for(year, within_eu_pct=0, uk_pct=50, uk_allowance_gbp_t=40, usd_per_gbp=1.25)
    own = case.figures(case.free)
    assert own["ets_cost_usd"] == pytest.approx(25 * own["co2e_t_year"])
    assert case.appraisal(case.free).sources_usd["allowances"][0] == pytest.approx(
        25 * own["co2e_avoided_t"]
    )


def test_a_penalty_that_is_left_out_saves_nothing(year):
    left_out, paid = (case_for(year, penalty=name) for name in ("none", "flat"))
    assert not left_out.appraisal(("gas",)).sources_usd["fueleu"].any()
    assert paid.appraisal(("gas",)).sources_usd["fueleu"].all()


def test_each_draw_moves_its_own_term(year):
    case, even = case_for(year, uk_pct=10), draws.as_entered()

    def first_year(option, **changes):
        drawn = even._replace(**{name: np.array([value]) for name, value in changes.items()})
        return books_of(case.options, option, case.prices, Terms(1), drawn).years[0]

    gas_usd, oil_usd = first_year(("gas",)).fuel_usd, first_year(TODAY).fuel_usd
    assert first_year(TODAY, oil_price=1.5, gas_price=3).fuel_usd == pytest.approx(1.5 * oil_usd)
    assert first_year(("gas",), oil_price=1.5, gas_price=1.5).fuel_usd == pytest.approx(
        1.5 * gas_usd
    )
    pilot_usd = first_year(("gas",), oil_price=2).fuel_usd - gas_usd
    assert 0.01 * gas_usd < pilot_usd < 0.03 * gas_usd
    today, dear = first_year(TODAY), first_year(TODAY, allowance_price=2)
    assert dear.carbon_usd == pytest.approx(
        2 * (today.ets_usd + today.uk_ets_usd) + today.fueleu_usd
    )
    assert first_year(TODAY, fuel_level=1.1).fuel_t == pytest.approx(1.1 * today.fuel_t)
    by_ship_t = [
        first_year(BEST_MODE, plausible_ship=place).fuel_t.item() for place in range(SHIPS)
    ]
    assert np.median(by_ship_t) == pytest.approx(first_year(BEST_MODE).fuel_t, rel=0.01)
    assert np.ptp(by_ship_t) > 0.01 * today.fuel_t
    assert first_year(TODAY, plausible_ship=3).fuel_t == today.fuel_t
    assert first_year(("gas",), gas_mass=1).fuel_t / first_year(("gas",)).fuel_t == pytest.approx(
        1 + 0.047 / 0.8896,
        rel=2e-3,  # the pilot fuel stays
    )


def test_the_draws_reach_their_spreads_at_p90():
    ends = draws.one_at_a_time(Spreads(10, 20, 30, 4, 5, 35, 15))
    count = len(ends)
    assert [ends[i][count + i] for i in range(count)] == pytest.approx(
        [1.1, 1.1, 1.2, 1.3, 4, 1.05, -1, 0.8, 1.35, 1.2815516, 1.15, 1]
    )
    sampled = draws.sampled(Spreads())
    assert abs(np.corrcoef(sampled.oil_price, sampled.gas_price)[0, 1]) < 0.1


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


@pytest.mark.parametrize(
    ("name", "speed_kn"),
    [("tanker-13k", 4), ("tanker-13k", 10), ("tanker-47k", 11), ("medium-bulker", 11)],
)
def test_every_option_burns_the_least_that_the_retrofitted_ship_can(name, speed_kn):
    ship = builtin_ship(name)
    case = case_for(year_of(f"speed_kn,hours\n{speed_kn},100", ship=ship), policy=BARE_OPTIMUM)
    assert case.figures(TODAY)["fuel_t_year"] == pytest.approx(year_t(ship, speed_kn))
    # A scrubber is bought for a cheaper fuel, and shore power serves at some berths only.
    retrofits = tuple(name for name in case.options.retrofits if name not in ("scrubber", "shore"))
    for option in [
        BEST_MODE,
        *((name,) for name in retrofits),
        ("converter", "whr", "envelope"),
        retrofits,
    ]:
        refitted = with_retrofits(ship, option)
        fuels = {"main_fuel": "LNG", "aux_fuel": "LNG"} if "gas" in option else {}
        least_t = np.nanmin(
            [
                year_t(refitted, speed_kn, control=m.control, generation=m.generation, **fuels)
                for m in fitted_modes(refitted, ship.baseline_mode)
            ]
        )
        assert case.figures(option)["fuel_t_year"] == pytest.approx(least_t), option


def test_the_price_of_carbon_counts_in_the_choice_of_mode(year):
    cheap, dear = (
        case_for(year, price_MDF=5000, within_eu_pct=100, allowance_eur_t=eur).figures(BEST_MODE)
        for eur in (0, 50_000)
    )
    assert dear["fuel_t_year"] < cheap["fuel_t_year"]
    assert dear["fuel_cost_usd"] > cheap["fuel_cost_usd"]


@pytest.mark.parametrize("name", ["tanker-mr", "medium-bulker", "medium-container"])
def test_a_shaft_generator_is_not_credited_with_a_cheaper_genset_fuel(name):
    on_oil = builtin_ship(name)
    on_gas_oil = on_oil.changed("baseline", aux_fuel="MGO")
    cannot = on_gas_oil.changed("gensets", heavy_fuel_capable=False)
    cases = [
        case_for(her_year(ship), within_eu_pct=0, earnings_usd_day=1e6)
        for ship in (on_oil, on_gas_oil, cannot)
    ]
    same_fuel, may_change, must_not = (case.npv_usd(case.with_free("converter")) for case in cases)
    assert ["genset-fuel" in case.free for case in cases] == [False, True, False]
    assert may_change == pytest.approx(same_fuel)
    assert same_fuel < 0 < must_not


def test_the_gensets_keep_their_fuel_in_port_and_in_a_control_area():
    case = case_for(year_of("speed_kn,hours,eca,generation\n11,100,yes,aux\n0,10,,"))
    assert "genset-fuel" not in case.options.measures
    assert tonnes_of(case_for(year_of()), ("genset-fuel",))["MDF"] == pytest.approx(
        65 * 0.024 * shipmodel.evaluate(SHIP, 0).fuel_kg_h[0]
    )


def test_placeholders_give_a_break_even_price_and_no_recommendation(year):
    usual = case_for(year)
    option, status, _ = recommend(usual)
    assert (usual.label(option), status) == ("Broader envelope (E2)", Status.NEEDS_QUOTE)
    assert usual.npv_usd(option) > 0
    assert usual.label(usual.free) == "Best mode + Gensets on the main engine's fuel"
    whr = usual.with_free("whr")
    break_even = usual.figures(whr)["break_even_usd"]
    prices = {"price_HFO": 500, "price_MDF": 750}
    known = prices | {"allowance_eur_t": 80, "within_eu_pct": 30, "to_from_eu_pct": 40}
    known |= {key: usual.prices.value(key) for key in ("genset_usd_h", "engine_usd_h")}

    def found(share, entered):
        option, status, reasons = recommend(
            case_for(year, **entered, invest_whr=share * break_even)
        )
        assert option == whr
        return status, keys(reasons)

    on_placeholders = (Status.HELD_BACK, {"placeholders-decide"})
    assert found(0.4, prices) == found(0.7, known) == (Status.RECOMMENDED, set())
    assert found(0.4, {}) == found(1.05, prices) == on_placeholders
    assert found(0.98, known) == (Status.HELD_BACK, {"may-lose"})
    assert found(1.05, known) == found(20, {}) == (Status.DOES_NOT_PAY, set())
    near = case_for(year, **prices, invest_whr=0.95 * break_even)
    assert Focus(near, whr).deciding_placeholders == ["allowance_eur_t", "within_eu_pct"]
    assert "rests-on-penalty" in keys(notes_of(near, whr))


def test_a_case_starts_in_its_month_and_a_retrofit_when_it_is_fitted(year):
    entered = {"within_eu_pct": 100, "invest_whr": 400_000}
    by_calendar = case_for(year, Terms(6, 10, 0), **entered)
    later = case_for(year, Terms(3, 10, 0, first_month=10), **entered, months_to_fit=9)
    option = later.with_free("whr")
    assert (later.start(), later.start(option)) == ((2026, 10), (2027, 7))
    free_usd = by_calendar.appraisal(later.free).savings_usd[:, 0]
    assert later.figures(later.free)["saving_usd"] == pytest.approx(free_usd[:2] @ [0.25, 0.75])
    whr_usd = by_calendar.appraisal(option).savings_usd[:, 0]
    from_july = (whr_usd[1:4] + whr_usd[2:5]) / 2
    when_fitted_usd = from_july @ 1.1 ** -np.arange(1.0, 4) - 400_000
    assert later.npv_usd(option) == pytest.approx(when_fitted_usd / 1.1**0.75)
    path, without = later.cii_path(option), later.cii_path(later.free)
    assert list(path) == [2027, 2028, 2029, 2030]
    assert path[2027].attained == without[2027].attained > path[2028].attained


@pytest.mark.parametrize(
    ("today", "first_year", "start"),
    [
        ("2026-12-25", 2026, (2027, 1)),
        ("2027-03-01", 2025, (2027, 4)),
        ("2027-03-01", 2029, (2029, 1)),
    ],
)
def test_a_case_starts_next_month_at_the_earliest(monkeypatch, today, first_year, start):
    class Date(datetime.date):
        @classmethod
        def today(cls):
            return cls.fromisoformat(today)

    monkeypatch.setattr(datetime, "date", Date)
    view = business.PAGE.checked_view({"ship": "medium-bulker", "first_year": first_year})
    assert business._report_of(view).case.start() == start


def test_a_high_hire_that_was_entered_makes_her_sail_faster():
    year = year_of("speed_kn,hours\n10,100", ship=builtin_ship("medium-bulker"))
    case = case_for(year, slower_pct=None, earnings_usd_day=60_000)
    assert case.free == ("slower",)
    assert case.options.speed_change_in_words == "10 % faster (from 10.0 to 11.0 kn)"
    gained = 365 / (300 / 1.1 + 65) - 1
    today, faster = (case.books(option).years[0] for option in (TODAY, case.free))
    freight_usd = 365 * 60_000 + today.fuel_usd + today.carbon_usd
    assert case.figures(case.free)["saving_usd"] == pytest.approx(
        (gained * freight_usd + today.total_usd - faster.total_usd).item()
    )
    assert case_for(year, slower_pct=None).options.slower_pct.min() == 0


def test_a_placeholder_hire_decides_where_the_verdict_turns_with_the_speed():
    ship = builtin_ship("large-container")
    known = {"price_VLSFO": 500, "invest_whr": 2.8e6, "allowance_eur_t": 80, "within_eu_pct": 50}
    year = her_year(ship)
    unknown, high = case_for(year, **known), case_for(year, **known, earnings_usd_day=300_000)
    assert (unknown.free, high.free) == (("slower",), ())
    assert unknown.npv_usd(unknown.with_free("whr")) < 0 < high.npv_usd(("whr",))
    assert "earnings_usd_day" in Focus(unknown, unknown.with_free("whr")).deciding_placeholders


def test_lng_is_free_where_she_has_the_engines():
    case = case_for(year_of(ship=with_retrofits(SHIP, ["gas"])), price_LNG=300)
    assert "gas" in case.free
    assert "gas" not in case.options.retrofits


def test_a_caveat_names_its_hours_in_the_year():
    ship = builtin_ship("medium-bulker")
    notes = case_for(year_of("speed_kn,hours\n7,100\n12,300", 65, ship)).options.notes(TODAY)
    assert [f"{75 * 24:,} h" in note.sentence for note in notes if note.key == "outside-data"] == [
        True
    ]


def test_a_second_retrofit_bears_only_its_own_price_and_upkeep(written):
    step = written.appraisal(("whr", "envelope"), against=("whr",))
    assert step.investment_usd == written.prices.value("invest_envelope")
    assert step.sources_usd["upkeep"][0] == pytest.approx(-0.05 * step.investment_usd)


def test_only_what_is_worth_considering_is_shown(year):
    case = case_for(year, invest_whr=500_000, engine_usd_h=0)
    tabled = [case.equipment(option) for option in shown(case, case.free)[2:]]
    assert tabled[:2] == [("whr", "envelope", "shore"), ("whr", "envelope")]
    assert [option for option in tabled if len(option) > 1 and {"gas", "pti"} & {*option}] == []
    assert {("whr",), ("envelope",)} <= {*tabled}
    assert len(tabled) <= 9


def test_the_samples_are_seeded_and_follow_the_spreads(year):
    def npv(terms=USUAL):
        return tables.percentiles(case_for(year, terms).appraisal(("shore",), sampled=True).npv_usd)

    assert npv() == npv() == sorted(set(npv()))
    case = case_for(year, Terms(upkeep_pct=0, spreads=Spreads(0, 0, 25, 0, 0, 0, 0)))
    figures = case.figures(("shore",))
    expected = [figures["npv_usd"] - figures["investment_usd"] * share for share in (0.25, 0, -0.2)]
    assert npv(case.terms) == pytest.approx(expected, abs=0.03 * figures["investment_usd"])
    investment, of_the_ship = case.tornado(("shore",))
    assert investment == ("Investment", pytest.approx(expected[2]), pytest.approx(expected[0]))
    assert of_the_ship[0] == draws.LABELS["plausible_ship"]


def test_what_lng_avoids_is_what_the_ets_account_says():
    ferry = builtin_ship("ferry")
    case = case_for(
        her_year(ferry),
        within_eu_pct=100,
        allowance_eur_t=100,
        usd_per_eur=1,
    )
    on_gas, on_oil = case.figures(case.with_free("gas")), case.figures(case.free)
    assert 3.55 < on_gas["co2e_t_year"] / on_gas["fuel_t_year"] < 3.561  # LNG's, but for the pilot
    assert on_gas["co2e_avoided_t"] == pytest.approx(
        (on_oil["ets_cost_usd"] - on_gas["ets_cost_usd"]) / 100
    )


def test_a_leg_that_cannot_be_sailed_is_told():
    year = year_of("speed_kn,hours\n11,100\n19,100\n0,50", None)
    assert "unsailable-speed" in keys(year.notes)
    assert year.pace(np.array([[1], [0.9]])).hours.sum(axis=-1) == pytest.approx(8760)


@pytest.mark.parametrize(("retrofits", "taken_as"), [([], "aux"), (["converter"], "sg-fc")])
def test_todays_practice_uses_no_equipment_that_the_ship_lacks(retrofits, taken_as):
    ship = with_retrofits(builtin_ship("tanker-13k"), retrofits)
    year = year_of("speed_kn,hours,control,generation\n10,1,constant-pitch,pto", ship=ship)
    case = case_for(year, policy=PRUDENT._replace(shows_likely=False))
    assert case.figures(TODAY)["fuel_t_year"] == pytest.approx(
        year_t(ship, 10, control="constant-pitch", generation=taken_as)
    )
    assert "unfitted-today" in keys(year.notes)


def test_a_fuel_without_a_price_is_asked_for():
    ship = SHIP.model_copy(
        update={"fuels": {"ester": Fuel(heating_value_kj_kg=37_200, co2_kg_kg=2.834)}}
    )
    with pytest.raises(InputError, match="ester has no price"):
        case_for(year_of("speed_kn,hours,aux_fuel\n11,600,\n0,1,ester", ship=ship))


def test_the_tornado_agrees_with_entering_another_sea_margin():
    def case_at(margin_pct):
        return case_for(
            year_of(f"speed_kn,hours,sea_margin_pct\n10.8,100,{margin_pct}"), within_eu_pct=100
        )

    ends = {name: ends for name, *ends in case_at(15).tornado(BEST_MODE)}["Sea margin"]
    assert ends == pytest.approx([case_at(pct).npv_usd(BEST_MODE) for pct in (7, 23)])


def test_on_lng_more_equipment_never_costs_more_to_run():
    ship = builtin_ship("tanker-mr")
    case = case_for(her_year(ship), within_eu_pct=100, lng_engine="diesel-slow-speed")
    fewer, more = (case.figures(o) for o in (("converter", "gas"), ("converter", "whr", "gas")))
    assert more["total_cost_usd"] <= fewer["total_cost_usd"] + 1


def test_a_slower_ship_keeps_to_a_legs_lowest_speed():
    year = year_of("speed_kn,hours,min_speed_kn\n12,100,11.5\n12,100,", None)
    assert year.pace(0.9).speed_kn[0, :2] == pytest.approx([11.5, 10.8])


def test_sulphur_in_a_control_area_is_told():
    legs = "speed_kn,hours,eca,aux_fuel\n11,100,yes,{}\n0,10,yes,"
    assert not year_of(legs.format(""), None).notes
    assert keys(year_of(legs.format("HFO"), None).notes) == {"sulphur-in-control-area"}


def test_a_small_ship_is_outside_every_rule():
    case = case_for(year_of("speed_kn,hours\n9,100", ship=builtin_ship("supply-vessel")))
    assert len(Focus(case, TODAY).outside_rules) == 4
    assert case.figures(TODAY)["ets_cost_usd"] == 0
    assert not tables.ratings(case, [TODAY]).rows


def test_the_cii_counts_the_years_fuel_and_miles(written):
    tonnes = tonnes_of(written, TODAY)
    path = written.cii_path(TODAY)
    assert list(path) == [2026, 2027, 2028, 2029, 2030]
    assert path[2026].attained == pytest.approx(
        1e6 * (3.114 * tonnes["HFO"] + 3.206 * tonnes["MDF"]) / (47_000 * 300 * 24 * 11)
    )


def test_bad_input_is_named():
    with pytest.raises(InputError, match="under way"):
        year_of("speed_kn,hours\n0,10")
    with pytest.raises(InputError, match="Leg 1 cannot be sailed"):
        year_of("speed_kn,hours,electric_load_kw\n11,10,90000").pace()


def test_a_scrubbers_range_follows_the_gap_between_the_two_fuels(year):
    swings = {label: abs(high - low) for label, low, high in case_for(year).tornado(("scrubber",))}
    assert swings["HSFO's discount"] > swings["Oil price"] > 0


@pytest.mark.parametrize("hire_usd_day", [8_000, 14_000])
def test_each_leg_slows_by_the_share_that_pays_best(hire_usd_day):
    text = "speed_kn,distance_nm,state\n14.5,500,sea\n9,500,sea\n6,10,manoeuvring"
    usual = year_of(text)
    adviser = case_for(usual, earnings_usd_day=hire_usd_day).options.adviser
    fast_pct, *others_pct = best = best_slower_pct(usual, adviser)
    assert fast_pct > 0
    assert not any(others_pct)

    def saving_usd(slower_pct):
        case = case_for(usual, slower_pct=slower_pct, earnings_usd_day=hire_usd_day)
        return case.figures(("slower",))["saving_usd"]

    assert saving_usd(best) > max(0, *(saving_usd(pct) for pct in (3, 5, 10)))


@pytest.mark.parametrize("hire_usd_day", [3_000, 6_000, 9_000])
def test_no_uniform_share_beats_the_speeds_that_the_page_picks(hire_usd_day):
    def saving_usd(**view):
        view |= {"ship": "tanker-13k", "measures": "mode", "earnings_usd_day": hire_usd_day}
        case = business._report_of(business.PAGE.checked_view(view)).case
        return case.figures(case.free)["saving_usd"]

    assert saving_usd() >= 0.999 * max(saving_usd(slower_pct=pct) for pct in (3, 5, 10))


def test_the_headline_names_the_steps_that_make_the_saving():
    view = business.PAGE.checked_view({"ship": "tanker-13k", "legs": light_year(10.6)})
    sentence = "".join(business._report_of(view).sentence)
    assert "by using optimal rpm with gensets and gensets on the main engine's fuel." in sentence


def test_shore_power_at_berths_outside_the_eu_earns_no_fueleu_credit():
    ship = SHIP.changed("baseline", main_fuel="MDF")
    year = year_of(ship=ship)
    across, inside = (
        case_for(year, shore_berths_pct=100, **trade).figures(("shore",))["fueleu_balance_t"]
        for trade in ({"to_from_eu_pct": 100}, {"within_eu_pct": 50})
    )
    assert across == pytest.approx(inside)
