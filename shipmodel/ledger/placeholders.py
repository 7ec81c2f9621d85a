"""Round figures that stand in until the company enters its own. None is a quotation."""

from shipmodel.ships.measures import Offers, missing_retrofits, offer_of, retrofits, rough_wetted_m2
from shipmodel.ships.ship import Ship

# By type: a deadweight in t, the hire of such a ship in USD a day, and its exponent of size.
_HIRE = {
    "bulk-carrier": (80_000, 16_000, 0.4),
    "tanker": (47_000, 21_000, 0.4),
    "combination-carrier": (80_000, 22_000, 0.4),
    "container-ship": (35_000, 26_000, 0.65),
    "general-cargo": (10_000, 9_000, 0.5),
    "gas-carrier": (55_000, 40_000, 0.55),
    "lng-carrier": (90_000, 65_000, 0.6),
    "refrigerated-cargo": (12_000, 15_000, 0.6),
    "vehicle-carrier": (20_000, 45_000, 0.7),
    "ro-ro-cargo": (12_000, 22_000, 0.6),
    "ro-ro-passenger": (6_000, 50_000, 0.7),
    "cruise-passenger": (10_000, 300_000, 0.9),
    "offshore": (4_000, 22_000, 0.6),
}


def hire_usd_day(ship: Ship) -> float:
    deadweight_t, usd_day, exponent = _HIRE[ship.type]
    return _two_figures(usd_day * (ship.deadweight_t / deadweight_t) ** exponent)


def running_hour_usd(power_kw: float) -> float:
    """Spares, overhauls and lubricating oil, for an hour that one four-stroke engine runs."""
    return _two_figures(1.5 + 0.006 * power_kw)


def cleaning_usd(ship: Ship) -> float:
    """By divers, alongside."""
    return _two_figures(8000 + 1.5 * rough_wetted_m2(ship))


def final_age_years(ship: Ship) -> float:
    """Ferries, ro-ros and cruise ships trade longer than others."""
    return 35 if ship.type.startswith(("ro-ro", "cruise")) else 25


def quotes_usd(ship: Ship, offers: Offers) -> dict[str, float]:
    """For each retrofit that she lacks."""
    equipment = retrofits()
    return {
        name: _two_figures(equipment[name].quote_usd(ship, offer_of(ship, name, offers)))
        for name in missing_retrofits(ship)
    }


def _two_figures(usd: float) -> float:
    return float(f"{usd:.2g}")
