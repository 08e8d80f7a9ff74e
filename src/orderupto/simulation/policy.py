"""From the inputs of `simulate` to each echelon's ordering rule."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial.polynomial import polysub

from orderupto.declaration.linear_rule import LinearRule
from orderupto.simulation.own_policy import OwnPolicy
from orderupto.simulation.projection import Beliefs, forecast_filters, times_ordered
from orderupto.simulation.rule import (
    END_DEMAND,
    MEAN_SO_FAR,
    ByLane,
    Filter,
    OrderingRule,
    order_of,
    position_of,
    stock_of,
)


@dataclass(frozen=True)
class ChainPolicy:
    """`mean` is what results are measured against. Planners know it if `mean_is_known`."""

    own: OwnPolicy | None
    lead_times: Sequence[int]
    linear: Sequence[LinearRule]
    from_end_demand: bool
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
        return [rule.horizon for rule in self.linear]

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
                delays=self.linear[echelon].delays,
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
        rules[0] = replace(rules[0], lag=self.lag)
        return [self._with_stock_gain(*each, usual_demand) for each in enumerate(rules)]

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
        # Each series that a forecast may read is usually a constant plus a multiple of the mean.
        usual = {END_DEMAND: (0.0, 1.0)}
        forecasts = forecast_filters(
            self.beliefs, self.linear, self.safety_lead_time, self.from_end_demand
        )
        for echelon, (linear, filters) in enumerate(zip(self.linear, forecasts, strict=True)):
            safety_stock, forecast = self.safety_stocks[echelon], linear.forecast
            cover = linear.horizon + self.safety_lead_time  # by the position after ordering
            usual |= {order_of(echelon): (0.0, 1.0), position_of(echelon): (safety_stock, cover)}
            filters = [
                replace(each, centre=usual[each.series][0] + usual[each.series][1] * mean)
                for each in filters
            ]
            if not (self.mean_is_known or forecast.moving_average or forecast.feedback):
                on_level = times_ordered(linear, self.safety_lead_time) - sum(
                    each.long_run_gain * usual[each.series][1] for each in filters[1:]
                )
                filters.append(_revision(filters[0], on_level, mean))
            yield OrderingRule(
                self.lead_times[echelon],
                level=mean + linear.pipeline_gain * (safety_stock + cover * mean - mean),
                gain=linear.pipeline_gain,
                opening_stock=safety_stock + self.safety_lead_time * mean,
                opening_flow=mean,
                filters=filters,
            )

    def _with_stock_gain(self, echelon: int, rule: OrderingRule, mean: ByLane) -> OrderingRule:
        """The pipeline gain acts on the whole position, so net stock gets the rest of its gain."""
        linear = self.linear[echelon]
        if not linear.has_two_gains:
            return rule
        rest = linear.gain - linear.pipeline_gain
        target = self.safety_stocks[echelon] + self.safety_lead_time * mean
        reported = Filter(
            [0.0] * rule.lag + [-rest], centre=rule.opening_stock, series=stock_of(echelon)
        )
        level = rule.level + rest * (target - rule.opening_stock)
        return replace(rule, level=level, filters=[*rule.filters, reported])


def _revision(on_demand: Filter, on_level: float, first_mean: ByLane) -> Filter:
    """What it adds to the order to use the mean so far, in the level and in every centre."""
    at_once = on_level * np.array([1, *np.negative(on_demand.feedback)])
    weights = polysub(at_once, on_demand.weights).tolist()
    return Filter(weights, on_demand.feedback, centre=first_mean, series=MEAN_SO_FAR)
