"""How a ship may differ from her description, point by point, so that many are solved as one array."""

from typing import Any, NamedTuple

from shipmodel.physics.constants import Array
from shipmodel.physics.open_water import OpenWater


class Variant(NamedTuple):
    """Each array has a row for each point."""

    diameter_m: Array
    speed_rpm: Array
    design_pitch_ratio: Array
    max_pitch_ratio: Array
    kt: Array  # the coefficients of `OpenWater`
    kq: Array
    torque_excess: Array  # of the off-design method, over the share by which the pitch is reduced
    combinator_depth: Array  # how far it lowers the rpm, over what her table says
    lowest_rpm_ratio: Array  # at which her envelope ends, where that is not known
    envelope_exponent: Array | None  # of E1; None where that is known

    @property
    def curves(self) -> OpenWater:
        return OpenWater(*(_columns(terms) for terms in (self.kt, self.kq)))


def _columns(terms: Array) -> tuple[Any, ...]:
    """Copies, since NumPy is quicker on values that lie side by side."""
    return tuple(terms[..., power].copy() for power in range(terms.shape[-1]))
