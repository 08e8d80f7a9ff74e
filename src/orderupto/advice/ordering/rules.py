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
from orderupto.advice.forecasting.slow_movers import INTERMITTENT_BELOW
from orderupto.advice.forecasting.uncertainty import FAR
from orderupto.advice.inputs.costs import ItemCosts
from orderupto.advice.ordering.levels import band, projected_stock, quantile
from orderupto.declaration import Floats, Integers
from orderupto.simulation.batch import ItemStocks

ORDER_UP_TO, TWO_LEVEL, MIN_MAX = "order-up-to", "two-level", "(s,S)"
WARM_UP = 4  # an item's first periods; after them, the rules start and capacity is first set
LONGEST_PLAN = 52  # periods of forecast that one decision on capacity looks at
_OVERSHOOT = 0.583  # Siegmund's correction: steps cross the end of a band by so many sd
# The rest were chosen in backtests, on the catalogues that docs/advice.md lists as in view.
_CARRIED_ERROR = 0.3  # under lost sales, of the variance before the period of delivery
_CAPACITY_SD = 0.85  # of one period's sd
_FEWEST_TO_CLOSE_A_GAP = 4  # periods
_SALES_FOR_CAPACITY = 24  # periods with demand, before an intermittent item gets any capacity
_LIFE_LEFT = 1 / 16  # periods of demand that may be held spare, for each period of sales so far


@dataclass(frozen=True)
class Known:
    """All that a rule may know at the end of a period, besides its own stock."""

    forecast: ItemForecasts
    demand: Floats
    age: Integers  # periods since the item's first
    periods_sold: Integers  # so far, with any demand
    whole: Flags  # whether all demand so far was in whole units


@dataclass(frozen=True)
class OrderLevels:
    """An item's settings in one period. `reorder_point` is infinite unless it orders in lots."""

    lower: Floats
    upper: Floats
    reorder_point: Floats
    capacity: Floats
    unit: Floats  # orders are multiples of it; 0 for any amount

    def order(self, position: Floats) -> Floats:
        units = np.maximum(self.lower - position, np.minimum(self.capacity, self.upper - position))
        units = rounded(np.maximum(units, 0), self.unit)
        # At its reorder point an item gets at least one pack, however large that is.
        least = self.unit * (np.isfinite(self.reorder_point) & (self.upper - position >= 0.5))
        return np.where(position <= self.reorder_point, np.maximum(units, least), 0)


class CapacityPlan:
    """Capacity that is set at every review, and takes effect a lead time later."""

    def __init__(self, costs: ItemCosts) -> None:
        self._costs = costs
        self._items = np.arange(len(costs.lead_time))
        # The decisions that are in force or still to take effect, in rows that are used in turn.
        rows = costs.lead_time.max() // costs.capacity_review + 2
        self._decided = np.zeros((rows, len(self._items)))
        self._window = np.arange(min(costs.capacity_review, LONGEST_PLAN))[:, None]
        self.z = ndtri(np.clip(costs.regular_share, 0.001, 0.999))

    def is_due(self, age: Integers) -> Flags:
        return (age >= WARM_UP) & ((age - WARM_UP) % self._costs.capacity_review == 0)

    def demand_to_serve(self, forecast: ItemForecasts) -> Floats:
        """A period, by the orders that a decision now would govern: those of L periods on."""
        return forecast.ahead(2 * self._costs.lead_time + self._window).mean(axis=0)

    def decide(self, age: Integers, capacity: Floats) -> None:
        due = self.is_due(age)
        review = (age[due] - WARM_UP) // self._costs.capacity_review
        self._decided[review % len(self._decided), due] = capacity[due]

    def in_force(self, age: Integers) -> Floats:
        """At an `age` up to a lead time after the next review; 0 before the first decision."""
        review = (age - WARM_UP - self._costs.lead_time) // self._costs.capacity_review
        cells = review % len(self._decided) * len(self._items) + self._items
        return self._decided.take(cells) * (review >= 0)


def order_unit(known: Known, costs: ItemCosts) -> Floats:
    return np.where(costs.pack_size > 0, costs.pack_size, known.whole)


def target(mean: Floats, sd: Floats, costs: ItemCosts, packs: Floats) -> Floats:
    """The newsvendor level. Rounding to packs scatters the position, which adds to the error."""
    level = quantile(mean, sd, costs.safety_factor)
    if packs.any():
        scatter = np.where((packs != 1) & (mean > 0), packs / np.sqrt(12), 0)
        level += costs.safety_factor * (np.hypot(sd, scatter) - sd)
    return level


def expected_stock(
    stock: Floats, under_way: Floats, forecast: ItemForecasts, costs: ItemCosts
) -> Floats:
    """With lost sales, the stock expected when the order arrives takes the position's place."""
    shares = ratio(forecast.path[: len(under_way)], forecast.lead_demand, 0)
    variance = shares * np.square(forecast.sd)
    return projected_stock(stock, under_way, forecast.path, variance, costs.lead_time)


def demand_to_cover(forecast: ItemForecasts, costs: ItemCosts) -> tuple[Floats, Floats]:
    """The mean and sd of the demand that the position must last for."""
    if not costs.lost_sales:
        return forecast.lead_demand, forecast.sd
    # Earlier shortages are gone for good, so of the earlier errors only a part carries over.
    mean = forecast.ahead(costs.lead_time)
    share = ratio(mean, forecast.lead_demand, 1)
    carried = _CARRIED_ERROR * (1 - share) / np.sqrt(np.maximum(costs.lead_time - 1, 1))
    return mean, forecast.sd * np.sqrt(np.maximum(share + carried, 0))


class AdvisedRule:
    """Call `order` once in each period. `levels` are then those of that period."""

    levels: OrderLevels

    def __init__(self, costs: ItemCosts) -> None:
        self._costs, self._plan = costs, CapacityPlan(costs)
        self._stock_cost = costs.holding_cost + costs.backlog_cost
        self._step = 1 / np.sqrt(costs.lead_time)  # one period's sd, in sd of the lead time
        # In a band of width B, a random walk of variance σ² meets each end at the rate σ² / 2B.
        area = costs.overtime_cost * self._step**2 / 2 / self._stock_cost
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
        self.levels = self._levels(known)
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
        capacity += gap / 2 / max(costs.capacity_review, _FEWEST_TO_CLOSE_A_GAP)

        is_unproven = known.periods_sold < np.minimum(
            _SALES_FOR_CAPACITY, INTERMITTENT_BELOW * (known.age + 1)
        )
        is_dear = costs.regular_share < 0.75
        # Lots are made in overtime; a steady flow pays a set-up in every period.
        lots = np.sqrt(2 * costs.setup_cost * flow * costs.holding_cost)
        smoothing = np.minimum(costs.overtime_premium, costs.regular_cost) * step / 2
        in_lots = lots + costs.overtime_premium * flow < costs.setup_cost + smoothing
        needless = (is_unproven & is_dear) | (in_lots & (costs.setup_cost > 0))
        capacity = rounded(np.maximum(capacity, 0), order_unit(known, costs))
        return np.where(needless | (costs.overtime_cost == 0), 0, capacity)

    def _levels(self, known: Known) -> OrderLevels:
        costs, forecast = self._costs, known.forecast
        mean, sd = demand_to_cover(forecast, costs)
        capacity = self._plan.in_force(known.age)
        in_lots = (costs.setup_cost > 0) & (capacity == 0)
        lower = upper = level = target(mean, sd, costs, costs.pack_size * ~in_lots)
        reorder_point = np.full(len(level), np.inf)
        if costs.overtime_cost.any():
            spare = self._spare(known, sd) + self._peak(known)
            lower = np.maximum(level - self._below * sd, 0)
            upper = np.where(capacity > 0, level + spare, lower)
        if in_lots.any():
            below, above = self._lot(forecast, sd)
            reorder_point = np.where(in_lots, level - below, np.inf)
            if costs.lost_sales:  # projected stock never falls below 0
                reorder_point = np.maximum(reorder_point, np.minimum(mean, level) / 2)
            lower, upper = np.where(in_lots, level + above, [lower, upper])
        if not costs.lost_sales:
            lower, upper = rounded(lower, known.whole), rounded(upper, known.whole)
            reorder_point = np.where(known.whole, np.floor(reorder_point), reorder_point)
        return OrderLevels(lower, upper, reorder_point, capacity, order_unit(known, costs))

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
        excess = known.forecast.ahead(costs.lead_time + later) - self._plan.in_force(age + later)
        return (excess * (later < reach)).cumsum(axis=0).max(axis=0, initial=0)

    def _lot(self, forecast: ItemForecasts, sd: Floats) -> tuple[Floats, Floats]:
        """How far s lies below the newsvendor level, and S above it."""
        costs = self._costs
        flow = forecast.ahead(costs.lead_time + np.arange(4)[:, None]).mean(axis=0)
        area = costs.setup_cost * flow / self._stock_cost
        sd = np.maximum(sd, 1e-3 * np.sqrt(area))
        below, above = band(ratio(area, np.square(sd), 0), costs.service_level)
        # The position has passed s by about half a period's demand when it is next seen.
        return below * sd, np.maximum(above * sd - flow / 2, 0)
