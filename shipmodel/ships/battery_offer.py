"""The battery that stands in until a maker has offered one. Every figure is a placeholder."""

import math
from collections.abc import Mapping
from functools import lru_cache
from itertools import product

import numpy as np

from shipmodel.modes import STATE_LABELS
from shipmodel.ships.battery import LEAST_SIZE, MOST_SIZE
from shipmodel.ships.ship import Ship

MEASURE = "battery"
_LIFE_YEARS = 10
# Viking Princess: 533 kWh for NOK 18 to 19 million (Teknisk Ukeblad, May 2017). The rate of
# 8.3 NOK to the dollar is from memory, and the six-tenths rule for other sizes is assumed.
_KNOWN_KWH, _KNOWN_USD, _SIZE_EXPONENT = 533, 18.5e6 / 8.3, 0.6


def suits(ship: Ship) -> bool:
    return _needed_kw(ship) > 0


def usual_offer(ship: Ship) -> dict[str, float]:
    power_kw = _size(_needed_kw(ship))
    energy_kwh = _size(power_kw / ship.battery.bridging_kw_per_kwh)
    return {"battery_kwh": energy_kwh, "battery_kw": power_kw, "battery_years": _LIFE_YEARS}


def quote_usd(ship: Ship, offer: Mapping[str, float]) -> float:
    return _KNOWN_USD * math.pow(offer["battery_kwh"] / _KNOWN_KWH, _SIZE_EXPONENT)


@lru_cache(maxsize=256)
def _needed_kw(ship: Ship) -> float:
    """The reserve that stops a genset wherever a battery can; 0 where it never can."""
    gensets = ship.gensets
    available, each_kw, _ = np.array(gensets.sizes).T
    each_kw = each_kw * gensets.generator_efficiency_pct / 100
    counts = np.array(list(product(*(range(int(count) + 1) for count in available))))
    rated_kw = np.unique(counts @ each_kw)[1:-1]  # of each set that leaves a genset standing by
    if not rated_kw.size:
        return 0.0
    mean_share, spinning_kw = gensets.start_next_load_pct / 100, gensets.spinning_reserve_kw
    alone_kw = np.minimum(rated_kw * mean_share, rated_kw - spinning_kw)
    helped_kw = rated_kw * (ship.battery.genset_load_pct / 100)
    if ship.motor.fitted:  # the load follows her speed, so it reaches the limit of every set
        load_kw = helped_kw[None]
    else:
        loads_kw = [[ship.loads.in_state(state)[0]] for state in STATE_LABELS]
        load_kw = np.array(loads_kw) * ship.devices.electric_ratio
    lacking_kw = np.maximum(load_kw / mean_share, load_kw + spinning_kw) - rated_kw
    needed_kw = lacking_kw.max(initial=0, where=(alone_kw < load_kw) & (load_kw <= helped_kw))
    keeps_spare = ship.baseline.generation == "pti-spare" or gensets.always_spare
    return float(max(needed_kw, each_kw.max() if keeps_spare else 0))


def _size(needed: float) -> float:
    """Rounded up to two figures, so that it still does the job."""
    needed = min(max(needed, LEAST_SIZE), MOST_SIZE)
    step = 10.0 ** (math.floor(math.log10(needed)) - 1)
    return math.ceil(needed / step) * step
