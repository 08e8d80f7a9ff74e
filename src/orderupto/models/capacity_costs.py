"""The costs of Hosoda and Disney (2012), with safety stock and capacity at their best levels."""

from dataclasses import dataclass

from orderupto.declaration import Floats, Result, Values, output
from orderupto.models import normal


@dataclass(frozen=True)
class PricedPolicy(Result):
    """The outputs that `lagged_demand` and `best_linear` share."""

    stock_sd: Values = output("σ_NS", "standard deviation of net stock")
    order_sd: Values = output("σ_P", "standard deviation of production orders")
    inventory_cost: Values = output("C*_NS", "holding and backlog cost a period")
    production_cost: Values = output("C*_P", "regular and overtime cost a period")
    cost: Values = output("J", "total cost a period")
    avoidable_cost: Values = output("J − uμ", "cost above making mean demand in regular time")
    safety_stock: Values = output("TNS", "mean net stock")
    capacity: Values = output("G", "units a period paid for in regular time")


class CapacityCosts:
    """Each cost is a newsvendor's, so it is linear in a standard deviation (Eq. 17)."""

    def __init__(self, holding: Floats, backlog: Floats, regular: Floats, overtime: Floats) -> None:
        self.regular = regular
        self.stock_factor = normal.safety_factor(backlog, holding)
        self.capacity_factor = normal.safety_factor(overtime - regular, regular)
        self.per_stock_sd = (holding + backlog) * normal.density(self.stock_factor)
        self.per_order_sd = overtime * normal.density(self.capacity_factor)

    def outputs(self, mean: Floats, stock_sd: Floats, order_sd: Floats) -> dict[str, Floats]:
        """The fields of `PricedPolicy`."""
        inventory_cost, order_cost = self.per_stock_sd * stock_sd, self.per_order_sd * order_sd
        return {
            "stock_sd": stock_sd,
            "order_sd": order_sd,
            "inventory_cost": inventory_cost,
            "production_cost": self.regular * mean + order_cost,
            "cost": inventory_cost + self.regular * mean + order_cost,
            "avoidable_cost": inventory_cost + order_cost,
            "safety_stock": self.stock_factor * stock_sd,
            "capacity": mean + self.capacity_factor * order_sd,
        }
