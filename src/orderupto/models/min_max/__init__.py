"""Mileff and Nehéz (2005), and the long run: (s, S) policies under independent demand."""

from dataclasses import dataclass

from orderupto.declaration import (
    Constraint,
    Result,
    Values,
    choice,
    model,
    number,
    output,
    structure,
)
from orderupto.declaration.cautions import caution
from orderupto.declaration.demand import DEMAND_FORMS, AnyDemand, caution_if_often_negative
from orderupto.errors import InputError
from orderupto.models import inputs
from orderupto.models.min_max.forms import demand_process
from orderupto.models.min_max.long_run import long_run_policy, price
from orderupto.models.min_max.one_period import one_period_policy
from orderupto.models.min_max.policy import Levels, StockCost

_NOTICEABLY_DEARER = 0.05
_CONSTRAINTS = (
    Constraint(
        lambda holding_cost, backlog_cost: (
            (holding_cost <= 1e9 * backlog_cost) & (backlog_cost <= 1e9 * holding_cost)
        ),
        "neither holding_cost nor backlog_cost may be more than 1e9 times the other",
    ),
    Constraint(
        lambda reorder_point, order_up_to: ~(reorder_point > order_up_to),
        "the reorder point must not be above the order-up-to level",
    ),
)


@dataclass(frozen=True)
class MinMaxResult(Result):
    """The outputs of `min_max`."""

    reorder_point: Values = output("s", "order when the position is at or below this")
    order_up_to: Values = output("S", "the position that an order restores")
    cost: Values = output("c(s, S)", "long-run cost a period, including the unit cost")
    excess_cost: Values = output(
        "c(s, S) − c*", "extra cost a period, against the long-run optimum"
    )
    order_frequency: Values = output("", "long-run share of periods with an order")
    shortage_frequency: Values = output("", "long-run share of periods that end in backlog")


@model("min-max", constraints=_CONSTRAINTS, vectorised=False)
def min_max(
    *,
    demand: AnyDemand = structure(
        {"uniform": [10, 20]}, "D", "demand in one period", shape=AnyDemand, allowed=DEMAND_FORMS
    ),
    setup_cost: float = number(30.0, "c_f", "cost of placing an order", at_least=0),
    unit_cost: float = number(10.0, "c_v", "cost of each unit ordered", at_least=0),
    holding_cost: float = inputs.holding_cost(5.0, "h"),
    backlog_cost: float = inputs.backlog_cost(60.0, "p"),
    lead_time: int = inputs.periods(
        1, "", "periods from an order to the first demand that it serves", at_least=1
    ),
    horizon: str = choice(
        "one-period",
        "whether s and S minimise the cost of one period, or the long-run average",
        *("one-period", "long-run"),
    ),
    reorder_point: float | None = number(None, "s", "your own s, to be priced with order_up_to"),
    order_up_to: float | None = number(None, "S", "your own S, to be priced with reorder_point"),
) -> MinMaxResult:
    """The (s, S) policy: at an inventory position of s or below, order up to S.

    Demand is independent from period to period, and unmet demand is backlogged. Let D be the demand
    over the lead time, and F its distribution function. The expected holding and backlog cost of a
    position y is L(y) = p E[(D − y)⁺] + h E[(y − D)⁺].

    With the `one-period` horizon, s and S are the best levels if only one period counts. That is
    Mileff and Nehéz's rule:

        F(S) = (p − c_v) / (p + h)                                               (Eq. 3)
        L(s) + c_v s = c_f + c_v S + L(S)                                        (Eq. 7)

    With the `long-run` horizon, s and S minimise the average cost a period. The output `cost` is
    that long-run average under either horizon:

        c(s, S) = c_v μ + [c_f + Σ_{j < S−s} m(j) L(S − j)] / Σ_{j < S−s} m(j)

    Here μ is mean demand, and m(j) is the expected number of periods that an order cycle spends j
    units below S. Demand in whole units is solved exactly. Continuous demand is solved on a lattice
    with a step of 1/256 of its standard deviation. A negative demand counts as a return.

    Sources: Mileff and Nehéz (2005), Collaborative inventory control policies in supply chains;
    Zheng and Federgruen (1991), Operations Research 39(4), 654-665.

    >>> rule = min_max()  # the paper's example
    >>> round(rule.reorder_point, 3), round(rule.order_up_to, 3), round(rule.cost, 2)
    (14.654, 17.692, 210.77)
    >>> best = min_max(demand={"poisson": 6}, setup_cost=5, unit_cost=0, holding_cost=1,
    ...                backlog_cost=4, horizon="long-run")  # Snyder and Shen, Example 4.7
    >>> best.reorder_point, best.order_up_to, round(best.cost, 4)
    (4.0, 10.0, 8.0341)
    """
    policy = _given_policy(reorder_point, order_up_to)
    process = demand_process(demand, lead_time)
    if policy is None and horizon == "one-period":
        policy = one_period_policy(
            process, setup=setup_cost, unit=unit_cost, holding=holding_cost, backlog=backlog_cost
        )
    stock = StockCost(process.exposure, holding_cost, backlog_cost)
    priced = price(process, stock, setup_cost, policy) if policy else None
    optimum = price(process, stock, setup_cost, long_run_policy(process, stock, setup_cost))
    chosen = priced or optimum
    result = MinMaxResult(
        reorder_point=chosen.policy.reorder_point,
        order_up_to=chosen.policy.order_up_to,
        cost=chosen.cost + unit_cost * process.mean,
        excess_cost=max(chosen.cost - optimum.cost, 0.0),  # an S off the lattice can be a hair less
        order_frequency=chosen.order_frequency,
        shortage_frequency=chosen.shortage_frequency,
    )
    caution_if_often_negative(process.share_negative)
    least = result.cost - result.excess_cost
    if reorder_point is None and result.excess_cost > _NOTICEABLY_DEARER * least:
        caution(
            "horizon",
            f"the one-period rule costs {result.cost:.4g} a period in the long run, where the best "
            f"(s, S) policy costs {least:.4g}; horizon=long-run finds that one",
        )
    return result


def _given_policy(reorder_point: float | None, order_up_to: float | None) -> Levels | None:
    if reorder_point is None and order_up_to is None:
        return None
    if reorder_point is None or order_up_to is None:
        missing = "reorder_point" if reorder_point is None else "order_up_to"
        raise InputError(
            f"{missing} is missing; give reorder_point and order_up_to to price a policy, "
            "or neither to find one"
        )
    return Levels(reorder_point, order_up_to)
