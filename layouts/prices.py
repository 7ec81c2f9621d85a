"""The controls for prices, which every page that counts money shares, and the Prices page."""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

from dash import html

from layouts.common import widgets
from layouts.common.controls import Button, Choice, Control, Group, Number, Text
from layouts.common.widgets import Children, Component
from shipmodel.advice.caveats import ON_PRICES, Note, Severity, ranked
from shipmodel.ledger.accounts import Ledger
from shipmodel.ledger.prices import (
    COMPANY_TERMS,
    FUEL_KEY,
    PENALTIES,
    QUOTE_KEY,
    Prices,
    hour_keys,
    price_key,
    term_of,
)
from shipmodel.ledger.usage import Burn, Usage
from shipmodel.quantities import Quantity
from shipmodel.rules.common import LNG_ENGINES
from shipmodel.ships.fuels import BUILTIN_FUELS, TRADE_NAMES
from shipmodel.ships.measures import CLEANING_TERMS, missing_retrofits, offer_of
from shipmodel.ships.ship import Ship
from shipmodel.tables import Table

_CARBON = ("allowance_eur_t", "usd_per_eur", "within_eu_pct", "to_from_eu_pct")
_SELDOM = (
    "shore_usd_kwh",
    "shore_berths_pct",
    "uk_pct",
    "uk_allowance_gbp_t",
    "usd_per_gbp",
    "certified_g_mj",
    "gross_tonnage",
    "deficit_years",
    "banked_t",
    "borrowed_t",
)
_HOW = "Type your own prices and save them; a grey figure is a placeholder. Fuel, allowance and exchange prices hold for every ship. Hire, running hours, trade and quotes are saved for this ship."


def stand_in(prices: Prices, key: str) -> str:
    """What counts while the box is empty."""
    is_known = not key.startswith(FUEL_KEY) or key.removeprefix(FUEL_KEY) in dict(prices.fuel_usd_t)
    value = prices.value(key) if is_known else math.nan
    unknown = {"deficit_years": "auto", "months_to_fit": "usual"}.get(key, "none")
    return unknown if math.isnan(value) else f"{value:,.10g}"


def _box(entered: Mapping[str, Any], usual: Prices, key: str, label: str = "") -> Number:
    """It holds what was saved. Where it is empty, it shows in grey what stands in."""
    term = term_of(key)
    return Number(
        key,
        label or term.label,
        term.unit,
        entered.get(key, math.nan),
        term.low,
        term.high,
        help=term.help,
        optional=True,
        stand_in=stand_in(usual, key),
    )


def _saved_group(
    members: Sequence[Control | Group], date: str, stamp: str, can_store: bool
) -> Group:
    button = [Button("Save these prices", "save-prices")] if can_store else []
    return Group(
        [*members, Text("prices_stamp", "Version of the prices", stamp), *button],
        f"Prices, saved {date}" if date else "Prices",
        unfolded=True,
    )


def company_controls(
    entered: Mapping[str, Any], usual: Prices, stamp: str, can_store: bool
) -> Group:
    """Those that hold for every ship."""
    box = partial(_box, entered, usual)
    first = [FUEL_KEY + name for name in ("VLSFO", "MGO", "HSFO", "LNG")] + ["allowance_eur_t"]
    traded = [FUEL_KEY + name for name in BUILTIN_FUELS if name not in TRADE_NAMES]
    others = [key for key in dict.fromkeys([*traded, *COMPANY_TERMS, *entered]) if key not in first]
    members: list[Control | Group] = [
        *map(box, first),
        Group([*map(box, others)], "Other prices"),
    ]
    return _saved_group(members, usual.date, stamp, can_store)


def controls(
    ship: Ship,
    entered: Mapping[str, Any],
    usual: Prices,
    named_fuels: Iterable[str],
    stamp: str,
    can_store: bool,
    unfolded: bool,
) -> Group:
    box = partial(_box, entered, usual)

    def choice(key: str, label: str, options: Mapping[str, str]) -> Choice:
        return Choice(key, label, options, entered.get(key, usual.value(key)))

    def fuel_box(key: str) -> Number:
        hers = [name for name in ship.fuels_in_use if price_key(name) == key != FUEL_KEY + name]
        return box(key, f"{hers[0]} ({TRADE_NAMES[hers[0]]}) price" if hers else "")

    def quote(name: str, label: str) -> Control | Group:
        price, offer = box(QUOTE_KEY + name, f"Quote: {label}"), offer_of(ship, name)
        return Group([price, *map(box, offer)], label) if offer else price

    first = list(dict.fromkeys(map(price_key, [*ship.fuels_in_use, *named_fuels])))
    others = [key for key in dict.fromkeys(map(price_key, ship.all_fuels)) if key not in first]
    members: list[Control | Group] = [
        *map(fuel_box, first),
        box("earnings_usd_day"),
        *map(box, hour_keys(ship)),
        Group([*map(fuel_box, others)], "Other fuels", unfolded=unfolded),
        Group(
            [
                *map(box, _CARBON),
                choice("penalty", "FuelEU cost", PENALTIES),
                box("pool_eur_t"),
                *map(box, _SELDOM),
                choice("lng_engine", "Main engine on LNG", LNG_ENGINES),
            ],
            "Carbon, trade and shore power",
            unfolded=unfolded,
        ),
        Group(
            [
                *(quote(name, label) for name, label in missing_retrofits(ship).items()),
                box("months_to_fit"),
                box("final_age_years"),
            ],
            "Quotes for retrofits",
            unfolded=unfolded,
        ),
        Group([*map(box, CLEANING_TERMS)], "Hull cleaning", unfolded=unfolded),
    ]
    return _saved_group(members, usual.date, stamp, can_store)


def to_confirm(
    ledger: Ledger,
    fuels: Iterable[str],
    notes: Sequence[Note],
    *more: Any,
    ship_id: str = "",
    **counted: bool,
) -> Component | None:
    """All that an answer in money rests on, folded into one line. `counted` is as for `basis`."""
    fuels = list(fuels)
    own, stand_ins = _prices_in_words(ledger, fuels, **counted)
    words = f"These prices are placeholders: {' · '.join(stand_ins)}. Type your own under Prices."
    stake = ledger.prices.placeholder_stake(fuels)
    label = "prices are placeholders"
    placeholders = [Note("placeholders", Severity.MONEY, label, words, ON_PRICES, stake)]
    entered = html.P(f"Your prices: {' · '.join(own)}.", className="basis") if own else None
    return widgets.notes(
        ranked([*notes, *(placeholders if stand_ins else ())]), entered, *more, ship_id=ship_id
    )


def basis(
    ledger: Ledger, fuels: Iterable[str], with_hire: bool = False, takes_shore_power: bool = False
) -> Component:
    """One line that says what the money rests on, with each placeholder marked."""
    own, stand_ins = _prices_in_words(ledger, fuels, with_hire, takes_shore_power)
    line: list[Any] = [f"Your prices: {' · '.join(own)}. "] if own else []
    if stand_ins:
        line += [widgets.badge("Placeholders", "warning"), f" {' · '.join(stand_ins)}"]
    return html.P(line, className="basis")


def _prices_in_words(
    ledger: Ledger, fuels: Iterable[str], with_hire: bool = False, takes_shore_power: bool = False
) -> tuple[list[str], list[str]]:
    """Those that were entered, and the placeholders."""
    prices, fuels = ledger.prices, list(dict.fromkeys(fuels))
    parts = {
        price_key(name): f"{name} {prices.value(FUEL_KEY + name):,.0f} USD/t"
        for name in fuels
        if not prices.unpriced([name])
    }
    if ledger.pays_for_carbon:
        parts["allowance_eur_t"] = f"allowances {prices.allowance_eur_t:,.0f} EUR/t"
    if ledger.pays_for_carbon and not ledger.scope:
        parts["within_eu_pct"] = f"EU share {100 * prices.trade.counted:.0f} %"
    if prices.ets_pct is not None and not ledger.scope:
        ets, fueleu, _ = ledger.usual_scope
        parts["within_eu_pct"] = f"EU ETS share {100 * ets:.0f} %, FuelEU {100 * fueleu:.0f} %"
    parts["genset_usd_h"] = f"genset hour {prices.genset_usd_h:,.3g} USD"
    if ledger.ship.can_stop_engines:
        parts["engine_usd_h"] = f"main engine hour {prices.engine_usd_h:,.3g} USD"
    if with_hire:
        parts["earnings_usd_day"] = f"hire {prices.earnings_usd_day:,.0f} USD/day"
    parts |= {
        key: f"{term_of(key).label} {prices.value(key):,.3g} {term_of(key).unit}"
        for key in ledger.placeholders(fuels, takes_shore_power)
        if key not in parts
    }
    own = [words for key, words in parts.items() if key in prices.entered]
    return own, [words for key, words in parts.items() if key not in prices.entered]


def basis_in_words(ledger: Ledger, fuels: Iterable[str], **counted: bool) -> str:
    """For a paper: what its money rests on."""
    own, stand_ins = _prices_in_words(ledger, fuels, **counted)
    groups = {"The company's prices": own, "Placeholder prices, to be confirmed": stand_ins}
    return " ".join(f"{name}: {' · '.join(some)}." for name, some in groups.items() if some)


def fuel_table(ledger: Ledger) -> Table:
    """Each fuel as if her main engine burnt it all year."""
    ship, rows = ledger.ship, []
    for name in ship.offered_fuels:
        fuel, account = ship.all_fuels[name], ledger.account(Usage([Burn("main", name, 1.0)]))
        gigajoules = fuel.heating_value_kj_kg / 1000
        origin = "entered" if FUEL_KEY + name in ledger.prices.entered else "placeholder"
        rows.append(
            {
                "fuel": name,
                "heating_value_mj_kg": gigajoules,
                "price_usd_t": float(account.fuel_usd),
                "allowances_usd_t": float(account.allowances_usd),
                "fueleu_usd_t": float(account.fueleu_usd),
                "all_in_usd_t": float(account.total_usd),
                "all_in_usd_gj": float(account.total_usd) / gigajoules,
                "co2e_t_t": float(account.co2e_t),
                "origin": "no price" if ledger.prices.unpriced([name]) else origin,
            }
        )
    columns = [
        Quantity("fuel", "Fuel"),
        Quantity("heating_value_mj_kg", "Heating value", "MJ/kg", 1),
        Quantity("price_usd_t", "Price", "USD/t", 0),
        Quantity("allowances_usd_t", "Allowances", "USD/t", 0),
        Quantity("fueleu_usd_t", "FuelEU", "USD/t", 0),
        Quantity("all_in_usd_t", "All in", "USD/t", 0),
        Quantity("all_in_usd_gj", "All in, by energy", "USD/GJ", 2),
        Quantity("co2e_t_t", "CO₂-equivalent", "t/t", 3),
        Quantity("origin", "Origin of the price"),
    ]
    return Table("What each fuel costs this ship", columns, rows)


def headline(ledger: Ledger) -> Children:
    ship, own = ledger.ship, fuel_table(ledger).rows[0]
    saved = f"prices saved on {ledger.prices.date}" if ledger.prices.date else "no prices saved yet"
    sentence: Children = [f"{own['fuel']} has no price yet."]
    if not math.isnan(own["all_in_usd_t"]):
        sentence = [
            f"A tonne of {own['fuel']} costs this ship ",
            html.Em(f"{own['all_in_usd_t']:,.0f} USD"),
            " with carbon.",
        ]
    parts = {"price_usd_t": "Fuel", "allowances_usd_t": "Allowances", "fueleu_usd_t": "FuelEU"}
    remarks = {"price_usd_t": "your price" if own["origin"] == "entered" else own["origin"]}
    notes = [
        Note("outside-rules", Severity.MONEY, words, words) for words in ledger.outside_rules()
    ]
    return [
        widgets.answer(*sentence, lead=f"{ship.name} · {saved}"),
        widgets.figures(
            *(
                widgets.figure_card(
                    Quantity(key, label, "USD/t", 0), own[key], remarks.get(key, "")
                )
                for key, label in parts.items()
            )
        ),
        to_confirm(ledger, ship.fuels_in_use, notes),
    ]


def detail(ledger: Ledger) -> Children:
    hint = f"As if her main engine burnt it all through {ledger.prices.year}. Compare fuels by their cost per GJ, as their heating values differ. {_HOW}"
    table = widgets.table_card(
        "fuels", fuel_table(ledger), cells={"origin": widgets.price_origin_cell}
    )
    return [table, html.P(hint, className="hint")]
