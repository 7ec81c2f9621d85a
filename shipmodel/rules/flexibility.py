"""Banking and borrowing under FuelEU Maritime, Article 20. Balances are in tonnes."""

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
