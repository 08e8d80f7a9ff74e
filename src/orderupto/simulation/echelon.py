"""One stock point: how it orders, what it holds, and what flows through it."""

from dataclasses import dataclass, field

import numpy as np

from orderupto.declaration import Floats
from orderupto.simulation.arrays import aligned_zeros
from orderupto.simulation.block_state import Flows, Ledger, Ordering
from orderupto.simulation.filters import Filter, RunningFilter, aligned_full

ByLane = float | Floats


@dataclass(frozen=True)
class LaneRule:
    """At a review with position ≤ reorder_point, order plan − gain × position.

    The plan is `level` plus each filter's response to the series that its key names.
    """

    lead_time: int
    level: ByLane
    gain: ByLane
    opening_stock: ByLane
    opening_flow: ByLane  # in each period before the first: the order, and the demand
    filters: dict[str, Filter] = field(default_factory=dict)
    reorder_point: ByLane = np.inf
    review_period: int = 1
    lag: int = 0
    smallest_order: float = -np.inf
    capacity: float = np.inf
    lost_sales: bool = False


OrderingRule = LaneRule


class Echelon:
    """A rule at work in several lanes, at most `block` periods at a time."""

    def __init__(self, rule: OrderingRule, lanes: int, block: int) -> None:
        def spread(value: ByLane, *rows: int) -> Floats:
            return aligned_full(value, *rows, lanes)

        self._level = rule.level
        self._filters = {name: RunningFilter(each, lanes) for name, each in rule.filters.items()}
        self._ordering = Ordering(
            spread(rule.gain),
            spread(rule.reorder_point),
            rule.review_period,
            rule.smallest_order,
            rule.capacity,
            rule.lost_sales,
        )
        self._ledger = Ledger(
            spread(rule.opening_stock),
            spread(rule.opening_stock + (rule.lead_time + rule.lag) * rule.opening_flow),
            spread(rule.opening_flow, rule.lead_time),
            spread(rule.opening_flow, rule.lag + 1),
        )
        self._buffers = aligned_zeros(1 + len(Flows._fields), block, lanes)

    def advance(self, start: int, demand: Floats, seen: dict[str, Floats]) -> Flows:
        """Run the periods after `start`. The next call overwrites the flows."""
        from orderupto.simulation.block_kernels import run_periods

        plan, *series = self._buffers[:, : len(demand)]
        plan[:] = self._level
        for name, each in self._filters.items():
            each.add(seen[name], plan)
        flows = Flows(*series)
        run_periods(start, demand, plan, self._ordering, self._ledger, flows)
        return flows
