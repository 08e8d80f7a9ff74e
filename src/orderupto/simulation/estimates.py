"""From each replication's running totals to estimates and their standard errors."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from orderupto.declaration import Floats
from orderupto.errors import InputError
from orderupto.simulation.policy import ChainPolicy
from orderupto.simulation.state import Baseline, Totals


@dataclass(frozen=True)
class Prices:
    holding_costs: Floats
    backlog_costs: Floats
    unit_cost: float
    setup_cost: float
    overtime_premium: float


def baselines(policy: ChainPolicy, overtime_threshold: float | None) -> list[Baseline]:
    return [
        Baseline(
            flow=policy.mean,
            stock=stock,
            overtime_threshold=policy.mean if overtime_threshold is None else overtime_threshold,
            negligible=1e-11 * abs(policy.mean),
            lead_time=policy.lead_times[echelon],
            review_period=policy.review_period,
            faces_customer=echelon == 0,
            cycles_by_delivery=policy.reorder_point is not None,
        )
        for echelon, stock in enumerate(policy.usual_stocks)
    ]


@dataclass(frozen=True)
class Jackknife:
    """Each statistic of a run, and its values with one replication left out at a time.

    Row 0 of each array is from all replications, and row k leaves out the k-th. `sample` says
    what the replications were drawn from, for telling whether two runs can be paired.
    """

    values: dict[str, Floats]
    sample: dict[str, Hashable]
    has_settled: bool

    def estimates(self) -> dict[str, Any]:
        """Each statistic, and its standard error under the name with `_se`.

        The replications of an unsettled run may agree closely, yet they set no bound on its
        distance from the long-run value, if there is one. So its standard errors are infinite.
        """
        named = {}
        for name, values in self.values.items():
            count = len(values) - 1
            error = np.sqrt(count - 1) * values[1:].std(axis=0) if count else np.nan
            named[name] = values[0]
            named[f"{name}_se"] = error if self.has_settled else error + np.inf
        return {name: None if np.isnan(value).any() else value for name, value in named.items()}

    def minus(self, other: "Jackknife") -> "Jackknife":
        for name, value in self.sample.items():
            if value != other.sample[name]:
                both = f", {value} and {other.sample[name]}" if isinstance(value, int) else ""
                raise InputError(
                    f"minus: the runs differ in their {name}{both}; a paired difference needs the "
                    "same demand, seed, periods, replications and number of echelons"
                )
        differences = {name: each - other.values[name] for name, each in self.values.items()}
        return Jackknife(differences, self.sample, self.has_settled and other.has_settled)


def jackknife_values(averages: Floats, policy: ChainPolicy, prices: Prices) -> dict[str, Floats]:
    """`averages` is totals × replications × echelons, a period.

    They are pooled before any variance or ratio is taken: a short run's variance about its own
    mean is too low when demand is autocorrelated.
    """
    count = averages.shape[1]
    pooled = averages.mean(axis=1, keepdims=True)
    if count > 1:
        pooled = np.concatenate([pooled, pooled + (pooled - averages) / (count - 1)], axis=1)
    # Copies, so that a result does not keep all the totals alive.
    return {name: each.copy() for name, each in _statistics(pooled, policy, prices).items()}


def _statistics(averages: Floats, policy: ChainPolicy, prices: Prices) -> dict[str, Floats]:
    mean = Totals(*averages)
    if policy.review_period == 1 and policy.reorder_point is None:  # each period is a cycle
        one = np.ones_like(mean.short)
        mean = mean._replace(
            reviews=one, review_backlog=mean.backlog, cycles=one, short_cycles=mean.short
        )
    stock_sd = np.sqrt(_variance(mean.stock, mean.stock_squared))
    order_variance = _variance(mean.order, mean.order_squared)
    demand_variance = _variance(mean.demand, mean.demand_squared)[:, :1]
    lost = np.zeros_like(mean.unmet)
    if policy.lost_sales:
        lost[:, 0] = mean.unmet[:, 0]
    protected = policy.mean * (np.array(policy.horizons) + policy.review_period - 1)
    cost = (
        prices.holding_costs * mean.on_hand
        + prices.backlog_costs * (mean.backlog + lost)
        + prices.unit_cost * (policy.mean + mean.order)
        + prices.setup_cost * mean.ordering
        + prices.overtime_premium * mean.overtime
    )
    service_level = 1 - _ratio(mean.review_backlog, mean.reviews * protected)
    return {
        "stock_sd": stock_sd,
        "order_sd": np.sqrt(order_variance),
        "bullwhip": _ratio(order_variance, demand_variance),
        "mean_on_hand": mean.on_hand,
        "mean_backlog": mean.backlog,
        "mean_lost": lost[:, 0],
        "mean_order": policy.mean + mean.order,
        "mean_overtime": mean.overtime,
        "share_short": mean.short,
        "share_ordering": mean.ordering,
        "fill_rate": 1 - _ratio(mean.unmet, mean.asked),
        "service_level": np.nan * service_level if policy.lost_sales else service_level,
        "cycle_service_level": 1 - _ratio(mean.short_cycles, mean.cycles),
        "total_stock_sd": stock_sd.sum(axis=1),
        "cost": cost.sum(axis=1),
    }


def _variance(mean: Floats, mean_square: Floats) -> Floats:
    """0 for a constant series, whichever way it was rounded."""
    variance = mean_square - mean * mean
    return np.where(variance > 1e-13 * mean_square, variance, 0.0)


def _ratio(part: Floats, whole: Floats) -> Floats:
    return part / np.where(whole > 0, whole, np.nan)
