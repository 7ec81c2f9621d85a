"""Fuels: the built-in ones, and the form in which a ship file adds its own."""

import tomllib
from importlib.resources import files

from pydantic import Field

from shipmodel.physics.constants import ISO_HEATING_VALUE_KJ_KG
from shipmodel.ships.fields import Section, number


class Fuel(Section):
    heating_value_kj_kg: float = number("Lower heating value", "kJ/kg", 10_000, 125_000)
    co2_kg_kg: float = number("CO₂ factor", "kg/kg", 0, 3.7)
    sulphur_pct: float = number("Sulphur", "%", 0, 5, 0.1)
    nox_factor: float = number("NOx against ISO fuel", "", 0, 5, 1.0)
    hc_factor: float = number("HC against ISO fuel", "", 0, 100, 1.0)
    gas: bool = Field(default=False, title="Needs gas engines; its HC is methane")
    price_usd_t: float = number("Price (placeholder)", "USD/t", 0, 20_000, 500.0)
    mass_factor_range: float = number("Mass against ISO fuel, ±", "", 0, 0.3, 0.0)
    nox_factor_range: float = number("NOx factor, ±", "", 0, 5, 0.0)
    hc_factor_range: float = number("HC factor, ±", "", 0, 100, 0.0)

    @property
    def so2_kg_kg(self) -> float:
        """All sulphur burns to SO2, of twice its mass."""
        return 2 * self.sulphur_pct / 100

    @property
    def mass_factor(self) -> float:
        """Kilograms that hold the energy of one kilogram of ISO fuel."""
        return ISO_HEATING_VALUE_KJ_KG / self.heating_value_kj_kg


BUILTIN_FUELS = {
    name: Fuel(**values)
    for name, values in tomllib.loads(
        (files(__package__) / "fuels.toml").read_text("utf-8")
    ).items()
}
