"""The company's prices and a ship's own terms: what was entered, and placeholders for the rest."""

import datetime
import math
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from shipmodel.ledger import placeholders
from shipmodel.physics.constants import Floats
from shipmodel.rules.common import USUAL_CERTIFIED_G_MJ, Trade
from shipmodel.ships.fuels import TRADE_NAMES
from shipmodel.ships.generic_engines import is_two_stroke
from shipmodel.ships.retrofits import RETROFIT_LABELS
from shipmodel.ships.ship import Ship

PENALTIES = {
    "rising": "The penalty, 10 % higher each year running",
    "flat": "The penalty, at the same rate each year",
    "pool": "Bought and sold at the pool price",
    "none": "Left out",
}
FUEL_KEY, QUOTE_KEY = "price_", "invest_"
_NOTICED_TRADE_POINTS = 3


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
    "gross_tonnage": Term("Gross tonnage", "GT", 20, 400_000),
    "deficit_years": Term(
        "FuelEU deficit years so far",
        "years",
        0,
        25,
        "Years running up to this one. Empty: as if she had always burnt today's fuel.",
    ),
}
USUAL_CLEANING_GAIN_PCT = 50
CLEANING_TERMS = ("cleaning_usd", "cleaning_gain_pct", "cleaning_months")
SHIP_CHOICES = ("penalty", "lng_engine")
FUEL_TERM, QUOTE_TERM = Term("", "USD/t", 0, 20_000), Term("", "USD", 0, 1e9)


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
    penalty: str = "rising"
    deficit_years: float = math.nan
    entered: frozenset[str] = frozenset()  # the keys that are no placeholders
    date: str = ""  # on which the company's prices were saved

    @property
    def trade(self) -> Trade:
        return Trade(self.within_eu_pct, self.to_from_eu_pct)

    def value(self, key: str) -> Any:
        if key.startswith(FUEL_KEY):
            return dict(self.fuel_usd_t)[key.removeprefix(FUEL_KEY)]
        if key.startswith(QUOTE_KEY):
            return dict(self.quotes_usd)[key.removeprefix(QUOTE_KEY)]
        return getattr(self, key)

    def unpriced(self, fuels: Iterable[str]) -> list[str]:
        return [name for name in dict.fromkeys(fuels) if math.isnan(self.value(FUEL_KEY + name))]


def term_of(key: str) -> Term:
    if key.startswith(FUEL_KEY):
        name = key.removeprefix(FUEL_KEY)
        term = FUEL_TERM._replace(label=f"{name[0].upper()}{name[1:]} price")
        if name in TRADE_NAMES:
            return term._replace(
                help=f"This is {TRADE_NAMES[name]}, and the two share a price unless both are given."
            )
        return term
    if key.startswith(QUOTE_KEY):
        return QUOTE_TERM._replace(label=f"Quote: {RETROFIT_LABELS[key.removeprefix(QUOTE_KEY)]}")
    return (COMPANY_TERMS | SHIP_TERMS)[key]


def hour_keys(ship: Ship) -> list[str]:
    """Of the running hours that the way she is run bears on."""
    return ["genset_usd_h", "engine_usd_h"] if ship.can_stop_engines else ["genset_usd_h"]


def is_company_key(key: str) -> bool:
    return key in COMPANY_TERMS or key.startswith(FUEL_KEY)


def prices_for(ship: Ship, given: Mapping[str, Any], date: str = "", year: int = 0) -> Prices:
    """The rules are those of `year`, which is this year unless given."""
    entered = _with_twin_fuels(ship, given)
    if not {"within_eu_pct", "to_from_eu_pct"} & entered.keys():
        entered |= reported_trade(ship)
    usual = Prices(
        year or datetime.date.today().year,
        tuple(_fuel_prices_usd_t(ship, entered).items()),
        tuple(
            (name, entered.get(QUOTE_KEY + name, usd))
            for name, usd in placeholders.quotes_usd(ship).items()
        ),
        placeholders.hire_usd_day(ship),
        placeholders.running_hour_usd(ship.gensets.power_kw),
        placeholders.running_hour_usd(ship.main_engine.power_kw),
        ship.gross_tonnage or math.nan,
        "otto-slow-speed" if is_two_stroke(ship) else "otto-medium-speed",
        placeholders.cleaning_usd(ship),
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
    terms = (*COMPANY_TERMS, *SHIP_TERMS, *SHIP_CHOICES)
    return usual._replace(**{key: entered[key] for key in terms if key in entered})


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
    if not ship.service or ship.service.within_eu_pct is None:
        return {}
    return {
        "within_eu_pct": ship.service.within_eu_pct,
        "to_from_eu_pct": ship.service.to_from_eu_pct,
    }


def trade_doubts(ship: Ship, prices: Prices) -> list[str]:
    """Where the entered share of EU trade is not that of her ports."""
    if not (shares := reported_trade(ship)):
        return []
    by_ports_pct = 100 * Trade(shares["within_eu_pct"], shares["to_from_eu_pct"]).counted
    if abs(by_ports_pct - 100 * prices.trade.counted) < _NOTICED_TRADE_POINTS:
        return []
    return [
        f"Her EU share is entered as {100 * prices.trade.counted:.0f} %, but the ports in her reports give {by_ports_pct:.0f} %. Her reported years go by the ports, and all else by the entry: empty it under Prices to go by the ports."
    ]


def fuel_prices_only(ship: Ship, entered: Mapping[str, Any] | None = None) -> Prices:
    """As the library and the commands start: carbon and running hours cost nothing unless entered."""
    nothing_else = {
        "within_eu_pct": 0.0,
        "genset_usd_h": 0.0,
        "engine_usd_h": 0.0,
        "penalty": "flat",
    }
    return prices_for(ship, nothing_else | dict(entered or {}))


def _with_twin_fuels(ship: Ship, entered: Mapping[str, Any]) -> dict[str, Any]:
    """HFO and VLSFO are one product, and so are MDF and MGO: the price of either serves both."""
    twins = [*TRADE_NAMES.items(), ("VLSFO", "HFO"), ("MGO", "MDF")]
    borrowed = {
        FUEL_KEY + name: entered[FUEL_KEY + twin]
        for name, twin in twins
        if FUEL_KEY + twin in entered and not {name, twin} & ship.fuels.keys()
    }
    return borrowed | dict(entered)
