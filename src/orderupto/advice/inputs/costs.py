"""The lead time and the costs: those given for all items, and each item's own."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from orderupto.advice.arithmetic import Flags, ratio
from orderupto.declaration import Floats, Integers, number
from orderupto.declaration.parameters import Number
from orderupto.declaration.records import show
from orderupto.errors import InputError
from orderupto.models import inputs

# The four costs default to those of Hosoda and Disney (2012).
INPUTS = {
    "lead_time": inputs.periods(3, "L", "periods from an order to its use", at_least=1),
    "holding_cost": inputs.holding_cost(2, "h"),
    "backlog_cost": inputs.backlog_cost(50, "b"),
    "regular_cost": number(25, "u", "cost of a unit of capacity", at_least=0),
    "overtime_cost": number(50, "w", "cost of a unit ordered above capacity", at_least=0),
    "setup_cost": number(0, "K", "cost of placing an order", at_least=0),
}
SERVICE_LEVEL = number(None, "", "share of periods with no shortage", above=0, below=1)
CAPACITY_REVIEW = inputs.periods(12, "", "periods between changes of capacity", at_least=1)
REVIEW_PERIOD = inputs.periods(1, "R", "periods between orders", at_least=1)
_WIDEST_COST_RATIO = 1e12


@dataclass(frozen=True)
class Costs:
    """The lead time and costs of every item that the items table does not give its own.

    `assumed` names those that were left at their defaults. With a `service_level`,
    `backlog_cost` is the one that makes that level the cheapest.

    Examples
    --------
    >>> import orderupto, pandas as pd
    >>> sales = pd.DataFrame({"item": "tea", "period": range(20), "demand": 5})
    >>> terms = orderupto.advise(sales, holding_cost=1, service_level=0.75).terms
    >>> terms.backlog_cost, terms.assumed
    (3.0, ('lead_time', 'regular_cost', 'overtime_cost', 'setup_cost'))
    """

    lead_time: int
    holding_cost: float
    backlog_cost: float
    regular_cost: float
    overtime_cost: float
    setup_cost: float
    assumed: tuple[str, ...]
    service_level: float | None = None
    lost_sales: bool = False
    capacity_review: int = CAPACITY_REVIEW.default
    review_period: int = REVIEW_PERIOD.default

    @property
    def values(self) -> dict[str, float]:
        """The lead time and the five costs, by name."""
        return {name: getattr(self, name) for name in INPUTS}

    @property
    def overtime_premium(self) -> float:
        """What a unit above capacity costs more than one within it."""
        return self.overtime_cost - self.regular_cost

    @property
    def short_share(self) -> float:
        """The share of periods that it is cheapest to end with a shortage."""
        return self.holding_cost / (self.holding_cost + self.backlog_cost)

    @property
    def regular_share(self) -> float:
        """The share of periods whose orders it is cheapest to fit in regular time."""
        return self.overtime_premium / self.overtime_cost if self.overtime_cost else 1.0


@dataclass(frozen=True)
class ItemCosts:
    """Arrays over the items. A `pack_size` or `min_order` of 0 means that there is none."""

    lead_time: Integers
    holding_cost: Floats
    backlog_cost: Floats
    regular_cost: Floats
    overtime_cost: Floats
    setup_cost: Floats
    pack_size: Floats
    lost_sales: bool
    capacity_review: int
    review_period: Integers
    min_order: Floats
    has_service_aim: Flags  # the user gave a service level, and not a backlog cost

    @cached_property
    def service_level(self) -> Floats:
        """The share of periods that it is cheapest to end with no shortage."""
        return self.backlog_cost / (self.holding_cost + self.backlog_cost)

    @cached_property
    def safety_factor(self) -> Floats:
        return ndtri(self.service_level)

    @cached_property
    def overtime_premium(self) -> Floats:
        return self.overtime_cost - self.regular_cost

    @cached_property
    def regular_share(self) -> Floats:
        """The share of periods whose orders it is cheapest to fit in regular time."""
        return ratio(self.overtime_premium, self.overtime_cost, 1)

    def without_capacity(self) -> "ItemCosts":
        free = np.zeros(len(self.lead_time))
        return replace(self, regular_cost=free, overtime_cost=free)


def checked_costs(given: Mapping[str, object]) -> Costs:
    """An input that is None, or left out, takes its default."""
    chosen = {name: value for name, value in given.items() if value is not None}
    assumed = [name for name in INPUTS if name not in chosen]
    values = {
        name: checked(name, each, chosen.get(name, each.default)) for name, each in INPUTS.items()
    }
    service = None
    if "service_level" in chosen:
        if "backlog_cost" in chosen:
            raise InputError("backlog_cost and service_level each settle the other; give only one")
        service = checked("service_level", SERVICE_LEVEL, chosen["service_level"])
        values["backlog_cost"] = values["holding_cost"] * service / (1 - service)
        assumed.remove("backlog_cost")
    _check_together(values, assumed)
    lost_sales = chosen.get("lost_sales", False)
    if not isinstance(lost_sales, bool | np.bool_):
        raise InputError(f"lost_sales: {show(lost_sales)} is not allowed; give True or False")
    review = chosen.get("capacity_review", CAPACITY_REVIEW.default)
    between_orders = chosen.get("review_period", REVIEW_PERIOD.default)
    return Costs(
        int(values.pop("lead_time")),
        **values,
        assumed=tuple(assumed),
        service_level=service,
        lost_sales=bool(lost_sales),
        capacity_review=int(checked("capacity_review", CAPACITY_REVIEW, review)),
        review_period=int(checked("review_period", REVIEW_PERIOD, between_orders)),
    )


def checked(name: str, declared: Number, given: object) -> float:
    value = declared.convert(name, given)
    if value.ndim:
        raise InputError(
            f"{name}: a list is not allowed; give one value for all items, or an items table"
        )
    if not declared.admits(value):
        raise declared.refusal(name, float(value))
    return float(value)


def _check_together(values: Mapping[str, float], assumed: Sequence[str]) -> None:
    def refusal(names: Sequence[str], requirement: str) -> InputError:
        costs = " and ".join(
            f"{name} = {show(values[name])}{' (assumed)' * (name in assumed)}" for name in names
        )
        return InputError(f"{costs}: not allowed; {requirement}")

    rule = inputs.OVERTIME_COSTS_MORE
    production = [values[name] for name in rule.names]
    if any(production) and not rule.holds(*production):
        raise refusal(rule.names, f"{rule.requirement}, unless both are 0")
    paid = sorted(
        (name for name in values if values[name] and "cost" in name), key=values.__getitem__
    )
    if values[paid[-1]] > _WIDEST_COST_RATIO * values[paid[0]]:
        raise refusal(
            [paid[0], paid[-1]], f"costs must be within a factor of {_WIDEST_COST_RATIO:g}"
        )
