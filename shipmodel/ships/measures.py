"""All that could be done to a ship to save money. A new measure is one entry in MEASURES."""

from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from shipmodel.modes import STATES_ALONGSIDE
from shipmodel.policy import LEAST_WORTH_CLEANING_PCT
from shipmodel.ships import battery_offer, rotor_offer
from shipmodel.ships.ship import Ship

Changes = dict[str, dict[str, Any]]  # by section and key of the ship file
Terms = Callable[[str], float]  # one of her prices or terms, by its key
Offer = Mapping[str, float]  # what a quote is for, such as a size or a promised gain, by key
Offers = tuple[tuple[str, float], ...]
CLEANING_TERMS = ("cleaning_usd", "cleaning_gain_pct", "cleaning_months")
SPEED = "slower"  # links know the change of speed by this name
_FULL_BLOCK = 0.75  # from this block coefficient on, a duct has a wake to work on (assumed)


class Equipment(NamedTuple):
    """A retrofitted ship is just another ship."""

    changes: Callable[[Ship, Offer], Changes]
    quote_usd: Callable[[Ship, Offer], float]  # a placeholder
    months_to_fit: int  # from the decision; assumed
    generations: tuple[str, ...] = ()  # the modes that use it; none if it works in every mode
    label_on: Callable[[Ship], str] = lambda ship: ""  # where her plant calls for another label
    usual_offer: Callable[[Ship], Offer] = lambda ship: {}  # placeholders
    has: Callable[[Ship], bool] | None = None  # by default: whether its changes are made already
    needs_dock: bool = False
    life_key: str = ""  # of the offer, in years; without one it outlasts the case
    gain_spread_pct: float = 0  # how far P90 of the fuel that it saves lies above it (assumed)
    is_gain_given: bool = False  # in per cent by the offer, and not worked out

    def is_fitted(self, ship: Ship) -> bool:
        if self.has:
            return self.has(ship)
        return all(
            getattr(getattr(ship, section), key) == value
            for section, values in self.changes(ship, {}).items()
            for key, value in values.items()
        )


class Measure(NamedTuple):
    label: str
    meaning: str
    equipment: Equipment | None = None
    suits: Callable[[Ship], bool] = lambda ship: True
    in_use: str = ""  # where she has the equipment, using it is a free step with this label
    legs: Callable[[Ship, pd.DataFrame], pd.DataFrame] | None = None  # her fuels and loads with it
    resistance_ratio: Callable[[Ship, Terms], float] | None = None
    works_on_fouling: bool = False  # so it shares the doubt about her hull
    time_share: Callable[[Terms], float] | None = None  # where it does not always serve
    yearly_usd: Callable[[Terms], float] = lambda terms: 0.0
    terms: tuple[str, ...] = ()  # the keys of those that its worth rests on


def _on_gas(ship: Ship, legs: pd.DataFrame) -> pd.DataFrame:
    return legs.assign(main_fuel="LNG", aux_fuel="LNG")


def _on_hsfo(ship: Ship, legs: pd.DataFrame) -> pd.DataFrame:
    """Stays keep their oil: many ports allow only a distillate, and no scrubber's wash water."""
    heavy = [name for name, fuel in ship.all_fuels.items() if fuel.is_residual and not fuel.bio_pct]
    for column in ("main_fuel", "aux_fuel"):
        is_for_the_area = (
            legs.eca & (legs[column] == ship.distillate) & (getattr(ship.baseline, column) in heavy)
        )
        changes = (legs.speed_kn > 0) & (legs[column].isin(heavy) | is_for_the_area)
        legs = legs.assign(**{column: legs[column].mask(changes, "HSFO")})
    return legs


def _gensets_on_main_fuel(ship: Ship, legs: pd.DataFrame) -> pd.DataFrame:
    burnable = [name for name in ship.all_fuels if ship.gensets_take(name)]
    is_allowed = ~legs.eca | (legs.main_fuel == "HSFO")
    changes = (legs.speed_kn > 0) & legs.main_fuel.isin(burnable) & is_allowed
    return legs.assign(aux_fuel=legs.aux_fuel.mask(changes, legs.main_fuel))


def _connected_alongside(ship: Ship, legs: pd.DataFrame) -> pd.DataFrame:
    connects = legs.state.isin(STATES_ALONGSIDE) & (legs.shore_power != "no")
    return legs.assign(shore_power=legs.shore_power.mask(connects, "yes"))


def is_fouled(ship: Ship) -> bool:
    """Beyond the doubt of her reports, and by enough to think of a cleaning."""
    return bool(
        (excess := ship.hull_excess)
        and excess.low_pct > 0
        and not (excess.points_to_engine or excess.unproven_since or excess.cleaned_on)
        and excess.power_pct >= LEAST_WORTH_CLEANING_PCT
    )


def cleaned_resistance_ratio(ship: Ship, terms: Terms) -> float:
    """From one cleaning to the next. Its gain fades steadily, and so does today's state of the hull."""
    assert ship.calibration is not None
    assert ship.hull_excess is not None
    elapsed = np.linspace(0, 1, 25)
    ahead = ship.calibration.resistance_ahead(elapsed * terms("cleaning_months") * 365 / 12)
    removable = np.maximum(1 - 100 / ((100 + ship.hull_excess.resistance_pct) * ahead), 0)
    return 1 - terms("cleaning_gain_pct") / 100 * float(np.mean((1 - elapsed) * removable))


def _fitted(*sections: str) -> Callable[[Ship, Offer], Changes]:
    return lambda ship, offer: {section: {"fitted": True} for section in sections}


def _gas_capable(ship: Ship, offer: Offer) -> Changes:
    sections = ["main_engine", "gensets"] if ship.has_main_engines else ["gensets"]
    return {section: {"gas_capable": True} for section in sections}


def _has_main_engines(ship: Ship) -> bool:
    return ship.has_main_engines


def _device(
    key: str, offer: Offer, quote_usd: Callable[[Ship, Offer], float], **more: Any
) -> Equipment:
    """`key` is that of its gain, in the offer and among her devices."""
    return Equipment(
        lambda ship, offered: {"devices": {key: offered[key]}},
        quote_usd,
        months_to_fit=6,
        usual_offer=lambda ship: offer,
        has=lambda ship: getattr(ship.devices, key) > 0,
        needs_dock=True,
        gain_spread_pct=40,
        is_gain_given=True,
        **more,
    )


def _with_own_measure(ship: Ship, offer: Offer) -> Changes:
    """On top of those that she has."""
    gains_pct = {}
    for what in ("resistance", "power", "electric"):
        left = 1 - getattr(ship.devices, key := f"less_{what}_pct") / 100
        gains_pct[key] = 100 - left * (100 - offer[f"own_{what}_pct"])
    return {"devices": gains_pct}


def _with_battery(ship: Ship, offer: Offer) -> Changes:
    size = {"energy_kwh": offer["battery_kwh"], "power_kw": offer["battery_kw"]}
    return {"battery": {"fitted": True, **size}}


def _with_rotors(ship: Ship, offer: Offer) -> Changes:
    size = {"height_m": offer["rotor_height_m"], "diameter_m": offer["rotor_diameter_m"]}
    return {"rotors": {"fitted": True, "count": round(offer["rotor_count"]), **size}}


def rough_wetted_m2(ship: Ship) -> float:
    return ship.hull.length_pp_m * (ship.hull.beam_m + 1.7 * ship.hull.draught_m)


# The changes of her legs are made in this order.
MEASURES = {
    "converter": Measure(
        "Frequency converter",
        "The main engine makes the electricity at any rpm, so the gensets can stop at sea.",
        Equipment(
            _fitted("converter", "shaft_generator"),
            lambda ship, offer: (
                100e3 + ship.loads.electric_kw * (500 if ship.shaft_generator.fitted else 1200)
            ),
            months_to_fit=6,
            generations=("pto", "sg-fc"),
            label_on=lambda ship: (
                "" if ship.shaft_generator.fitted else "Shaft generator with converter"
            ),
        ),
        _has_main_engines,
    ),
    "whr": Measure(
        "Waste heat recovery",
        "The heat in the exhaust makes electricity, so the gensets run less.",
        Equipment(
            _fitted("waste_heat"),
            lambda ship, offer: 600e3 + 2500 * ship.loads.electric_kw,
            months_to_fit=12,
            generations=("whr", "pto", "sg-fc"),
            needs_dock=True,
        ),
        _has_main_engines,
    ),
    "pti": Measure(
        "Shaft motor (PTI)",
        "At low speed a motor fed by the gensets turns the shaft, and the main engine stops.",
        Equipment(
            _fitted("motor"),
            lambda ship, offer: 200e3 + 400 * ship.motor.power_kw,
            months_to_fit=12,
            generations=("pti", "boost", "pti-spare"),
            needs_dock=True,
        ),
    ),
    "envelope": Measure(
        "Broader envelope (E2)",
        "The engine is modified to give more power at low rpm, where the propeller wastes less.",
        Equipment(
            lambda ship, offer: {"main_engine": {"e1": ship.main_engine.e2}},
            lambda ship, offer: 100e3 + 40 * ship.installed_power_kw,
            months_to_fit=6,
        ),
        _has_main_engines,
    ),
    "gas": Measure(
        "Gas engines (LNG)",
        "Main engines and gensets burn LNG in place of oil.",
        Equipment(
            _gas_capable,
            lambda ship, offer: 3e6 + 700 * ship.installed_power_kw,
            months_to_fit=18,
            needs_dock=True,
        ),
        in_use="Burning LNG",
        legs=_on_gas,
    ),
    "scrubber": Measure(
        "Scrubber",
        "Under way she burns the cheaper HSFO, and a scrubber washes the sulphur out of the exhaust.",
        Equipment(
            _fitted("scrubber"),
            lambda ship, offer: 1.2e6 + 90 * ship.installed_power_kw,
            months_to_fit=12,
            needs_dock=True,
        ),
        lambda ship: ship.scrubber.fitted or ship.all_fuels[ship.baseline.main_fuel].is_residual,
        in_use="Burning HSFO",
        legs=_on_hsfo,
    ),
    "shore": Measure(
        "Shore power",
        "Alongside she takes her electricity from the shore, where the berth has it. The boiler still burns.",
        Equipment(
            _fitted("shore_power"),
            lambda ship, offer: 200e3 + 200 * ship.loads.berth.electric_kw,
            months_to_fit=6,
        ),
        legs=_connected_alongside,
        time_share=lambda terms: terms("shore_berths_pct") / 100,
        terms=("shore_usd_kwh", "shore_berths_pct"),
    ),
    "battery": Measure(
        "Battery",
        "It stands by in place of a genset and takes the peaks, so that fewer gensets run.",
        Equipment(
            _with_battery,
            battery_offer.quote_usd,
            months_to_fit=9,
            usual_offer=battery_offer.usual_offer,
            has=lambda ship: ship.battery.fitted,
            life_key="battery_years",
            gain_spread_pct=30,
        ),
        battery_offer.suits,
    ),
    "rotors": Measure(
        "Rotor sails",
        "Spinning cylinders turn the wind into thrust. The switchboard gives the power to spin them.",
        Equipment(
            _with_rotors,
            rotor_offer.quote_usd,
            months_to_fit=12,
            usual_offer=rotor_offer.usual_offer,
            has=lambda ship: ship.rotors.fitted,
            needs_dock=True,
            gain_spread_pct=40,
        ),
        rotor_offer.suits,
    ),
    "coating": Measure(
        "Hull coating",
        "A better coating than her usual one lowers her resistance. Its price is what it costs above the usual one.",
        _device(
            "coating_pct",
            {"coating_pct": 2.5, "coating_years": 5},
            lambda ship, offer: 15 * rough_wetted_m2(ship),
            life_key="coating_years",
        ),
    ),
    "duct": Measure(
        "Duct",
        "A duct ahead of the propeller evens the flow, so that the same thrust takes less power.",
        _device("duct_pct", {"duct_pct": 4}, lambda ship, offer: 550e3),
        lambda ship: ship.hull.block_coefficient >= _FULL_BLOCK and ship.propeller.count == 1,
    ),
    "fins": Measure(
        "Boss cap fins",
        "Fins on the propeller's cap break up the vortex behind its hub.",
        _device("fins_pct", {"fins_pct": 1.5}, lambda ship, offer: 125e3 * ship.propeller.count),
    ),
    "own": Measure(
        "My own measure",
        "It lowers her resistance, her power or her electric load by the shares that are entered with its quote.",
        Equipment(
            _with_own_measure,
            lambda ship, offer: 100e3,
            months_to_fit=6,
            usual_offer=lambda ship: {
                "own_resistance_pct": 0,
                "own_power_pct": 0,
                "own_electric_pct": 0,
                "own_years": 10,
            },
            has=lambda ship: False,
            life_key="own_years",
            gain_spread_pct=40,
            is_gain_given=True,
        ),
    ),
    "genset-fuel": Measure(
        "Gensets on the main engine's fuel",
        "At sea and outside control areas, the gensets burn the main engine's fuel. Ask their maker whether they can. That may change the advised mode, so print the bridge card for that fuel.",
        legs=_gensets_on_main_fuel,
    ),
    "cleaning": Measure(
        "Hull cleaning",
        "Divers clean her hull, and again whenever the gain has faded. Their price is counted. Have the hull inspected before you order it.",
        suits=is_fouled,
        resistance_ratio=cleaned_resistance_ratio,
        works_on_fouling=True,
        yearly_usd=lambda terms: terms("cleaning_usd") * 12 / terms("cleaning_months"),
        terms=CLEANING_TERMS,
    ),
    SPEED: Measure(
        "Change of speed",
        "She sails at the speeds that her profile shows. Slower, she makes fewer voyages, and faster, more.",
        terms=("earnings_usd_day",),
    ),
}


def retrofits() -> dict[str, Equipment]:
    return {name: measure.equipment for name, measure in MEASURES.items() if measure.equipment}


def missing_retrofits(ship: Ship) -> dict[str, str]:
    """Labels, by name, of what the ship does not have yet and could get."""
    return {
        name: equipment.label_on(ship) or MEASURES[name].label
        for name, equipment in retrofits().items()
        if MEASURES[name].suits(ship) and not equipment.is_fitted(ship)
    }


def free_measures(ship: Ship) -> dict[str, str]:
    """Labels, by name, of what needs no investment."""
    return {
        name: measure.in_use or measure.label
        for name, measure in MEASURES.items()
        if measure.suits(ship)
        and (not measure.equipment or (measure.in_use and measure.equipment.is_fitted(ship)))
    }


def used_in(generation: str, names: Iterable[str]) -> tuple[str, ...]:
    """Of these retrofits, those that bear on a mode. With "", those that bear on every mode."""
    return tuple(
        name
        for name in names
        if (equipment := MEASURES[name].equipment)
        and (generation in equipment.generations or not equipment.generations)
    )


def term_keys(ship: Ship, name: str) -> list[str]:
    """Of all that a measure's worth rests on, but for prices that every option shares.

    Where several gains could be entered, one that is left at nothing is no guess.
    """
    measure = MEASURES[name]
    is_missing = measure.equipment and not measure.equipment.is_fitted(ship)
    offer = offer_of(ship, name) if is_missing else {}
    return [*measure.terms, *(key for key, usual in offer.items() if usual)]


def offer_of(ship: Ship, name: str, offers: Offers = ()) -> Offer:
    """For that retrofit: what `offers` hold of it, and placeholders for the rest."""
    given = dict(offers)
    return {
        key: given.get(key, usual) for key, usual in retrofits()[name].usual_offer(ship).items()
    }


def with_retrofits(ship: Ship, names: Iterable[str], offers: Offers = ()) -> Ship:
    wanted = tuple((name, tuple(offer_of(ship, name, offers).items())) for name in names)
    return _refitted(ship, wanted) if wanted else ship


@lru_cache(maxsize=256)
def _refitted(ship: Ship, wanted: tuple[tuple[str, Offers], ...]) -> Ship:
    """Kept, because other caches find the same object far sooner than an equal one."""
    for name, offer in wanted:
        for section, values in retrofits()[name].changes(ship, dict(offer)).items():
            ship = ship.changed(section, **values)
    return ship
