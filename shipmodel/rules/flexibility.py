"""Banking, borrowing and pooling under FuelEU Maritime, Articles 20 and 21. Balances are in tonnes."""

from collections.abc import Sequence

from shipmodel.rules.fueleu import DATA

REPAID_PER_BORROWED: float = DATA["repaid_per_borrowed"]


def adjusted_balance_t(balance_t: float, banked_t: float, borrowed_before_t: float) -> float:
    """With what was banked in any earlier year, and what was borrowed in the year before."""
    return balance_t + banked_t - REPAID_PER_BORROWED * borrowed_before_t


def most_borrowed_t(limit_g_mj: float, energy_tj: float) -> float:
    return float(DATA["most_borrowed_pct"] / 100 * limit_g_mj * energy_tj)


def may_borrow(balance_t: float, most_t: float, borrowed_before_t: float) -> bool:
    """It is her whole deficit or nothing, and not two years running. She cannot pool as well."""
    return 0 < -balance_t <= most_t and not borrowed_before_t


def pooled_balances_t(balances_t: Sequence[float]) -> list[float] | None:
    """Each ship's balance after pooling; None where they add up to a deficit, and so are no pool.

    Every deficit is covered, and each surplus gives the same share.
    """
    if (left_t := sum(balances_t)) < 0:
        return None
    surplus_t = sum(max(balance_t, 0) for balance_t in balances_t)
    return [balance_t * left_t / surplus_t if balance_t > 0 else 0.0 for balance_t in balances_t]
