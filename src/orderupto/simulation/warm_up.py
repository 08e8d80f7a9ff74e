"""How long a run takes to forget its start."""

import math
from collections.abc import Sequence

import numpy as np

from orderupto.declaration.cautions import caution
from orderupto.declaration.chain import largest_root
from orderupto.declaration.records import show
from orderupto.errors import InputError, UnstableError
from orderupto.simulation.demand import Source
from orderupto.simulation.policy import ChainPolicy

# A transient is over once it has shrunk by e^14, about a million.
E_FOLDINGS = 14
# Nothing is known of a user's policy. This many periods settle a gain as low as 0.014.
OWN_POLICY_PERIODS = 1000
# The most that `lost_sales` alone adds, so that asking for it never makes a run too long.
LOST_SALES_PERIODS = 100_000


def periods_to_settle(
    policy: ChainPolicy, source: Source, ar: Sequence[float], ma: Sequence[float]
) -> tuple[int, str]:
    """The sum of the times that each part of the system takes, and the cause of the longest.

    The sum errs on the long side.
    """
    echelons, alpha = len(policy.gains), policy.forecast.exponential
    forecast_roots = [abs(1 - alpha)] * echelons if alpha else []
    # A planner with the true model recovers each shock exactly, and has nothing to learn.
    if policy.forecast.mmse and (policy.beliefs.ar, policy.beliefs.ma) != (ar, ma):
        forecast_roots.append(largest_root(np.negative(policy.beliefs.ma).tolist()))
    memory = (policy.forecast.moving_average or 0) + policy.review_period
    delay = len(ar) + len(ma) + sum(policy.horizons) + memory * echelons
    with np.errstate(over="ignore"):
        times = {
            "demand is very persistent": _decay([largest_root(ar)]),
            "a gain is near 0 or 2": _decay([abs(1 - gain) for gain in policy.gains]),
            "the forecasts forget slowly": _decay(forecast_roots),
            "the chain has long delays": delay + (OWN_POLICY_PERIODS if policy.own else 0),
            "a capacity is barely above mean demand": _under_capacity(policy, source),
            "excess stock is slow to sell": _without_returns(policy, source),
            "the (s, S) cycles are long and regular": _cycling(policy, source),
        }
        total = sum(times.values())
    if math.isinf(total):
        raise InputError("warm_up: give a number of periods; this run never forgets its start")
    return math.ceil(total), max(times, key=times.__getitem__)


def _decay(roots: Sequence[float]) -> float:
    return sum(E_FOLDINGS / -math.log(root) if root < 1 else math.inf for root in roots if root)


def _under_capacity(policy: ChainPolicy, source: Source) -> float:
    # An echelon that loses sales builds no queue.
    capacity = min(policy.capacities[int(policy.lost_sales) :], default=math.inf)
    slack = capacity / policy.review_period - source.mean
    if slack <= 0:
        alike = len(set(policy.capacities)) == 1
        name = "capacity" if alike else f"capacities.{policy.capacities.index(capacity)}"
        raise UnstableError(
            f"{name}: {show(capacity)} is not allowed; it must be above the mean "
            f"demand between reviews, {show(source.mean * policy.review_period)}, or the "
            "system is unstable. Give warm_up to watch a finite run"
        )
    return _queueing(policy, source, slack)


def _without_returns(policy: ChainPolicy, source: Source) -> float:
    if policy.negative_orders and not policy.upstream_shortages and policy.reorder_point is None:
        return _losing_sales(policy, source) if policy.lost_sales else 0.0
    if source.mean == 0:
        raise UnstableError(
            "mean: 0 is not allowed when stock cannot be sent back; it must be above 0, or "
            "the system is unstable. Give warm_up to watch a finite run"
        )
    return _queueing(policy, source, source.mean)


def _losing_sales(policy: ChainPolicy, source: Source) -> float:
    needed = _queueing(policy, source, source.mean) if source.mean else math.inf
    if needed > LOST_SALES_PERIODS:
        caution(
            "warm_up",
            f"with lost_sales no stock is sent back, and a mean demand of {show(source.mean)} "
            "may not sell an excess in time for this run to settle; give warm_up to choose "
            "where counting starts",
        )
    return min(needed, LOST_SALES_PERIODS) if source.mean else 0.0


def _queueing(policy: ChainPolicy, source: Source, slack: float) -> float:
    """A limit on orders makes a queue, which relaxes in 2 sd² / slack² periods."""
    opening = policy.opening_stocks or policy.usual_stocks
    offset = np.abs(np.subtract(opening, policy.usual_stocks)).max()
    return 2 * E_FOLDINGS * np.square(source.long_run_sd / slack) + offset / slack


def _cycling(policy: ChainPolicy, source: Source) -> float:
    """Under (s, S) all replications start a cycle together, and only chance spreads them out."""
    if policy.reorder_point is None or policy.order_up_to is None:
        return 0.0
    batch = policy.order_up_to - policy.reorder_point + source.mean
    if source.long_run_sd == 0:
        return batch / source.mean
    diffusion = np.square(batch / source.long_run_sd) / (2 * math.pi**2)
    return E_FOLDINGS * (diffusion + batch / source.mean)
