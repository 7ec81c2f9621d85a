"""By how much to slow down, where the user has not said."""

import numpy as np

from shipmodel.adviser import Adviser
from shipmodel.physics.constants import Array
from shipmodel.plant.case import Conditions, take
from shipmodel.ships.ship import Ship
from shipmodel.studies.advise import Advice, fitted_modes
from shipmodel.studies.invest.options import BEST_MODE, Option, OptionSolver
from shipmodel.studies.invest.year import AS_ENTERED, USUAL_SLOWER_PCT, Year

# More would upset her schedule, and take the engine outside its data.
_SHARES_PCT = np.array([0.0, 3.0, 5.0, USUAL_SLOWER_PCT])
_LEAST = 1  # the place of the smallest share that is not nothing


def has_timetable(ship: Ship) -> bool:
    return ship.type in ("ro-ro-passenger", "cruise-passenger")


def best_slower_pct(year: Year, adviser: Adviser) -> tuple[float, ...]:
    """For each leg, the share at which it costs least in the advised mode, with her hire.

    Where no leg gains, the one that would be the first to gain at a lower hire gets the smallest share.
    """
    today, legs = take(year.today.conditions, AS_ENTERED), year.legs
    today_kn, current_kn = np.asarray(today.speed_kn), legs.current_kn.to_numpy()
    # No share goes below the speeds that the year was found to be sailable at.
    lowest_kn = np.where(legs.state == "manoeuvring", today_kn, year.slower.entered_speed_kn)
    speed_kn = np.maximum(today_kn * (1 - _SHARES_PCT[:, None] / 100), lowest_kn)
    stretch = np.divide(
        today_kn + current_kn, speed_kn + current_kn, np.ones(speed_kn.shape), where=today_kn > 0
    )
    usd_day = _least_usd_day(OptionSolver(year, adviser), today._replace(speed_kn=speed_kn))
    saved_usd, extra_days = usd_day[0] - stretch * usd_day, stretch - 1
    gain_usd = saved_usd - extra_days * adviser.ledger.prices.earnings_usd_day
    best = np.nan_to_num(gain_usd).argmax(axis=0)
    if not best.any() and (can_slow := np.flatnonzero(extra_days[_LEAST] > 0)).size:
        break_even_hire = saved_usd[_LEAST, can_slow] / extra_days[_LEAST, can_slow]
        best[can_slow[break_even_hire.argmax()]] = _LEAST
    return tuple(_SHARES_PCT[best].tolist())


def _least_usd_day(options: OptionSolver, conditions: Conditions) -> Array:
    """By share and leg, on those of her fuels that cost least at today's speeds."""
    hours = options.year.today.entered_hours
    fuels, least = BEST_MODE, _advised_usd_day(options, BEST_MODE, conditions)
    for name in options.free_fuels:
        usd_day = _advised_usd_day(options, changed := options.of(*fuels, name), conditions)
        if usd_day[0] @ hours < least[0] @ hours:
            fuels, least = changed, usd_day
    return least


def _advised_usd_day(options: OptionSolver, fuels: Option, conditions: Conditions) -> Array:
    ship, adviser = options.year.ship, options.adviser
    conditions = Conditions(*np.broadcast_arrays(*conditions))
    usd_day = np.empty(np.shape(conditions.speed_kn))
    for today, places in options.modes_on(fuels).items():
        part = take(conditions, np.s_[:, places])
        solved = [adviser.solve(ship, mode, part) for mode in (today, *fitted_modes(ship, today))]
        usual, others = adviser.candidate(solved[0], as_sailed=True), solved[1:]
        choice = adviser.choose(usual, [adviser.candidate(points) for points in others])
        usd_day[:, places] = Advice(adviser, solved, choice).per_day("total_usd")
    return usd_day
