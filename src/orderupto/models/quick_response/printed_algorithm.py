"""The algorithm of the paper's Section 3. It holds the safety factors fixed as it solves for T."""

from collections.abc import Sequence

import numpy as np

from orderupto.declaration import Floats
from orderupto.errors import ConvergenceError
from orderupto.models.quick_response.records import LeadTime
from orderupto.models.quick_response.supply_chain import Schedule, SupplyChain

MAX_STEPS = 100
_MAX_ITERATIONS = 10_000


def printed_plan(chain: SupplyChain, options: Sequence[LeadTime]) -> Schedule | None:
    """Add one shipment at a time until the cost stops falling; None if that takes too long."""
    lead_times = np.array([option.lead_time for option in options])
    crashing_costs = np.array([option.crashing_cost for option in options])
    best = None
    for shipments in range(1, MAX_STEPS + 2):
        cycle_times = _settled_cycle_times(chain, shipments, lead_times, crashing_costs)
        costs = chain.cost(shipments, cycle_times, lead_times, crashing_costs)
        if best and costs.min() >= best.cost:
            return best
        columns = (cycle_times, lead_times, crashing_costs, costs)
        best = Schedule(shipments, *(float(column[costs.argmin()]) for column in columns))
    return None


def _settled_cycle_times(
    chain: SupplyChain, shipments: int, lead_times: Floats, crashing_costs: Floats
) -> Floats:
    """Steps 2.2 to 2.6 for every lead time at once.

    From z = 0 the printed loop falls to the largest T that solves Eqs 8, 12 and 13 together. So
    does this one, which updates z after each substitution in Eq. 8 and not after solving it.
    """
    fixed_cost, rate = chain.fixed_cost(shipments, crashing_costs), chain.carrying_rate(shipments)
    times = np.sqrt(fixed_cost / rate)
    for _ in range(_MAX_ITERATIONS):
        safety_rate = (
            chain.manufacturer.safety_cost(shipments * times) / times
            + chain.retailers.safety_cost(times + lead_times) / (times + lead_times)
        ) / 2
        previous, times = times, np.sqrt(fixed_cost / (rate + safety_rate))
        if (previous - times <= 1e-13 * times).all():
            return times
    raise ConvergenceError("quick-response: the printed algorithm's cycle time did not settle")
