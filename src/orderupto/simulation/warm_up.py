"""How long a run takes to forget its start.

The times of linear parts follow from their roots. The others are diffusion approximations, and
`settling.py` checks afterwards that they were enough.
"""

import math
from collections.abc import Sequence

import numpy as np

from orderupto.declaration.cautions import caution
from orderupto.declaration.linear_rule import largest_root
from orderupto.declaration.records import show
from orderupto.errors import InputError, UnstableError
from orderupto.simulation.demand import Source
from orderupto.simulation.policy import ChainPolicy

# A transient is over once it has shrunk by e^14, about a million.
E_FOLDINGS = 14
# A start that is more standard deviations than this out of balance must shrink further.
ORDINARY_OFFSET = 1000
# Nothing is known of a user's policy. This many periods settle a gain as low as 0.014.
OWN_POLICY_PERIODS = 1000
# The stock that a user's policy is supposed to hold at most, in standard deviations of demand.
OWN_POLICY_STOCK = 30
# No formula says how fast the orders under way even out when every delivery sells out.
SELLING_OUT_PERIODS = 1000
# The most that `lost_sales` alone adds, so that asking for it never makes a run too long.
LOST_SALES_PERIODS = 100_000


def periods_to_settle(
    policy: ChainPolicy, source: Source, ar: Sequence[float], ma: Sequence[float]
) -> tuple[int, str]:
    """The sum of the times that each part of the system takes, and the cause of the longest.

    The sum errs on the long side.
    """
    forecasts = [rule.forecast for rule in policy.linear]
    forecast_roots = [largest_root(each.feedback) for each in forecasts]
    # A planner with the true model recovers each shock exactly, and has nothing to learn.
    if any(each.mmse for each in forecasts) and (policy.beliefs.ar, policy.beliefs.ma) != (ar, ma):
        forecast_roots.append(largest_root(np.negative(policy.beliefs.ma).tolist()))
    gain_roots = [largest_root(rule.feedback) for rule in policy.linear]
    memory = sum((each.moving_average or 0) + policy.review_period for each in forecasts)
    lateness = sum(len(rule.delays) - 1 for rule in policy.linear)
    delay = len(ar) + len(ma) + sum(policy.horizons) + lateness + memory
    with np.errstate(over="ignore"):
        queue, excess = _under_capacity(policy, source), _without_returns(policy, source)
        times = {
            "demand is very persistent": _decay([largest_root(ar)]),
            "the gains close a gap slowly": _decay(gain_roots) * _far_start(policy, source),
            "the forecasts forget slowly": _decay(forecast_roots),
            "the chain has long delays": delay + (OWN_POLICY_PERIODS if policy.own else 0),
            "a capacity is barely above mean demand": queue,
            "excess stock is slow to sell": excess,
            "a capacity limits sales": max(_selling_at_capacity(policy, source) - excess, 0),
            "nearly every delivery sells out": _selling_out(policy, source),
            "the (s, S) cycles are long and regular": _cycling(policy, source),
        }
        total = sum(times.values())
    if not math.isfinite(total):
        raise InputError("warm_up: give a number of periods; this run never forgets its start")
    return math.ceil(total), max(times, key=times.__getitem__)


def _decay(roots: Sequence[float]) -> float:
    return sum(E_FOLDINGS / -math.log(root) if root < 1 else math.inf for root in roots if root)


def _offset(policy: ChainPolicy) -> float:
    """How far from their usual levels the positions start, added up as a supplier meets them."""
    if policy.opening_stocks is None:
        return 0.0
    usual = np.add(policy.usual_stocks, policy.mean * np.array(policy.horizons))
    return np.abs(policy.opening_stocks - usual).sum()


def _far_start(policy: ChainPolicy, source: Source) -> float:
    """The factor by which a start far out of balance lengthens a decay."""
    offset = _offset(policy)
    noise = max(source.shock_sd, 1e-12 * offset, 1e-300)
    return 1 + math.log(max(offset / noise / ORDINARY_OFFSET, 1)) / E_FOLDINGS


def _sales_limit(policy: ChainPolicy) -> tuple[float, int]:
    """The most that can be sold in a period in the long run, and the echelons that decide it."""
    if not policy.lost_sales:
        return math.inf, 0
    echelons = len(policy.capacities) if policy.upstream_shortages else 1
    return min(policy.capacities[:echelons]) / policy.review_period, echelons


def _under_capacity(policy: ChainPolicy, source: Source) -> float:
    """Orders that a capacity holds back form a queue, unless the sales are lost instead."""
    limit, _ = _sales_limit(policy)
    queueing = {
        echelon: capacity
        for echelon, capacity in enumerate(policy.capacities)
        if (echelon or not policy.lost_sales)
        and not limit <= capacity / policy.review_period <= source.mean
    }
    capacity = min(queueing.values(), default=math.inf)
    slack = capacity / policy.review_period - source.mean
    if slack <= 0:
        alike = len(set(policy.capacities)) == 1
        name = "capacity" if alike else f"capacities.{min(queueing, key=queueing.__getitem__)}"
        raise UnstableError(
            f"{name}: {show(capacity)} is not allowed; it must be above the mean "
            f"demand between reviews, {show(source.mean * policy.review_period)}, or the "
            "system is unstable. Give warm_up to watch a finite run"
        )
    return _queueing(policy, source, slack)


def _selling_at_capacity(policy: ChainPolicy, source: Source) -> float:
    """With lost sales, stock moves by the capacity less demand, between none and its target."""
    limit, echelons = _sales_limit(policy)
    if math.isinf(limit):
        return 0.0
    slack, sd = limit - source.mean, source.long_run_sd
    highest = np.maximum(policy.opening_stocks or policy.usual_stocks, policy.usual_stocks)
    periods = sum(policy.horizons[:echelons]) + policy.review_period
    room = np.maximum(highest[:echelons], 0).sum() + periods * max(-slack, 0)
    room += sd * (OWN_POLICY_STOCK if policy.own else 3 * math.sqrt(periods))
    times = []
    if slack > 0:
        times.append(_queueing(policy, source, slack))
    elif slack < 0:
        times.append(_working_off(room, source, -slack))
    if sd:  # however small the slack, chance takes the stock from one end to the other
        times.append(2 * E_FOLDINGS * np.square(room / sd / math.pi))
    return min(times, default=0.0)


def _without_returns(policy: ChainPolicy, source: Source) -> float:
    if policy.negative_orders and not policy.upstream_shortages and policy.reorder_point is None:
        return _losing_sales(policy, source) if policy.lost_sales else 0.0
    if source.mean == 0:
        raise UnstableError(
            "mean: 0 is not allowed when stock cannot be sent back; it must be above 0, or "
            "the system is unstable. Give warm_up to watch a finite run"
        )
    return _queueing(policy, source, min(source.mean, _sales_limit(policy)[0]))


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


def _selling_out(policy: ChainPolicy, source: Source) -> float:
    """Each lost-sales order then repeats a delivery, and the pattern of the start goes round."""
    spread = source.long_run_sd * math.sqrt(policy.horizons[0])
    return SELLING_OUT_PERIODS if policy.lost_sales and policy.usual_stocks[0] < -2 * spread else 0


def _queueing(policy: ChainPolicy, source: Source, slack: float) -> float:
    """A limit on orders makes a queue, which shrinks by `slack` in a period on average."""
    if (offset := _offset(policy)) > E_FOLDINGS * slack:
        return _working_off(offset, source, slack)
    # A start this near to balance only puts off the queue's own relaxation.
    opening = policy.opening_stocks or policy.usual_stocks
    delay = np.abs(np.subtract(opening, policy.usual_stocks)).max() / slack
    return _relaxation(source, slack) + delay


def _relaxation(source: Source, slack: float) -> float:
    """A queue relaxes by a factor e in 2 sd² / slack² periods."""
    # Shocks that later ones cancel leave no trace in the long-run sd, but large ones queue too.
    cancelled = (source.shock_sd - source.long_run_sd) / slack
    relaxation = 2 * E_FOLDINGS * np.square(source.long_run_sd / slack)
    return max(relaxation, E_FOLDINGS * cancelled if cancelled > 1 else 0)


def _working_off(amount: float, source: Source, slack: float) -> float:
    """When all of it is sure to be gone: slack × t = amount + √(2 E_FOLDINGS t) × sd."""
    by_chance = _relaxation(source, slack)
    return np.square(math.sqrt(by_chance) + math.sqrt(by_chance + 4 * amount / slack)) / 4


def _cycling(policy: ChainPolicy, source: Source) -> float:
    """Under (s, S) all replications start a cycle together, and only chance spreads them out."""
    if policy.reorder_point is None or policy.order_up_to is None:
        return 0.0
    batch = policy.order_up_to - policy.reorder_point + source.mean
    if source.long_run_sd == 0:
        return batch / source.mean
    diffusion = np.square(batch / source.long_run_sd) / (2 * math.pi**2)
    return E_FOLDINGS * (diffusion + batch / source.mean)
