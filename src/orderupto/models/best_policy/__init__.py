"""The best policy of any kind for the costs of Hosoda and Disney (2012), or of Disney and
Grubbström (2004)."""

from dataclasses import dataclass

import numpy as np

from orderupto.declaration import Constraint, Result, Values, choice, model, number, output
from orderupto.declaration.cautions import caution
from orderupto.models import ar1, inputs, negatives
from orderupto.models.best_policy.programme import COARSE, FINE, Programme, Setting

LARGEST_RHO = 0.99
WIDEST_COST_RATIO = 1000
_STRAIGHT_ENOUGH = 0.02


@dataclass(frozen=True)
class BestPolicyResult(Result):
    """The outputs of `best_policy`."""

    capacity: Values = output("G", "units a period in regular time, as given or the best")
    lower_level: Values = output("a", "level that overtime restores, above the forecast")
    upper_level: Values = output("b", "level that regular time fills up to, above the forecast")
    lower_slope: Values = output("a′", "rise of the lower level with the last known demand")
    upper_slope: Values = output("b′", "rise of the upper level with the last known demand")
    forecast_weight: Values = output("F_OUT", "rise of the forecast with the last known demand")
    cost: Values = output("J", "least total cost a period")
    avoidable_cost: Values = output("J − uμ", "cost above making mean demand in regular time")
    cost_error: Values = output("", "estimated numerical error of the cost")
    rule_cost: Values = output("", "total cost when the two levels are straight lines")
    inventory_cost: Values = output("C_NS", "holding and backlog cost a period")
    overtime: Values = output("E[(P − G)⁺]", "units a period made above capacity")


@model(
    "best-policy",
    constraints=[
        inputs.OVERTIME_COSTS_MORE,
        Constraint(
            lambda rho: np.abs(rho) <= LARGEST_RHO,
            f"rho must be from −{LARGEST_RHO} to {LARGEST_RHO} for the grid to cover demand",
        ),
        Constraint(
            lambda overtime_cost, holding_cost, backlog_cost: (
                overtime_cost <= WIDEST_COST_RATIO * np.minimum(holding_cost, backlog_cost)
            ),
            f"overtime_cost may be at most {WIDEST_COST_RATIO} times the smaller of holding_cost "
            "and backlog_cost",
        ),
    ],
    vectorised=False,
)
def best_policy(
    *,
    rho: float = inputs.rho(0.7),
    mean: float = inputs.mean(100.0),
    sigma: float = inputs.sigma(10.0),
    lag: int = inputs.lag(1),
    production_delay: int = inputs.production_delay(4),
    holding_cost: float = inputs.holding_cost(2.0, "h"),
    backlog_cost: float = inputs.backlog_cost(50.0, "b"),
    regular_cost: float = inputs.regular_cost(25.0, "u"),
    overtime_cost: float = inputs.overtime_cost(50.0, "w"),
    capacity: float | None = number(
        None, "G", "units a period that regular time can make; optimised when left out", at_least=0
    ),
    pay_for_idle: bool = choice(
        False, "whether a given capacity is paid for when idle, as an optimised one always is"
    ),
) -> BestPolicyResult:
    """The cheapest of all ordering rules, linear or not, in the setting of `lagged-demand`.

    The best rule has two order-up-to levels. It orders up to the upper level as far as the regular
    capacity G allows, and uses overtime only to reach the lower level. Let L = τ + T_P + 1, let d
    be the last known demand less its mean μ, and let IP be the inventory position, as in
    `best-linear`. The order P is then:

        forecast = L μ + F_OUT d
        lower    = forecast + a + a′ d
        upper    = forecast + b + b′ d
        P        = max(lower − IP, min(G, upper − IP))

    The cost of production depends on `capacity`. If you leave it out, the model chooses the best
    capacity and pays for it even when it is idle, so production costs u G + w (P − G)⁺, as in
    Hosoda and Disney (2012). If you give it, idle capacity is free and production costs
    u P + (w − u) (P − G)⁺, as in Disney and Grubbström (2004). Set `pay_for_idle` to pay for a
    given capacity in the first way. As in both papers, an order may be negative.

    Dynamic programming on a grid finds the best levels, which are curves in d, and `cost` is the
    cost of following those curves. The straight lines above approximate the curves, so that the
    rule can be used by hand. Their cost is `rule_cost`, which can be far higher when |ρ| is near 1.
    `cost_error` is the change in `cost` when the grid is half as fine.

    Source: the form of the rule is due to Porteus (1990) and to Henig, Gerchak, Ernst and Pyke
    (1997), both cited second-hand.

    >>> best = best_policy(rho=0)
    >>> round(best.avoidable_cost), round(best.lower_level), round(best.upper_level)
    (168, 29, 85)
    """
    periods = np.array([lag + production_delay + 1])
    rhos = np.array([rho])
    idle_is_paid = pay_for_idle or capacity is None
    setting = Setting(
        rho=rho,
        far_response=rho ** (periods[0] + 1),
        shock_response=ar1.cumulative_response(rhos, periods + 1)[0],
        error_sd=np.sqrt(ar1.forecast_error_variance(rhos, periods))[0],
        holding=holding_cost,
        backlog=backlog_cost,
        overtime=overtime_cost if idle_is_paid else overtime_cost - regular_cost,
        capacity=regular_cost if idle_is_paid else 0,
    )
    coarse, fine = Programme(setting, COARSE), Programme(setting, FINE)
    slack = coarse.best_slack() if capacity is None else (capacity - mean) / sigma
    rough = coarse.evaluate(slack, *coarse.best_levels(slack))
    lower, upper = fine.best_levels(slack)
    best = fine.evaluate(slack, lower, upper)

    at_mean = len(fine.demands) // 2
    lower_slope = _slope(fine.demands, lower - lower[at_mean], best.at_lower)
    upper_slope = _slope(fine.demands, upper - upper[at_mean], best.at_upper)
    lines = lower[at_mean] + lower_slope * fine.demands, upper[at_mean] + upper_slope * fine.demands
    by_hand = fine.evaluate(slack, lines[0], np.maximum(*lines))

    capacity = mean + sigma * slack if capacity is None else capacity
    negatives.warn_of_capacity(np.array([capacity]))
    negatives.warn_of_orders(best.chances[best.above_capacity < -capacity / sigma].sum())
    if (extra := by_hand.cost / best.cost - 1) > _STRAIGHT_ENOUGH:
        caution(
            "curved levels",
            f"the best levels curve so much that the straight lines given cost {extra:.0%} more "
            "than avoidable_cost. Compare rule_cost with the cost of best-linear.",
        )
    return BestPolicyResult(
        capacity=capacity,
        lower_level=sigma * lower[at_mean],
        upper_level=sigma * upper[at_mean],
        lower_slope=lower_slope,
        upper_slope=upper_slope,
        forecast_weight=setting.shock_response - 1,
        cost=regular_cost * mean + sigma * best.cost,
        avoidable_cost=sigma * best.cost,
        cost_error=sigma * abs(best.cost - rough.cost),
        rule_cost=regular_cost * mean + sigma * by_hand.cost,
        inventory_cost=sigma * best.inventory_cost,
        overtime=sigma * best.overtime,
    )


def _slope(demands: np.ndarray, rises: np.ndarray, binding: np.ndarray) -> float:
    """Least squares through the level at mean demand, weighted by how often each level binds."""
    weights = np.maximum(binding, 0) * demands
    return float(weights @ rises / (weights @ demands)) if weights.any() else 0.0
