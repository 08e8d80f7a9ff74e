"""The least long-run cost under a set-up cost, without assuming a policy of the (s, S) form."""

from dataclasses import dataclass

import numpy as np

from orderupto.declaration import Floats, Integers
from orderupto.errors import ConvergenceError


@dataclass(frozen=True)
class BestDecisions:
    """The highest position that orders and the position that it restores, as indices."""

    reorder_point: int
    order_up_to: int
    cost: float


def best_decisions(
    period_costs: Floats, demands: Integers, chances: Floats, setup_cost: float
) -> BestDecisions:
    """`period_costs` is for evenly spaced positions, and `demands` are in steps between them."""
    places = np.arange(len(period_costs))
    following = np.maximum(places[:, None] - demands, 0)  # the lowest position stands for all below
    values = np.zeros(len(places))
    for _ in range(10_000):
        waiting = period_costs + values[following] @ chances
        ordering = setup_cost + np.minimum.accumulate(waiting[::-1])[::-1]
        gain = np.minimum(waiting, ordering) - values
        if np.ptp(gain) < 1e-10:  # the optimal cost lies between the least and the greatest gain
            return BestDecisions(places[ordering < waiting].max(), waiting.argmin(), gain.mean())
        values += (gain - gain[0]) / 2  # half steps, or nearly periodic cycles never settle
    raise ConvergenceError(f"value iteration did not settle at a set-up cost of {setup_cost:g}")
