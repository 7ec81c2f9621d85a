"""By how much to slow down, where the user has not said."""

import numpy as np

from shipmodel.adviser import Adviser
from shipmodel.plant.case import take
from shipmodel.plant.solve import solve
from shipmodel.studies.invest.year import AS_ENTERED, USUAL_SLOWER_PCT, Year
from shipmodel.studies.voyage import modes_of

# More would upset her schedule, and take the engine outside its data.
_SHARES_PCT = np.array([0.0, 3.0, 5.0, USUAL_SLOWER_PCT])
_LEAST = 1  # the place of the smallest share that is not nothing


def best_slower_pct(year: Year, adviser: Adviser) -> tuple[float, ...]:
    """For each leg, the share at which it costs least in today's mode, with her hire.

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
    usd_day = np.empty(speed_kn.shape)
    for mode, places in modes_of(legs).items():
        conditions = take(today, places)._replace(speed_kn=speed_kn[:, places])
        points = solve(year.ship, mode, conditions, limits=False)
        usd_day[:, places] = adviser.per_day(points).total_usd
    saved_usd, extra_days = usd_day[0] - stretch * usd_day, stretch - 1
    gain_usd = saved_usd - extra_days * adviser.ledger.prices.earnings_usd_day
    best = np.nan_to_num(gain_usd).argmax(axis=0)
    if not best.any() and (can_slow := np.flatnonzero(extra_days[_LEAST] > 0)).size:
        break_even_hire = saved_usd[_LEAST, can_slow] / extra_days[_LEAST, can_slow]
        best[can_slow[break_even_hire.argmax()]] = _LEAST
    return tuple(_SHARES_PCT[best].tolist())
