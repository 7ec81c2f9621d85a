"""Losses in shafts, gears and electric machines."""

from shipmodel.physics.constants import Floats


def transmission_input(output: Floats, speed_ratio: Floats, efficiency: float) -> Floats:
    """Input power of a shaft or gearbox; powers and speed are fractions of the nominal input.

    The loss is 50 % with power, 40 % with torque and 10 % with speed: Shi, Stapersma and
    Grimmelius, Simulation of the influence of loading fraction on operational shipping fuel
    consumption and emissions.
    """
    loss = 1 - efficiency
    return (output + 0.1 * loss * speed_ratio) / (1 - 0.5 * loss - 0.4 * loss / speed_ratio)


def generator_input(
    output: Floats, efficiency: float, low_load: float, low_load_efficiency: float
) -> Floats:
    """Input power of a generator; powers are fractions of the rated output.

    The loss is linear in load through the two known efficiencies.
    """
    low_input = low_load / low_load_efficiency
    slope = (1 / efficiency - low_input) / (1 - low_load)
    return low_input + slope * (output - low_load)
