"""What a chief engineer or an owner would ask of a mode, and its cost does not show.

Every result that sails the plant carries these: a speed, a bridge card, a voyage and a year.
"""

from typing import NamedTuple

import numpy as np

from shipmodel.advice.adviser import Adviser, main_engines_added, runs_every_genset
from shipmodel.advice.caveats import IN_REPORTS, ON_PRICES, ON_SHIPS, Caveat, Severity, ask
from shipmodel.advice.tested_range import is_outside_data
from shipmodel.ledger.prices import trade_by_ports_pct
from shipmodel.physics.constants import Array, Flags
from shipmodel.plant import air_side, status
from shipmodel.plant.case import Conditions
from shipmodel.plant.engines import LOWEST_TESTED_LOAD
from shipmodel.plant.solve import Points
from shipmodel.plant.status import Remark
from shipmodel.policy import HEAVY_RUNNING
from shipmodel.rules.common import fossil_kind
from shipmodel.rules.ets import ICE_REBATE_UNCONFIRMED
from shipmodel.ships import evidence
from shipmodel.ships.ship import Ship
from shipmodel.words import listed

UNCERTAIN_EXHAUST = "At reduced rpm and low load a four-stroke often opens a bypass, which the model leaves out. Her exhaust may then be much cooler, and she may have more air."
_NOTICED_TRADE_POINTS = 3
_HULL_STAKE = 0.15  # the largest error of an estimate against tank tests
_NEEDED_FOR_ORDERS = {
    "propeller.speed_rpm": "her rated rpm",
    "propeller.max_pitch_pct": "her highest pitch",
    "main_engine.e1": "her engine's load diagram",
}


class Situation(NamedTuple):
    """She sails `points` in place of `today`. They are the same where no saving is claimed."""

    adviser: Adviser
    points: Points
    today: Points
    conditions: Conditions | None = None  # None is at sea

    @property
    def ship(self) -> Ship:
        return self.points.ship

    @property
    def is_under_way(self) -> Array:
        return self.points["speed_kn"] > 0

    @property
    def is_manoeuvring(self) -> Flags:
        return self.is_under_way & (
            self.conditions.is_manoeuvring > 0 if self.conditions else False
        )

    @property
    def changes_mode(self) -> Flags:
        return self.is_under_way & (self.points.mode[:2] != self.today.mode[:2])

    @property
    def recovers_heat(self) -> Array:
        return self.points["recovered_power_kw"] > 0

    @property
    def fuels(self) -> list[str]:
        return list(dict.fromkeys(self.points.mode.fuels + self.today.mode.fuels))

    def estimates(self, path: str) -> bool:
        return path in self.ship.sources.estimated


def _runs_heavy_under_a_guess(case: Situation) -> Flags:
    ship, points = case.ship, case.points
    is_her_own_table = points.mode.control == "combinator" and not case.adviser.gives_orders
    if ship.propeller.pitch == "fixed" or is_her_own_table or evidence.is_envelope_confirmed(ship):
        return False
    on_propeller_curve = (points["shaft_rpm"] / ship.propeller.speed_rpm) ** 3
    return points["heaviest_load"] > HEAVY_RUNNING * on_propeller_curve


def _drops_spare(case: Situation) -> Flags:
    is_dropped = case.ship.baseline.generation == "pti-spare" != case.points.mode.generation
    is_kept = case.conditions.keeps_spare > 0 if case.conditions else False
    is_covered = case.points["battery_covers_a_trip"] > 0
    is_safe = is_kept | is_covered | case.ship.gensets.always_spare
    return case.is_under_way & is_dropped & np.logical_not(is_safe)


def _lacks_reserve(case: Situation) -> Flags:
    return case.adviser.policy.reserve_pct > 0 and ~case.adviser.keeps_reserve(case.points, 1e-3)


def _lacking_equipment(points: Points) -> str:
    remarks = int(np.bitwise_or.reduce(np.where(points.feasible, points["remarks"], 0), axis=None))
    return listed(status.retrofits(remarks, points.generation.needs))


def _unknown_to_the_rules(case: Situation) -> list[str]:
    return [name for name in case.fuels if not fossil_kind(name, case.ship.all_fuels[name])]


def _assumes_heavy_fuel_gensets(case: Situation) -> Flags:
    ship, fuel = case.ship, case.points.mode.aux_fuel
    is_new = ship.all_fuels[fuel].is_residual > ship.all_fuels[ship.baseline.aux_fuel].is_residual
    is_assumed = is_new and case.estimates("gensets.heavy_fuel_capable")
    return is_assumed and case.points["gensets_running"] > 0


def _exhaust_rests_on(ship: Ship) -> str:
    """Empty where it was measured."""
    if not (cycle := air_side.cycle_of(ship)):
        return evidence.exhaust_table_rests_on(ship)
    is_measured = "exhaust_c" in cycle.corrections
    return "" if is_measured else "the cycle model, without a measured exhaust temperature"


def _may_open_bypass(case: Situation) -> Flags:
    if not (case.recovers_heat.any() and (cycle := air_side.cycle_of(case.ship))):
        return False
    rpm_ratio = case.points["shaft_rpm"] / case.ship.propeller.speed_rpm
    return case.recovers_heat & cycle.is_exhaust_uncertain(rpm_ratio, case.points["heaviest_load"])


def _recovers_her_steam(case: Situation) -> Flags:
    """Her estimate is that of oil-fired boilers, which stand idle at sea while the exhaust makes the steam."""
    loads = case.ship.loads
    may_need_heat = case.estimates("loads.heat_kw") and loads.anchor.heat_kw > loads.heat_kw == 0
    return may_need_heat and case.recovers_heat & (case.points["heat_power_kw"] == 0)


def _measured_saving(case: Situation) -> str:
    assert case.ship.service is not None
    found = case.ship.service.verified
    assert found is not None
    verdict = "Verified" if found.low_pct > 0 else "Not confirmed"
    return f"{verdict} by her reports: {found.mode} saved {found.saving_pct:.1f} % of her fuel, with 95 % confidence {found.low_pct:.1f} to {found.high_pct:.1f} %."


def _eu_shares_pct(case: Situation) -> tuple[float, float]:
    """As entered, and by her ports."""
    ledger = case.adviser.ledger
    return 100 * ledger.usual_scope.ets, trade_by_ports_pct(case.ship, ledger.prices.year)


def _trade_differs(case: Situation) -> bool:
    entered_pct, by_ports_pct = _eu_shares_pct(case)
    return abs(by_ports_pct - entered_pct) >= _NOTICED_TRADE_POINTS


def _saving_at_stake(case: Situation) -> Array:
    cost_usd, today_usd = (
        case.adviser.per_day(each).total_usd for each in (case.points, case.today)
    )
    with np.errstate(all="ignore"):
        return np.abs(np.divide(cost_usd, today_usd) - 1)


def _fit_at_stake(case: Situation) -> float:
    return case.ship.calibration.error_pct / 100 if case.ship.calibration else 0.0


PLANT_CAVEATS: list[Caveat[Situation]] = [
    Caveat(
        "no-standby",
        Severity.DANGER,
        "no genset stands by",
        "No genset stands by{place}: one failure could cause a blackout.",
        lambda case: (
            runs_every_genset(case.points) | case.points.has(Remark.SHORT_OF_SPINNING_RESERVE)
        ),
    ),
    Caveat(
        "no-spare",
        Severity.DANGER,
        "she sails without the spare genset",
        "No spare genset{place}: risk of blackout. Run one in confined waters and bad weather.",
        _drops_spare,
        remedy=ON_SHIPS,
    ),
    Caveat(
        "assumed-envelope",
        Severity.DANGER,
        "her engine's limit is assumed",
        "Engine runs heavy{place}: check its assumed load limit.",
        _runs_heavy_under_a_guess,
        remedy=ask("main_engine.e1"),
    ),
    Caveat(
        "short-of-air",
        Severity.DANGER,
        "her engine may run short of air",
        "The main engine may run short of air{place}. Watch for smoke and high exhaust temperatures, and raise the rpm if they show.",
        lambda case: case.points.has(Remark.SHORT_OF_AIR),
    ),
    Caveat(
        "low-reserve",
        Severity.CREW,
        "little margin to the engine's limit",
        lambda case: (
            f"She has less than {case.adviser.policy.reserve_pct:g} % of margin to her engine's limit{{place}}, so worse weather will slow her."
            + (
                " Take the shaft generator off in a seaway."
                if case.points.generation.generates
                else ""
            )
        ),
        _lacks_reserve,
    ),
    Caveat(
        "low-load",
        Severity.CREW,
        "the engine runs at low load",
        f"The main engine runs below {100 * LOWEST_TESTED_LOAD:.0f} % load{{place}}. That fouls it: follow its maker's instructions for low load, and keep out of any barred speed range.",
        lambda case: (
            (case.points["main_engines_running"] > 0)
            & (case.points["main_load"] < LOWEST_TESTED_LOAD)
            & ~case.is_manoeuvring
        ),
    ),
    Caveat(
        "generator-off",
        Severity.CREW,
        "the shaft generator drops out",
        "The shaft generator is off{place}: the load is too high for it or for the main engine. Gensets take over.",
        lambda case: case.points.has(Remark.DROPOUT),
    ),
    Caveat(
        "on-battery",
        Severity.CREW,
        "the battery is her reserve",
        "The battery is her reserve{place}. Keep it charged, and a genset ready to start by itself. If the battery is out of service, start another genset.",
        lambda case: case.points.relies_on_battery,
    ),
    Caveat(
        "odd-engine",
        Severity.CREW,
        "the shafts run unevenly",
        "The odd engine runs on the shaft that drives the generator{place}. The load given is the highest, which may be that of the other shaft.",
        lambda case: case.points["main_engines_running"] % case.ship.propeller.count > 0,
    ),
    Caveat(
        "engine-stopped-in-harbour",
        Severity.CREW,
        "she manoeuvres with an engine stopped",
        "She manoeuvres with a main engine stopped{place}. If the standing orders for pilotage want more, enter them under Fewest main engines.",
        lambda case: (
            case.is_manoeuvring
            & (case.points["main_engines_running"] < case.ship.main_engine.count)
        ),
    ),
    Caveat(
        "more-engines",
        Severity.CREW,
        "more main engines run than today",
        "She runs more main engines than today{place}.",
        lambda case: main_engines_added(case.points, case.today) > 0,
    ),
    Caveat(
        "fewer-engines",
        Severity.MONEY,
        "fewer main engines run than today",
        "She runs fewer main engines than today{place}. If her crew does so already, the saving is smaller. Under Ships, check the load at which another engine starts.",
        lambda case: main_engines_added(case.points, case.today) < 0,
        remedy=ON_SHIPS,
        stake=_saving_at_stake,
    ),
    Caveat(
        "lacks-equipment",
        Severity.DANGER,
        "she lacks the equipment",
        lambda case: f"This needs a retrofit{{place}}: {_lacking_equipment(case.points)}.",
        lambda case: ~case.points.fitted,
    ),
    Caveat(
        "sulphur",
        Severity.DANGER,
        "the fuel needs a scrubber",
        lambda case: evidence.too_much_sulphur(case.ship, case.points.mode.fuels),
        lambda case: bool(evidence.too_much_sulphur(case.ship, case.points.mode.fuels)),
    ),
    Caveat(
        "advice-in-words",
        Severity.MONEY,
        "too little is known to order rpm and pitch",
        lambda case: (
            f"The advice gives no rpm or pitch until these are known: {listed([_NEEDED_FOR_ORDERS[key] for key in evidence.lacks_for_orders(case.adviser.ledger.ship)])}. Enter them under To find out."
        ),
        lambda case: (
            not case.adviser.gives_orders and len(case.ship.controls) > 1 and case.is_under_way
        ),
        remedy=lambda case: ask(evidence.lacks_for_orders(case.adviser.ledger.ship)[0]),
    ),
    Caveat(
        "assumed-mode",
        Severity.MONEY,
        "her mode today is assumed",
        lambda case: (
            f"Her mode today is only assumed ({case.today.mode.phrase}), and the saving depends on it. Check it under Ships."
        ),
        lambda case: evidence.is_mode_assumed(case.ship, case.today.mode) and case.changes_mode,
        remedy=ON_SHIPS,
        stake=_saving_at_stake,
    ),
    Caveat(
        "today-lacks-equipment",
        Severity.MONEY,
        "today's mode needs equipment that she lacks",
        "Today's mode needs equipment that the ship lacks, so its cost is too low. Check it under Ships.",
        lambda case: (
            case.changes_mode
            & case.today.feasible
            & case.today.has(Remark.NEEDS_EQUIPMENT | Remark.NEEDS_CONVERTER)
        ),
        remedy=ON_SHIPS,
        stake=_saving_at_stake,
    ),
    Caveat(
        "today-generator-off",
        Severity.MONEY,
        "today's shaft generator drops out",
        "In today's mode the shaft generator cannot carry the load{place}, and gensets take over.",
        lambda case: case.changes_mode & case.today.feasible & case.today.has(Remark.DROPOUT),
        remedy=ask("loads.electric_kw"),
        stake=_saving_at_stake,
    ),
    Caveat(
        "measured-saving",
        Severity.MONEY,
        "a trial has measured another mode",
        _measured_saving,
        lambda case: bool(case.ship.service and case.ship.service.verified) and case.changes_mode,
        remedy=IN_REPORTS,
    ),
    Caveat(
        "outside-data",
        Severity.MONEY,
        "she is outside the model's data",
        "She is outside the tested range of the engine, propeller or hull model{place}, so the figures are less certain.",
        lambda case: is_outside_data(case.points) & case.is_under_way,
    ),
    Caveat(
        "typical-ship",
        Severity.MONEY,
        "her particulars are estimated",
        evidence.TYPICAL_SHIP,
        lambda case: evidence.is_typical(case.ship),
    ),
    Caveat(
        "estimated-hull",
        Severity.MONEY,
        "her resistance is estimated",
        lambda case: evidence.band_of_error(case.ship),
        lambda case: evidence.is_bare_estimate(case.ship) and not case.ship.sources.reference,
        remedy=ask("known_point"),
        stake=_HULL_STAKE,
    ),
    Caveat(
        "doubtful-fit",
        Severity.DECISIVE,
        "the fit to her reports is in doubt",
        lambda case: " ".join(case.ship.calibration.doubts if case.ship.calibration else ()),
        lambda case: bool(case.ship.calibration and case.ship.calibration.doubts),
        remedy=IN_REPORTS,
        stake=_fit_at_stake,
    ),
    Caveat(
        "unproven-hull",
        Severity.MONEY,
        "the gain of her last cleaning is assumed",
        "The figures assume a gain from her last cleaning or docking. Too few reports confirm it yet. If the gain is smaller, she burns more.",
        lambda case: bool((excess := case.ship.hull_excess) and excess.unproven_since),
        remedy=IN_REPORTS,
        stake=_fit_at_stake,
    ),
    Caveat(
        "engine-not-hull",
        Severity.MONEY,
        "she burns more at equal rpm",
        "She burns more at equal rpm than fouling explains, so no cleaning is counted. Check engine, propeller, fuel and meters.",
        lambda case: bool((excess := case.ship.hull_excess) and excess.points_to_engine),
        remedy=IN_REPORTS,
    ),
    Caveat(
        "assumed-harbour-load",
        Severity.MONEY,
        "her load while manoeuvring is estimated",
        "Her electric load while manoeuvring is an estimate, and it needs every genset. Enter the real load.",
        lambda case: (
            case.estimates("loads.manoeuvring.electric_kw")
            and case.is_manoeuvring
            & runs_every_genset(case.points)
            & (
                case.points["hotel_power_kw"]
                == case.ship.loads.manoeuvring.electric_kw * case.ship.devices.electric_ratio
            )
        ),
        remedy=ON_SHIPS,
    ),
    Caveat(
        "assumed-genset-fuel",
        Severity.MONEY,
        "her gensets are assumed to take heavy fuel",
        "The gensets are assumed to be able to burn heavy fuel. Check that with their maker.",
        _assumes_heavy_fuel_gensets,
        remedy=ON_SHIPS,
        stake=_saving_at_stake,
    ),
    Caveat(
        "unchecked-battery",
        Severity.MONEY,
        "the battery's gain is unchecked",
        lambda case: (
            f"The battery counts as {case.ship.battery.reserve_kw:,.0f} kW of reserve for {case.ship.battery.bridging_minutes:g} minutes. Ask her class whether it accepts that. The method has not been checked against a ship."
        ),
        lambda case: case.points.relies_on_battery,
        remedy=ON_SHIPS,
        stake=_saving_at_stake,
    ),
    Caveat(
        "no-heat-load",
        Severity.DECISIVE,
        "her heat load at sea is not entered",
        "The model assumes that she needs no heat at sea, but she needs some at anchor. Exhaust heat that makes steam cannot also make electricity. Enter her heat load at sea under Ships.",
        _recovers_her_steam,
        remedy=ON_SHIPS,
        stake=_saving_at_stake,
    ),
    Caveat(
        "assumed-exhaust",
        Severity.MONEY,
        "her exhaust is not measured",
        lambda case: (
            f"The waste heat is based on {_exhaust_rests_on(case.ship)}. Enter her measured exhaust under Ships."
        ),
        lambda case: (
            case.recovers_heat.any() and bool(_exhaust_rests_on(case.ship)) and case.recovers_heat
        ),
        remedy=ON_SHIPS,
        stake=_saving_at_stake,
    ),
    Caveat(
        "bypass",
        Severity.MONEY,
        "her exhaust may be cooler",
        UNCERTAIN_EXHAUST,
        _may_open_bypass,
        remedy=ON_SHIPS,
    ),
    Caveat(
        "unpriced-fuel",
        Severity.MONEY,
        "a fuel has no price",
        lambda case: (
            f"{listed(case.adviser.ledger.prices.unpriced(case.fuels))} has no price, so there is no cost, and modes are chosen by fuel. Enter its price."
        ),
        lambda case: bool(case.adviser.ledger.prices.unpriced(case.fuels)),
        remedy=ON_PRICES,
        stake=1.0,
    ),
    Caveat(
        "unknown-fuel",
        Severity.MONEY,
        "the rules do not know her fuel",
        lambda case: (
            f"The emission rules do not know {listed(_unknown_to_the_rules(case))}. It pays allowances on its own CO₂, and counts as heavy oil under FuelEU."
        ),
        lambda case: bool(any(case.adviser.ledger.usual_scope) and _unknown_to_the_rules(case)),
        remedy=ON_SHIPS,
    ),
    Caveat(
        "ice-rebate",
        Severity.MONEY,
        "her rebate for ice class is unconfirmed",
        lambda case: ICE_REBATE_UNCONFIRMED,
        lambda case: case.adviser.ledger.takes_ice_rebate,
    ),
    Caveat(
        "trade-differs",
        Severity.MONEY,
        "her ports give another EU share",
        lambda case: (
            f"Her EU share is entered as {_eu_shares_pct(case)[0]:.0f} %, but the ports in her reports give {_eu_shares_pct(case)[1]:.0f} %. Her reported years use the ports, and all other figures use your entry. Clear it under Prices to use the ports everywhere."
        ),
        lambda case: not case.adviser.ledger.scope and _trade_differs(case),
        remedy=ON_PRICES,
    ),
]
