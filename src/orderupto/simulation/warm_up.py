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
from orderupto.simulation.projection import smoothing_filter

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
# A large swing in an echelon's orders, in standard deviations.
LARGE_SWING = 3
# The most that is added for an excess that may be slow to clear, so that no run gets too long.
MOST_FOR_AN_EXCESS = 100_000


def periods_to_settle(
    policy: ChainPolicy, source: Source, ar: Sequence[float], ma: Sequence[float]
) -> tuple[int, str]:
    """The periods that the system takes to settle, and the cause of the longest part of them.

    The times of the system's parts are added up, which errs on the long side. A start that is slow
    to wear off takes the place of the queues and cycles, unless that sum covers it anyway.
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
        linear = {
            "demand is very persistent": _decay([largest_root(ar)]),
            "the gains close a gap slowly": _decay(gain_roots) * _far_start(policy, source),
            "the forecasts forget slowly": _decay(forecast_roots),
            "the chain has long delays": delay + (OWN_POLICY_PERIODS if policy.own else 0),
        }
        spare = _spare_capacity(policy, source)
        queues = {
            "a capacity is barely above mean demand": _queueing(policy, source, spare),
            "excess stock is slow to sell": _without_returns(policy, source),
            "the (s, S) cycles are long and regular": _cycling(policy, source),
        }
        queueing = sum(queues.values())
        starts = {
            "a large excess or backlog is slow to clear": min(
                _clearing(policy, source, spare), queueing + MOST_FOR_AN_EXCESS
            ),
            "a capacity limits sales": _selling_at_capacity(policy, source),
            "nearly every delivery sells out": _selling_out(policy, source),
        }
    times = linear | queues
    total, start = sum(times.values()), max(starts.values())
    if not math.isfinite(total + start):
        raise InputError("warm_up: give a number of periods; this run never forgets its start")
    periods = math.ceil(total)
    if start > max(queueing, total / 2):
        # Whole review periods, so that the counted periods keep their place in the review cycle.
        periods += math.ceil((start - queueing) / policy.review_period) * policy.review_period
        times |= starts
    return periods, max(times, key=times.__getitem__)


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


def _spare_capacity(policy: ChainPolicy, source: Source) -> float:
    """The least excess of capacity over mean demand, among the echelons at which orders queue."""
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
    return slack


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
        times.append(_relaxation(source, slack))
    elif slack < 0:
        times.append(_working_off(room, source, -slack))
    if sd:  # however small the slack, chance takes the stock from one end to the other
        times.append(2 * E_FOLDINGS * np.square(room / sd / math.pi))
    return min(times, default=0.0)


def _may_send_back(policy: ChainPolicy) -> bool:
    """Whether every echelon that backlogs demand can get rid of an excess at once."""
    return policy.negative_orders and not policy.upstream_shortages and policy.reorder_point is None


def _without_returns(policy: ChainPolicy, source: Source) -> float:
    if _may_send_back(policy):
        return _losing_sales(policy, source) if policy.lost_sales else 0.0
    if source.mean == 0:
        raise UnstableError(
            "mean: 0 is not allowed when stock cannot be sent back; it must be above 0, or "
            "the system is unstable. Give warm_up to watch a finite run"
        )
    return _queueing(policy, source, source.mean)


def _losing_sales(policy: ChainPolicy, source: Source) -> float:
    needed = _queueing(policy, source, source.mean) if source.mean else math.inf
    if needed > MOST_FOR_AN_EXCESS:
        caution(
            "warm_up",
            f"with lost_sales no stock is sent back, and a mean demand of {show(source.mean)} "
            "may not sell an excess in time for this run to settle; give warm_up to choose "
            "where counting starts",
        )
    return min(needed, MOST_FOR_AN_EXCESS) if source.mean else 0.0


def _selling_out(policy: ChainPolicy, source: Source) -> float:
    """Each lost-sales order then repeats a delivery, and the pattern of the start goes round."""
    first, (stock, *upstream) = policy.linear[0], policy.usual_stocks
    # An order that is late, or that its supplier is short of, is in the position but not in stock.
    missing = policy.mean * np.dot(first.delays, range(len(first.delays)))
    missing += sum(max(-each, 0) for each in upstream) if policy.upstream_shortages else 0
    is_low = stock - missing < -2 * source.long_run_sd * math.sqrt(first.horizon)
    orders_overlap = missing > 0 or first.horizon > policy.review_period
    return SELLING_OUT_PERIODS if policy.lost_sales and is_low and orders_overlap else 0


def _queueing(policy: ChainPolicy, source: Source, slack: float) -> float:
    """A limit on orders makes a queue, which shrinks by `slack` in a period on average."""
    opening = policy.opening_stocks or policy.usual_stocks
    offset = np.abs(np.subtract(opening, policy.usual_stocks)).max()
    return _relaxation(source, slack) + offset / slack


def _relaxation(source: Source, slack: float) -> float:
    """A queue relaxes by a factor e in 2 sd² / slack² periods."""
    return 2 * E_FOLDINGS * np.square(source.long_run_sd / slack)


def _clearing(policy: ChainPolicy, source: Source, spare_capacity: float) -> float:
    """A queue may have to clear much more than the long-run variance of demand suggests."""
    slack = spare_capacity
    if source.mean and (policy.lost_sales or not _may_send_back(policy)):
        slack = min(slack, source.mean, _sales_limit(policy)[0])
    if math.isinf(slack):
        return 0.0
    offset = _offset(policy)
    # Shocks that later ones cancel leave no trace in the long-run sd, but large ones queue too.
    cancelled = (source.shock_sd - source.long_run_sd) / slack
    return max(
        _working_off(offset, source, slack) if offset > E_FOLDINGS * slack else 0,
        E_FOLDINGS * cancelled if cancelled > 1 else 0,
        LARGE_SWING * _largest_swing(policy, source) / slack,
    )


def _largest_swing(policy: ChainPolicy, source: Source) -> float:
    """The largest order that one shock calls for, once the forecasts have amplified it."""
    swing = largest = source.shock_sd
    for rule, capacity in zip(policy.linear, policy.capacities, strict=True):
        if not rule.forecast.mmse and not policy.from_end_demand:
            swing *= abs(rule.gain + smoothing_filter(rule, policy.safety_lead_time).weights[0])
        largest, swing = max(largest, swing), min(swing, abs(capacity - source.mean))
    return largest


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
