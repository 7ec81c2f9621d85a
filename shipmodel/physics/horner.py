"""A polynomial's value, with one new array and the fewest passes over it."""

from shipmodel.physics.constants import Floats


def horner(coefficients: tuple[float, ...], x: Floats) -> Floats:
    """The lowest power comes first, and there are at least two."""
    total = coefficients[-1] * x
    for coefficient in coefficients[-2:0:-1]:
        total += coefficient
        total *= x
    total += coefficients[0]
    return total
