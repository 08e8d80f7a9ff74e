"""The rules that the advice is compared with: the textbook's, and those of the papers."""

from collections.abc import Iterator

import numpy as np

from orderupto.advice.arithmetic import Smoothed, rounded
from orderupto.advice.forecasting.forecast import TEXTBOOK_ALPHA
from orderupto.advice.forecasting.uncertainty import SD_PER_MEAN_ERROR
from orderupto.advice.inputs.costs import ItemCosts
from orderupto.advice.inputs.history import AlignedDemand
from orderupto.advice.ordering.levels import quantile
from orderupto.advice.ordering.rules import CapacityPlan, Known, order_unit, target
from orderupto.declaration import Floats, Integers
from orderupto.models.best_linear import best_linear
from orderupto.simulation.batch import ItemStocks

_ORDER_ALPHA = 0.05


class TextbookRule:
    """Order-up-to with exponential smoothing, set once on the periods before `split`.

    The forecast starts at their mean. Safety stock and capacity are the newsvendor quantiles of a
    run through them.
    """

    def __init__(self, matrix: AlignedDemand, costs: ItemCosts, split: Integers) -> None:
        self._costs = costs
        periods = np.arange(len(matrix.demand))[:, None]
        self.mean = (matrix.demand * (periods < split)).sum(axis=0)
        self.mean /= np.maximum(split - matrix.first, 1)
        self._forecast = self.mean
        self.safety_stock = self._capacity = np.zeros(len(split))
        stock, orders = np.stack(list(self._run(matrix, int(split.max()) + 1)), axis=1)
        fitted = (periods >= matrix.first + costs.lead_time) & (periods < split)
        fitted = fitted[: len(stock)]
        self.safety_stock = -_quantiles(stock, fitted, 1 - costs.service_level)
        self._capacity = _quantiles(orders, fitted, costs.regular_share)
        self._forecast = self.mean

    def order(self, known: Known, stocks: ItemStocks) -> tuple[Floats, Floats]:
        return self._order(known.demand, stocks.position), self._capacity

    def _order(self, demand: Floats, position: Floats) -> Floats:
        self._forecast = self._forecast + TEXTBOOK_ALPHA * (demand - self._forecast)
        level = self._costs.lead_time * self._forecast + self.safety_stock
        return rounded(np.maximum(level - position, 0), self._costs.pack_size)

    def _run(self, matrix: AlignedDemand, periods: int) -> Iterator[tuple[Floats, Floats]]:
        stocks = ItemStocks(
            lead_times=self._costs.lead_time, stock=self.safety_stock, flow=self.mean
        )
        for demand, live in zip(matrix.demand[:periods], matrix.live, strict=False):
            demand = np.where(live, demand, self.mean)
            stocks.serve(demand)
            order = np.where(live, self._order(demand, stocks.position), self.mean)
            stocks.order(order)
            yield stocks.stock, order


class LinearRule:
    """The papers' rules on a given forecast, with safety stock and capacity kept up to date.

        order = flow + gain (target − flow − position) + weight × surprise

    `flow` is the forecast for the period of delivery. Gain 1 is order-up-to, a lower gain the
    proportional rule, and a weight of −0.5 on the latest forecast error is HD.
    """

    def __init__(self, costs: ItemCosts, gain: Floats | float = 1.0, weight: float = 0.0) -> None:
        self._costs, self._gain, self._weight = costs, gain, weight
        self._plan, self._swing = CapacityPlan(costs), Smoothed(_ORDER_ALPHA)
        # What the rule adds to the variance of stock, in one-period forecast errors.
        added = (1 - gain) ** 2 / (gain * (2 - gain)) + weight**2
        self._widening = np.sqrt(1 + added / costs.lead_time)

    def order(self, known: Known, stocks: ItemStocks) -> tuple[Floats, Floats]:
        costs, forecast, plan = self._costs, known.forecast, self._plan
        flow, unit = forecast.ahead(costs.lead_time), order_unit(known, costs)
        level = target(forecast.lead_demand, self._widening * forecast.sd, costs, costs.pack_size)
        order = flow + self._gain * (level - flow - stocks.position)
        order = rounded(np.maximum(order + self._weight * forecast.surprise, 0), unit)
        started = known.age > 0
        swing = SD_PER_MEAN_ERROR * self._swing.add(started * np.abs(order - flow), started)
        if costs.overtime_cost.any() and plan.is_due(known.age).any():
            capacity = quantile(plan.demand_to_serve(forecast), swing, plan.z)
            plan.decide(known.age, rounded(capacity, unit))
        return order, plan.in_force(known.age)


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
