"""A business case as tables. The page, the report and the workbook all show these."""

import contextlib
import datetime
import math

import numpy as np

from shipmodel.ledger.prices import (
    COMPANY_TERMS,
    PENALTIES,
    QUOTE_KEY,
    hour_keys,
    price_key,
    reported_trade,
    term_of,
)
from shipmodel.operation.legs import leg_conditions, modes_of
from shipmodel.plant.weather import whole_margin_pct
from shipmodel.quantities import QUANTITIES, Quantity
from shipmodel.rules import cii, ets, fueleu
from shipmodel.rules.common import DISCLAIMER, LNG_ENGINES, OutsideRuleError, fossil_kind
from shipmodel.ships.evidence import is_mode_assumed
from shipmodel.ships.measures import SPEED, term_keys
from shipmodel.studies.invest import money
from shipmodel.studies.invest.case import Case
from shipmodel.studies.invest.draws import SAMPLES
from shipmodel.studies.invest.options import AS_ENTERED, TODAY, Option
from shipmodel.studies.invest.recommend import shown
from shipmodel.studies.invest.terms import usual_terms
from shipmodel.tables import Row, Table

_ADDS = Quantity("gross_saving_usd", "Adds, first year", "USD", 0, "Before its upkeep.")
_WORTH = (
    _ADDS,
    "break_even_usd",
    "investment_usd",
    "payback_years",
    "npv_usd",
    Quantity(
        "worth_usd_year",
        "Worth per year",
        "USD/year",
        0,
        "The present value, spread over the years.",
    ),
    "co2e_avoided_t",
    "abatement_usd_t",
)
_COSTS = (
    "fuel_t_year",
    "co2e_t_year",
    "fuel_cost_usd",
    "ets_cost_usd",
    "fueleu_balance_t",
    "fueleu_cost_usd",
    "genset_cost_usd",
    "engine_cost_usd",
    "shore_cost_usd",
    "work_lost_pct",
)
SOURCES = {
    "less_fuel": "Less fuel",
    "cheaper_fuel": "Cheaper mix of fuels",
    "allowances": "Allowances",
    "fueleu": "FuelEU",
    "genset_hours": "Genset hours",
    "engine_hours": "Extra main engine hours",
    "shore_power": "Shore power",
    "services": "Services",
    "upkeep": "Upkeep",
    "freight": "Freight",
}
PERCENTILES = (10, 50, 90)
TERM_WORDS = {
    "years": ("Years counted", "years"),
    "discount_pct": ("Discount rate", "%"),
    "upkeep_pct": ("Upkeep, of the investment", "%/year"),
}
SPREAD_WORDS = {
    "fuel_price": ("Fuel prices", "%"),
    "allowance_price": ("Allowance prices", "%"),
    "investment": ("Investments", "%"),
    "sea_margin": ("The sea margin", "points"),
    "fuel_level": ("The model's fuel level", "%"),
    "sulphur_gap": ("HSFO's discount on VLSFO", "%"),
    "running_hours": ("The cost of running hours", "%"),
}
LIMITS = (
    DISCLAIMER,
    "Savings between control modes come from this project's own method for a propeller off its design pitch, which has not been checked against a ship measured in two modes. Confirm them by a trial, and ask the propeller's maker about cavitation.",
    "The crew is assumed to follow the advised mode all year. Prices and the profile stay the same from year to year.",
    "The savings go to whoever pays for the fuel and the carbon. On a time charter that is the charterer.",
    "Tax, financing, time out of service, resale value and cargo space lost to tanks are not counted.",
    "A slower ship makes fewer voyages, and a faster one more. The freight is counted; the emissions of whichever ship would carry it otherwise are not.",
    "Waste heat recovery turns an assumed share of the exhaust's usable heat into electricity. Ask its maker to guarantee the kW at her usual load.",
    "LNG's methane slip is the EU's default for the kind of engine. A retrofitted scrubber is used only under way; its sludge, chemicals and local bans are not counted.",
    "Rotor sails and the battery have not been checked against a ship. The gain of a coating or a device is as entered.",
    "A FuelEU surplus is taken to serve another ship, or a later year. The CII's correction factors and the IMO's Net-Zero Framework are not modelled.",
)


def month_in_words(month: tuple[int, int]) -> str:
    return f"{datetime.date(*month, 1):%B %Y}"


def worth(case: Case, chosen: list[Option]) -> Table:
    rows = [case.figures(option) for option in chosen if case.equipment(option)]
    return Table.of("What each retrofit adds", ["option", *_WORTH], rows)


def sources(case: Case, focus: Option) -> Table:
    """Each step on top of those before it. A column that holds nothing is left out."""
    rows: list[Row] = []
    for before, after in case.steps(focus):
        step = case.appraisal(after, against=before)
        label = case.options.label(tuple(name for name in after if name not in before))
        first_year = {name: usd[0].item() for name, usd in step.sources_usd.items()}
        rows.append(
            {"key": after, "option": label, **first_year, "saving_usd": sum(first_year.values())}
        )
    used = [name for name in SOURCES if any(abs(row[name]) >= 1 for row in rows)]
    columns = [Quantity(name, SOURCES[name], "USD", 0) for name in used]
    return Table.of(
        "Where each saving comes from", [Quantity("option", "Step"), *columns, "saving_usd"], rows
    )


def costs(case: Case, chosen: list[Option]) -> Table:
    title = f"Fuel and costs in the year from {month_in_words(case.start())}"
    names = [name for name in _COSTS if name != "engine_cost_usd" or case.ship.can_stop_engines]
    return Table.of(title, ["option", *names], [case.figures(option) for option in chosen])


def ratings(case: Case, chosen: list[Option]) -> Table:
    rows: list[Row] = []
    years: list[int] = []
    for option in chosen:
        with contextlib.suppress(OutsideRuleError):
            years = list(path := case.cii_path(option))
            row = {
                "key": option,
                "option": case.label(option),
                "cii_attained": path[years[-1]].attained,
                "cii_low": path[years[-1]].low,
                "cii_high": path[years[-1]].high,
            }
            rows.append(row | {str(year): rated.letters for year, rated in path.items()})
    return Table.of(
        "CII ratings",
        [
            "option",
            "cii_attained",
            "cii_low",
            "cii_high",
            *(Quantity(str(y), str(y)) for y in years),
        ],
        rows,
    )


def by_year(case: Case, option: Option) -> Table:
    own = case.appraisal(option)
    sums = money.cumulative(own.investment_usd, own.savings_usd)[1:]
    first_year, month = case.start(option)
    names = ("ets_cost_usd", "fueleu_balance_t", "fueleu_cost_usd")
    rows = [
        {
            "year": month_in_words((first_year + index, month)),
            "ets_cost_usd": np.asarray(year.allowances_usd).item(),
            "fueleu_balance_t": np.asarray(year.fueleu_balance_t).item(),
            "fueleu_cost_usd": np.asarray(year.fueleu_usd).item(),
            "saving": own.savings_usd[index].item(),
            "sum": sums[index].item(),
        }
        for index, year in enumerate(own.books.years)
    ]
    flows = (
        Quantity("saving", "Saving", "USD", 0),
        Quantity("sum", "Cumulative cash flow", "USD", 0),
    )
    return Table.of("Year by year", [Quantity("year", "Year from"), *names, *flows], rows)


def percentiles(values: np.ndarray) -> list[float]:
    return np.percentile(values, PERCENTILES, method="nearest").tolist()


def ranges(case: Case, chosen: list[Option]) -> Table:
    sampled = {option: case.appraisal(option, sampled=True) for option in chosen if option != TODAY}
    rows: list[Row] = [
        {
            "key": option,
            "option": case.label(option),
            **{
                f"npv_p{p}": usd
                for p, usd in zip(PERCENTILES, percentiles(own.npv_usd), strict=True)
            },
            "loss_pct": 100 * case.chance_of_loss(option),
        }
        for option, own in sampled.items()
    ]
    columns = [Quantity(f"npv_p{p}", f"Present value, P{p}", "USD", 0) for p in PERCENTILES]
    loss = Quantity("loss_pct", "Chance of a loss", "%", 0)
    return Table.of("How sure each option is", ["option", *columns, loss], rows)


def ranges_of(case: Case, option: Option) -> Table:
    own = case.appraisal(option, sampled=True)
    figures = {
        "saving_usd": own.savings_usd[0],
        "payback_years": own.payback_years,
        "npv_usd": own.npv_usd,
        "co2e_avoided_t": own.co2e_avoided_t,
    }
    rows = [
        {"name": name, "figure": QUANTITIES[name].heading}
        | {
            f"p{p}": round(value, QUANTITIES[name].decimals) if math.isfinite(value) else value
            for p, value in zip(PERCENTILES, percentiles(values), strict=True)
        }
        for name, values in figures.items()
    ]
    columns = [Quantity("figure", "Figure"), *(Quantity(f"p{p}", f"P{p}") for p in PERCENTILES)]
    return Table("Ranges for this option", columns, rows)


def tornado(case: Case, option: Option) -> Table:
    ends = (
        Quantity("low", "Present value, input at P10", "USD", 0),
        Quantity("high", "Input at P90", "USD", 0),
    )
    rows = [
        dict(zip(("input", "low", "high"), swing, strict=True)) for swing in case.tornado(option)
    ]
    return Table("What matters most", [Quantity("input", "Input"), *ends], rows)


def profile(case: Case) -> Table:
    year = case.options.year
    legs = year.legs.assign(
        hours=year.as_today.hours[0],
        speed_kn=year.as_today.speed_kn[0],
        slower_kn=case.options.pace((SPEED,)).speed_kn[AS_ENTERED],
    )
    legs = legs.assign(
        sea_margin_pct=np.where(
            legs.speed_kn > 0, whole_margin_pct(year.ship, leg_conditions(year.ship, legs)), np.nan
        )
    )
    columns: list[str | Quantity] = [
        "leg",
        "state",
        "speed_kn",
        Quantity("slower_kn", "With the change of speed", "kn", 1),
        "hours",
        "sea_margin_pct",
        "loading_pct",
        "electric_load_kw",
        "heat_load_kw",
    ]
    return Table.of("The year's profile", columns, legs.to_dict("records"))


def assumptions(case: Case) -> Table:
    ship, year, prices = case.ship, case.options.year, case.prices
    usual = usual_terms(ship, year.profile)

    def price(key: str) -> tuple[str, str, str]:
        term, origin = term_of(key), "entered" if key in prices.entered else "placeholder"
        origin = "her reports" if reported_trade(ship).get(key) == prices.value(key) else origin
        retrofit = case.options.measures.get(key.removeprefix(QUOTE_KEY))
        return (
            f"Quote: {retrofit}" if retrofit else term.label,
            f"{prices.value(key):,.10g} {term.unit}",
            origin,
        )

    def term(what: str, unit: str, value: float, usual_value: float) -> tuple[str, str, str]:
        return what, f"{value:,.10g} {unit}", "assumed" if value == usual_value else "entered"

    burnt = case.fuels_of(TODAY, case.free, *map(case.with_free, case.options.retrofits))
    unused = {
        "uk_allowance_gbp_t": not prices.uk_pct,
        "usd_per_gbp": not prices.uk_pct,
        "uk_pct": not prices.uk_pct,
        "pool_eur_t": prices.penalty not in ("pool", "cheapest"),
        "certified_g_mj": not any(ship.all_fuels[name].bio_pct for name in burnt),
    }
    keys = [*map(price_key, burnt), *(QUOTE_KEY + name for name in case.options.retrofits)]
    keys += [*hour_keys(ship), *COMPANY_TERMS, "within_eu_pct", "to_from_eu_pct", "uk_pct"]
    keys += [key for name in case.options.measures for key in term_keys(ship, name)]
    keys += [key for key, _ in prices.offers if key in prices.entered]
    keys += [*case.ledger.balance_usd_t] if prices.penalty == "cheapest" else []
    keys += ["final_age_years"] if ship.built else []
    modes = (f"{m.phrase}, {m.main_fuel} and {m.aux_fuel}" for m in modes_of(year.legs))
    is_assumed = any(is_mode_assumed(ship, mode) for mode in modes_of(year.legs))
    size = f"{ship.deadweight_t:,.0f} dwt"
    if not math.isnan(prices.gross_tonnage):
        size += f", {prices.gross_tonnage:,.0f} GT"
    policy, ets_share = case.options.adviser.policy, f"{100 * prices.ets_share(prices.year):.0f} %"
    fitted_origin = "entered" if "months_to_fit" in prices.entered else "assumed"
    rows = [
        ("Ship", ship.name, "fitted to her log" if ship.calibration else "no log fitted"),
        ("Size", size, ""),
        *([] if prices.ets_pct is None else [("Share under the EU ETS", ets_share, "her reports")]),
        ("Today's practice", "; ".join(dict.fromkeys(modes)), "assumed" if is_assumed else ""),
        ("Her gensets can burn heavy fuel", "yes" if ship.gensets.heavy_fuel_capable else "no", ""),
        ("Days in port", f"{year.port_days:.0f}", ""),
        ("Distance", f"{year.as_today.distance_nm[0]:,.0f} nm/year", ""),
        ("Her resistance in the years ahead", f"{100 * year.hull_ratio:.0f} % of today's", ""),
        ("The change of speed, if it is made", case.options.speed_change_in_words, ""),
        (
            "Another mode is taken",
            f"if it keeps {policy.reserve_pct:g} % margin to the engine's limit and saves over {policy.trifle_pct:g} %",
            "",
        ),
        ("Start", month_in_words(case.start()), ""),
        *(
            (
                f"Fitted: {label}",
                month_in_words(case.start((name,))),
                "her docking" if case.dockings((name,)) else fitted_origin,
            )
            for name, label in case.options.retrofits.items()
        ),
        ("Company's prices saved on", prices.date or "never", ""),
        *(price(key) for key in dict.fromkeys(keys) if not unused.get(key)),
        *(
            term(*words, getattr(case.terms, name), getattr(usual, name))
            for name, words in TERM_WORDS.items()
        ),
        ("FuelEU", PENALTIES[prices.penalty], ""),
        (
            "FuelEU deficit years before the first",
            str(case.ledger.deficit_years),
            "entered" if "deficit_years" in prices.entered else "assumed",
        ),
        ("Main engine on LNG", LNG_ENGINES[prices.lng_engine], ""),
    ]
    if ship.has_main_engines:
        is_given = "exergy_efficiency" in ship.document.get("waste_heat", {})
        share = f"{100 * ship.waste_heat.exergy_efficiency:.0f} % of the exhaust's usable heat"
        rows.append(
            ("Waste heat recovery turns into electricity", share, "" if is_given else "assumed")
        )
    for name in burnt:
        if (kind := fossil_kind(name, ship.all_fuels[name])) and name in ship.fuels:
            rows.append((f"{name} under the rules", f"counts as {kind.name}", ""))
    for name, (what, unit) in SPREAD_WORDS.items():
        values = (getattr(terms.spreads, name) for terms in (case.terms, usual))
        rows.append(term(f"{what}: P90 over the entered value", unit, *values))
    rows.append(("Monte Carlo", f"{SAMPLES:,} seeded samples", ""))
    for name, rule in (("CII", cii), ("EU and UK ETS", ets), ("FuelEU", fueleu)):
        rows.append((name, rule.DATA["source"], f"as of {rule.DATA['as_of']}"))
    headings = {"what": "Assumption", "value": "Value", "origin": "Origin"}
    columns = [Quantity(*heading) for heading in headings.items()]
    return Table("Assumptions", columns, [dict(zip(headings, row, strict=True)) for row in rows])


def workbook(case: Case, focus: Option, assumed: Table, remarks: list[str]) -> list[Table]:
    chosen = shown(case, focus)
    notes = [f"The option in focus: {case.label(focus)}.", *remarks, *LIMITS]
    return [
        worth(case, chosen),
        sources(case, focus),
        costs(case, chosen),
        ratings(case, chosen),
        by_year(case, focus),
        ranges(case, chosen),
        ranges_of(case, focus),
        tornado(case, focus),
        profile(case),
        assumed,
        Table("Notes and limits", [Quantity("note", "Note")], [{"note": note} for note in notes]),
    ]
