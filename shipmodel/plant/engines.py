"""Fuel, emissions and limits of a bank of equal, equally loaded engines."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from shipmodel.physics.constants import Array, Flags, Floats, anywhere, both, either
from shipmodel.physics.engine_surface import Surface
from shipmodel.physics.two_lines import Curve, TwoLines, curve_through, lines_of, through
from shipmodel.plant.status import Limit
from shipmodel.ships import tested
from shipmodel.ships.electric import Gensets
from shipmodel.ships.fuels import Fuel
from shipmodel.ships.propulsion import Envelope, MainEngine
from shipmodel.ships.ship import Ship

# The shop tests behind the engine maps start here.
LOWEST_TESTED_LOAD = 0.25
CLEAR_OF_BARRED = 0.01  # of rated rpm, wherever a reserve is kept


class Bank(NamedTuple):
    """The running engines of one kind."""

    power_kw: Floats = 0.0
    running: Floats = 0
    load: Floats = 0.0  # of each, as a fraction of its rating
    rpm_ratio: Floats = 1.0
    iso_fuel_kg_h: Floats = 0.0


class Exhaust(NamedTuple):
    nox_kg_h: Floats
    hc_kg_h: Floats
    extrapolated: Flags


def loaded(engine: MainEngine | Gensets, power_kw: Floats, running: Floats) -> Bank:
    """Without the fuel."""
    return Bank(power_kw, running, power_kw * (1 / (engine.power_kw * (running + (running == 0)))))


def run(engine: MainEngine | Gensets, power_kw: Floats, running: Floats, rpm_ratio: Floats) -> Bank:
    rating_kw, load = engine.power_kw * running, loaded(engine, power_kw, running).load
    surface, factors = Surface(*engine.torque_surface), _tested_over_surface(engine, "sfc_g_kwh")

    def kg_h_at(rpm_ratio: Floats) -> Floats:
        fuel_per_cycle = surface.invert(rpm_ratio, load / rpm_ratio)
        kg_h = rpm_ratio * (rating_kw * (engine.sfc_g_kwh / 1000)) * fuel_per_cycle
        return kg_h * factors.at(rpm_ratio, load) if factors else kg_h

    fuel_kg_h = kg_h_at(rpm_ratio)
    if (
        factors and factors.law_rpm
    ):  # between two tested lines the surface must add no dip of its own
        law_rpm = np.clip(factors.law_rpm.at(load), 0.1, 0.999)
        share = (rpm_ratio - law_rpm) / (1 - law_rpm)
        between_kg_h = (1 - share) * kg_h_at(law_rpm) + share * kg_h_at(1.0)
        fuel_kg_h = np.where((share > 0) & (share < 1), between_kg_h, fuel_kg_h)[()]
    return Bank(power_kw, running, load, rpm_ratio, fuel_kg_h)


def sfc_g_kwh(engine: MainEngine, rpm_ratio: Floats, load: Floats) -> Floats:
    """On ISO fuel, as on the test bed."""
    power_kw = load * engine.power_kw
    return 1000 * run(engine, power_kw, 1, rpm_ratio).iso_fuel_kg_h / power_kw


def _tested_over_surface(engine: MainEngine | Gensets, name: str) -> TwoLines | None:
    is_tested = engine.shop_test or (isinstance(engine, MainEngine) and engine.test_points)
    return _factors(engine, name) if is_tested else None


@lru_cache(maxsize=256)
def _factors(engine: MainEngine | Gensets, name: str) -> TwoLines | None:
    """Along the test's main line the figure itself is linear in load between the test points."""
    rpm_ratio, load, measured = tested.series(tested.readings(engine), name)
    if not load.size:
        return None

    def by_surface(rpm_ratio: Floats, load: Array) -> Array:
        if name == "nox_g_kwh":
            return np.maximum(
                engine.nox_g_kwh * _nox_ratio(engine, rpm_ratio, load)[0] / load, 1e-9
            )
        fuel_per_cycle = Surface(*engine.torque_surface).invert(rpm_ratio, load / rpm_ratio)
        return engine.sfc_g_kwh * fuel_per_cycle * rpm_ratio / load

    on_main, is_at_rated_rpm = lines_of(rpm_ratio, load)
    line = curve_through(load[on_main], measured[on_main])
    fine_load = np.union1d(line.load, np.arange(100 * line.load[0], 100 * line.load[-1], 2.5) / 100)
    exponent = 0 if is_at_rated_rpm else 1 / 3
    off_line = curve_through(load[on_main], (rpm_ratio / load**exponent)[on_main])
    fine_rpm = fine_load**exponent * off_line.at(fine_load)
    main = Curve(fine_load, line.at(fine_load) / by_surface(fine_rpm, fine_load))
    return through(rpm_ratio, load, measured / by_surface(rpm_ratio, load), main)


def run_main(ship: Ship, power_kw: Floats, running: Floats, rpm_ratio: Floats) -> Bank:
    bank = run(ship.main_engine, power_kw, running, rpm_ratio)
    return (
        bank._replace(iso_fuel_kg_h=bank.iso_fuel_kg_h * ship.calibration.sfc_factor)
        if ship.calibration
        else bank
    )


def pilot_iso_fuel_kg_h(engine: MainEngine | Gensets, bank: Bank) -> Floats:
    """Each cycle takes the same pilot fuel, so its share grows as the load falls."""
    full_load_kg_h = engine.power_kw * engine.sfc_g_kwh / 1000
    pilot_kg_h = bank.running * bank.rpm_ratio * (full_load_kg_h * engine.pilot_fuel_pct / 100)
    return np.minimum(pilot_kg_h, bank.iso_fuel_kg_h)


def _nox_ratio(
    engine: MainEngine | Gensets, rpm_ratio: Floats, load: Floats
) -> tuple[Floats, Flags]:
    """The flow over that at the rating, and whether it is held at its floor."""
    if isinstance(engine, MainEngine) and engine.nox_by_load_only:
        rpm_ratio = np.maximum(np.cbrt(load), engine.min_speed_pct / 100)
    nox = Surface(*engine.nox_surface).value(rpm_ratio, load / rpm_ratio)
    # Far from the test points the NOx surface falls to nothing.
    floor = load * (engine.nox_floor_pct / 100)
    return np.maximum(nox, floor), nox < floor


def emissions(engine: MainEngine | Gensets, bank: Bank, fuel: Fuel) -> Exhaust:
    rating_mw = engine.power_kw / 1000
    nox, is_at_floor = _nox_ratio(engine, bank.rpm_ratio, bank.load)
    if factors := _tested_over_surface(engine, "nox_g_kwh"):
        nox = nox * factors.at(bank.rpm_ratio, bank.load)
    hc = Surface(*engine.hc_surface).value(bank.rpm_ratio, bank.load / bank.rpm_ratio)
    return Exhaust(
        nox * (rating_mw * engine.nox_g_kwh * fuel.nox_factor * bank.running),
        np.maximum(hc, 0) * (rating_mw * engine.hc_g_kwh * fuel.hc_factor * bank.running),
        both((bank.load < LOWEST_TESTED_LOAD) | is_at_floor, bank.running > 0),
    )


def envelope_of(ship: Ship, name: str) -> Envelope:
    return ship.main_engine.e1 if name == "E1" else ship.main_engine.e2


def highest_load(envelope: Envelope, rpm_ratio: Floats, exponent: Floats | None = None) -> Floats:
    """The highest continuous power at this rpm, as a fraction of the rating."""
    if envelope.points and exponent is None:
        rpm, power = _as_ratios(envelope.points)
        return np.interp(rpm_ratio, rpm, power, left=0)
    exponent = envelope.exponent if exponent is None else exponent
    torque = np.minimum(rpm_ratio * (100 / envelope.knee_speed_pct), 1) ** (exponent - 1)
    return np.minimum(rpm_ratio * torque, 1)


def highest_load_of(
    ship: Ship, envelope: str, rpm_ratio: Floats, exponent: Floats | None = None
) -> Floats:
    """Inside the envelope and under any power limit."""
    load = highest_load(envelope_of(ship, envelope), rpm_ratio, exponent)
    return (
        np.minimum(load, ship.main_engine.limited_load) if ship.main_engine.power_limit_kw else load
    )


def highest_load_at(envelope: Envelope, rpm_ratio: float) -> float:
    """`highest_load` for one plain number, several times quicker."""
    if envelope.points:
        rpm_pct, load_pct = _columns(envelope.points)
        return float(np.interp(100 * rpm_ratio, rpm_pct, load_pct, left=0)) / 100
    below_knee = min(rpm_ratio * (100 / envelope.knee_speed_pct), 1)
    return min(rpm_ratio * below_knee ** (envelope.exponent - 1), 1)


@lru_cache(maxsize=256)
def _columns(rows: tuple[tuple[float, ...], ...]) -> Array:
    return np.array(rows).T.copy()


@lru_cache(maxsize=256)
def _as_ratios(rows: tuple[tuple[float, ...], ...]) -> tuple[Array, ...]:
    return tuple(_columns(rows) / 100)


def envelope_corners(envelope: Envelope) -> list[float]:
    """Rpm ratios at which the limit has a kink."""
    return [rpm / 100 for rpm, _ in envelope.points] or [envelope.knee_speed_pct / 100]


def engine_counts(ship: Ship, generating: bool = False) -> list[int]:
    """How many main engines can run at once.

    Every shaft has the same number, but one that alone drives a generator may have one more.
    """
    total, shafts = ship.main_engine.count, ship.propeller.count
    step = 1 if generating and ship.has_one_sided_generator else shafts
    return list(range(shafts, total + 1, step)) if ship.main_engine.clutches and total else [total]


def heaviest_kw(ship: Ship, drive_kw: Floats, taken_kw: Floats, running: Floats) -> Floats:
    """The power of the most loaded engine. Both propellers take the same."""
    if not ship.has_one_sided_generator:
        return (drive_kw + taken_kw) / running
    return np.maximum(*kw_by_shaft(drive_kw, taken_kw, running))


def kw_by_shaft(drive_kw: Floats, taken_kw: Floats, running: Floats) -> tuple[Floats, Floats]:
    """Of each engine on the shaft that drives the one generator, and on the other shaft."""
    beside_generator = np.ceil(np.divide(running, 2))
    return (drive_kw / 2 + taken_kw) / beside_generator, drive_kw / 2 / (running - beside_generator)


def allowed_share(ship: Ship, running: Floats) -> Floats:
    """Of the envelope. While an engine stands by, the running ones keep a reserve."""
    engine = ship.main_engine
    if engine.count == ship.propeller.count:
        return 1.0
    return either(running < engine.count, engine.clutch_in_load_pct / 100, 1.0)


def fewest_engines(
    ship: Ship, drive_kw: Floats, envelope_load: Floats, taken_kw: Floats = 0.0, least: Floats = 0
) -> Floats:
    """`taken_kw` is what the shaft generators take besides."""
    *fewer, total = engine_counts(ship, generating=anywhere(taken_kw))
    running: Floats = total
    for count in reversed(fewer):
        allowed_kw = envelope_load * (allowed_share(ship, count) * ship.main_engine.power_kw)
        is_enough = heaviest_kw(ship, drive_kw, taken_kw, count) <= allowed_kw
        if count % ship.propeller.count:
            is_enough = is_enough & (taken_kw > 0)
        running = either(is_enough & (count >= least), count, running)
    return running


def uses_of_limits(
    ship: Ship, load: Floats, envelope_use: Floats, running: Floats, rpm_ratio: Floats
) -> dict[Limit, Floats]:
    engine = ship.main_engine
    stands_by = engine.count > ship.propeller.count
    uses = {
        Limit.ENVELOPE: envelope_use / allowed_share(ship, running) if stands_by else envelope_use
    }
    if engine.power_limit_kw:
        uses[Limit.POWER_LIMIT] = load * (1 / engine.limited_load)
    else:
        uses[Limit.RATED_POWER] = load
    if barred := engine.barred_ratios:
        uses[Limit.BARRED] = barred_use(barred, rpm_ratio)
    return uses


def barred_use(barred: tuple[float, float], rpm_ratio: Floats) -> Floats:
    """Above 1 inside the barred range, and highest in its middle."""
    return 1 + np.minimum(rpm_ratio - barred[0], barred[1] - rpm_ratio)
