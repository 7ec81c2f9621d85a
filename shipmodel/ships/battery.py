"""A battery on the switchboard, as a ship file describes it."""

from pydantic import Field

from shipmodel.ships.fields import Section, number


class Battery(Section):
    fitted: bool = Field(default=False, title="Battery fitted")
    energy_kwh: float | None = number("Battery's energy", "kWh", 20, 100_000, None)
    power_kw: float | None = number("Battery's power", "kW", 20, 100_000, None)
