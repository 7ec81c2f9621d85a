"""Where a ship stands under FuelEU in the plan's year, and what biofuel could do on her."""

from shipmodel.ledger import biofuel
from shipmodel.ledger.accounts import Ledger
from shipmodel.ledger.usage import Usage
from shipmodel.rules import flexibility, fueleu
from shipmodel.rules.common import OutsideRuleError
from shipmodel.studies.fleet_plan.routes import Position, Supply


def main_oil(ledger: Ledger, usage: Usage) -> str:
    """The oil that she burns most of; empty if she burns none."""
    oils_t = {
        name: float(tonnes)
        for name, tonnes in usage.by_fuel.items()
        if tonnes > 0 and biofuel.is_oil(ledger.ship, name)
    }
    return max(oils_t, key=oils_t.__getitem__, default="")


def position_of(ledger: Ledger, usage: Usage) -> Position | None:
    """`usage` is the year's, in plain numbers. None where FuelEU does not cover her."""
    prices = ledger.prices
    try:
        limit_g_mj = fueleu.limit_g_mj(ledger.vessel, prices.year)
        in_scope = fueleu.in_scope(ledger.bunkers(usage), prices.trade, shore_at_every_berth=True)
    except OutsideRuleError:
        return None
    if not prices.trade.counted:
        return None
    year = in_scope.against(limit_g_mj, ledger.vessel.wind_reward)
    balance_t = flexibility.adjusted_balance_t(
        float(year.balance_t), prices.banked_t, prices.borrowed_t
    )
    most_t = flexibility.most_borrowed_t(limit_g_mj, float(in_scope.energy_tj))
    penalty_eur_t = fueleu.penalty_eur_t(year.intensity_g_mj, ledger.deficit_years)
    return Position(
        ledger.ship.name,
        balance_t,
        float(penalty_eur_t) * prices.usd_per_eur,
        flexibility.may_borrow(balance_t, most_t, prices.borrowed_t),
        float(ledger.cheapest_eur_t(prices.year + 1)) * prices.usd_per_eur,
        _supplies(ledger, usage),
    )


def _supplies(ledger: Ledger, usage: Usage) -> tuple[Supply, ...]:
    """The cheapest biofuel, between EU ports and then on the counted half of voyages to or from them."""
    oil, trade = main_oil(ledger, usage), ledger.prices.trade
    if not (swaps := ledger.swaps(oil) if oil else []):
        return ()
    supplies = []
    for ets_share, share_pct in ((1.0, trade.within_eu_pct), (0.5, trade.to_from_eu_pct / 2)):
        swap = min(swaps, key=lambda each: float(each.usd_per_balance_t(ets_share)))
        swap = swap._replace(balance_t=swap.balance_t * float(ledger.vessel.wind_reward))
        most_t = float(usage.by_fuel[oil]) * share_pct / 100 / swap.replaced_t * swap.balance_t
        supplies.append(Supply(swap, float(swap.usd_per_balance_t(ets_share)), most_t))
    return tuple(supply for supply in supplies if supply.most_t)
