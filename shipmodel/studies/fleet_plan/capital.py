"""The best use of limited capital: at most one bid from each ship."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from shipmodel.runtime.cache import cached

_CURVE_POINTS = 12
_CURVE_GAP = 1e-3  # of the present value; a chart shows no more
_EXACT_GAP = 1e-7
_MOST_NODES = 20_000  # many sisters make the proof long, when the best is found already


class Bid(NamedTuple):
    """One set of measures on one ship."""

    ship: int
    investment_usd: float
    npv_usd: float


def best_bids(bids: Sequence[Bid], capital_usd: float, gap: float = _EXACT_GAP) -> list[int]:
    """The places of those that give the highest present value within the limit."""
    places = [
        at for at, bid in enumerate(bids) if bid.npv_usd > 0 and bid.investment_usd <= capital_usd
    ]
    best_of_each = {bids[at].ship: at for at in sorted(places, key=lambda at: bids[at].npv_usd)}
    if sum(bids[at].investment_usd for at in best_of_each.values()) <= capital_usd:
        return sorted(best_of_each.values())
    ships, usd, npv_usd = np.transpose([bids[at] for at in places])
    of_ship = sparse.csr_array((np.ones(usd.size), (ships.astype(int), np.arange(usd.size))))
    slack_usd = 0.0
    while True:
        found = milp(
            -npv_usd / npv_usd.max(),
            constraints=[
                LinearConstraint(of_ship, ub=1),
                LinearConstraint(usd / usd.max(), ub=(capital_usd - slack_usd) / usd.max()),
            ],
            integrality=np.ones(usd.size),
            bounds=Bounds(0, 1),
            options={"mip_rel_gap": gap, "node_limit": _MOST_NODES},
        )
        taken = np.flatnonzero(found.x > 0.5)
        if usd[taken].sum() <= capital_usd:
            return [places[at] for at in taken]
        slack_usd = (
            2 * slack_usd + 1
        )  # the solver's tolerance let it pass the limit by a few dollars


@cached(8)
def earnings_by_capital(bids: tuple[Bid, ...]) -> list[tuple[float, float]]:
    """The capital that is spent and its present value, from nothing up to all that pays."""

    def totals(capital_usd: float) -> tuple[float, float]:
        taken = [bids[at] for at in best_bids(bids, capital_usd, _CURVE_GAP)]
        return sum(bid.investment_usd for bid in taken), sum(bid.npv_usd for bid in taken)

    most_usd, _ = totals(math.inf)
    return sorted({totals(usd) for usd in np.linspace(0, most_usd, _CURVE_POINTS + 1)})
