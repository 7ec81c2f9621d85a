"""When equipment can be fitted, and for how long it then serves. Months count from the case's start."""

import datetime
import math

from shipmodel.policy import SURVEY_YEARS
from shipmodel.ships.ship import Ship

Month = tuple[int, int]  # the year, and the month from 1


def month_after(start: Month, months: int) -> Month:
    years, month = divmod(start[1] - 1 + months, 12)
    return start[0] + years, month + 1


def months_between(first: Month, second: Month) -> int:
    return 12 * (second[0] - first[0]) + second[1] - first[1]


def dockings(ship: Ship, start: Month, earliest_months: int) -> tuple[int, ...]:
    """The first two that leave time to prepare; none where her next docking is not known.

    She docks at each special survey. A passenger ship, and any from the age of 15, also docks between them.
    """
    if not ship.next_docking:
        return ()
    date = datetime.date.fromisoformat(ship.next_docking)
    months, found = months_between(start, (date.year, date.month)), list[int]()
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
        age_years = min(start[0], datetime.date.today().year) - ship.built
        next_survey = SURVEY_YEARS * (age_years // SURVEY_YEARS + 1)
        final_age_years = max(final_age_years, next_survey)
    return ship.built + final_age_years + 1 - start[0] - (start[1] - 1) / 12
