"""Where a ship stands under FuelEU in the plan's year, and what biofuel could do on her."""

from shipmodel.ledger import biofuel
from shipmodel.ledger.accounts import Ledger
from shipmodel.ledger.usage import Burn, Usage, fuel_mass
from shipmodel.rules import flexibility, fueleu
from shipmodel.rules.common import OutsideRuleError
from shipmodel.studies.fleet_plan.routes import Position, Supply


def main_oil(ledger: Ledger, usage: Usage) -> list[Burn]:
    """The burns of the oil that she burns most of, if any. A gas engine's pilot fuel does not count."""
    burns = [burn for burn in usage.burns if burn.mass > 0]
    oils = [burn for burn in burns if biofuel.is_oil(ledger.ship, burn.fuel)]
    on_gas = {burn.consumer for burn in burns if burn not in oils}
    oils = [burn for burn in oils if burn.consumer not in on_gas]
    oils_t = Usage(oils).by_fuel
    most = max(oils_t, key=lambda name: float(oils_t[name]), default="")
    return [burn for burn in oils if burn.fuel == most]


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
    if not (swaps := ledger.swaps(oil[0].fuel) if oil else []):
        return ()
    supplies = []
    for ets_share, share_pct in ((1.0, trade.within_eu_pct), (0.5, trade.to_from_eu_pct / 2)):
        swap = min(swaps, key=lambda each: float(each.usd_per_balance_t(ets_share)))
        swap = swap._replace(balance_t=swap.balance_t * float(ledger.vessel.wind_reward))
        most_t = float(fuel_mass(oil)) * share_pct / 100 / swap.replaced_t * swap.balance_t
        supplies.append(Supply(swap, float(swap.usd_per_balance_t(ets_share)), most_t))
    return tuple(supply for supply in supplies if supply.most_t)
