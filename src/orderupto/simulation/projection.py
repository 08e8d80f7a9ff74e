"""Each forecast's part in an order, as filters of the series that the echelon has seen.

Forecasts of minimum mean square error are found as a planner would find them. The first echelon
projects demand with every future shock at zero. It runs its rule on that projection, and its
planned orders are the projection of the next echelon. All of this is linear in what is known now,
such as the latest demands, forecast errors and inventory positions. So it is done once, with a
column for each known value, and leaves the weight of each in every echelon's order.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial.polynomial import polyadd
from scipy.linalg import cholesky_banded

from orderupto.declaration import Floats
from orderupto.declaration.linear_rule import LinearRule, largest_root
from orderupto.declaration.records import show
from orderupto.errors import InputError
from orderupto.simulation.rule import END_DEMAND, Filter, order_of, position_of

LEARNING_PERIODS = 20_000
MAX_KNOWN_VALUES = 2000


@dataclass(frozen=True)
class Beliefs:
    """The demand model that the planners hold: `ma` weighs their own past forecast errors."""

    ar: Sequence[float]
    ma: Sequence[float]


def error_weights(ma: Sequence[float]) -> Sequence[float]:
    """The weights on past forecast errors. They are `ma` if demand reveals its shocks.

    Otherwise they are the last row of the Cholesky factor of a long sample's covariance
    (the innovations algorithm).
    """
    if largest_root(np.negative(ma).tolist()) <= 1 + 1e-7:
        return ma
    shocks = np.array([1, *ma])
    autocovariances = np.correlate(shocks, shocks, "full")[: len(shocks)]
    try:
        last = cholesky_banded(np.tile(autocovariances[:, None], LEARNING_PERIODS))[::-1, -1]
    except np.linalg.LinAlgError:
        raise InputError(
            f"ma: {show(list(ma))} is not allowed with mmse forecasts; its repeated roots on the "
            "unit circle make the forecast errors impossible to compute"
        ) from None
    return (last[1:] / last[0]).tolist()


def times_ordered(rule: LinearRule, safety_lead_time: float) -> float:
    """What a unit more of forecast demand in every period adds to the order."""
    return 1 + rule.gain * safety_lead_time + rule.pipeline_gain * (rule.horizon - 1)


def forecast_filters(
    beliefs: Beliefs, rules: Sequence[LinearRule], safety_lead_time: float, from_end_demand: bool
) -> Iterator[list[Filter]]:
    """The filters of each echelon, from the customer upstream. The first of each reads demand."""
    observed = [
        order_of(index - 1) if index and not from_end_demand else END_DEMAND
        for index in range(len(rules))
    ]
    smoothers = [
        None
        if rule.forecast.mmse
        else replace(smoothing_filter(rule, safety_lead_time), series=series)
        for rule, series in zip(rules, observed, strict=True)
    ]
    planners = max((index + 1 for index, each in enumerate(smoothers) if each is None), default=0)
    if planners:
        yield from _project(beliefs, rules[:planners], smoothers, safety_lead_time)
    yield from ([each] for each in smoothers[planners:] if each)


def smoothing_filter(rule: LinearRule, safety_lead_time: float) -> Filter:
    """The filter of a forecast that needs no model of demand."""
    forecast, times = rule.forecast, times_ordered(rule, safety_lead_time)
    on_arrival = 1 + rule.gain * safety_lead_time
    if forecast.last_demand is not None:
        return Filter([forecast.last_demand * on_arrival])
    if window := forecast.moving_average:
        return Filter(np.full(window, times / window))
    if forecast.damped_trend:
        alpha, beta, phi = forecast.damped_trend
        steps = np.cumsum(phi ** np.arange(1, rule.horizon + 1))
        trend_ordered = on_arrival * steps[-1] + rule.pipeline_gain * steps[:-1].sum()
        level, trend = np.array([1, phi * (beta - 1)]), np.array([beta, -beta])
        return Filter(alpha * (times * level + trend_ordered * trend), forecast.feedback)
    return Filter([(forecast.exponential or 0.0) * times], forecast.feedback)


@dataclass(frozen=True)
class _Memory:
    """The columns of a filter's latest inputs and outputs, the newest first."""

    of: Filter
    inputs: Floats
    outputs: Floats

    def run(self, future: Floats) -> Floats:
        """The filter's outputs in the coming periods, given its inputs there."""
        inputs, outputs, result = self.inputs, self.outputs, np.empty_like(future)
        for period, row in enumerate(future):
            inputs = np.vstack([row, inputs])
            result[period] = np.dot(self.of.weights, inputs) + np.dot(self.of.feedback, outputs)
            inputs, outputs = inputs[:-1], np.vstack([result[period], outputs])[:-1]
        return result

    def share_of(self, plan: Floats) -> Filter:
        """The weights that `plan` puts on these inputs and outputs, as one filter of the inputs."""
        on_inputs = np.convolve([*self.inputs @ plan, 0], [1, *np.negative(self.of.feedback)])
        on_outputs = np.convolve([*self.outputs @ plan, 0], self.of.weights)
        return replace(self.of, weights=polyadd(on_inputs, on_outputs))


def _memories(filters: Sequence[Filter]) -> list[_Memory]:
    sizes = [size for each in filters for size in (len(each.weights) - 1, len(each.feedback))]
    if sum(sizes) > MAX_KNOWN_VALUES:
        raise InputError(
            f"forecasts: an mmse forecast would track {sum(sizes)} past values downstream, and at "
            f"most {MAX_KNOWN_VALUES} are allowed; shorten moving_average or lead_times"
        )
    columns = np.split(np.eye(sum(sizes)), np.cumsum(sizes)[:-1])
    return [_Memory(*parts) for parts in zip(filters, columns[::2], columns[1::2], strict=True)]


def _project(
    beliefs: Beliefs,
    rules: Sequence[LinearRule],
    smoothers: Sequence[Filter | None],
    safety_lead_time: float,
) -> Iterator[list[Filter]]:
    def latest(count: int, series: int) -> Filter:
        return Filter(np.zeros(count + 1), series=series)

    # What is known: of demand, and of each echelon its position, recent orders and forecast.
    known = [Filter([1, *np.negative(beliefs.ar)], np.negative(beliefs.ma))]
    for index, rule in enumerate(rules):
        under_way = rule.horizon - 1 if rule.has_two_gains else 0
        known += [latest(1, position_of(index)), latest(under_way, order_of(index))]
        known += [smoothers[index] or latest(0, END_DEMAND)]
    errors, *of_echelons = _memories(known)

    faced = end_demand = _projected_demand(beliefs, errors, sum(rule.horizon for rule in rules))
    for index, rule in enumerate(rules):
        position, orders, forecast = of_echelons[3 * index : 3 * index + 3]
        # Row k of `plans` is the order that the rule would place in k + 1 periods, if it had
        # nothing in stock and nothing on order.
        if smoother := smoothers[index]:
            yield [smoother]
            observed = end_demand if smoother.series == END_DEMAND else faced
            plans = forecast.run(observed[: len(faced) - rule.horizon])
        else:
            now, plans = _mmse_plans(faced, rule, safety_lead_time)
            downstream = (each.share_of(now) for each in of_echelons[: 3 * index])
            yield [errors.share_of(now), *(each for each in downstream if np.any(each.weights))]
        faced = _planned_orders(faced, plans, rule, position.inputs[0], orders.inputs)


def _projected_demand(beliefs: Beliefs, memory: _Memory, periods: int) -> Floats:
    demands, errors = memory.inputs, memory.outputs
    projection = np.empty((periods, demands.shape[1]))
    for period in range(periods):
        projection[period] = np.dot(beliefs.ar, demands) + np.dot(beliefs.ma, errors)
        demands = np.vstack([projection[period], demands])[:-1]
        errors = np.vstack([0 * projection[period], errors])[:-1]
    return projection


def _mmse_plans(faced: Floats, rule: LinearRule, safety_lead_time: float) -> tuple[Floats, Floats]:
    """This period's plan, and those of the periods to come."""
    cumulative = np.cumsum(faced, axis=0) - faced
    on_arrival = faced[rule.horizon - 1 :]
    until_arrival = cumulative[rule.horizon - 1 :] - cumulative[: len(on_arrival)]
    plans = (1 + rule.gain * safety_lead_time) * on_arrival + rule.pipeline_gain * until_arrival
    return plans[0], plans[1:]


def _planned_orders(
    faced: Floats, plans: Floats, rule: LinearRule, position: Floats, under_way: Floats
) -> Floats:
    orders = np.empty_like(plans)
    for period, plan in enumerate(plans):
        position = position - faced[period]
        orders[period] = plan - rule.gain * position
        if rule.has_two_gains:
            orders[period] += (rule.gain - rule.pipeline_gain) * under_way.sum(axis=0)
            under_way = np.vstack([orders[period], under_way])[:-1]
        position = position + orders[period]
    return orders
