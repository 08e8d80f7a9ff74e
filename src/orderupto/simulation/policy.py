"""From the inputs of `simulate` to each echelon's ordering rule."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from orderupto.declaration.chain import Forecast
from orderupto.simulation.echelon import ByLane, OrderingRule
from orderupto.simulation.filters import Filter
from orderupto.simulation.own_policy import OwnPolicy
from orderupto.simulation.projection import Beliefs, project

# The series that a forecast may read, as far as the chain has seen them.
END_DEMAND = "end demand"
OWN_DEMAND = "own demand"


def position_of(echelon: int) -> str:
    return f"position {echelon}"


@dataclass(frozen=True)
class ChainPolicy:
    own: OwnPolicy | None
    lead_times: Sequence[int]
    gains: Sequence[float]
    forecast: Forecast
    beliefs: Beliefs
    mean: float
    safety_lead_time: float
    safety_stocks: Sequence[float]
    lag: int
    order_up_to: float | None
    reorder_point: float | None
    review_period: int
    negative_orders: bool
    capacity: float | None
    lost_sales: bool
    opening_stocks: Sequence[float] | None

    @property
    def horizons(self) -> list[int]:
        """Periods from the last demand that an echelon has seen to the arrival of its order."""
        return [self.lead_times[0] + self.lag, *self.lead_times[1:]]

    @property
    def usual_stocks(self) -> list[float]:
        """Each net stock at the end of a cycle, if demand were always at its mean."""
        if self.order_up_to is None:
            return [stock + self.safety_lead_time * self.mean for stock in self.safety_stocks]
        covered = (horizon + self.review_period - 1 for horizon in self.horizons)
        return [self.order_up_to - periods * self.mean for periods in covered]

    def rules(self) -> list[OrderingRule]:
        rules = self._forecasting() if self.order_up_to is None else self._fixed(self.order_up_to)
        if self.opening_stocks is not None:
            rules = [
                replace(rule, opening_stock=stock, opening_flow=0.0)
                for rule, stock in zip(rules, self.opening_stocks, strict=True)
            ]
        if self.capacity is not None:
            rules = [replace(rule, capacity=self.capacity) for rule in rules]
        if not self.negative_orders:
            rules = [replace(rule, smallest_order=0.0) for rule in rules]
        if self.lost_sales:
            on_hand = np.maximum(rules[0].opening_stock, 0.0)
            rules[0] = replace(rules[0], lost_sales=True, opening_stock=on_hand)
        return [replace(rules[0], lag=self.lag), *rules[1:]]

    def _fixed(self, level: float) -> list[OrderingRule]:
        return [
            OrderingRule(
                lead_time,
                level,
                gain=1.0,
                opening_stock=level,
                opening_flow=0.0,
                reorder_point=np.inf if self.reorder_point is None else self.reorder_point,
                review_period=self.review_period,
            )
            for lead_time in self.lead_times
        ]

    def _forecasting(self) -> list[OrderingRule]:
        stocks = self.usual_stocks
        positions = np.add(stocks, np.multiply(self.horizons, self.mean))  # after ordering
        levels = self.mean + np.multiply(self.gains, positions - self.mean)
        if self.forecast.mmse:
            filters = self._projections(positions.tolist())
        else:
            filters = [
                {OWN_DEMAND: self._average(horizon, gain)}
                for horizon, gain in zip(self.horizons, self.gains, strict=True)
            ]
        settings = zip(self.lead_times, levels, self.gains, stocks, filters, strict=True)
        return [
            OrderingRule(lead_time, level, gain, stock, opening_flow=self.mean, filters=forecast)
            for lead_time, level, gain, stock, forecast in settings
        ]

    def _average(self, horizon: int, gain: float) -> Filter:
        if (weight := self.forecast.last_demand) is not None:
            return Filter([weight * (1 + gain * self.safety_lead_time)], centre=self.mean)
        times_ordered = 1 + gain * (horizon - 1 + self.safety_lead_time)
        if window := self.forecast.moving_average:
            return Filter(np.full(window, times_ordered / window), centre=self.mean)
        return smoothing(self.forecast.exponential or 0.0, times_ordered, self.mean)

    def _projections(self, usual_positions: Sequence[float]) -> list[dict[str, Filter]]:
        filters = []
        for weights in project(self.beliefs, self.horizons, self.gains, self.safety_lead_time):
            positions = {
                position_of(below): Filter([weight], centre=usual_positions[below])
                for below, weight in enumerate(weights.positions)
                if weight
            }
            demand = Filter(weights.demands, weights.feedback, centre=self.mean)
            filters.append({END_DEMAND: demand} | positions)
        return filters


def smoothing(alpha: ByLane, times_ordered: ByLane, mean: ByLane) -> Filter:
    """What an exponentially smoothed forecast, starting at the mean, adds to the order."""
    return Filter(np.array([alpha * times_ordered]), np.array([1 - alpha]), centre=mean)
