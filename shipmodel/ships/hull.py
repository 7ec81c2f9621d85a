"""The hull and its resistance, as a ship file describes them."""

from pydantic import Field

from shipmodel.ships.fields import Number, Section, number


class Hull(Section):
    length_pp_m: float = number("Length between perpendiculars", "m", 15, 460)
    beam_m: float = number("Beam", "m", 4, 80)
    draught_m: float = number("Design draught", "m", 1, 30)
    block_coefficient: float = number("Block coefficient", "", 0.4, 0.92)

    @property
    def volume_m3(self) -> float:
        return self.length_pp_m * self.beam_m * self.draught_m * self.block_coefficient


class ResistanceCurve(Section):
    """The form of `shipmodel.physics.hull_curves`."""

    speed_kn: float = number("Nominal speed of the resistance curve", "kn", 3, 45)
    specific_resistance: float = number("Specific resistance CE", "", 0.002, 0.2)
    a: float = number("Wave-making share a", "", 0, 0.9)
    b: float = number("Wave-making growth b", "", 0, 30)
    c: float = number("Low-speed share c", "", 0, 1)
    d: float = number("Low-speed decay d", "", -50, 0)
    k: float = number("Viscous slope k", "", -0.3, 0.1)


class Resistance(Section):
    curve: ResistanceCurve


class Interaction(Section):
    """How hull and propeller act on each other. A trend is (c, d) of `interaction_factor`."""

    wake: float = number("Wake fraction", "", 0, 0.6)
    thrust_deduction: float = number("Thrust deduction", "", 0, 0.4)
    rotative_efficiency: float = number("Relative rotative efficiency", "", 0.9, 1.1)
    speed_kn: float = number("Speed at which these factors hold", "kn", 3, 45)
    wake_trend: tuple[Number, Number] = Field(default=(0, 0), title="Wake against speed")
    thrust_deduction_trend: tuple[Number, Number] = Field(
        default=(0, 0), title="Thrust deduction against speed"
    )
    rotative_efficiency_trend: tuple[Number, Number] = Field(
        default=(0, 0), title="Rotative efficiency against speed"
    )
