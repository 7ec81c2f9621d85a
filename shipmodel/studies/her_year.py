"""A year of the ship as her reports show her sailing, in today's mode."""

import numpy as np

from shipmodel.ledger.usage import Usage
from shipmodel.physics.constants import Array, Floats
from shipmodel.plant.case import usual_conditions
from shipmodel.plant.solve import solve
from shipmodel.ships.ship import Ship

_YEAR_H = 365 * 24


class HerYear:
    """Each figure has the shape of the ratios, which change all her speeds and her resistance."""

    def __init__(
        self, ship: Ship, speed_ratio: Floats = 1.0, resistance_ratio: Floats = 1.0
    ) -> None:
        assert ship.service is not None
        stay = (0, 0.0, 100.0, 0.0, ship.service.port_hours)
        _, speed_kn, loading_pct, margin_pct, hours = np.transpose([*ship.service.profile, stay])
        hours = hours * _YEAR_H / hours.sum()
        speed_kn = np.multiply.outer(speed_ratio, speed_kn)
        margin_pct = np.multiply.outer(resistance_ratio, 100 + margin_pct) - 100
        conditions = usual_conditions(ship, speed_kn, margin_pct)._replace(loading_pct=loading_pct)
        # She did sail these speeds, so the model's limits are set aside.
        points = solve(ship, ship.baseline_mode, conditions, limits=False)
        self.usage: Usage = points.usage(hours).mapped(lambda amount: np.sum(amount, axis=-1))
        self.distance_nm: Array = speed_kn @ hours
        self.sea_days = float(hours[:-1].sum()) / 24

    @property
    def mean_speed_kn(self) -> Array:
        return self.distance_nm / (24 * self.sea_days)


def has_profile(ship: Ship) -> bool:
    return bool(ship.service and sum(row[-1] for row in ship.service.profile) > 0)
