"""What all rules share: the level to order up to, and the packs and minimum that an order meets."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from orderupto.advice.arithmetic import Flags, ratio, rounded
from orderupto.advice.forecasting.forecast import ItemForecasts
from orderupto.advice.forecasting.uncertainty import lead_sum
from orderupto.advice.inputs.costs import ItemCosts
from orderupto.advice.ordering.levels import cycle_level, lot_slack, projected_stock, quantile
from orderupto.declaration import Floats, Integers

_CARRIED_ERROR = 0.3  # under lost sales, of the variance before the period of delivery


@dataclass(frozen=True)
class Known:
    """All that a rule may know at the end of a period, besides its own stock."""

    forecast: ItemForecasts
    demand: Floats
    surprise: Floats  # this period's demand less its forecast
    age: Integers  # periods since the item's first
    periods_sold: Integers  # so far, with any demand
    whole: Flags  # whether all demand so far was in whole units
    is_review: Flags  # whether the item may be ordered in this period
    is_short: Flags  # whether the rule's own stock fell short in this period


@dataclass(frozen=True)
class Lots:
    """An order is 0, or a multiple of `unit` (if that is not 0) of at least `least`."""

    unit: Floats
    least: Floats
    raise_at: Floats  # at or below this position a smaller order is raised, and above it dropped

    def order(self, units: Floats, position: Floats) -> Floats:
        units = rounded(np.maximum(units, 0), self.unit)
        return np.where(units < self.least, self.least * (position <= self.raise_at), units)


def protection_periods(costs: ItemCosts) -> Integers:
    """From now to the last period before the next order can arrive."""
    return costs.lead_time + costs.review_period - 1


def order_unit(known: Known, costs: ItemCosts) -> Floats:
    return np.where(costs.pack_size > 0, costs.pack_size, known.whole)


def least_order(min_order: Floats, unit: Floats) -> Floats:
    """Rounded up to a multiple of the unit."""
    return np.where(unit > 0, np.ceil(ratio(min_order, unit, 0) - 1e-9) * unit, min_order)


def cycle_demand(forecast: ItemForecasts, costs: ItemCosts) -> Floats:
    """From this order's arrival until the next one's."""
    if costs.review_period.max() == 1:  # the same, only faster
        return forecast.ahead(costs.lead_time)
    return np.maximum(forecast.lead_demand - lead_sum(forecast.path, costs.lead_time - 1), 0)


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
    mean = cycle_demand(forecast, costs)
    share = ratio(mean, forecast.lead_demand, 1)
    carried = _CARRIED_ERROR * (1 - share) / np.sqrt(np.maximum(costs.lead_time - 1, 1))
    return mean, forecast.sd * np.sqrt(np.maximum(share + carried, 0))


def target(
    known: Known,
    costs: ItemCosts,
    z: Floats,
    quantile: Callable[[Floats, Floats, Floats], Floats] = quantile,
) -> Floats:
    """The level at which the share Φ(z) of periods ends with no shortage.

    Between reviews the stock runs down, so that share is a mean over the periods of the cycle.
    """
    forecast = known.forecast
    mean, sd = demand_to_cover(forecast, costs)
    level = quantile(mean, sd, z)
    items = np.flatnonzero(known.is_review & (costs.review_period > 1))
    if len(items):
        cycle = costs.review_period[items]
        back = np.minimum(np.arange(cycle.max())[:, None], cycle - 1)  # from the cycle's end
        so_far = forecast.path[:, items].cumsum(axis=0)
        ends = np.take_along_axis(so_far, protection_periods(costs)[items] - 1 - back, axis=0)
        to_come = ends[0] - ends
        variance = sd[items] ** 2 - forecast.sd[items] ** 2 * ratio(to_come, ends[0], 0)
        weights, aim = 1.0 * (np.arange(len(back))[:, None] < cycle), ndtr(z[items])
        # A backlog costs in every period of the cycle. A lost sale costs once, by its end.
        by_cost = costs.lost_sales & ~costs.has_service_aim[items]
        weights[0] += by_cost * aim / (1 - aim)
        aim = np.where(by_cost, aim / (aim + cycle * (1 - aim)), aim)
        means, sds = np.maximum(mean[items] - to_come, 0), np.sqrt(np.maximum(variance, 0))
        level[items] = cycle_level(means, sds, weights / weights.sum(axis=0), aim)
    return level


def in_lots(
    level: Floats, known: Known, costs: ItemCosts, z: Floats, min_order: Floats
) -> tuple[Floats, Lots]:
    """The level to round to packs from, and the lots.

    A lot lifts the position above the level for a while, so the position may first fall below
    the level. It falls so far that the share of periods with no shortage stays the same.
    """
    unit = order_unit(known, costs)
    packs = np.where(costs.pack_size != 1, costs.pack_size, 0)
    if not (packs.any() or min_order.any()):
        return level, Lots(unit, min_order, level)
    mean, sd = demand_to_cover(known.forecast, costs)
    flow = cycle_demand(known.forecast, costs) / costs.review_period
    sd = np.sqrt(sd**2 + flow**2 * (costs.review_period**2 - 1) / 12)

    def reorder_at(lot: Floats) -> Floats:
        point = level - lot_slack(lot, sd, z)
        if costs.lost_sales:  # projected stock never falls below 0
            pays = costs.holding_cost * lot / 2 < costs.backlog_cost * flow
            is_wanted = (pays | costs.has_service_aim) & (level >= known.whole / 2)
            point = np.where(is_wanted, np.maximum(point, np.minimum(mean, level) / 2), point)
        return point

    least = least_order(min_order, unit)
    raise_at = np.where(mean > 0, reorder_at(least), -np.inf)
    shifted = np.where((packs > 0) & (mean > 0), reorder_at(packs) + packs / 2, level)
    return shifted, Lots(unit, least, raise_at)
