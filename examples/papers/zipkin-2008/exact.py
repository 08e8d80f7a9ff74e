"""Exact costs of the lost-sales system, in the paper's timing.

A period starts with x units on hand, which include the delivery just received, and with L − 1
orders under way. An order is placed that arrives in L periods, and then demand is met or lost.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse, stats

MEAN = 5
DEMAND = stats.poisson(MEAN)
TOLERANCE = 1e-8


def optimal(penalty: float, lead_time: int) -> dict[str, float]:
    """The least long-run cost a period."""
    cost, _ = value_iteration(penalty, lead_time)
    return {"cost": cost}


def standard_level(penalty: float, periods: int) -> int:
    """The p / (p + 1) quantile of demand over this many periods."""
    return int(stats.poisson(MEAN * periods).ppf(penalty / (penalty + 1)))


def value_iteration(penalty: float, lead_time: int) -> tuple[float, NDArray[np.intp]]:
    """The least cost, and the best order by stock on hand and by each order under way."""
    # With lost sales it never pays to hold or to order more than it would with backlogs.
    most_stock, most_order = standard_level(penalty, lead_time + 1), standard_level(penalty, 1)
    leftover, period_cost = one_period(penalty, most_stock)
    stocks, orders = np.arange(most_stock + 1), np.arange(most_order + 1)
    next_stock = np.add.outer(stocks, orders)  # what is left over, and the next delivery
    values = np.zeros([len(stocks)] + [len(orders)] * (lead_time - 1))
    while True:
        # The axes are stock, the orders under way, and last the order to place.
        next_values = values[np.minimum(next_stock, most_stock)]
        # Stock beyond the grid is not thrown away for free: each unit is held for a period.
        next_values = (next_values.T + np.maximum(next_stock - most_stock, 0).T).T
        expected = np.tensordot(leftover, next_values, axes=1)
        updated = (period_cost + expected.min(axis=-1).T).T
        change = updated - values  # the least cost lies between its smallest and largest entry
        if np.ptp(change) < TOLERANCE:
            return float(change.mean()), expected.argmin(axis=-1)
        values = updated - updated.min()


def one_period(penalty: float, most_stock: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """For each stock on hand, the chance of each leftover, and the expected cost."""
    stocks = np.arange(most_stock + 1)
    leftover = DEMAND.pmf(np.subtract.outer(stocks, stocks))
    leftover[:, 0] = DEMAND.sf(stocks - 1)
    held = leftover @ stocks
    return leftover, held + penalty * (MEAN - stocks + held)


def base_stock_cost(penalty: float, lead_time: int, level: int) -> float:
    """Each order equals the last period's sales, so the last L orders are a Markov chain."""
    leftover, period_cost = one_period(penalty, level)
    shape = (level + 1,) * lead_time
    ordered = sum(np.indices(shape, sparse=True)).ravel()
    states = np.flatnonzero(ordered <= level)
    on_hand = level - ordered[states]
    source, left = np.nonzero(leftover[on_hand])
    # The oldest order arrives, and the sales become the newest.
    following = states[source] % (level + 1) ** (lead_time - 1) * (level + 1)
    target = np.searchsorted(states, following + on_hand[source] - left)
    moves = sparse.csr_array((leftover[on_hand[source], left], (source, target)))
    return long_run_mean(moves, period_cost[on_hand])


def constant_order_cost(penalty: float, order: int, most_stock: int = 200) -> float:
    """The stock on hand is a Markov chain. An order below mean demand keeps it low."""
    leftover, period_cost = one_period(penalty, most_stock)
    delivery = np.eye(most_stock + 1)[np.minimum(np.arange(most_stock + 1) + order, most_stock)]
    return long_run_mean(sparse.csr_array(leftover @ delivery), period_cost)


def long_run_mean(moves: sparse.csr_array, costs: NDArray[np.float64]) -> float:
    """Look further ahead until the expected cost no longer depends on the starting state."""
    while np.ptp(costs) > TOLERANCE:
        costs = (costs + moves @ costs) / 2  # the average damps a chain that nearly cycles
    return float(costs.mean())
