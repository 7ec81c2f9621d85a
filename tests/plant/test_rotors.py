"""Rotor sails on a ship: in the plant, on a voyage, under FuelEU, and in the advice."""

import json

import numpy as np
import pytest

from app import PAGES
from shipmodel import load_ship
from shipmodel.advice.advise import Question
from shipmodel.advice.doubt import savings
from shipmodel.advice.doubt.draws import as_described
from shipmodel.advice.doubt.plausible import plausible
from shipmodel.advice.doubt.solving import solve_ships
from shipmodel.errors import InputError
from shipmodel.operation.climate import usual_margin_pct
from shipmodel.physics import beaufort
from shipmodel.physics.constants import KNOT_M_S
from shipmodel.plant import rotors
from shipmodel.plant.case import usual_conditions
from shipmodel.plant.solve import solve
from shipmodel.plant.weather import whole_margin_pct
from shipmodel.policy import PRUDENT
from shipmodel.rules.wind_reward import propulsion_power_kw, wind_power_kw, wind_reward
from shipmodel.ships.measures import missing_retrofits, with_retrofits
from shipmodel.studies.rotor_modes import rotor_modes
from tests.components import figure_in, text_of

SIZE = {"fitted": True, "count": 2, "height_m": 30, "diameter_m": 5}
PLAIN = load_ship("tanker-47k")
FITTED = PLAIN.changed("rotors", **SIZE)
RANDOM = np.random.default_rng(0)
IN_ANY_WIND = usual_conditions(PLAIN, RANDOM.uniform(1, 15, 500))._replace(
    wind_bft=RANDOM.uniform(0.1, 9, 500),
    weather_angle_deg=RANDOM.uniform(-180, 360, 500),
    loading_pct=RANDOM.uniform(0, 100, 500),
)


def both(conditions):
    return [solve(ship, ship.baseline_mode, conditions, limits=False) for ship in (PLAIN, FITTED)]


@pytest.mark.parametrize("key", ["count", "height_m", "diameter_m"])
def test_fitted_rotors_need_their_size(altered, key):
    with pytest.raises(InputError, match=f"rotors.{key} is missing"):
        altered(rotors={name: value for name, value in SIZE.items() if name != key})


def test_they_are_offered_only_where_there_is_room():
    names = ("large-bulker", "ferry", "large-container", "supply-vessel", "diesel-electric")
    offered = ["rotors" in missing_retrofits(load_ship(name)) for name in names]
    assert offered == [True, True, False, False, False]


def test_thrust_comes_off_the_resistance_and_spin_power_onto_the_switchboard():
    angle_deg = np.array([0, 50, 90, -90, 270, 133, 180])
    plain, fitted = both(
        usual_conditions(PLAIN, 12.7)._replace(wind_bft=4.2, weather_angle_deg=angle_deg)
    )
    drive = FITTED.rotors.drive(12.7 * KNOT_M_S, beaufort.wind_m_s(4.2), angle_deg)
    towed_kw = plain["effective_power_kw"] - fitted["effective_power_kw"]
    assert towed_kw == pytest.approx(drive.thrust_n * 12.7 * KNOT_M_S / 1000, rel=0.05, abs=5)
    spun_kw = fitted["hotel_power_kw"] - plain["hotel_power_kw"]
    # The rpm is tried in steps. Near the best one, they move thrust and spin power alike.
    assert spun_kw == pytest.approx(drive.spin_kw, rel=0.2, abs=1)
    assert towed_kw / 0.7 - spun_kw == pytest.approx(drive.net_kw(12.7 * KNOT_M_S), rel=0.02, abs=5)
    assert (np.sign(plain["pitch_ratio"] - fitted["pitch_ratio"]) == np.sign(towed_kw)).all()


def test_the_propeller_keeps_a_fifth_of_the_resistance():
    plain, fitted = both(IN_ANY_WIND)
    assert (fitted["effective_power_kw"] / plain["effective_power_kw"]).min() == pytest.approx(0.2)


def test_they_count_for_nothing_in_port_or_while_manoeuvring():
    for idle in ({"speed_kn": 0.0}, {"is_manoeuvring": 1.0}):
        plain, fitted = both(IN_ANY_WIND._replace(**idle))
        assert fitted["fuel_kg_h"] == pytest.approx(plain["fuel_kg_h"])


def test_they_are_no_part_of_the_sea_margin():
    assert (whole_margin_pct(FITTED, IN_ANY_WIND) == whole_margin_pct(PLAIN, IN_ANY_WIND)).all()


def test_what_is_not_known_of_the_wind_is_averaged():
    def thrust_n(ship=FITTED, **wind):
        return rotors.thrust_n(ship, usual_conditions(ship, 12)._replace(**wind), np.inf)

    all_round_n = thrust_n(wind_bft=5, weather_angle_deg=np.arange(360)).mean()
    assert thrust_n(wind_bft=5, weather_angle_deg=np.nan) == pytest.approx(all_round_n)
    assert thrust_n(wind_bft=5, is_angle_assumed=1) == pytest.approx(all_round_n)
    random = np.random.default_rng(1)
    angle_deg = random.uniform(0, 180, 40_000)
    drawn = FITTED.rotors.drive(12 * KNOT_M_S, 7.8 * random.weibull(2.33, 40_000), angle_deg)
    weights = 1 + 0.18 * np.cos(np.radians(2 * angle_deg))
    assert thrust_n() == pytest.approx(np.average(drawn.thrust_n, weights=weights), rel=0.03)
    assert (
        thrust_n(is_calm=1)
        < 0
        < thrust_n(FITTED.changed("rotors", mean_wind_m_s=4))
        < thrust_n() / 2
    )


def test_the_usual_wind_of_a_route_reaches_them():
    def saved_kw(lat, lon, course_deg, month):
        towing_kw = []
        for ship in (PLAIN, FITTED):
            margin_pct = usual_margin_pct(ship, lat, lon, course_deg, month, 12, 100)
            points = solve(ship, ship.baseline_mode, usual_conditions(ship, 12, margin_pct))
            towing_kw.append(points["effective_power_kw"])
        return towing_kw[0] - towing_kw[1]

    across_the_trades, into_them = saved_kw(15, -50, 340, 1), saved_kw(15, -50, 70, 1)
    in_the_doldrums = saved_kw(0, 130, 90, 4)
    assert across_the_trades > 3 * max(into_them, in_the_doldrums, 50)


def test_a_voyage_that_assumes_them_takes_the_wind_of_its_legs(command, tmp_path):
    def fuel_t(retrofits):
        legs = "".join(f"12,100,5,{angle},{retrofits}\n" for angle in (0, 90))
        path = tmp_path / "legs.csv"
        path.write_text(f"speed_kn,distance_nm,beaufort,weather_angle_deg,retrofits\n{legs}")
        answer = json.loads(command("voyage", "tanker-47k", path, "--format", "json")[1])
        return np.array([leg["fuel_t"] for leg in answer["legs"]])

    ahead, abeam = fuel_t("rotors") / fuel_t("")
    assert abeam < 0.92 < 1 < ahead


@pytest.mark.parametrize(
    ("wind_kw", "factor"), [(0, 1), (249, 1), (250, 0.99), (500, 0.97), (749, 0.97), (750, 0.95)]
)
def test_fueleus_reward_by_the_powers_in_her_file(wind_kw, factor):
    powers = {"wind_power_kw": wind_kw, "propulsion_power_kw": 5000}
    assert wind_reward(FITTED.changed("rotors", **powers)) == factor
    assert wind_reward(PLAIN.changed("rotors", **powers)) == 1


def test_the_estimated_wind_power_is_that_of_the_better_half_of_the_worlds_winds():
    random, speed_m_s = np.random.default_rng(2), PLAIN.service_speed_kn * KNOT_M_S
    angle_deg = random.uniform(0, 180, 40_000)
    angle_deg = angle_deg[
        random.uniform(0, 1.18, 40_000) < 1 + 0.18 * np.cos(np.radians(2 * angle_deg))
    ]
    drive = FITTED.rotors.drive(speed_m_s, 7.8 * random.weibull(2.33, angle_deg.size), angle_deg)
    better_kw = drive.net_kw(speed_m_s)[drive.thrust_n > np.median(drive.thrust_n)].mean()
    assert wind_power_kw(FITTED.changed("rotors", mean_wind_m_s=3)) == pytest.approx(
        better_kw, rel=0.03
    )
    limited = FITTED.changed("main_engine", power_limit_kw=0.6 * PLAIN.main_engine.power_kw)
    assert propulsion_power_kw(limited) == pytest.approx(0.83 * 0.6 * PLAIN.installed_power_kw)


@pytest.mark.parametrize("name", ["rotors", "coating", "duct"])
def test_the_table_of_the_ship_as_she_is_gives_what_her_refitted_plausible_ships_burn(name):
    ship = load_ship("tanker-13k")
    refitted, today = with_retrofits(ship, [name]), ship.baseline_mode
    mode = today._replace(control="combinator", generation="aux")
    conditions = usual_conditions(ship, np.array([8.0, 10, 11]))
    savings.likely_points(ship, solve(ship, mode, conditions))
    tables = savings._solved.cache_info().misses
    factor = savings.likely_points(ship, solve(refitted, mode, conditions))["likely_factor"]
    assert savings._solved.cache_info().misses == tables

    def ratio(ships):
        other, usual = (solve_ships(refitted, each, ships, conditions) for each in (mode, today))
        return np.median(other.fuel_kg / usual.fuel_kg + ships.plant_error[:, None], axis=0)

    assert factor == pytest.approx(
        ratio(plausible(ship).ships) / ratio(as_described(ship)), abs=0.005
    )


@pytest.mark.parametrize(
    "change", [{"coating_pct": 5}, {"less_power_pct": 5}, {"less_electric_pct": 20}]
)
def test_a_gain_that_is_given_is_unsure_by_its_own_spread(change):
    conditions = usual_conditions(PLAIN, np.array([10.0, 13]))
    before, after = (
        solve(ship, PLAIN.baseline_mode, conditions)
        for ship in (PLAIN, PLAIN.changed("devices", **change))
    )
    saved = 1 - after["fuel_kg_h"] / before["fuel_kg_h"]
    high = np.quantile(saved - savings.gain_excess_shares(PLAIN, after, before), 0.9, axis=0)
    assert high / saved == pytest.approx(1.4, abs=0.15)


def test_they_change_the_advised_mode_alike_fitted_or_assumed(adviser_for):
    fitted = with_retrofits(PLAIN, ["rotors"])
    asked = [
        Question(
            ship,
            ship.baseline_mode,
            usual_conditions(ship, 12),
            adviser_for(ship, PRUDENT, penalty="none"),
            names,
        )
        for ship, names in ((PLAIN, ("rotors",)), (fitted, ()))
    ]
    assumed, had = map(rotor_modes, asked)
    assert assumed.saved_today_usd_day == pytest.approx(had.saved_today_usd_day, nan_ok=True)
    assert assumed.changes_mode.any()
    assert np.nanmax(assumed.after.today_pitch_pct - assumed.before.today_pitch_pct) < 0
    assert (assumed.after.advised_mode == had.after.advised_mode).all()


def test_best_mode_shows_them_only_where_they_count():
    page = PAGES["best-mode"]
    shown = [
        "rotor sails change"
        in text_of(page.detail(page.checked_view({"ship": "tanker-47k", "retrofits": names})))
        for names in ("", "rotors")
    ]
    assert shown == [False, True]


def test_the_ships_form_takes_them():
    page = PAGES["ships"]
    typed = {f"rotors.{key}": "yes" if value is True else value for key, value in SIZE.items()}
    fuel_t_day = [
        float(figure_in(page.headline(page.view({"ship": "tanker-mr", **raw})), "fuel_t_day"))
        for raw in ({}, typed)
    ]
    assert 0.9 < fuel_t_day[1] / fuel_t_day[0] < 0.98
