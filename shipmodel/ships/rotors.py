"""Rotor sails, as a ship file describes them."""

from pydantic import Field

from shipmodel.ships.fields import Section, number


class Rotors(Section):
    fitted: bool = Field(default=False, title="Rotor sails fitted")
    count: int | None = number("Rotors", "", 1, 8, None)
    height_m: float | None = number("Height of a rotor", "m", 10, 40, None)
    diameter_m: float | None = number("Diameter of a rotor", "m", 2, 6, None)
