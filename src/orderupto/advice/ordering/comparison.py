"""The rules that the advice is compared with: the textbook's, a planner's and the papers'."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from orderupto.advice.arithmetic import Flags, Smoothed, rounded
from orderupto.advice.forecasting.forecast import TEXTBOOK_ALPHA
from orderupto.advice.forecasting.uncertainty import SD_PER_MEAN_ERROR
from orderupto.advice.inputs.costs import ItemCosts
from orderupto.advice.inputs.history import AlignedDemand
from orderupto.advice.ordering.levels import quantile
from orderupto.advice.ordering.planner import normal_quantile
from orderupto.advice.ordering.rules import CapacityPlan
from orderupto.advice.ordering.targets import (
    Known,
    Lots,
    cycle_demand,
    in_lots,
    least_order,
    protection_periods,
    target,
)
from orderupto.declaration import Floats, Integers
from orderupto.models.best_linear import best_linear
from orderupto.simulation.batch import ItemStocks

_ORDER_ALPHA = 0.05


class TextbookRule:
    """Order-up-to with exponential smoothing, set once on the periods before `split`.

    The forecast starts at their mean. Safety stock and capacity are the newsvendor quantiles of a
    run through them.
    """

    def __init__(
        self, matrix: AlignedDemand, costs: ItemCosts, split: Integers, reviews: Flags
    ) -> None:
        self._costs, self._least = costs, least_order(costs.min_order, costs.pack_size)
        periods = np.arange(len(matrix.demand))[:, None]
        self.mean = (matrix.demand * (periods < split)).sum(axis=0)
        self.mean /= np.maximum(split - matrix.first, 1)
        self._forecast = self.mean
        self.safety_stock = self._capacity = np.zeros(len(split))
        stock, orders = np.stack(list(self._run(matrix, reviews[: split.max() + 1])), axis=1)
        fitted = (periods >= matrix.first + costs.lead_time) & (periods < split)
        fitted = fitted[: len(stock)]
        self.safety_stock = -_quantiles(stock, fitted, 1 - costs.service_level)
        self._capacity = _quantiles(orders, fitted & reviews[: len(stock)], costs.regular_share)
        self._forecast = self.mean

    def order(self, known: Known, stocks: ItemStocks) -> tuple[Floats, Floats]:
        return self._order(known.demand, stocks.position), self._capacity

    def _order(self, demand: Floats, position: Floats) -> Floats:
        self._forecast = self._forecast + TEXTBOOK_ALPHA * (demand - self._forecast)
        level = protection_periods(self._costs) * self._forecast + self.safety_stock
        order = rounded(np.maximum(level - position, 0), self._costs.pack_size)
        return np.maximum(order, self._least * (order > 0))

    def _run(self, matrix: AlignedDemand, reviews: Flags) -> Iterator[tuple[Floats, Floats]]:
        stocks = ItemStocks(
            lead_times=self._costs.lead_time, stock=self.safety_stock, flow=self.mean
        )
        for demand, live, is_review in zip(matrix.demand, matrix.live, reviews, strict=False):
            demand = np.where(live, demand, self.mean)
            stocks.serve(demand)
            order = np.where(live, self._order(demand, stocks.position) * is_review, self.mean)
            stocks.order(order)
            yield stocks.stock, order


class LinearOrderRule:
    """The papers' rules on a given forecast, with safety stock and capacity kept up to date.

        order = flow + gain (target − flow − position) + weight × surprise

    `flow` is the forecast from this delivery to the next. Gain 1 is order-up-to, a lower gain the
    proportional rule, and a weight of −0.5 on the latest forecast error is HD.
    """

    def __init__(self, costs: ItemCosts, gain: Floats | float = 1.0, weight: float = 0.0) -> None:
        self._costs = replace(costs, lost_sales=False)  # these rules go by the position
        self._gain, self._weight = gain, weight
        self._plan, self._swing = CapacityPlan(costs), Smoothed(_ORDER_ALPHA)
        # What the rule adds to the variance of stock, in one-period forecast errors.
        added = (1 - gain) ** 2 / (gain * (2 - gain)) + weight**2
        self._widening = np.sqrt(1 + added * costs.review_period / protection_periods(costs))

    def order(self, known: Known, stocks: ItemStocks) -> tuple[Floats, Floats]:
        costs, forecast, plan = self._costs, known.forecast, self._plan
        flow = cycle_demand(forecast, costs)
        level, lots = self._level(known, flow)
        order = flow + self._gain * (level - flow - stocks.position)
        order = lots.order(order + self._weight * known.surprise, stocks.position)
        if not costs.overtime_cost.any():
            return order, np.zeros(len(order))
        started = (known.age > 0) & known.is_review
        swing = SD_PER_MEAN_ERROR * self._swing.add(started * np.abs(order - flow), started)
        if plan.is_due(known.age).any():
            capacity = quantile(plan.demand_to_serve(forecast), swing, plan.z)
            plan.decide(known.age, rounded(capacity, lots.unit))
        return order, plan.in_force(known.age)

    def _level(self, known: Known, flow: Floats) -> tuple[Floats, Lots]:
        costs, z = self._costs, self._costs.safety_factor
        wider = replace(known.forecast, sd=self._widening * known.forecast.sd)
        known = replace(known, forecast=wider)
        return in_lots(target(known, costs, z), known, costs, z, costs.min_order)


class PlannerRule(LinearOrderRule):
    """Order up to the forecast plus z times its error, in at least the economic order quantity."""

    def _level(self, known: Known, flow: Floats) -> tuple[Floats, Lots]:
        costs, z = self._costs, self._costs.safety_factor
        economic = np.sqrt(2 * costs.setup_cost * flow / costs.review_period / costs.holding_cost)
        level = target(known, costs, z, normal_quantile)
        return in_lots(level, known, costs, z, np.maximum(costs.min_order, economic))


def best_gain(costs: ItemCosts) -> Floats:
    """The gain of `best_linear` when forecast errors are independent."""
    least = 1e-13 * costs.holding_cost  # `best_linear` takes no cost of 0
    best = best_linear(
        rho=0,
        mean=1e6,  # the gain does not depend on it, and so far above 0 no order is negative
        sigma=1,
        lag=0,
        production_delay=costs.lead_time - 1,
        holding_cost=costs.holding_cost,
        backlog_cost=costs.backlog_cost,
        regular_cost=np.maximum(costs.regular_cost, least),
        overtime_cost=np.maximum(costs.overtime_cost, 2 * least),
    )
    return np.asarray(best.gain)


def _quantiles(values: Floats, counted: np.ndarray, shares: Floats) -> Floats:
    """Of each column's counted values at its own share, as `np.quantile`; 0 if none count."""
    ordered = np.sort(np.where(counted, values, np.inf), axis=0)
    ordered[np.isinf(ordered)] = 0
    place = shares * np.maximum(counted.sum(axis=0) - 1, 0)
    low, high = np.take_along_axis(ordered, np.array([np.floor(place), np.ceil(place)], int), 0)
    return low + (high - low) * (place % 1)
