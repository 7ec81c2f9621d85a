"""When equipment can be fitted, and for how long it then serves. Months count from the case's start."""

import datetime
import math

from shipmodel.policy import SURVEY_YEARS
from shipmodel.ships.ship import Ship

Month = tuple[int, int]  # the year, and the month from 1


def month_after(start: Month, months: int) -> Month:
    years, month = divmod(start[1] - 1 + months, 12)
    return start[0] + years, month + 1


def dockings(ship: Ship, start: Month, earliest_months: int) -> tuple[int, ...]:
    """The first two that leave time to prepare; none where her next docking is not known.

    She docks at each special survey. A passenger ship, and any from the age of 15, also docks between them.
    """
    if not ship.next_docking:
        return ()
    date = datetime.date.fromisoformat(ship.next_docking)
    months, found = 12 * (date.year - start[0]) + date.month - start[1], list[int]()
    while len(found) < 2:
        found += [months] if months >= earliest_months else []
        age_years = month_after(start, months)[0] - ship.built if ship.built else 0
        is_twice = age_years >= 15 or ship.type.endswith("passenger")
        months += 12 * SURVEY_YEARS // (1 + is_twice)
    return tuple(found)


def years_left(ship: Ship, start: Month, final_age_years: float, is_assumed: bool) -> float:
    """To the end of the year in which she reaches that age.

    A ship that has outlived an assumed age trades until her next special survey.
    """
    if not ship.built:
        return math.inf
    if is_assumed:
        next_survey = SURVEY_YEARS * math.ceil((start[0] - ship.built) / SURVEY_YEARS)
        final_age_years = max(final_age_years, next_survey)
    return ship.built + final_age_years + 1 - start[0] - (start[1] - 1) / 12
