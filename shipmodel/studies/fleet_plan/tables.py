"""The plan as tables. The page, the paper, the workbook and the command all show these."""

import datetime
import math
from collections.abc import Iterable, Mapping

from shipmodel.advice.doubt.savings import Likely
from shipmodel.ledger.prices import term_of
from shipmodel.quantities import Quantity
from shipmodel.rules.common import DISCLAIMER
from shipmodel.studies.fleet_plan.plan import Plan
from shipmodel.studies.fleet_plan.routes import LABELS, Route
from shipmodel.studies.fleet_plan.ship_plan import Course, Retrofit, ShipPlan
from shipmodel.studies.invest.recommend import STATUS_WORDS
from shipmodel.studies.invest.terms import Terms
from shipmodel.tables import Row, Table
from shipmodel.words import listed

_NONE = Likely(math.nan, math.nan, math.nan)
_SHIP = Quantity("name", "Ship")
FIGURES = (
    Quantity("fuel_t", "Fuel", "t", 0),
    Quantity("fuel_usd", "Bunkers", "USD", 0),
    Quantity("allowances_t", "Allowances", "t", 0, "Of the EU and the UK."),
    Quantity("allowances_usd", "Allowances", "USD", 0),
    Quantity("fueleu_balance_t", "FuelEU balance", "t", 0, "A minus is a deficit."),
    Quantity(
        "fueleu_usd", "FuelEU", "USD", 0, "At her own cheapest route, unless another is chosen."
    ),
    Quantity("total_usd", "Total", "USD", 0, "With running hours and shore power."),
)
_OF_THE_PLAN = (
    Quantity("offset_usd", "Freight lost and upkeep", "USD", 0, "With any cleanings."),
    Quantity("saving_usd", "Saving, net", "USD", 0, "The fall in her total, less that."),
)
LIMITS = (
    DISCLAIMER,
    "The savings go to whoever pays for the fuel and the carbon. On a time charter that is the charterer.",
    f"Each ship's figures are those of her business case, with {Terms().years} years at most, at {Terms().discount_pct:g} % a year. Eight in ten results fall within a range. A total's range adds up those of the ships.",
    "The free steps count from the start of the year, or from next month. Equipment counts from the month in which it is fitted. The limit on capital is for all of it, in whatever year it is paid.",
    "A ship's line prices her FuelEU balance by herself, and her tonnes hold no biofuel for it. The totals settle the fleet as one, with what is banked or borrowed, and put no price on a surplus that is left.",
    "Ask the engine's maker before she burns biofuel, and the supplier for its proof of sustainability. A pool's fees are not counted.",
    "The way to hold a C is sized for the centre of her range, at the prices of the plan's year. It is not in the budget. Ask the engine's maker before she sails at a low load for long.",
)


def with_range(name: str, figure: Likely) -> dict[str, float]:
    likely, low, high = map(float, figure)
    return {name: likely, f"low_{name}": low, f"high_{name}": high}


def ranged(columns: Iterable[Quantity], *names: str) -> list[Quantity]:
    """Each of those named is followed by the ends of its range."""
    return [
        column._replace(name=prefix + column.name, label=column.label + words)
        for column in columns
        for prefix, words in (("", ""), ("low_", ", from"), ("high_", ", to"))
        if not prefix or column.name in names
    ]


def centres(table: Table) -> Table:
    """Without the columns for the ends of ranges."""
    return table.only(*(c.name for c in table.columns if not c.name.startswith(("low_", "high_"))))


def _figures(figures: Mapping[str, Likely]) -> dict[str, float]:
    return {
        key: value for name in figures for key, value in with_range(name, figures[name]).items()
    }


def budget(plan: Plan, is_planned: bool) -> Table:
    """The dearest ship first, and then the totals."""
    courses = plan.courses if is_planned else [ship.today for ship in plan.ships]
    pairs = sorted(zip(plan.ships, courses, strict=True), key=_by_cost)
    rows: list[Row] = [
        {
            "ship_id": ship.ship_id,
            "name": ship.name,
            "imo": ship.imo or None,
            "steps": _steps(ship, course),
            "retrofit": course.retrofit,
        }
        | _figures(course.figures)
        for ship, course in pairs
    ]
    total = plan.planned if is_planned else plan.today
    if pooling := plan.pooling(is_planned):
        rows.append(
            {"name": "FuelEU as one fleet", "steps": "Pooling, banking and borrowing", **pooling}
        )
    rows.append({"name": "In all", **_figures({name: total(name) for name in courses[0].figures})})
    columns = [
        _SHIP,
        *FIGURES,
        *([*_OF_THE_PLAN, Quantity("steps", "Steps")] if is_planned else []),
    ]
    title = f"Budget {plan.year}, {'with the plan' if is_planned else 'as she sails today'}"
    return Table(title, ranged(columns, *courses[0].figures), rows)


def ship_rows(table: Table) -> list[Row]:
    return [row for row in table.rows if "ship_id" in row]


def _by_cost(pair: tuple[ShipPlan, Course]) -> float:
    return -float(pair[0].today.figures["total_usd"].likely)


def _steps(ship: ShipPlan, course: Course) -> str:
    steps = ship.free_steps
    return "; ".join([*steps, course.retrofit.label] if course.retrofit else steps) or "None pays"


def totals(plan: Plan) -> Table:
    rows = [
        {"key": figure.name, "figure": f"{figure.label}, {figure.unit}"}
        | with_range("today", plan.today(figure.name) if figure in FIGURES else _NONE)
        | with_range("planned", plan.planned(figure.name))
        for figure in (*FIGURES, *_OF_THE_PLAN)
    ]
    columns = [
        Quantity("figure", ""),
        Quantity("today", "As today", "", 0),
        Quantity("planned", "With the plan", "", 0),
    ]
    return Table(f"The fleet in {plan.year}", ranged(columns, "today", "planned"), rows)


def routes(plan: Plan) -> Table:
    """Borrowing and the own pool are left out where they change nothing."""
    rows = [
        {
            "route": key,
            "label": LABELS[key],
            "cost_usd": plan.routes_today[key].cost_usd,
            "planned_cost_usd": route.cost_usd,
            "how": how(route),
        }
        for key, route in plan.routes_planned.items()
        if {"borrow": route.borrowed_t, "own-pool": route.own_surplus_t}.get(key, True)
    ]
    columns = [
        Quantity("label", "Route"),
        Quantity("cost_usd", "As today", "USD", 0),
        Quantity("planned_cost_usd", "With the plan", "USD", 0),
        Quantity("how", "How the deficit is then met"),
    ]
    return Table("FuelEU's routes", columns, rows)


def how(route: Route) -> str:
    parts = {
        "from the fleet's surplus": route.own_surplus_t,
        "by biofuel": route.biofuel_t,
        "bought": route.bought_t,
        "borrowed": route.borrowed_t,
        "at the penalty": route.penalised_t,
    }
    met = listed([f"{tonnes:,.0f} t {words}" for words, tonnes in parts.items() if tonnes >= 0.5])
    banked = f"; {route.banked_t:,.0f} t of surplus are banked" if route.banked_t >= 0.5 else ""
    return (met or "No ship has a deficit") + banked


def biofuel(route: Route | None) -> Table:
    columns = [
        _SHIP,
        Quantity("fuel", "Burns"),
        Quantity("tonnes", "Amount", "t", 0),
        Quantity("replaces", "In place of"),
        Quantity("replaced_t", "Amount replaced", "t", 0),
        Quantity("balance_t", "Balance gained", "t", 0),
        Quantity("cost_usd", "Extra cost", "USD", 0, "After the allowances that it saves."),
    ]
    rows = [bunkering._asdict() for bunkering in (route.bunkerings if route else ())]
    return Table("Biofuel, on voyages that FuelEU counts", columns, rows)


def planned_biofuel(plan: Plan) -> Table:
    """That of the cheapest mix, or else what the route by biofuel would take."""
    cheapest = plan.routes_planned.get("cheapest")
    return biofuel(
        cheapest if cheapest and cheapest.bunkerings else plan.routes_planned.get("biofuel")
    )


def ratings(plan: Plan) -> Table:
    """With the plan. The ships that need a remedy soonest come first."""
    rows = [
        _rating_row(*pair) for pair in zip(plan.ships, plan.courses, strict=True) if pair[1].ratings
    ]
    years = dict.fromkeys(year for course in plan.courses for year in course.ratings)
    columns = [
        _SHIP,
        *(Quantity(str(year), str(year)) for year in years),
        Quantity("hold", "To hold a C"),
    ]
    return Table("CII by ship and year", columns, sorted(rows, key=lambda row: row["poor_from"]))


def _rating_row(ship: ShipPlan, course: Course) -> Row:
    remedies = {
        year: remedy
        for year, rated in course.ratings.items()
        if ship.levers and (remedy := ship.levers.remedy(rated))
    }
    steps = [
        f"{year}: {remedy.words}" + _at_a_cost(remedy.usd_year)
        for year, remedy in remedies.items()
        if year in (min(remedies), max(remedies))
    ]
    may_be_poor = any(rated.worst > "C" for rated in course.ratings.values())
    return {
        "ship_id": ship.ship_id,
        "name": ship.name,
        "hold": ". ".join(steps) or ("Likely nothing" if may_be_poor else "Nothing"),
        "remedies": remedies,
        "poor_from": min(remedies, default=math.inf),
        **{str(year): rated.letters for year, rated in course.ratings.items()},
        **{f"likely_{year}": rated.rating for year, rated in course.ratings.items()},
        **{f"today_{year}": rated.letters for year, rated in ship.today.ratings.items()},
    }


def _at_a_cost(usd_year: float) -> str:
    if math.isnan(usd_year):
        return ""
    return f", for {float(f'{usd_year:.2g}'):,.0f} USD" if usd_year >= 500 else ", at no cost"


def ratings_in_full(plan: Plan) -> Table:
    rows = [
        {
            "name": ship.name,
            "year": str(year),
            "today": ship.today.ratings[year].letters,
            "planned": rated.letters,
            "likely": rated.rating,
            "attained": rated.attained,
            "required": rated.required,
            **(((remedy := ship.levers and ship.levers.remedy(rated)) and remedy._asdict()) or {}),
        }
        for ship, course in zip(plan.ships, plan.courses, strict=True)
        for year, rated in course.ratings.items()
    ]
    columns = [
        _SHIP,
        Quantity("year", "Year"),
        Quantity("today", "As today"),
        Quantity("planned", "With the plan"),
        Quantity("likely", "At the centre"),
        Quantity("attained", "Attained, with the plan", "", 2),
        Quantity("required", "Required", "", 2),
        Quantity("words", "To hold a C"),
        Quantity("usd_year", "Its cost", "USD", 0),
    ]
    return Table("CII", columns, rows)


def _retrofit_row(ship: ShipPlan, retrofit: Retrofit) -> Row:
    why = f": {listed([note.label for note in retrofit.reasons])}" if retrofit.reasons else ""
    month = f"{datetime.date(*retrofit.fitted, 1):%b %Y}"
    return {
        "ship_id": ship.ship_id,
        "retrofit": retrofit,
        "name": ship.name,
        "measure": retrofit.label,
        "fitted": f"Docking, {month}" if retrofit.is_at_docking else month,
        "years": retrofit.years,
        "investment_usd": retrofit.investment_usd,
        "payback_years": retrofit.payback_years,
        "status": STATUS_WORDS[retrofit.status]
        + why
        + (", and its gain is a placeholder" if retrofit.is_guessed else ""),
        **with_range("npv_usd", retrofit.npv_usd),
        **with_range("break_even_usd", retrofit.break_even_usd),
    }


_RETROFIT = (
    _SHIP,
    Quantity("measure", "Measure"),
    Quantity("fitted", "Fitted"),
    Quantity("years", "Earns for", "years", 1),
)


def measures(plan: Plan) -> Table:
    columns = [
        *_RETROFIT,
        Quantity("investment_usd", "Investment", "USD", 0),
        Quantity("npv_usd", "Present value", "USD", 0, "After the investment."),
        Quantity("payback_years", "Payback", "years", 1),
    ]
    rows = [_retrofit_row(*pair) for pair in plan.retrofits]
    return Table("Where to invest", ranged(columns, "npv_usd"), rows)


def apart(plan: Plan) -> Table:
    """Those with a quote first, and then by what they would earn at their placeholder price."""

    def merit(row: Row) -> tuple[int, bool, float]:
        return row["retrofit"].status, row["retrofit"].is_guessed, -row["npv_usd"]

    columns = [
        *_RETROFIT,
        Quantity("break_even_usd", "It pays under", "USD", 0),
        Quantity("status", "Why it is not in the plan"),
    ]
    rows = [_retrofit_row(ship, retrofit) for ship in plan.ships for retrofit in ship.apart]
    beaten = {"status": "It pays, but the limit or her one stay at the yard is better used"}
    rows += [{**_retrofit_row(*pair), **beaten} for pair in plan.passed_over]
    return Table("Not in the plan", ranged(columns, "break_even_usd"), sorted(rows, key=merit))


def capital_curve(plan: Plan) -> Table:
    columns = [
        Quantity("capital_usd", "Capital", "USD", 0),
        Quantity("npv_usd", "Present value", "USD", 0),
    ]
    rows = [{"capital_usd": usd, "npv_usd": npv_usd} for usd, npv_usd in plan.earnings_by_capital]
    return Table("What capital earns", columns, rows)


def prices(plan: Plan) -> Table:
    """Where ships differ, the lowest and the highest."""
    rows = []
    for key in dict.fromkeys(key for ship in plan.ships for key in ship.prices):
        whose = [ship for ship in plan.ships if key in ship.prices]
        values = [ship.prices[key] for ship in whose]
        ends = " to ".join(dict.fromkeys(f"{end:,.10g}" for end in (min(values), max(values))))
        guessed = sum(key in ship.placeholders for ship in whose)
        origin = {0: "entered", len(whose): "placeholder"}.get(
            guessed, f"placeholder on {guessed} of {len(whose)} ships"
        )
        rows.append(
            {
                "key": key,
                "what": term_of(key).label,
                "value": f"{ends} {term_of(key).unit}",
                "origin": origin,
            }
        )
    columns = [Quantity("what", "Price"), Quantity("value", "Value"), Quantity("origin", "Origin")]
    return Table("Prices", columns, rows)


def workbook(plan: Plan) -> list[Table]:
    limit = "none" if math.isinf(plan.capital_usd) else f"{plan.capital_usd:,.0f} USD"
    notes = [f"The limit on capital: {limit}.", *(note.sentence for note in plan.notes), *LIMITS]
    notes += [f"Left out: {name}. {why}" for name, why in plan.left_out]
    return [
        totals(plan),
        budget(plan, is_planned=False),
        budget(plan, is_planned=True),
        routes(plan),
        planned_biofuel(plan),
        ratings_in_full(plan),
        measures(plan),
        capital_curve(plan),
        apart(plan),
        prices(plan),
        Table("Notes and limits", [Quantity("note", "Note")], [{"note": note} for note in notes]),
    ]
