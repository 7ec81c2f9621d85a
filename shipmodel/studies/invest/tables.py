"""A business case as tables. The page, the report and the workbook all show these."""

import contextlib
import math

import numpy as np

from shipmodel.quantities import QUANTITIES, Quantity
from shipmodel.rules import cii, ets, fueleu
from shipmodel.rules.common import DISCLAIMER, LNG_ENGINES, OutsideRuleError
from shipmodel.studies.invest import money
from shipmodel.studies.invest.accounts import rule_fuel
from shipmodel.studies.invest.case import Case
from shipmodel.studies.invest.draws import SAMPLES
from shipmodel.studies.invest.options import TODAY, Option
from shipmodel.studies.invest.terms import PENALTIES, Terms
from shipmodel.studies.invest.year import AS_ENTERED
from shipmodel.studies.voyage import modes_of
from shipmodel.tables import Row, Table

_WORTH = ("investment_usd", "saving_usd", "payback_years", "own_payback_years", "npv_usd", "co2e_avoided_t", "abatement_usd_t")  # fmt: skip
_COSTS = ("fuel_t_year", "co2e_t_year", "fuel_cost_usd", "ets_cost_usd", "fueleu_balance_t", "fueleu_penalty_usd", "work_lost_pct")  # fmt: skip
PERCENTILES = (10, 50, 90)
TERM_WORDS = {
    "years": ("Years counted", "years"),
    "discount_pct": ("Discount rate", "%"),
    "upkeep_pct": ("Upkeep, of the investment", "%/year"),
    "earnings_usd_day": ("Earnings after fuel", "USD/day"),
    "allowance_eur_t": ("Allowance price", "EUR/t"),
    "usd_per_eur": ("Exchange rate", "USD/EUR"),
    "within_eu_pct": ("Trade within the EU", "%"),
    "to_from_eu_pct": ("To or from the EU", "%"),
}
SPREAD_WORDS = {
    "fuel_price": ("Fuel prices", "%"),
    "allowance_price": ("Allowance prices", "%"),
    "investment": ("Investments", "%"),
    "sea_margin": ("The sea margin", "points"),
    "fuel_level": ("The model's fuel level", "%"),
    "mode_saving": ("The model's saving between modes", "%"),
}
LIMITS = (
    DISCLAIMER,
    "Savings between control modes rest on this project's own method for a propeller off its design pitch, which has not been checked against a ship measured in two modes. Confirm them by a trial, and ask the propeller's maker about cavitation.",
    "The best mode is the one with the least cost of fuel, allowances and penalty on each leg, and the crew is taken to follow it all year.",
    "Prices and the profile stay the same from year to year. Tax, financing, time out of service, resale value and cargo space lost to tanks are not counted.",
    "A slower ship makes fewer voyages. The freight that she loses is counted; the emissions of whichever ship carries it are not.",
    "LNG burns without pilot fuel here. Its CO₂-equivalent takes the methane slip from the engine model; the EU rules take their own default slip.",
    "FuelEU surpluses are banked. Biofuel, pooling and borrowing, which usually cost less than the penalty, are not modelled, nor are the CII's correction factors or the IMO's Net-Zero Framework.",
)


def worth(case: Case, chosen: list[Option], title: str = "What each option is worth") -> Table:
    return Table.of(title, ["option", *_WORTH], [case.figures(o) for o in chosen if o != TODAY])


def costs(case: Case, chosen: list[Option]) -> Table:
    title = f"Fuel and costs in {case.terms.first_year}"
    return Table.of(title, ["option", *_COSTS], [case.figures(option) for option in chosen])


def every_option(case: Case) -> Table:
    columns = ["option", *_WORTH, *_COSTS, "income_lost_usd", "upkeep_usd"]
    return Table.of("Every combination", columns, [case.figures(o) for o in case.ranked])


def ratings(case: Case, chosen: list[Option]) -> Table:
    rows: list[Row] = []
    years: list[int] = []
    for option in chosen:
        with contextlib.suppress(OutsideRuleError):
            years = list(path := case.cii_path(option))
            row = {
                "key": option,
                "option": case.options.label(option),
                "cii_attained": path[years[0]].attained,
            }
            rows.append(row | {str(year): rated.rating for year, rated in path.items()})
    return Table.of(
        "CII ratings", ["option", "cii_attained", *(Quantity(str(y), str(y)) for y in years)], rows
    )


def by_year(case: Case, option: Option) -> Table:
    own, terms = case.worth[option], case.terms
    sums = money.cumulative(own.investment_usd, own.savings_usd)[1:]
    names = ("ets_cost_usd", "fueleu_balance_t", "fueleu_penalty_usd")
    rows = [
        {
            "year": str(terms.first_year + index),
            **{name: getattr(own.accounts, name)[index].item() for name in names},
            "saving": own.savings_usd[index].item(),
            "sum": sums[index].item(),
        }
        for index in range(terms.years)
    ]
    flows = (
        Quantity("saving", "Saving", "USD", 0),
        Quantity("sum", "Cumulative cash flow", "USD", 0),
    )
    return Table.of("Year by year", ["year", *names, *flows], rows)


def percentiles(values: np.ndarray) -> list[float]:
    return np.percentile(values, PERCENTILES, method="nearest").tolist()


def ranges(case: Case, chosen: list[Option]) -> Table:
    rows: list[Row] = [
        {
            "key": option,
            "option": case.options.label(option),
            **{
                f"npv_p{p}": usd
                for p, usd in zip(PERCENTILES, percentiles(own.npv_usd), strict=True)
            },
            "loss_pct": 100 * float((own.npv_usd < -1).mean()),
        }
        for option, own in case.sampled([o for o in chosen if o != TODAY]).items()
    ]
    columns = [Quantity(f"npv_p{p}", f"Present value, P{p}", "USD", 0) for p in PERCENTILES]
    loss = Quantity("loss_pct", "Chance of a loss", "%", 0)
    return Table.of("How sure each option is", ["option", *columns, loss], rows)


def ranges_of(case: Case, option: Option) -> Table:
    own = case.sampled([option])[option]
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
    speed_kn = np.asarray(year.conditions.speed_kn)[0, AS_ENTERED]
    legs = year.legs.assign(hours=year.hours[0, AS_ENTERED], speed_kn=speed_kn)
    legs = legs.assign(sea_margin_pct=legs.sea_margin_pct.where(speed_kn > 0))
    names = ["leg", "speed_kn", "hours", "sea_margin_pct", "loading_pct", "electric_load_kw"]
    return Table.of("The year's profile", names, legs[names].to_dict("records"))


def assumptions(case: Case, placeholders: Terms, slower_pct: float) -> Table:
    terms, ship, year = case.terms, case.ship, case.options.year

    def row(what: str, value: float, unit: str, usual: float) -> tuple[str, str, str]:
        return what, f"{value:,.10g} {unit}", "placeholder" if value == usual else "entered"

    burnt = {*year.legs.main_fuel, *year.legs.aux_fuel, "LNG"}
    prices, investments = dict(placeholders.prices_usd_t), dict(placeholders.investments_usd)
    today = "; ".join(
        dict.fromkeys(f"{m.phrase}, {m.main_fuel} and {m.aux_fuel}" for m in modes_of(year.legs))
    )
    held_up = year.legs_held_up(slower_pct)
    rows = [
        ("Ship", ship.name, "fitted to her log" if ship.calibration else "no log fitted"),
        ("Size", f"{ship.deadweight_t:,.0f} dwt" + (f", {terms.gross_tonnage:,.0f} GT" if terms.gross_tonnage else ""), ""),
        ("Today's practice", today, ""),
        ("Days in port", f"{year.port_days:.0f}", ""),
        ("Distance", f"{year.distance_nm[0, AS_ENTERED]:,.0f} nm/year", ""),
        ("Slower speed", f"{slower_pct:g} % slower" + f", but less on {held_up:,} of the legs, which cannot go so slowly" * bool(held_up), ""),
        ("First year", str(terms.first_year), ""),
        *(row(f"{name} price", usd, "USD/t", prices[name]) for name, usd in terms.prices_usd_t if name in burnt),
        *(row(case.options.measures[name], usd, "USD", investments[name]) for name, usd in terms.investments_usd),
        *(row(what, getattr(terms, name), unit, getattr(placeholders, name)) for name, (what, unit) in TERM_WORDS.items()),
        ("FuelEU penalty", PENALTIES[terms.penalty], ""),
        ("FuelEU deficit years before the first", str(terms.deficits_before), "as sailed today"),
        ("Main engine on LNG", LNG_ENGINES[terms.lng_engine], ""),
        *((f"{name} under the rules", f"counts as {rule_fuel(ship, name)}", "") for name in sorted(burnt) if rule_fuel(ship, name) in cii.DATA["co2_t_t"].keys() - {name}),
        *(row(f"P90 over the entered value: {what[0].lower()}{what[1:]}", getattr(terms.spreads, name), unit, getattr(placeholders.spreads, name)) for name, (what, unit) in SPREAD_WORDS.items()),
        ("Monte Carlo", f"{SAMPLES:,} seeded samples, with LNG's factors over their published ranges", ""),
        *((name, rule.DATA["source"], f"as of {rule.DATA['as_of']}") for name, rule in (("CII", cii), ("EU ETS", ets), ("FuelEU", fueleu))),
    ]  # fmt: skip
    columns = [
        Quantity("what", "Assumption"),
        Quantity("value", "Value"),
        Quantity("origin", "Origin"),
    ]
    return Table(
        "Assumptions",
        columns,
        [dict(zip(("what", "value", "origin"), r, strict=True)) for r in rows],
    )


def workbook(case: Case, focus: Option, assumed: Table, warnings: list[str]) -> list[Table]:
    shown = case.shown(focus)
    notes = [f"The option in focus: {case.options.label(focus)}.", *warnings, *LIMITS]
    return [
        worth(case, shown), costs(case, shown), ratings(case, shown), by_year(case, focus),
        ranges(case, shown), ranges_of(case, focus), tornado(case, focus), every_option(case),
        profile(case), assumed,
        Table("Notes and limits", [Quantity("note", "Note")], [{"note": note} for note in notes]),
    ]  # fmt: skip
