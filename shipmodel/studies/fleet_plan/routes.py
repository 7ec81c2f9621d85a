"""The ways in which a fleet can settle a year of FuelEU, and the cheapest mix of them."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from shipmodel.ledger.biofuel import Swap
from shipmodel.rules.flexibility import REPAID_PER_BORROWED
from shipmodel.runtime.cache import cached

# What each route may use. What it leaves open pays the penalty.
MEANS: dict[str, tuple[str, ...]] = {
    "penalty": (),
    "borrow": ("borrow",),
    "own-pool": ("own pool",),
    "pool": ("own pool", "buy"),
    "biofuel": ("own pool", "biofuel"),
    "cheapest": ("own pool", "buy", "biofuel", "borrow"),
}
LABELS = {
    "penalty": "Pay the penalty",
    "borrow": "Borrow from next year",
    "own-pool": "The fleet's own pool",
    "pool": "Buy from another pool",
    "biofuel": "Burn biofuel",
    "cheapest": "The cheapest mix",
}
_TRIFLE_T = 1e-3
_LEAST_USD_T = 1e-3  # so that no more is burnt or bought than is needed, even where it is free
_OPTIONS = {"mip_rel_gap": 1e-4, "node_limit": 200}


class Supply(NamedTuple):
    """Biofuel on one kind of her voyages."""

    swap: Swap
    usd_t: float  # for a tonne of balance, less the allowances that it saves
    most_t: float  # of balance


class Position(NamedTuple):
    """A ship under FuelEU, in one year."""

    name: str
    balance_t: float  # with what she has banked and borrowed
    penalty_usd_t: float
    may_borrow: bool = False
    next_year_usd_t: float = 0.0
    supplies: tuple[Supply, ...] = ()


class Bunkering(NamedTuple):
    name: str  # of the ship
    fuel: str
    tonnes: float
    replaces: str
    replaced_t: float
    balance_t: float
    cost_usd: float


class Route(NamedTuple):
    """How the deficits are met, in tonnes of balance."""

    key: str
    cost_usd: float = 0.0
    own_surplus_t: float = 0.0
    biofuel_t: float = 0.0
    bought_t: float = 0.0
    borrowed_t: float = 0.0
    penalised_t: float = 0.0
    banked_t: float = 0.0  # what is left of the surplus
    bunkerings: tuple[Bunkering, ...] = ()


@cached(8)
def routes(positions: tuple[Position, ...], pool_usd_t: float) -> dict[str, Route]:
    return {key: settle(key, positions, pool_usd_t) for key in MEANS}


def settle(key: str, positions: Sequence[Position], pool_usd_t: float) -> Route:
    """At the least cost. A ship joins the pool with her whole balance, or stays out and may borrow."""
    balance_t = np.array([ship.balance_t for ship in positions], float)
    deficit_t, surplus_t = np.maximum(-balance_t, 0), float(np.maximum(balance_t, 0).sum())
    if not deficit_t.any():
        return Route(key, banked_t=surplus_t)
    supplies = [(at, supply) for at, ship in enumerate(positions) for supply in ship.supplies]
    burnt_t, bought_t, borrows, penalised_t = _cheapest(MEANS[key], positions, supplies, pool_usd_t)
    bunkerings = _bunkerings(positions, supplies, burnt_t)
    borrowed_t = borrows * deficit_t
    met_t = [float(part.sum()) for part in (burnt_t, bought_t, borrowed_t, penalised_t)]
    own_t = min(max(float(deficit_t.sum()) - sum(met_t), 0), surplus_t)
    cost_usd = (
        sum(bunkering.cost_usd for bunkering in bunkerings)
        + bought_t.sum() * pool_usd_t
        + borrowed_t @ [REPAID_PER_BORROWED * ship.next_year_usd_t for ship in positions]
        + penalised_t @ [ship.penalty_usd_t for ship in positions]
    )
    biofuel_t, bought, borrowed, penalised = met_t
    return Route(
        key, cost_usd, own_t, biofuel_t, bought, borrowed, penalised, surplus_t - own_t, bunkerings
    )


def _cheapest(
    means: Collection[str],
    positions: Sequence[Position],
    supplies: Sequence[tuple[int, Supply]],
    pool_usd_t: float,
) -> tuple[np.ndarray, ...]:
    """The balance from each supply, what is bought, who borrows, and each ship's penalised deficit."""
    balance_t = np.array([ship.balance_t for ship in positions], float)
    deficit_t, ships = np.maximum(-balance_t, 0), sparse.eye_array(len(positions))
    most_t = np.array([supply.most_t * ("biofuel" in means) for _, supply in supplies], float)
    supply_usd_t = np.array([supply.usd_t for _, supply in supplies], float)
    owners = sparse.csr_array(
        (np.ones(most_t.size), ([at for at, _ in supplies], np.arange(most_t.size))),
        shape=(len(positions), most_t.size),
    )
    may_borrow = np.array([ship.may_borrow and "borrow" in means for ship in positions])
    borrowing_usd = deficit_t * [REPAID_PER_BORROWED * ship.next_year_usd_t for ship in positions]
    each, everyone = sparse.eye_array(most_t.size), np.ones(len(positions))
    capacity = sparse.diags_array(most_t) @ owners.T
    # By name: the cost of each unknown, its highest value, and whether it is a yes or a no.
    unknowns = {
        "pools": (0 * everyone, everyone * ("own pool" in means), 1),
        "borrows": (borrowing_usd, may_borrow, 1),
        "penalised_t": (np.array([ship.penalty_usd_t for ship in positions]), deficit_t, 0),
        "for_pool_t": (np.maximum(supply_usd_t, _LEAST_USD_T), most_t, 0),
        "for_herself_t": (np.maximum(supply_usd_t, _LEAST_USD_T), most_t, 0),
        "bought_t": (
            np.array([max(pool_usd_t, _LEAST_USD_T)]),
            [deficit_t.sum() * ("buy" in means)],
            0,
        ),
    }

    def at_least(lowest: np.ndarray, **factors: object) -> LinearConstraint:
        blocks = [
            sparse.csr_array(factors.get(name, (lowest.size, cost.size)))
            for name, (cost, _, _) in unknowns.items()
        ]
        return LinearConstraint(sparse.hstack(blocks), lb=lowest)

    constraints = [
        # The pool adds up to no deficit, and neither does a ship outside it.
        at_least(
            np.zeros(1),
            pools=balance_t[None],
            for_pool_t=np.ones((1, most_t.size)),
            bought_t=np.ones((1, 1)),
        ),
        at_least(
            deficit_t,
            pools=sparse.diags_array(deficit_t),
            borrows=sparse.diags_array(deficit_t),
            penalised_t=ships,
            for_herself_t=owners,
        ),
        at_least(-everyone, pools=-ships, borrows=-ships),
        # Her biofuel counts where she stands: in the pool, or outside it.
        at_least(0 * most_t, pools=capacity, for_pool_t=-each),
        at_least(-most_t, pools=-capacity, for_herself_t=-each),
    ]
    costs, highest, are_whole = zip(*unknowns.values(), strict=True)
    sizes = [cost.size for cost in costs]
    found = milp(
        np.concatenate(costs),
        constraints=constraints,
        integrality=np.repeat(are_whole, sizes),
        bounds=Bounds(0, np.concatenate(highest)),
        options=_OPTIONS,
    )
    values = np.where(found.x > _TRIFLE_T, found.x, 0)
    _, borrows, penalised_t, for_pool_t, for_herself_t, bought_t = np.split(
        values, np.cumsum(sizes)[:-1]
    )
    return for_pool_t + for_herself_t, bought_t, borrows.round(), penalised_t


def _bunkerings(
    positions: Sequence[Position], supplies: Sequence[tuple[int, Supply]], burnt_t: np.ndarray
) -> tuple[Bunkering, ...]:
    """One for each ship and biofuel, the largest first."""
    sums: dict[tuple[int, str, str], np.ndarray] = {}
    for (at, (swap, usd_t, _)), balance_t in zip(supplies, burnt_t, strict=True):
        if balance_t:
            tonnes, key = balance_t / swap.balance_t, (at, swap.fuel, swap.replaces)
            figures = [tonnes, tonnes * swap.replaced_t, balance_t, balance_t * usd_t]
            sums[key] = sums.get(key, np.zeros(4)) + figures
    found = [
        Bunkering(positions[at].name, fuel, own[0], oil, *own[1:].tolist())
        for (at, fuel, oil), own in sums.items()
    ]
    return tuple(sorted(found, key=lambda bunkering: -bunkering.tonnes))
