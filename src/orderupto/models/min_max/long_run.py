"""The long-run cost of an (s, S) policy, and the policy that makes it least.

An order starts a cycle, which spends m(j) periods on average j lattice steps below S. By the
renewal-reward theorem a period costs (Zheng and Federgruen 1991)

    c(s, S) = [K + Σ m(j) G(S − j)] / Σ m(j),   summed over the positions S − j above s.
"""

import math
from dataclasses import dataclass

import numpy as np

from orderupto.declaration import Floats
from orderupto.errors import ConvergenceError
from orderupto.models.min_max.forms import DemandProcess
from orderupto.models.min_max.policy import Levels, StockCost
from orderupto.models.min_max.series import convolve, reciprocal, require_room


@dataclass(frozen=True)
class LongRunAverages:
    """Long-run averages a period. `cost` leaves out the unit cost, which no policy changes."""

    policy: Levels
    cost: float
    order_frequency: float
    shortage_frequency: float


def price(
    process: DemandProcess, stock: StockCost, setup: float, policy: Levels
) -> LongRunAverages:
    points, step = _cycle_lattice(process, policy)
    visits = _visits(process, points, step)
    positions = policy.order_up_to - step * np.arange(points)
    cycle = visits.sum()
    return LongRunAverages(
        policy=policy,
        cost=float((setup + visits @ stock(positions)) / cycle),
        order_frequency=float(1 / cycle),
        shortage_frequency=float(visits @ process.exposure.above(positions) / cycle),
    )


def long_run_policy(process: DemandProcess, stock: StockCost, setup: float) -> Levels:
    """The global optimum on the lattice, by Dinkelbach's iteration on the ratio c(s, S).

    A policy beats a cost c when K + Σ m(j) (G(S − j) − c) < 0. Whatever S is, that sum is least
    when a cycle keeps just the positions with G ≤ c, and the best S is among them too (Zheng and
    Federgruen's bounds). So one convolution tries every S, and the winner's cost is the next c.
    """
    cost = _cost_ceiling(process, stock, setup)
    positions = _positions_to_try(process, stock, cost)
    costs = stock(positions)
    visits = _visits(process, len(positions), process.step)
    for _ in range(200):
        kept = costs <= max(cost, costs.min())
        positions, costs = positions[kept], costs[kept]
        top = int(convolve(visits[: len(costs)], costs - cost)[: len(costs)].argmin())
        cycle = visits[: top + 1]
        previous, cost = cost, float((setup + cycle @ costs[top::-1]) / cycle.sum())
        if cost >= previous * (1 - 1e-13):
            policy = Levels(stock.level_costing(cost), float(positions[top]))
            return policy.in_whole_units() if process.whole else policy
    raise ConvergenceError("min-max: the search for the long-run optimum did not settle")


def _cycle_lattice(process: DemandProcess, policy: Levels) -> tuple[int, float]:
    """How many positions a cycle can hold, from S down, and the step between them."""
    gap = policy.order_up_to - policy.reorder_point
    require_room(
        gap / process.step,
        f"the policy s = {policy.reorder_point:.6g}, S = {policy.order_up_to:.6g}",
        "S − s must be smaller beside demand",
    )
    if process.whole:
        return max(1, math.ceil(round(gap, 9))), 1
    # Each point stands for the cell around it, so the last cell must end at s.
    points = math.ceil(gap / process.step + 0.5)
    return points, gap / (points - 0.5)


def _visits(process: DemandProcess, points: int, step: float) -> Floats:
    """The renewal density m(0), ..., m(points − 1): the series 1 / (1 − φ) of the fall's φ."""
    tails = process.falls_beyond(step * np.arange(0.5, points, dtype=float))
    return reciprocal(np.diff(tails, prepend=0))


def _cost_ceiling(process: DemandProcess, stock: StockCost, setup: float) -> float:
    """A cost that some policy meets: ordering every period, or lots near the economic quantity.

    G stays within a of its least over a stretch of a / slope units or more, less one step on a
    lattice, and demand needs stretch / mean periods or more to cross it.
    """
    slope = 1 / (1 / stock.holding + 1 / stock.backlog)
    in_lots = 2 * math.sqrt(setup * process.mean) * math.sqrt(slope) + slope * process.step
    return float(stock(stock.best_level)) + min(setup, in_lots)


def _positions_to_try(process: DemandProcess, stock: StockCost, cost: float) -> Floats:
    """A lattice through G's least point that holds every position with G ≤ cost."""
    best, step = stock.best_level, process.step
    lowest = (stock.demand.mean - best - cost / stock.backlog) / step
    highest = (stock.demand.mean - best + cost / stock.holding) / step
    require_room(
        highest - lowest,
        "the search for the long-run optimum",
        "setup_cost must be smaller beside holding_cost and backlog_cost, "
        "or whole demand counted in larger units",
    )
    return best + step * np.arange(math.floor(lowest), math.ceil(highest) + 1.0)
