"""By how much to slow down, where the user has not said."""

import numpy as np

from shipmodel.adviser import Adviser
from shipmodel.plant.case import take
from shipmodel.plant.solve import solve
from shipmodel.studies.invest.year import AS_ENTERED, USUAL_SLOWER_PCT, Year
from shipmodel.studies.voyage import modes_of

# More would upset her schedule, and take the engine outside its data.
_SHARES_PCT = np.array([USUAL_SLOWER_PCT, 5.0, 3.0])


def best_slower_pct(year: Year, adviser: Adviser) -> float:
    """The share at which today's voyages cost least in today's modes, with her hire."""
    today, legs = take(year.today.conditions, AS_ENTERED), year.legs
    today_kn, current_kn = np.asarray(today.speed_kn), legs.current_kn.to_numpy()
    # No share goes below the speeds that the year was found to be sailable at.
    speed_kn = np.maximum(today_kn * (1 - _SHARES_PCT[:, None] / 100), year.slower.entered_speed_kn)
    stretch = np.divide(
        today_kn + current_kn, speed_kn + current_kn, np.ones(speed_kn.shape), where=today_kn > 0
    )
    usd_day = np.empty(speed_kn.shape)
    for mode, places in modes_of(legs).items():
        conditions = take(today, places)._replace(speed_kn=speed_kn[:, places])
        points = solve(year.ship, mode, conditions, limits=False)
        usd_day[:, places] = adviser.per_day(points).total_usd
    cost = (stretch * (usd_day + adviser.ledger.prices.earnings_usd_day)) @ year.today.entered_hours
    return float(_SHARES_PCT[np.nan_to_num(cost, nan=np.inf).argmin()])
