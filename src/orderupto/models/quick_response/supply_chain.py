"""A manufacturer and its retailers as arrays, and the cost of a plan (Eq. 7)."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from orderupto.declaration import Floats
from orderupto.declaration.records import show
from orderupto.errors import InputError
from orderupto.models.quick_response.safety_stock import Stockists


@dataclass(frozen=True)
class Schedule:
    shipments: int
    cycle_time: float
    lead_time: float
    crashing_cost: float
    cost: float


@dataclass(frozen=True)
class SupplyChain:
    """The methods take K, T, l and the crashing cost as numbers or as arrays."""

    production_rate: float
    setup_cost: float
    common_order_cost: float
    order_costs: Floats
    retailers: Stockists
    manufacturer: Stockists

    def __post_init__(self) -> None:
        if self.production_rate <= self.demand:
            raise InputError(
                f"production_rate: {show(self.production_rate)} is not allowed; it must be above "
                f"the retailers' total demand, {self.demand:.12g}"
            )
        if self.order_cost == 0:
            raise InputError(
                "common_order_cost and every retailer's order_cost are 0; at least one must be "
                "above 0, or nothing keeps the cycle time from shrinking to 0"
            )

    @cached_property
    def demand(self) -> float:
        return float(self.manufacturer.demand[0])

    @cached_property
    def order_cost(self) -> float:
        """C + ΣC_i."""
        return self.common_order_cost + float(self.order_costs.sum())

    @cached_property
    def carrying_rate_step(self) -> float:
        """What one more shipment in a production run adds to `carrying_rate`."""
        idle_share = (self.production_rate - self.demand) / self.production_rate
        return float(self.manufacturer.holding_cost[0]) * self.demand * idle_share / 2

    @cached_property
    def retailer_rates(self) -> Floats:
        return self.retailers.holding_cost * self.retailers.demand / 2

    def manufacturer_rate(self, shipments: Any) -> Any:
        busy_share = self.demand / self.production_rate
        lot_for_lot = self.manufacturer.holding_cost[0] * self.demand * busy_share / 2
        return lot_for_lot + self.carrying_rate_step * (shipments - 1)

    def carrying_rate(self, shipments: Any) -> Any:
        """The factor of T in Eq. 7: the cost of cycle stock."""
        return self.manufacturer_rate(shipments) + self.retailer_rates.sum()

    def fixed_cost(self, shipments: Any, crashing_cost: Any) -> Any:
        """The factor of 1/T in Eq. 7."""
        return self.order_cost + crashing_cost + self.setup_cost / shipments

    def cost(self, shipments: Any, cycle_time: Any, lead_time: Any, crashing_cost: Any) -> Any:
        """Eq. 7 with the least safety factors that meet the service levels."""
        return (
            self.fixed_cost(shipments, crashing_cost) / cycle_time
            + self.carrying_rate(shipments) * cycle_time
            + self.retailers.safety_cost(cycle_time + lead_time)
            + self.manufacturer.safety_cost(shipments * cycle_time)
        )

    def slope(self, cycle_time: float, plan: Schedule) -> float:
        """The derivative of `cost` in T. Unlike Eq. 8, it lets the safety factors move with T."""
        return (
            self.carrying_rate(plan.shipments)
            - self.fixed_cost(plan.shipments, plan.crashing_cost) / cycle_time**2
            + self.retailers.safety_cost_slope(cycle_time + plan.lead_time)
            + self.manufacturer.safety_cost_slope(plan.shipments * cycle_time) * plan.shipments
        )

    def manufacturer_cost(self, plan: Schedule) -> float:
        run = plan.shipments * plan.cycle_time
        cycle_stock = self.manufacturer_rate(plan.shipments) * plan.cycle_time
        return float(self.setup_cost / run + cycle_stock + self.manufacturer.safety_cost(run))

    def retailer_costs(self, plan: Schedule) -> Floats:
        safety_stocks = self.retailers.safety_stocks(plan.cycle_time + plan.lead_time)
        return (
            self.order_costs / plan.cycle_time
            + self.retailer_rates * plan.cycle_time
            + self.retailers.holding_cost * safety_stocks
        )
