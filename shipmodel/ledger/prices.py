"""The company's prices and a ship's own terms: what was entered, and placeholders for the rest."""

import datetime
import math
from collections.abc import Collection, Iterable, Mapping
from typing import Any, NamedTuple

from shipmodel.ledger import placeholders
from shipmodel.physics.constants import Floats
from shipmodel.rules import scope
from shipmodel.rules.common import USUAL_CERTIFIED_G_MJ, Trade
from shipmodel.ships.fuels import TRADE_NAMES
from shipmodel.ships.generic_engines import is_two_stroke
from shipmodel.ships.measures import MEASURES, Offers, missing_retrofits, offer_of
from shipmodel.ships.ship import Ship
from shipmodel.words import listed

PENALTIES = {
    "cheapest": "The cheapest of biofuel, a pool and the penalty",
    "rising": "The penalty, 10 % higher each year running",
    "flat": "The penalty, at the same rate each year",
    "pool": "Bought and sold at the pool price",
    "none": "Left out",
}
FUEL_KEY, QUOTE_KEY = "price_", "invest_"


class Term(NamedTuple):
    label: str
    unit: str
    low: float
    high: float
    help: str = ""


COMPANY_TERMS = {
    "allowance_eur_t": Term("EU allowance price", "EUR/t", 0, 2000),
    "uk_allowance_gbp_t": Term("UK allowance price", "GBP/t", 0, 2000),
    "pool_eur_t": Term("FuelEU pool price", "EUR/t", 0, 2000, "For a tonne of compliance balance."),
    "shore_usd_kwh": Term("Shore power price", "USD/kWh", 0, 5, "With the connection fees."),
    "usd_per_eur": Term("Euro rate", "USD/EUR", 0.2, 5),
    "usd_per_gbp": Term("Pound rate", "USD/GBP", 0.2, 5),
    "certified_g_mj": Term(
        "Biofuel's certified intensity",
        "g/MJ",
        -150,
        100,
        "Of the bio part, from its proof of sustainability.",
    ),
}
SHIP_TERMS = {
    "earnings_usd_day": Term(
        "Hire",
        "USD/day",
        0,
        5e6,
        "What a day of the ship earns after fuel and carbon, as in a time-charter equivalent.",
    ),
    "genset_usd_h": Term(
        "Genset running hour",
        "USD/h",
        0,
        2000,
        "Spares, overhauls and lubricating oil for one genset.",
    ),
    "engine_usd_h": Term(
        "Main engine running hour",
        "USD/h",
        0,
        2000,
        "The same for each main engine that runs beyond one a shaft.",
    ),
    "within_eu_pct": Term(
        "Trade within the EU", "%", 0, 100, "Of her fuel, in and between EU ports."
    ),
    "to_from_eu_pct": Term(
        "Trade to or from the EU", "%", 0, 100, "Of her fuel. It counts by half."
    ),
    "uk_pct": Term("Trade within the UK", "%", 0, 100, "Of her fuel, in and between UK ports."),
    "shore_berths_pct": Term(
        "Berths with shore power", "%", 0, 100, "Of her time alongside. For the business case."
    ),
    "cleaning_usd": Term("Hull cleaning", "USD", 0, 5e6, "With any hire that is lost."),
    "cleaning_gain_pct": Term("A cleaning removes", "%", 0, 100, "Of her excess resistance."),
    "cleaning_months": Term("Its gain has faded after", "months", 1, 60),
    "months_to_fit": Term(
        "A retrofit can be fitted in",
        "months",
        0,
        120,
        "From the start of the business case. Empty: the usual time for each, or her first docking after that.",
    ),
    "final_age_years": Term(
        "She trades until the age of",
        "years",
        1,
        100,
        "With her year of build, it limits the years in which a retrofit earns.",
    ),
    "gross_tonnage": Term("Gross tonnage", "GT", 20, 400_000),
    "deficit_years": Term(
        "FuelEU deficit years so far",
        "years",
        0,
        25,
        "Years running up to this one. Empty: as if she had always burnt today's fuel.",
    ),
    "banked_t": Term(
        "FuelEU surplus banked", "t", 0, 1e6, "Carried into the year of the fleet plan."
    ),
    "borrowed_t": Term(
        "FuelEU balance borrowed", "t", 0, 1e6, "In the year before the fleet plan."
    ),
}
_YEARS = ("years", 1, 30)
# What a quote is for
OFFER_TERMS = {
    "battery_kwh": Term("Battery's energy", "kWh", 20, 100_000),
    "battery_kw": Term("Battery's power", "kW", 20, 100_000),
    "battery_years": Term("Battery's life", *_YEARS),
    "rotor_count": Term("Number of rotors", "", 1, 8),
    "rotor_height_m": Term("Rotor's height", "m", 10, 40),
    "rotor_diameter_m": Term("Rotor's diameter", "m", 2, 6),
    "coating_pct": Term("Coating's gain", "%", 0, 20, "Less resistance, as a mean over its life."),
    "coating_years": Term("Coating's life", *_YEARS),
    "duct_pct": Term("Duct's gain", "%", 0, 20, "Less power at the same speed."),
    "fins_pct": Term("Fins' gain", "%", 0, 20, "Less power at the same speed."),
    "own_resistance_pct": Term("Cut in resistance", "%", 0, 50, "In calm water."),
    "own_power_pct": Term("Cut in power", "%", 0, 50, "Of the propeller, at the same speed."),
    "own_electric_pct": Term("Cut in electric load", "%", 0, 50, "At sea and in port."),
    "own_years": Term("Own measure's life", *_YEARS),
}
USUAL_CLEANING_GAIN_PCT = 50
SHIP_CHOICES = ("penalty", "lng_engine")
_ETS_BY_PORTS = ("ets_pct", "ets_exempt_pct")
FUEL_TERM, QUOTE_TERM = Term("", "USD/t", 0, 20_000), Term("", "USD", 0, 1e9)
_WORDS = {
    "allowance_eur_t": "the allowance price",
    "within_eu_pct": "her share of EU trade",
    "uk_allowance_gbp_t": "the UK allowance price",
    "pool_eur_t": "the pool price",
    "certified_g_mj": "the biofuel's certificate",
    "shore_usd_kwh": "the price of shore power",
    "shore_berths_pct": "the share of berths with shore power",
    "genset_usd_h": "the cost of a genset hour",
    "engine_usd_h": "the cost of a main engine's hour",
    "earnings_usd_day": "her hire",
    "final_age_years": "the age until which she trades",
    "cleaning_usd": "the price of a cleaning",
    "cleaning_gain_pct": "what a cleaning removes",
    "cleaning_months": "how long a cleaning lasts",
}


class Prices(NamedTuple):
    """For one ship. NaN stands for what is not known."""

    year: int
    fuel_usd_t: tuple[tuple[str, Floats], ...]
    quotes_usd: tuple[tuple[str, float], ...]
    earnings_usd_day: float
    genset_usd_h: Floats
    engine_usd_h: Floats
    gross_tonnage: float
    lng_engine: str  # of the main engines; gensets are medium-speed Otto engines
    cleaning_usd: float
    final_age_years: float
    cleaning_gain_pct: float = USUAL_CLEANING_GAIN_PCT
    cleaning_months: float = 12
    allowance_eur_t: Floats = 80
    uk_allowance_gbp_t: Floats = 50
    pool_eur_t: float = 200
    shore_usd_kwh: float = 0.2
    shore_berths_pct: float = 50
    usd_per_eur: float = 1.15
    usd_per_gbp: float = 1.3
    certified_g_mj: float = USUAL_CERTIFIED_G_MJ
    within_eu_pct: float = 30
    to_from_eu_pct: float = 40
    uk_pct: float = 0
    ets_pct: float | None = None  # by her ports, where the EU ETS counts another share than FuelEU
    ets_exempt_pct: float = 0  # beside that, in and to outermost regions
    penalty: str = "cheapest"
    deficit_years: float = math.nan
    banked_t: float = 0
    borrowed_t: float = 0
    months_to_fit: float = math.nan
    offers: Offers = ()  # what the quotes are for
    entered: frozenset[str] = frozenset()  # the keys that are no placeholders
    date: str = ""  # on which the company's prices were saved

    @property
    def trade(self) -> Trade:
        return Trade(self.within_eu_pct, self.to_from_eu_pct)

    def ets_share(self, year: int) -> float:
        """Of her fuel, under the EU ETS."""
        if self.ets_pct is None:
            return self.trade.counted
        is_exempt = year <= scope.DATA["outermost_exempt_until"]
        return min(self.ets_pct + (0 if is_exempt else self.ets_exempt_pct), 100) / 100

    def value(self, key: str) -> Any:
        if key.startswith(FUEL_KEY):
            return dict(self.fuel_usd_t)[key.removeprefix(FUEL_KEY)]
        if key.startswith(QUOTE_KEY):
            return dict(self.quotes_usd)[key.removeprefix(QUOTE_KEY)]
        return dict(self.offers)[key] if key in OFFER_TERMS else getattr(self, key)

    def with_value(self, key: str, value: Any) -> "Prices":
        if key.startswith(FUEL_KEY):
            by_fuel = [
                (name, value if price_key(name) == key else usd) for name, usd in self.fuel_usd_t
            ]
            return self._replace(fuel_usd_t=tuple(by_fuel))
        if key in OFFER_TERMS:
            return self._replace(offers=tuple((dict(self.offers) | {key: value}).items()))
        return self._replace(**{key: value})

    def placeholder_stake(self, fuels: Iterable[str]) -> float:
        """Roughly the share of her cost that the placeholders leave open (assumed). It only ranks caveats."""
        return 0.03 if all(price_key(name) in self.entered for name in fuels) else 0.2

    def unpriced(self, fuels: Iterable[str]) -> list[str]:
        return [name for name in dict.fromkeys(fuels) if math.isnan(self.value(FUEL_KEY + name))]


def price_key(fuel: str) -> str:
    """HFO and VLSFO are one product, and so are MDF and MGO. Each has one price."""
    return FUEL_KEY + TRADE_NAMES.get(fuel, fuel)


def under_trade_names(entries: Mapping[str, Any]) -> dict[str, Any]:
    """With each fuel's price under its one key. Of two, the later in `entries` holds."""
    keys = {FUEL_KEY + name: price_key(name) for name in TRADE_NAMES}
    return {keys.get(key, key): value for key, value in entries.items()}


def term_of(key: str) -> Term:
    if key.startswith(FUEL_KEY):
        name = key.removeprefix(FUEL_KEY)
        return FUEL_TERM._replace(label=f"{name[0].upper()}{name[1:]} price")
    if key.startswith(QUOTE_KEY):
        return QUOTE_TERM._replace(label=f"Quote: {MEASURES[key.removeprefix(QUOTE_KEY)].label}")
    return (COMPANY_TERMS | SHIP_TERMS | OFFER_TERMS)[key]


def placeholder_words(keys: Iterable[str]) -> str:
    return listed([_WORDS.get(key) or f"the {_label_in_a_sentence(key)}" for key in keys])


def _label_in_a_sentence(key: str) -> str:
    return term_of(key).label.lower() if key in OFFER_TERMS else term_of(key).label


def hour_keys(ship: Ship) -> list[str]:
    """Of the running hours that the way she is run bears on."""
    return ["genset_usd_h", "engine_usd_h"] if ship.can_stop_engines else ["genset_usd_h"]


def is_company_key(key: str) -> bool:
    return key in COMPANY_TERMS or key.startswith(FUEL_KEY)


def prices_for(ship: Ship, given: Mapping[str, Any], date: str = "", year: int = 0) -> Prices:
    """The rules are those of `year`, which is this year unless given."""
    entered = _with_twin_fuels(ship, given)
    entered |= not_entered(reported_trade(ship), entered)
    offers = _offers(ship, entered)
    usual = Prices(
        year or datetime.date.today().year,
        tuple(_fuel_prices_usd_t(ship, entered).items()),
        tuple(
            (name, entered.get(QUOTE_KEY + name, usd))
            for name, usd in placeholders.quotes_usd(ship, offers).items()
        ),
        placeholders.hire_usd_day(ship),
        placeholders.running_hour_usd(ship.gensets.power_kw),
        placeholders.running_hour_usd(ship.main_engine.power_kw),
        ship.gross_tonnage or math.nan,
        "otto-slow-speed" if is_two_stroke(ship) else "otto-medium-speed",
        placeholders.cleaning_usd(ship),
        placeholders.final_age_years(ship),
        offers=offers,
        entered=frozenset(entered),
        date=date,
    )
    # Whoever gives one share of her trade has said how she trades: no placeholder is added to it.
    if "within_eu_pct" in entered or "to_from_eu_pct" in entered:
        usual = usual._replace(
            entered=usual.entered | {"within_eu_pct", "to_from_eu_pct"},
            within_eu_pct=0.0,
            to_from_eu_pct=0.0,
        )
    terms = (*COMPANY_TERMS, *SHIP_TERMS, *SHIP_CHOICES, *_ETS_BY_PORTS)
    return usual._replace(**{key: entered[key] for key in terms if key in entered})


def _offers(ship: Ship, entered: Mapping[str, Any]) -> Offers:
    given = tuple((key, entered[key]) for key in OFFER_TERMS if key in entered)
    each = (offer_of(ship, name, given) for name in missing_retrofits(ship))
    return tuple(pair for offer in each for pair in offer.items())


def heavy_fuel_of(ship: Ship) -> str:
    """VLSFO, under the name that she burns it by. HSFO would take its place."""
    fuel = ship.baseline.main_fuel
    return fuel if TRADE_NAMES.get(fuel) == "VLSFO" else "VLSFO"


def _fuel_prices_usd_t(ship: Ship, entered: Mapping[str, Any]) -> dict[str, float]:
    usual = {
        name: math.nan if fuel.price_usd_t is None else fuel.price_usd_t
        for name, fuel in ship.all_fuels.items()
    }
    # A scrubber lives on the gap between these two, so a dearer VLSFO alone must not widen it.
    heavy = heavy_fuel_of(ship)
    if FUEL_KEY + heavy in entered and not {heavy, "HSFO"} & ship.fuels.keys():
        usual["HSFO"] = max(entered[FUEL_KEY + heavy] - (usual[heavy] - usual["HSFO"]), 0)
    return {name: entered.get(FUEL_KEY + name, usd_t) for name, usd_t in usual.items()}


def reported_trade(ship: Ship) -> dict[str, float]:
    """As her ports show it; empty where her reports name none."""
    if not (service := ship.service) or service.within_eu_pct is None:
        return {}
    shares = {"within_eu_pct": service.within_eu_pct, "to_from_eu_pct": service.to_from_eu_pct}
    if service.ets_pct is not None:
        shares |= {"ets_pct": service.ets_pct, "ets_exempt_pct": service.ets_exempt_pct}
    return shares | ({"uk_pct": service.uk_pct} if service.uk_pct else {})


def not_entered(reported: Mapping[str, float], entered: Collection[str]) -> dict[str, float]:
    """An entered share of EU trade serves both EU rules. That of UK trade stands alone."""
    has_eu = "within_eu_pct" in entered or "to_from_eu_pct" in entered
    return {
        key: pct
        for key, pct in reported.items()
        if not (key in entered if key == "uk_pct" else has_eu)
    }


def trade_by_ports_pct(ship: Ship, year: int) -> float:
    """The share that the EU ETS counts; NaN where her reports name no ports."""
    return 100 * prices_for(ship, {}).ets_share(year) if reported_trade(ship) else math.nan


def fuel_prices_only(ship: Ship, entered: Mapping[str, Any] | None = None) -> Prices:
    """As the library and the commands start: carbon and running hours cost nothing unless entered."""
    nothing_else = {
        "within_eu_pct": 0.0,
        "uk_pct": 0.0,
        "genset_usd_h": 0.0,
        "engine_usd_h": 0.0,
        "penalty": "flat",
    }
    return prices_for(ship, nothing_else | dict(entered or {}))


def _with_twin_fuels(ship: Ship, entered: Mapping[str, Any]) -> dict[str, Any]:
    """A price serves each name of its fuel. Only a command can give two names their own."""
    twins = [*TRADE_NAMES.items(), ("VLSFO", "HFO"), ("MGO", "MDF")]
    borrowed = {
        FUEL_KEY + name: entered[FUEL_KEY + twin]
        for name, twin in twins
        if FUEL_KEY + twin in entered
    }
    return borrowed | dict(entered)
