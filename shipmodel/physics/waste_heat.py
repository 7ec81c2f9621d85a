"""Heat and exergy in the exhaust.

Baldi, Larsen, Gabrielii and Andersson, Analysis of the influence of the engine, propeller and
auxiliary generation interaction on the energy efficiency of controllable pitch propeller ships.
"""

import numpy as np

from shipmodel.physics.constants import Floats

ACID_DEW_POINT_C = 150.0
_KELVIN = 273.15
_AMBIENT_K = 298.15
_EXHAUST_CP_KJ_KG_K = 1.08


def heat_kw(flow_kg_h: Floats, temperature_c: Floats) -> Floats:
    """Heat given off by exhaust that cools to the acid dew point."""
    return flow_kg_h * (_EXHAUST_CP_KJ_KG_K / 3600) * (temperature_c - ACID_DEW_POINT_C)


def exergy_share(temperature_c: Floats) -> Floats:
    """The part of that heat which an ideal engine would turn into work. Above the dew point only."""
    log_ratio = np.log((temperature_c + _KELVIN) * (1 / (ACID_DEW_POINT_C + _KELVIN)))
    return 1 - _AMBIENT_K * log_ratio / (temperature_c - ACID_DEW_POINT_C)
