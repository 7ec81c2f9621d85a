"""One point of a main engine's shop test, with whatever was measured there."""

from typing import Self

from pydantic import Field, model_validator

from shipmodel.physics.constants import ISO_HEATING_VALUE_KJ_KG
from shipmodel.ships.fields import Section, number

ISO_AIR_C, ISO_AIR_BAR = 25.0, 1.0


class ShopPoint(Section):
    """Where the conditions of the test are left out, its figures are at ISO conditions."""

    load_pct: float = number("Load", "%", 5, 115)
    speed_rpm: float | None = number("Engine speed", "rpm", 10, 2700, None)
    sfc_g_kwh: float | None = number("Consumption", "g/kWh", 140, 500, None)
    sfc_is_iso: bool = Field(default=False, title="Corrected already")
    nox_g_kwh: float | None = number("NOx", "g/kWh", 0.1, 40, None)
    exhaust_kg_kwh: float | None = number("Exhaust flow", "kg/kWh", 3, 30, None)
    exhaust_c: float | None = number("Exhaust after turbine", "°C", 160, 600, None)
    turbine_inlet_c: float | None = number("Exhaust before turbine", "°C", 200, 750, None)
    charge_pressure_bar: float | None = number("Charge pressure", "bar", 0.01, 8, None)
    exhaust_pressure_bar: float | None = number("Pressure before turbine", "bar", 0.01, 8, None)
    peak_pressure_bar: float | None = number("Peak pressure", "bar", 30, 350, None)
    bypass_open: bool = Field(default=False, title="Bypass open")
    air_c: float | None = number("Inlet air", "°C", 5, 55, None)
    air_pressure_bar: float | None = number("Barometer", "bar", 0.885, 1.05, None)
    charge_air_c: float | None = number("Charge air", "°C", 25, 75, None)
    heating_value_kj_kg: float | None = number("Heating value", "kJ/kg", 36_000, 44_000, None)

    @model_validator(mode="after")
    def _cools_in_the_turbine(self) -> Self:
        if self.exhaust_c and self.turbine_inlet_c and self.exhaust_c >= self.turbine_inlet_c:
            raise ValueError(
                f"exhaust_c must be below turbine_inlet_c, at {self.load_pct:g} % load"
            )
        return self

    def charge_above_iso_k(self, iso_charge_air_c: float) -> float:
        return self.charge_air_c - iso_charge_air_c if self.charge_air_c else 0.0

    def iso_sfc_g_kwh(self, iso_charge_air_c: float) -> float | None:
        """By ISO 3046-1, as MAN's 32/40 project guide applies it."""
        if self.sfc_g_kwh is None or self.sfc_is_iso:
            return self.sfc_g_kwh
        ambient = (
            1
            + 0.0006 * ((self.air_c or ISO_AIR_C) - ISO_AIR_C)
            + 0.0004 * self.charge_above_iso_k(iso_charge_air_c)
            + 0.07 * (ISO_AIR_BAR - (self.air_pressure_bar or ISO_AIR_BAR))
        )
        heating = (self.heating_value_kj_kg or ISO_HEATING_VALUE_KJ_KG) / ISO_HEATING_VALUE_KJ_KG
        return self.sfc_g_kwh * heating / ambient
