"""A year of the ship as her reports show her sailing, in today's mode."""

import math

import numpy as np

from shipmodel.ledger.usage import Usage, combined
from shipmodel.modes import Mode
from shipmodel.physics.constants import Array, Floats
from shipmodel.plant.case import Conditions, usual_conditions
from shipmodel.plant.solve import solve
from shipmodel.ships.ship import Ship

_YEAR_H = 365 * 24

IN_BALLAST_BELOW_PCT = 25  # of her payload
_FEWEST_BALLAST_HOURS, _NOTICED_POINTS = 240, 1


class HerYear:
    """Each figure has the shape of the ratios, which change all her speeds and her resistance."""

    def __init__(
        self, ship: Ship, speed_ratio: Floats = 1.0, resistance_ratio: Floats = 1.0
    ) -> None:
        assert ship.service is not None
        stay_h = ship.service.stay_hours
        stays = [(0, 0.0, 100.0, 0.0, hours) for hours in stay_h.values()]
        _, speed_kn, loading_pct, margin_pct, hours = np.transpose([*ship.service.profile, *stays])
        states = ["sea"] * len(ship.service.profile) + list(stay_h)
        electric_kw, heat_kw = np.transpose([*map(ship.loads.in_state, states)])
        hours = hours * _YEAR_H / hours.sum()
        speed_kn = np.multiply.outer(speed_ratio, speed_kn)
        margin_pct = np.multiply.outer(resistance_ratio, 100 + margin_pct) - 100
        conditions = usual_conditions(ship, speed_kn, margin_pct)._replace(loading_pct=loading_pct)
        conditions = conditions.with_loads(electric_kw, heat_kw)._replace(
            shore_power=conditions.shore_power * (np.array(states) == "berth")
        )
        # She did sail these speeds, so the model's limits are set aside.
        usage = combined(
            solve(ship, mode, conditions, limits=False).usage(share * hours)
            for mode, share in _shares_by_mode(ship).items()
        )
        self.usage: Usage = usage.mapped(lambda amount: np.sum(amount, axis=-1))
        self.distance_nm: Array = speed_kn @ hours
        self.sea_days = float(hours[: -len(stays)].sum()) / 24

    @property
    def mean_speed_kn(self) -> Array:
        return self.distance_nm / (24 * self.sea_days)


def _shares_by_mode(ship: Ship) -> dict[Mode, Floats]:
    """Of each row of her profile, and then of each kind of stay."""
    assert ship.service is not None
    today, service, fuel = ship.baseline_mode, ship.service, ship.distillate
    at_sea_pct = [service.distillate_at_sea_pct] * len(service.profile)
    share = np.array(at_sea_pct + [service.distillate_in_port_pct] * len(service.stay_hours)) / 100
    changed_over = today._replace(main_fuel=fuel, aux_fuel=fuel, boiler_fuel=fuel)
    if changed_over == today or not share.any():
        return {today: 1.0}
    return {today: 1 - share, changed_over: share}


def fuels_of_her_year(ship: Ship) -> list[str]:
    changes_over = len(_shares_by_mode(ship)) > 1
    return [*ship.fuels_in_use, *([ship.distillate] if changes_over else [])]


def has_profile(ship: Ship) -> bool:
    return bool(ship.service and sum(row[-1] for row in ship.service.profile) > 0)


def ballast_margin_pct(ship: Ship) -> float:
    """As her reports show it, where it differs from her usual one; or else NaN.

    The same weather adds more in per cent to the smaller resistance of a light ship.
    """
    rows = np.array(ship.service.profile if ship.service else ()).reshape(-1, 5)
    _, speed_kn, _, margin_pct, hours = rows[rows[:, 2] < IN_BALLAST_BELOW_PCT].T
    if hours.sum() < _FEWEST_BALLAST_HOURS:
        return math.nan
    work = speed_kn**3 * hours  # as for her usual margin
    mean_pct = round(float(np.average(margin_pct, weights=work)), 1)
    return mean_pct if abs(mean_pct - ship.usual_sea_margin_pct) >= _NOTICED_POINTS else math.nan


def is_fitted_in_ballast(ship: Ship) -> bool:
    rows = ship.service.profile if ship.service and ship.calibration else ()
    hours = sum(row[-1] for row in rows if row[2] < IN_BALLAST_BELOW_PCT)
    return hours >= _FEWEST_BALLAST_HOURS


def is_usual_margin(ship: Ship, margin_pct: float) -> bool:
    return abs(margin_pct - ship.usual_sea_margin_pct) <= 0.5


def margin_doubts(ship: Ship, conditions: Conditions) -> list[str]:
    """For plain numbers."""
    is_light = conditions.speed_kn and conditions.loading_pct < IN_BALLAST_BELOW_PCT
    if not (is_light and is_usual_margin(ship, float(conditions.sea_margin_pct))):
        return []
    if math.isnan(margin_pct := ballast_margin_pct(ship)):
        return []
    return [
        f"This is her sea margin when laden. In ballast her reports show {margin_pct:.0f} %: set that to see what she then burns."
    ]
