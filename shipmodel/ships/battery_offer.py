"""The battery that stands in until a maker has offered one. Every figure is a placeholder."""

from collections.abc import Mapping

from shipmodel.ships.ship import Ship


def suits(ship: Ship) -> bool:
    return True


def usual_offer(ship: Ship) -> dict[str, float]:
    power_kw = float(f"{ship.gensets.power_kw:.2g}")
    return {"battery_kwh": power_kw / 2, "battery_kw": power_kw, "battery_years": 10}


def quote_usd(ship: Ship, offer: Mapping[str, float]) -> float:
    return 500e3 + 1000 * offer["battery_kwh"]
