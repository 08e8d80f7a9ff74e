"""The advised rule: capacity and levels from the forecast, and the order from the levels.

    order = max(lower − position, min(capacity, upper − position)), if position ≤ reorder_point

With stock costs alone, lower = upper: order-up-to. Where capacity costs, they part: the two-level
rule. Where a set-up costs, the reorder point lies below them: (s,S).
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from orderupto.advice.arithmetic import Flags, ratio, rounded
from orderupto.advice.forecasting.forecast import ItemForecasts
from orderupto.advice.forecasting.uncertainty import FAR
from orderupto.advice.inputs.costs import ItemCosts
from orderupto.advice.ordering.levels import band, quantile
from orderupto.advice.ordering.service import ServiceControl
from orderupto.advice.ordering.targets import (
    Known,
    Lots,
    demand_to_cover,
    expected_stock,
    in_lots,
    order_unit,
    protection_periods,
    target,
)
from orderupto.declaration import Floats, Integers
from orderupto.simulation.batch import ItemStocks

ORDER_UP_TO, TWO_LEVEL, MIN_MAX = "order-up-to", "two-level", "(s,S)"
WARM_UP = 4  # an item's first periods; after them, the rules start and capacity is first set
_LONGEST_PLAN = 52
_OVERSHOOT = 0.583  # Siegmund's correction: steps cross the end of a band by so many sd
# The rest were chosen in backtests, on the tuning catalogues that docs/advice.md lists.
_CAPACITY_SD = 0.85  # of one period's sd
_FEWEST_TO_CLOSE_A_GAP = 4  # periods
_INTERMITTENT_BELOW = 0.75  # share of periods with any demand
_SALES_FOR_CAPACITY = 24  # periods with demand, before an intermittent item gets any capacity
_LIFE_LEFT = 1 / 16  # periods of demand that may be held spare, for each period of sales so far


@dataclass(frozen=True)
class OrderLevels:
    """An item's settings in one period. `reorder_point` is infinite unless it orders in lots."""

    lower: Floats
    upper: Floats
    reorder_point: Floats
    capacity: Floats
    lots: Lots
    target: Floats  # the newsvendor level, before any allowance for packs, capacity or set-ups

    def unrounded(self, position: Floats) -> Floats:
        units = np.maximum(self.lower - position, np.minimum(self.capacity, self.upper - position))
        return np.where(position <= self.reorder_point, np.maximum(units, 0), 0)

    def order(self, position: Floats) -> Floats:
        return self.lots.order(self.unrounded(position), position)


def plan_length(costs: ItemCosts) -> int:
    """The periods of forecast that one decision on capacity looks at."""
    return max(min(costs.capacity_review, _LONGEST_PLAN), int(costs.review_period.max()))


class CapacityPlan:
    """Capacity that is set at every review, and takes effect a lead time later."""

    def __init__(self, costs: ItemCosts) -> None:
        self._costs = costs
        self._items = np.arange(len(costs.lead_time))
        # The decisions that are in force or still to take effect, in rows that are used in turn.
        rows = costs.lead_time.max() // costs.capacity_review + 2
        self._decided = np.zeros((rows, len(self._items)))
        self._window = np.arange(plan_length(costs))[:, None]
        self.z = ndtri(np.clip(costs.regular_share, 0.001, 0.999))

    def is_due(self, age: Integers) -> Flags:
        since, every = age - WARM_UP, self._costs.capacity_review
        return (since >= 0) & (since // every * every == since)

    def demand_to_serve(self, forecast: ItemForecasts) -> Floats:
        """By each of the orders that a decision now would govern: those of L periods on."""
        costs = self._costs
        return costs.review_period * forecast.ahead(2 * costs.lead_time + self._window).mean(axis=0)

    def decide(self, age: Integers, capacity: Floats) -> None:
        due = self.is_due(age)
        review = (age[due] - WARM_UP) // self._costs.capacity_review
        self._decided[review % len(self._decided), due] = capacity[due]

    def in_force(self, age: Integers) -> Floats:
        """At an `age` up to a lead time after the next review; 0 before the first decision."""
        review = (age - WARM_UP - self._costs.lead_time) // self._costs.capacity_review
        if (review == review[..., :1]).all():  # the same, only faster
            return self._decided[review[..., 0] % len(self._decided)] * (review[..., :1] >= 0)
        cells = review % len(self._decided) * len(self._items) + self._items
        return self._decided.take(cells) * (review >= 0)


class AdvisedRule:
    """Call `order` once in each period. `levels` are then those of that period."""

    levels: OrderLevels

    def __init__(self, costs: ItemCosts) -> None:
        self._costs, self._plan = costs, CapacityPlan(costs)
        self._stock_cost = costs.holding_cost + costs.backlog_cost
        self._service = ServiceControl(costs, WARM_UP)
        # The sd of the demand between two orders, in sd of the demand that an order covers.
        self._step = np.sqrt(costs.review_period / protection_periods(costs))
        # In a band of width B, a random walk of variance σ² meets each end at the rate σ² / 2B.
        area = costs.overtime_cost * self._step**2 / 2 / self._stock_cost / costs.review_period
        below, above = (
            np.maximum(side - _OVERSHOOT * self._step, 0) * (area > 0)
            for side in band(area, costs.service_level)
        )
        # Scarce capacity keeps the position at the lower level, and ample capacity at the upper.
        self._below = below * np.sqrt(np.minimum(2 * costs.regular_share, 1))
        self._above = above * np.sqrt(np.minimum(2 - 2 * costs.regular_share, 1))
        # A wide band evens out the orders, so capacity can stay nearer to their mean. The
        # constants are a fit to backtests at several ratios of regular to overtime cost.
        z = self._plan.z
        self._capacity_z = z * np.minimum(
            (5 + 1.5 * z * z) / (3 + (below + above) / self._step), 1.3
        )

    def order(self, known: Known, stocks: ItemStocks) -> tuple[Floats, Floats]:
        """The order, and the capacity in force."""
        costs, self._position = self._costs, stocks.position
        if costs.lost_sales:
            self._position = expected_stock(stocks.stock, stocks.under_way, known.forecast, costs)
        if costs.overtime_cost.any() and self._plan.is_due(known.age).any():
            self._plan.decide(known.age, self.best_capacity(known))
        self._service.add(known)
        self.levels = self.levels_for(known)
        return self.levels.order(self._position), self.levels.capacity

    def best_capacity(self, known: Known) -> Floats:
        """What a review in this period would set: a quantile of the demand that it will serve."""
        costs, forecast = self._costs, known.forecast
        flow, step = self._plan.demand_to_serve(forecast), self._step * forecast.sd
        mean, sd = demand_to_cover(forecast, costs)
        offset = (self._spare(known, sd) - self._below * sd) / 2
        middle = quantile(mean, sd, costs.safety_factor) + offset
        gap = middle - forecast.path[0] - self._position
        capacity = quantile(flow, _CAPACITY_SD * step, self._capacity_z)
        gap *= costs.review_period == 1  # otherwise it depends on the time since the last order
        capacity += gap / 2 / max(costs.capacity_review, _FEWEST_TO_CLOSE_A_GAP)

        is_unproven = known.periods_sold < np.minimum(
            _SALES_FOR_CAPACITY, _INTERMITTENT_BELOW * (known.age + 1)
        )
        is_dear = costs.regular_share < 0.75
        # Lots are made in overtime; a steady flow pays a set-up in every period.
        lots = np.sqrt(2 * costs.setup_cost * flow * costs.holding_cost * costs.review_period)
        smoothing = np.minimum(costs.overtime_premium, costs.regular_cost) * step / 2
        lots_pay = lots + costs.overtime_premium * flow < costs.setup_cost + smoothing
        needless = (is_unproven & is_dear) | (lots_pay & (costs.setup_cost > 0))
        capacity = rounded(np.maximum(capacity, 0), order_unit(known, costs))
        return np.where(needless | (costs.overtime_cost == 0), 0, capacity)

    def levels_for(self, known: Known) -> OrderLevels:
        costs, forecast, z = self._costs, known.forecast, self._service.safety_factor
        mean, sd = demand_to_cover(forecast, costs)
        capacity = self._plan.in_force(known.age)
        is_min_max = (costs.setup_cost > 0) & (capacity == 0)
        newsvendor = target(known, costs, z)
        level, lots = in_lots(newsvendor, known, costs, z, costs.min_order)
        lower = upper = level
        reorder_point = np.full(len(level), np.inf)
        if costs.overtime_cost.any():
            spare = self._spare(known, sd) + self._peak(known)
            lower = np.maximum(level - self._below * sd, 0)
            upper = np.where(capacity > 0, level + spare, lower)
        if is_min_max.any():
            below, above = self._lot_band(forecast, sd)
            reorder_point = np.where(is_min_max, newsvendor - below, np.inf)
            if costs.lost_sales:  # projected stock never falls below 0
                reorder_point = np.maximum(reorder_point, np.minimum(mean, newsvendor) / 2)
            lower, upper = np.where(is_min_max, newsvendor + above, [lower, upper])
        if not costs.lost_sales:
            lower, upper = rounded(lower, known.whole), rounded(upper, known.whole)
            reorder_point = np.where(known.whole, np.floor(reorder_point), reorder_point)
        if is_min_max.any():  # at its reorder point an item gets at least one pack, however large
            least = np.where(is_min_max, np.maximum(lots.least, lots.unit), lots.least)
            needed_at = np.minimum(reorder_point, upper - np.where(known.whole, 0.5, 1e-9))
            raise_at = np.where(is_min_max, needed_at, lots.raise_at)
            lots = Lots(lots.unit, least, raise_at)
        return OrderLevels(lower, upper, reorder_point, capacity, lots, newsvendor)

    def _spare(self, known: Known, sd: Floats) -> Floats:
        """Stock above the newsvendor level. It is lost if the item dies, as young ones often do."""
        flow = known.forecast.ahead(self._costs.lead_time)
        return np.minimum(self._above * sd, _LIFE_LEFT * known.periods_sold * flow)

    def _peak(self, known: Known) -> Floats:
        """Stock to build for later periods whose demand is forecast to exceed their capacity."""
        costs, age = self._costs, known.age
        next_review = costs.capacity_review - (age - WARM_UP) % costs.capacity_review
        worth_holding = costs.overtime_cost / costs.holding_cost
        reach = np.minimum(next_review + costs.lead_time, worth_holding)
        later = np.arange(1, min(int(np.ceil(reach.max())), FAR + 1))[:, None]
        excess = known.forecast.ahead(costs.lead_time + later)
        excess -= self._plan.in_force(age + later) / costs.review_period
        return (excess * (later < reach)).cumsum(axis=0).max(axis=0, initial=0)

    def _lot_band(self, forecast: ItemForecasts, sd: Floats) -> tuple[Floats, Floats]:
        """How far s lies below the newsvendor level, and S above it."""
        costs = self._costs
        flow = forecast.ahead(costs.lead_time + np.arange(4)[:, None]).mean(axis=0)
        area = costs.setup_cost * flow / self._stock_cost
        sd = np.maximum(sd, 1e-3 * np.sqrt(area))
        below, above = band(ratio(area, np.square(sd), 0), costs.service_level)
        # The position has passed s by about half a cycle's demand when it is next seen.
        return below * sd, np.maximum(above * sd - costs.review_period * flow / 2, 0)
