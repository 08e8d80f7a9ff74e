"""From the inputs of `simulate` to each echelon's ordering rule."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial.polynomial import polysub

from orderupto.declaration.chain import Forecast
from orderupto.simulation.own_policy import OwnPolicy
from orderupto.simulation.projection import Beliefs, project
from orderupto.simulation.rule import (
    END_DEMAND,
    MEAN_SO_FAR,
    ByLane,
    Filter,
    OrderingRule,
    order_of,
    position_of,
)

Filters = dict[int, Filter]


@dataclass(frozen=True)
class ChainPolicy:
    """`mean` is what results are measured against. Planners know it if `mean_is_known`."""

    own: OwnPolicy | None
    lead_times: Sequence[int]
    gains: Sequence[float]
    forecast: Forecast
    beliefs: Beliefs
    mean: float
    mean_is_known: bool
    safety_lead_time: float
    safety_stocks: Sequence[float]
    lag: int
    order_up_to: float | None
    reorder_point: float | None
    review_period: int
    negative_orders: bool
    capacities: Sequence[float]
    lost_sales: bool
    upstream_shortages: bool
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

    def sends_back(self, echelon: int) -> bool:
        """A negative order may take stock that is not there, which the last two cases rule out."""
        loses_sales = self.lost_sales and echelon == 0
        return self.negative_orders and not loses_sales and not self.upstream_shortages

    def rules(self, usual_demand: ByLane) -> list[OrderingRule]:
        level = self.order_up_to
        rules = list(self._forecasting(usual_demand) if level is None else self._fixed(level))
        if self.opening_stocks is not None:
            rules = [
                replace(rule, opening_stock=stock, opening_flow=0.0)
                for rule, stock in zip(rules, self.opening_stocks, strict=True)
            ]
        rules = [
            replace(
                rule,
                review_period=self.review_period,
                capacity=self.capacities[echelon],
                smallest_order=-np.inf if self.sends_back(echelon) else 0.0,
            )
            for echelon, rule in enumerate(rules)
        ]
        if self.upstream_shortages:
            for echelon, supplier in enumerate(rules[1:]):
                owed = np.maximum(-supplier.opening_stock, 0.0)
                rules[echelon] = replace(rules[echelon], waits_for_supplier=True, opening_owed=owed)
        if self.lost_sales:
            on_hand = np.maximum(rules[0].opening_stock, 0.0)
            rules[0] = replace(rules[0], lost_sales=True, opening_stock=on_hand)
        return [replace(rules[0], lag=self.lag), *rules[1:]]

    def _fixed(self, level: float) -> Iterator[OrderingRule]:
        for lead_time in self.lead_times:
            yield OrderingRule(
                lead_time,
                level,
                gain=1.0,
                opening_stock=level,
                opening_flow=0.0,
                reorder_point=np.inf if self.reorder_point is None else self.reorder_point,
            )

    def _forecasting(self, mean: ByLane) -> Iterator[OrderingRule]:
        positions = [  # after ordering
            stock + cover * mean
            for stock, cover in zip(self.safety_stocks, self._covers, strict=True)
        ]
        forecasts = (
            self._projections(mean, positions) if self.forecast.mmse else self._averages(mean)
        )
        finds_its_own_mean = self.forecast.moving_average or self.forecast.exponential
        for echelon, filters in enumerate(forecasts):
            if not self.mean_is_known and not finds_its_own_mean:
                filters = filters | {MEAN_SO_FAR: self._revision(echelon, filters, mean)}
            yield OrderingRule(
                self.lead_times[echelon],
                level=mean + self.gains[echelon] * (positions[echelon] - mean),
                gain=self.gains[echelon],
                opening_stock=self.safety_stocks[echelon] + self.safety_lead_time * mean,
                opening_flow=mean,
                filters=filters,
            )

    @property
    def _covers(self) -> list[float]:
        """The periods of demand that each position holds after ordering."""
        return [horizon + self.safety_lead_time for horizon in self.horizons]

    def _times_ordered(self, echelon: int) -> float:
        """What a unit more of forecast demand in every period adds to the order."""
        return 1 + self.gains[echelon] * (self._covers[echelon] - 1)

    def _averages(self, mean: ByLane) -> Iterator[Filters]:
        for echelon, gain in enumerate(self.gains):
            faced = order_of(echelon - 1) if echelon else END_DEMAND
            times_ordered = self._times_ordered(echelon)
            if (weight := self.forecast.last_demand) is not None:
                yield {faced: Filter([weight * (1 + gain * self.safety_lead_time)], centre=mean)}
            elif window := self.forecast.moving_average:
                yield {faced: Filter(np.full(window, times_ordered / window), centre=mean)}
            elif alpha := self.forecast.exponential:
                yield {faced: Filter([alpha * times_ordered], [1 - alpha], centre=mean)}
            else:
                yield {faced: Filter([0.0])}

    def _projections(self, mean: ByLane, usual_positions: Sequence[ByLane]) -> Iterator[Filters]:
        for weights in project(self.beliefs, self.horizons, self.gains, self.safety_lead_time):
            positions = {
                position_of(below): Filter([weight], centre=usual_positions[below])
                for below, weight in enumerate(weights.positions)
                if weight
            }
            yield {END_DEMAND: Filter(weights.demands, weights.feedback, centre=mean)} | positions

    def _revision(self, echelon: int, filters: Filters, first_mean: ByLane) -> Filter:
        """What it adds to the order to use the mean so far, in the level and in every centre."""
        on_demand, *_ = filters.values()
        on_level = self._times_ordered(echelon) - sum(
            filters[position_of(below)].weights[0] * cover
            for below, cover in enumerate(self._covers)
            if position_of(below) in filters
        )
        at_once = on_level * np.array([1, *np.negative(on_demand.feedback)])
        return Filter(
            polysub(at_once, on_demand.weights).tolist(), on_demand.feedback, centre=first_mean
        )
