"""The 13,000 dwt tanker against Sui et al. (2019, 2020). Nothing is fitted to these figures."""

from collections.abc import Iterator

import numpy as np

from shipmodel.modes import Mode
from shipmodel.physics.constants import GRAVITY_M_S2, KNOT_M_S, Array
from shipmodel.plant.case import usual_conditions
from shipmodel.plant.solve import solve, solve_point
from shipmodel.plant.status import Remark
from shipmodel.quantities import QUANTITIES
from shipmodel.ships.loader import builtin_ship
from shipmodel.studies.compare import top_speed_kn
from shipmodel.studies.validate.check import Check, finding

_GROUP = "13,000 dwt tanker"
_AT_SEA = Mode("constant-pitch", "pto", "HFO-2020", "MDF")
_IN_PORT = _AT_SEA._replace(control="constant-revolution")
# Speed in kn, hours and sea margin in %
_VOYAGE_I = ((13.90, 4.27, 5), (12, 5.26, 30), (13.66, 38.62, 15))
_VOYAGE_II = ((12, 7.89, 5), (12, 5.26, 30), (12, 41.02, 15))
_PORT = ((7, 40 / 7, 15), (5, 2, 15))
_INDICES = ("fuel_index_g_tnm", "co2_index_g_tnm", "nox_index_g_tnm", "hc_index_g_tnm")
_CASES = (
    ("Voyage I", _VOYAGE_I, _AT_SEA, (4.37, 14.03, 0.33, 0.0118)),
    ("Voyage II", _VOYAGE_II, _AT_SEA, (3.154, 10.11, 0.236, 0.0098)),
    (
        "Voyage II on MDF",
        _VOYAGE_II,
        _AT_SEA._replace(main_fuel="MDF"),
        (3.117, 10.00, 0.196, 0.0065),
    ),
    (
        "Voyage II on LNG",
        _VOYAGE_II,
        _AT_SEA._replace(main_fuel="LNG"),
        (2.727, 7.50, 0.039, 0.065),
    ),
    ("Port case I", _PORT, _IN_PORT, (3.10, 9.93, 0.35, 0.0074)),
    ("Port case IV", _PORT, _IN_PORT._replace(generation="pti"), (4.25, 13.62, 0.17, 0.0029)),
)


def checks() -> Iterator[Check]:
    ship = builtin_ship("tanker-13k")
    calm_kw = solve_point(ship, _AT_SEA, usual_conditions(ship, 12, 0)).value("effective_power_kw")
    yield Check(_GROUP, "Towing power at 12 kn in calm water", "kW", 1229.59, calm_kw, 0.1)
    for margin_pct, published in ((5, 13.90), (15, 13.66)):
        ours = float(top_speed_kn(ship, _AT_SEA, usual_conditions(ship, 0, margin_pct)))
        yield Check(
            _GROUP, f"Top speed at {margin_pct} % sea margin", "kn", published, ours, 0.1, "kn"
        )
    for case, legs, mode, figures in _CASES:
        means = _means(legs, mode)
        fuel_tolerance = 2 if case.startswith("Port") else 1
        for name, published, tolerance in zip(
            _INDICES, figures, (fuel_tolerance, fuel_tolerance, 4, 4), strict=True
        ):
            quantity = QUANTITIES[name]
            yield Check(
                _GROUP,
                f"{case}: {quantity.label}",
                quantity.unit,
                published,
                means[name],
                tolerance,
            )
    for case, legs, published in (("Voyage I", _VOYAGE_I, 100), ("Voyage II", _VOYAGE_II, 130)):
        ours = _means(legs, _IN_PORT)["eps_ec"]
        yield Check(_GROUP, f"{case} at constant rpm: εEC", "", published, ours, 2)
    yield from _findings()


def _means(legs: tuple[tuple[float, float, float], ...], mode: Mode) -> dict[str, float]:
    ship = builtin_ship("tanker-13k")
    speed_kn, hours, margin_pct = np.array(legs).T
    points = solve(ship, mode, usual_conditions(ship, speed_kn, margin_pct))
    miles = speed_kn * hours
    work = ship.deadweight_t * GRAVITY_M_S2 * KNOT_M_S * miles.sum()
    means = {name: float(np.average(points[name], weights=miles)) for name in _INDICES}
    return means | {"eps_ec": float(work / (points["fuel_power_kw"] @ hours))}


def _findings() -> Iterator[Check]:
    ship = builtin_ship("tanker-13k")
    slow = usual_conditions(ship, np.array([7.0, 8, 9, 10]))

    def at_low_speed(control: str, name: str, generation: str = "pto") -> Array:
        return solve(ship, _AT_SEA._replace(control=control, generation=generation), slow)[name]

    controls = ("constant-pitch", "combinator", "constant-revolution")
    index = np.array([at_low_speed(control, "fuel_index_g_tnm") for control in controls])
    on_gensets = np.array(
        [at_low_speed(control, "fuel_index_g_tnm", "aux") for control in controls]
    )
    sfc, hc = (
        np.array([at_low_speed(control, name) for control in controls])
        for name in ("sfc_g_kwh", "hc_kg_h")
    )
    speed_kn, _, margin_pct = np.array(_VOYAGE_I).T
    dropout = solve(ship, _AT_SEA, usual_conditions(ship, speed_kn, margin_pct)).has(Remark.DROPOUT)
    for words, holds in (
        ("At 7 to 10 kn, FI ranks constant pitch < combinator < constant rpm", np.all(np.diff(index, axis=0) > 0)),
        ("At 7 to 10 kn, sfc favours constant rpm", np.all(sfc[2] < sfc[:2])),
        ("At 7 to 10 kn, the shaft generator beats the gensets in each control mode", np.all(index < on_gensets)),
        ("At 7 to 10 kn, HC is lower at constant rpm than at constant pitch", np.all(hc[2] < hc[0])),
        ("On voyage I the shaft generator is off on legs A and C", dropout.tolist() == [True, False, True]),
    ):  # fmt: skip
        yield finding(_GROUP, words, holds)
