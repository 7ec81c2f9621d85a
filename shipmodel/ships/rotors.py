"""Rotor sails, as a ship file describes them."""

import math
from typing import Self

from pydantic import Field, model_validator

from shipmodel.physics import rotor
from shipmodel.physics.constants import Floats
from shipmodel.ships.fields import Section, number

_USUAL_RPM_TIMES_DIAMETER_M = 900  # from memory: 225 rpm at 4 m, and 180 rpm at 5 m


class Rotors(Section):
    """The defaults of foot, highest wind and loss are assumed. All hold for rotors on offer too."""

    fitted: bool = Field(default=False, title="Rotor sails fitted")
    count: int | None = number("Rotors", "", 1, 8, None)
    height_m: float | None = number("Height of a rotor", "m", 10, 40, None)
    diameter_m: float | None = number("Diameter of a rotor", "m", 2, 6, None)
    foot_m: float = number("Foot of a rotor above the sea", "m", 1, 50, 10.0)
    max_rpm: float | None = number("Highest rpm of a rotor", "rpm", 50, 600, None)
    max_wind_m_s: float = number("Highest apparent wind for spinning", "m/s", 10, 40, 25.0)
    loss_pct: float = number("Thrust lost to leeway, rudder and shadow", "%", 0, 80, 25.0)
    mean_wind_m_s: float = number(
        "Mean wind where none is given", "m/s", 2, 14, rotor.GENERAL_WIND_M_S
    )
    wind_power_kw: float | None = number("Wind power in her EEXI file", "kW", 0, 20_000, None)
    propulsion_power_kw: float | None = number(
        "Propulsion power in her EEXI file", "kW", 50, 200_000, None
    )

    @model_validator(mode="after")
    def _fitted_ones_have_a_size(self) -> Self:
        for key in ("count", "height_m", "diameter_m"):
            if self.fitted and getattr(self, key) is None:
                raise ValueError(f"{key} is missing; fitted rotors need it")
        return self

    def drive(
        self,
        speed_m_s: Floats,
        wind_m_s: Floats,
        angle_deg: Floats,
        most_thrust_n: Floats = math.inf,
    ) -> rotor.Drive:
        """Of all of them together, in this true wind at 10 m above the sea."""
        assert self.count
        assert self.height_m
        assert self.diameter_m
        one = rotor.Rotor(
            self.height_m,
            self.diameter_m,
            self.max_rpm or _USUAL_RPM_TIMES_DIAMETER_M / self.diameter_m,
            self.max_wind_m_s,
            1 - self.loss_pct / 100,
        )
        aloft_m_s = rotor.wind_at_height_m_s(wind_m_s, self.foot_m + self.height_m / 2)
        each = rotor.best_drive(one, speed_m_s, aloft_m_s, angle_deg, most_thrust_n / self.count)
        return rotor.Drive(each.thrust_n * self.count, each.spin_kw * self.count)
