"""What her fouling costs, and whether a cleaning pays."""

import math
from typing import NamedTuple

import numpy as np

from shipmodel.ledger.accounts import Ledger
from shipmodel.operation.profile import has_profile
from shipmodel.operation.year import as_she_sails, her_year
from shipmodel.physics.constants import Array
from shipmodel.policy import LEAST_WORTH_CLEANING_PCT
from shipmodel.runtime.cache import cached
from shipmodel.ships.measured import Excess
from shipmodel.ships.measures import cleaned_resistance_ratio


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
    def usd_sea_day_range(self) -> tuple[float, float] | None:
        """The ends of the excess power, at the same cost for each per cent."""
        excess = self.excess
        if excess.unproven_since or excess.power_pct < 1 or self.usd_sea_day <= 0:
            return None
        usd_per_pct = self.usd_sea_day / excess.power_pct
        return usd_per_pct * max(excess.low_pct, 0), usd_per_pct * excess.high_pct

    @property
    def advice(self) -> str:
        """The verdict in a few words."""
        return self._verdicts[0]

    @property
    def verdict(self) -> str:
        return self._verdicts[1]

    @property
    def _verdicts(self) -> tuple[str, str]:
        excess = self.excess
        if since := excess.unproven_since:
            return (
                "It is too soon to judge her cleaned hull.",
                f"Too few reports follow the cleaning or docking of {since} to judge her hull.",
            )
        if excess.points_to_engine:
            return (
                "Check engine, propeller, fuel and meters before you order a cleaning.",
                f"She burns {excess.sudden_pct or excess.at_rpm_pct:.0f} % more at equal rpm, which growth on her hull does not explain. Check engine, propeller, fuel and meters before you order a cleaning.",
            )
        if excess.low_pct <= 0:
            return (
                "Her reports show no certain fouling.",
                "The reports show no certain fouling, so there is no reason to clean her hull.",
            )
        if cleaned_on := excess.cleaned_on:
            return (
                "Another hull cleaning so soon would not help.",
                f"She was cleaned or docked on {cleaned_on}. Another cleaning so soon would not remove what that one left.",
            )
        if excess.low_pct >= self.pays_from_pct:
            return ("A cleaning pays, if an inspection confirms the fouling.",) * 2
        if excess.power_pct >= self.pays_from_pct:
            return (
                "A cleaning probably pays: inspect the hull first.",
                "A cleaning probably pays, but the reports leave doubt: have the hull inspected first.",
            )
        return "A hull cleaning does not pay yet.", "A cleaning does not pay yet."


@cached(16)
def hull_cost(ledger: Ledger) -> HullCost | None:
    """Her fouling costs what it does today. A cleaning is valued over the months ahead."""
    ship, prices = ledger.ship, ledger.prices
    if not (excess := ship.hull_excess) or not has_profile(ship):
        return None
    year = her_year(ship)

    def sailed_with(hull_ratio: float, *ratios: float) -> tuple[Array, Array, float]:
        pace = year.with_resistance(
            year.pace(hull_ratio=hull_ratio), np.array([1, *ratios])[:, None]
        )
        account = ledger.account(as_she_sails(ledger, pace).usage)
        usd = np.asarray(account.fuel_usd + account.carbon_usd)
        return usd[0] - usd[1:], -np.diff(account.fuel_t), pace.sea_hours[0] / 24

    (fouling_usd,), (fouling_t,), sea_days = sailed_with(1, 100 / (100 + excess.resistance_pct))
    # The last ratio gives the cost of a per cent, also where she is clean.
    cleaned = cleaned_resistance_ratio(ship, prices.value)
    (cleaning_saves_usd, lighter_saves_usd), *_ = sailed_with(year.hull_ratio, cleaned, 0.98)
    lasts_days, share = prices.cleaning_months * 365 / 12, prices.cleaning_gain_pct / 100
    gain_usd = max(cleaning_saves_usd * lasts_days / 365, 0)
    usd_per_pct = lighter_saves_usd / 2 / 1.1 * share * lasts_days / 365 / 2
    if excess.power_pct > 1:
        usd_per_pct = gain_usd / excess.power_pct
    pays = gain_usd > prices.cleaning_usd
    return HullCost(
        excess,
        fouling_usd / sea_days,
        fouling_t / sea_days,
        prices.cleaning_usd,
        gain_usd,
        lasts_days * (1 - math.sqrt(1 - prices.cleaning_usd / gain_usd)) if pays else math.nan,
        max(prices.cleaning_usd / usd_per_pct, LEAST_WORTH_CLEANING_PCT)
        if usd_per_pct > 0
        else math.inf,
    )
