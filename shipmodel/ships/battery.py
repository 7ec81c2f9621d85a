"""A battery on the switchboard, as a ship file describes it. Every default is assumed."""

import math
from typing import Self

from pydantic import Field, model_validator

from shipmodel.ships.fields import Section, number

LEAST_SIZE, MOST_SIZE = 20, 100_000  # in kWh and in kW


class Battery(Section):
    fitted: bool = Field(default=False, title="Battery fitted")
    energy_kwh: float | None = number("Battery's energy", "kWh", LEAST_SIZE, MOST_SIZE, None)
    power_kw: float | None = number("Battery's power", "kW", LEAST_SIZE, MOST_SIZE, None)
    usable_pct: float = number("Usable share of its energy", "%", 10, 100, 80.0)
    bridging_minutes: float = number("Time that it must bridge", "min", 1, 240, 15.0)
    round_trip_loss_pct: float = number("Loss from charge to discharge", "%", 0, 40, 10.0)
    genset_load_pct: float = number("Highest mean load of gensets beside it", "%", 50, 100, 95.0)

    @model_validator(mode="after")
    def _has_its_size(self) -> Self:
        for key in ("energy_kwh", "power_kw"):
            if self.fitted and getattr(self, key) is None:
                raise ValueError(f"{key} is missing; a fitted battery needs its energy and power")
        return self

    @property
    def round_trip_efficiency(self) -> float:
        return 1 - self.round_trip_loss_pct / 100

    @property
    def bridging_kw_per_kwh(self) -> float:
        """Charge and discharge lose alike, and only the discharge counts here."""
        given_share = self.usable_pct / 100 * math.sqrt(self.round_trip_efficiency)
        return given_share * 60 / self.bridging_minutes

    @property
    def reserve_kw(self) -> float:
        """What it can give the switchboard for the whole time to bridge."""
        if not (self.fitted and self.energy_kwh and self.power_kw):
            return 0.0
        return min(self.power_kw, self.energy_kwh * self.bridging_kw_per_kwh)
