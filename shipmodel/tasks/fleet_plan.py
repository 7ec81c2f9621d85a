"""Each ship's part of the fleet plan, kept by what it was made from."""

import datetime
import math
from collections.abc import Sequence

from shipmodel.errors import InputError
from shipmodel.runtime import jobs, kept
from shipmodel.runtime.jobs import Progress
from shipmodel.studies.fleet_plan.plan import Plan
from shipmodel.studies.fleet_plan.ship_plan import ShipPlan, ship_plan
from shipmodel.studies.invest.terms import earliest_start
from shipmodel.tasks.fleet import Member

LAST_YEAR = 2050
Part = ShipPlan | str  # or why she has none


def for_year(ships: Sequence[Member], year: int) -> list[Member]:
    """Her reports count through what was learnt from them, so a new one need not make her part anew."""
    if not (this_year := datetime.date.today().year) <= year <= LAST_YEAR:
        raise InputError(f"The year must be from {this_year} to {LAST_YEAR}; got {year}.")
    if (start := earliest_start(year))[0] != year:
        raise InputError(
            f"{year} is all but over, and a plan starts next month. Choose {start[0]}."
        )
    return [
        Member(ship.ship_id, ship.name, ship.text, ship.learnt, (), ship.entered, start)
        for ship in ships
    ]


def part_of(member: Member) -> Part:
    try:
        case = member.case()
        if case.years_left <= 0 and "final_age_years" in case.prices.entered:
            return f"She trades only until the age of {case.prices.final_age_years:g}."
        return ship_plan(member.ship_id, case)
    except InputError as error:
        return str(error)


def work_out(ships: Sequence[Member], progress: Progress) -> list[Part]:
    parts = {member: kept_part(member) for member in ships}
    return jobs.filled_in(parts, _plan_and_keep, progress, "Planning ship {} of {}")


def _plan_and_keep(member: Member) -> Part:
    kept.put(part := part_of(member), "plan", member)
    return part


def kept_part(member: Member) -> Part | None:
    part: Part | None = kept.get("plan", member)
    return part


def plan_of(ships: Sequence[Member], parts: Sequence[Part], capital_usd: float = math.inf) -> Plan:
    pairs = zip(ships, parts, strict=True)
    return Plan(
        ships[0].start[0],
        [part for part in parts if isinstance(part, ShipPlan)],
        capital_usd,
        [(ship.name, part) for ship, part in pairs if isinstance(part, str)],
    )
