"""What her fouling costs, and whether a cleaning pays."""

import math
from typing import NamedTuple

import numpy as np

from shipmodel.ledger.accounts import Ledger
from shipmodel.ledger.prices import Prices
from shipmodel.ships.measured import Excess
from shipmodel.ships.ship import Ship
from shipmodel.studies.her_year import HerYear, has_profile

_LEAST_WORTH_CLEANING_PCT = 5  # assumed: brushes wear the coating


class HullCost(NamedTuple):
    excess: Excess
    usd_sea_day: float
    t_sea_day: float
    cleaning_usd: float
    gain_usd: float  # of one cleaning, until it has faded
    payback_days: float  # NaN where it never does
    pays_from_pct: float  # of excess power

    @property
    def in_words(self) -> str:
        excess = self.excess
        cost = (
            f" That costs {round(self.usd_sea_day, -1):,.0f} USD and {self.t_sea_day:.1f} t for each day at sea."
            if self.usd_sea_day > 0 and excess.low_pct > 0
            else ""
        )
        return f"{excess.in_words}{cost}"

    @property
    def verdict(self) -> str:
        if since := self.excess.unproven_since:
            return (
                f"Too few reports follow the cleaning or docking of {since} to judge her hull anew."
            )
        if self.excess.points_to_engine:
            return f"She burns {self.excess.at_rpm_pct:.0f} % more at equal rpm, which a foul hull does not explain. Check engine, propeller, fuel and meters before you order a cleaning."
        if self.excess.low_pct <= 0:
            return "The reports show no certain fouling, so they give no ground for a cleaning."
        if cleaned_on := self.excess.cleaned_on:
            return f"She was cleaned or docked on {cleaned_on}. Another cleaning so soon would not remove what that one left."
        if self.excess.low_pct >= self.pays_from_pct:
            return "A cleaning pays, if an inspection confirms the fouling."
        if self.excess.power_pct >= self.pays_from_pct:
            return "A cleaning probably pays, but the reports leave doubt: have the hull inspected first."
        return "A cleaning does not pay yet."


def excess_of(ship: Ship) -> Excess | None:
    return ship.calibration.excess if ship.calibration else None


def is_fouled(ship: Ship) -> bool:
    """Beyond the doubt of her reports, and by enough to think of a cleaning."""
    return bool(
        (excess := excess_of(ship))
        and excess.low_pct > 0
        and not (excess.points_to_engine or excess.unproven_since or excess.cleaned_on)
        and excess.power_pct >= _LEAST_WORTH_CLEANING_PCT
    )


def mean_resistance_ratio(ship: Ship, prices: Prices) -> float:
    """From one cleaning to the next, over which its gain fades steadily to nothing."""
    excess = excess_of(ship)
    assert excess is not None
    return 1 - prices.cleaning_gain_pct / 200 * excess.resistance_pct / (
        100 + excess.resistance_pct
    )


def hull_cost(ledger: Ledger) -> HullCost | None:
    ship, prices = ledger.ship, ledger.prices
    if not (excess := excess_of(ship)) or not has_profile(ship):
        return None
    # The last ratio gives the cost of a per cent, also where she is clean.
    clean, cleaned = 100 / (100 + excess.resistance_pct), mean_resistance_ratio(ship, prices)
    ratios = np.array([1, clean, cleaned, 0.98])
    year = HerYear(ship, resistance_ratio=ratios)
    account = ledger.account(year.usage)
    now_usd, clean_usd, cleaned_usd, lighter_usd = np.asarray(
        account.fuel_usd + account.carbon_usd
    ).tolist()
    now_t, clean_t, *_ = np.asarray(account.fuel_t).tolist()
    lasts_days, share = prices.cleaning_months * 365 / 12, prices.cleaning_gain_pct / 100
    gain_usd = max((now_usd - cleaned_usd) * lasts_days / 365, 0)
    usd_per_pct = (now_usd - lighter_usd) / 2 / 1.1 * share * lasts_days / 365 / 2
    if excess.power_pct > 1:
        usd_per_pct = gain_usd / excess.power_pct
    pays = gain_usd > prices.cleaning_usd
    return HullCost(
        excess,
        (now_usd - clean_usd) / year.sea_days,
        (now_t - clean_t) / year.sea_days,
        prices.cleaning_usd,
        gain_usd,
        lasts_days * (1 - math.sqrt(1 - prices.cleaning_usd / gain_usd)) if pays else math.nan,
        max(prices.cleaning_usd / usd_per_pct, _LEAST_WORTH_CLEANING_PCT)
        if usd_per_pct > 0
        else math.inf,
    )
