"""How long a run takes to forget its start."""

import math
from collections.abc import Sequence

import numpy as np

from orderupto.declaration.chain import largest_root
from orderupto.declaration.records import show
from orderupto.errors import InputError, UnstableError
from orderupto.simulation.demand import Source
from orderupto.simulation.policy import ChainPolicy

# A transient is over once it has shrunk by e^14, about a million.
E_FOLDINGS = 14
# Nothing is known of a user's policy. This many periods settle a gain as low as 0.014.
OWN_POLICY_PERIODS = 1000


def periods_to_settle(
    policy: ChainPolicy, source: Source, ar: Sequence[float], ma: Sequence[float]
) -> int:
    """The sum of the times that each part of the system takes, which errs on the long side."""
    roots = [largest_root(ar), *(abs(1 - gain) for gain in policy.gains)]
    if alpha := policy.forecast.exponential:
        roots += [abs(1 - alpha)] * len(policy.gains)
    # A planner with the true model recovers each shock exactly, and has nothing to learn.
    if policy.forecast.mmse and (policy.beliefs.ar, policy.beliefs.ma) != (ar, ma):
        roots.append(largest_root(np.negative(policy.beliefs.ma).tolist()))
    decay = sum(E_FOLDINGS / -math.log(root) if root < 1 else math.inf for root in roots if root)
    memory = (policy.forecast.moving_average or 0) + policy.review_period
    delay = len(ar) + len(ma) + sum(policy.horizons) + memory * len(policy.gains)
    delay += OWN_POLICY_PERIODS if policy.own else 0
    with np.errstate(over="ignore"):
        total = decay + delay + _queueing(policy, source) + _cycling(policy, source)
    if math.isinf(total):
        raise InputError("warm_up: give a number of periods; this run never forgets its start")
    return math.ceil(total)


def _queueing(policy: ChainPolicy, source: Source) -> float:
    """A limit on orders makes a queue, which relaxes in 2 sd² / slack² periods."""
    slacks = []
    if policy.capacity is not None and not (policy.lost_sales and len(policy.gains) == 1):
        slacks.append(policy.capacity / policy.review_period - source.mean)
        if slacks[-1] <= 0:
            raise UnstableError(
                f"capacity: {show(policy.capacity)} is not allowed; it must be above the mean "
                f"demand between reviews, {show(source.mean * policy.review_period)}, or the "
                "system is unstable. Give warm_up to watch a finite run"
            )
    if not policy.negative_orders or policy.reorder_point is not None:
        slacks.append(source.mean)
        if source.mean == 0:
            raise UnstableError(
                "mean: 0 is not allowed when stock cannot be sent back; it must be above 0, or "
                "the system is unstable. Give warm_up to watch a finite run"
            )
    opening = policy.opening_stocks or policy.usual_stocks
    offset = np.abs(np.subtract(opening, policy.usual_stocks)).max()
    return sum(
        2 * E_FOLDINGS * np.square(source.long_run_sd / slack) + offset / slack for slack in slacks
    )


def _cycling(policy: ChainPolicy, source: Source) -> float:
    """Under (s, S) all replications start a cycle together, and only chance spreads them out."""
    if policy.reorder_point is None or policy.order_up_to is None:
        return 0.0
    batch = policy.order_up_to - policy.reorder_point + source.mean
    if source.long_run_sd == 0:
        return batch / source.mean
    diffusion = np.square(batch / source.long_run_sd) / (2 * math.pi**2)
    return E_FOLDINGS * (diffusion + batch / source.mean)
