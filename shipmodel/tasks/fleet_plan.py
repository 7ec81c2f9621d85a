"""Each ship's part of the fleet plan, kept by what it was made from."""

import datetime
import math
import pickle
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

from shipmodel.errors import InputError
from shipmodel.runtime import scratch
from shipmodel.runtime.jobs import Progress
from shipmodel.studies.fleet_plan.plan import Plan
from shipmodel.studies.fleet_plan.ship_plan import ShipPlan, ship_plan
from shipmodel.studies.invest.terms import earliest_start
from shipmodel.tasks.fleet import Member, kept_file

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
    return [ship._replace(start=start, change_ids=(), sent=()) for ship in ships]


def part_of(member: Member) -> Part:
    try:
        case = member.case()
        if case.years_left <= 0 and "final_age_years" in case.prices.entered:
            return f"She trades only until the age of {case.prices.final_age_years:g}."
        return ship_plan(member.ship_id, case)
    except InputError as error:
        return str(error)


def work_out(ships: Sequence[Member], progress: Progress) -> list[Part]:
    parts = []
    for done, member in enumerate(ships):
        if (part := kept_part(member)) is None:
            progress(done / len(ships), f"Planning ship {done + 1} of {len(ships)}")
            scratch.write(_file(member), pickle.dumps(part := part_of(member)))
        parts.append(part)
    return parts


def kept_part(member: Member) -> Part | None:
    try:
        return _read(_file(member))
    except FileNotFoundError:
        return None


def plan_of(ships: Sequence[Member], parts: Sequence[Part], capital_usd: float = math.inf) -> Plan:
    pairs = zip(ships, parts, strict=True)
    return Plan(
        ships[0].start[0],
        [part for part in parts if isinstance(part, ShipPlan)],
        capital_usd,
        [(ship.name, part) for ship, part in pairs if isinstance(part, str)],
    )


def _file(member: Member) -> Path:
    return kept_file("plan", member)


@lru_cache(maxsize=1024)
def _read(file: Path) -> Part:
    part: Part = pickle.loads(file.read_bytes())
    return part
