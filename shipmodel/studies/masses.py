"""Tonnes and dollars per hour at solved points, and how uncertain the fuels make them."""

from collections.abc import Mapping

from shipmodel.physics.constants import Array
from shipmodel.plant.solve import Points

MASSES = ("fuel_t", "cost_usd", "co2_t", "co2e_t", "nox_t", "hc_t", "so2_t")
# Over 100 years: IPCC, Fifth Assessment Report.
METHANE_WARMING_POTENTIAL = 28


def mass_flows(points: Points, prices_usd_t: Mapping[str, float]) -> dict[str, Array]:
    """Each of MASSES per hour. The HC of a gas is methane."""
    return _flows(points, prices_usd_t, of_range=False)


def uncertainty_flows(points: Points, prices_usd_t: Mapping[str, float]) -> dict[str, Array]:
    """Half the range of each, with every factor of every fuel at its end."""
    return {
        f"{name}_range": flow for name, flow in _flows(points, prices_usd_t, of_range=True).items()
    }


def _flows(points: Points, prices_usd_t: Mapping[str, float], of_range: bool) -> dict[str, Array]:
    main = {name: points[f"main_{name}_kg_h"] / 1000 for name in ("fuel", "nox", "hc")}
    aux = {name: points[f"{name}_kg_h"] / 1000 - t_h for name, t_h in main.items()}
    totals = dict.fromkeys(MASSES, 0 * main["fuel"])
    for name, t_h in ((points.mode.main_fuel, main), (points.mode.aux_fuel, aux)):
        fuel = points.ship.all_fuels[name]
        fuel_t, nox_t, hc_t = t_h.values()
        if of_range:
            fuel_t = fuel_t * fuel.mass_factor_range / fuel.mass_factor
            nox_t = nox_t * fuel.nox_factor_range / (fuel.nox_factor or 1)
            hc_t = hc_t * fuel.hc_factor_range / (fuel.hc_factor or 1)
        co2_t = fuel_t * fuel.co2_kg_kg
        co2e_t = co2_t + fuel.gas * METHANE_WARMING_POTENTIAL * hc_t
        flows = (
            fuel_t,
            fuel_t * prices_usd_t[name],
            co2_t,
            co2e_t,
            nox_t,
            hc_t,
            fuel_t * fuel.so2_kg_kg,
        )
        totals = {mass: totals[mass] + flow for mass, flow in zip(MASSES, flows, strict=True)}
    return totals
