"""Wake and thrust deduction of single-screw ships from the BSRA series, and Taylor's twin-screw wake.

As given by Molland, Turnock and Hudson, Ship Resistance and Propulsion, section 8.8. Valid for block
coefficients of 0.55 to 0.85 and Froude numbers of 0.12 to 0.36.
"""


def wake(block: float, beam_m: float, volume_m3: float, diameter_m: float, froude: float) -> float:
    size_m = volume_m3 ** (1 / 3)
    wake_parameter = beam_m / size_m * (size_m / diameter_m) ** 0.5
    return (
        -0.0458 + 0.3745 * block**2 + 0.1590 * wake_parameter - 0.8635 * froude + 1.4773 * froude**2
    )


def thrust_deduction(
    block: float, beam_m: float, volume_m3: float, diameter_m: float, lcb_pct: float
) -> float:
    """The form for an unknown pitch. Its constant is printed negative, which gives a deduction below zero."""
    thrust_parameter = beam_m * diameter_m / volume_m3 ** (2 / 3)
    return (
        0.5352 - 1.6837 * block + 1.4935 * block**2 - 0.016625 * lcb_pct + 0.6688 * thrust_parameter
    )


def twin_screw_wake(block: float) -> float:
    return 0.55 * block - 0.20
