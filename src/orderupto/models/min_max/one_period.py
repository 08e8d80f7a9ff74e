"""Mileff and Nehéz's rule: the (s, S) that is best when only the coming period counts."""

from orderupto.declaration.records import show
from orderupto.errors import InputError
from orderupto.models.min_max.forms import DemandProcess
from orderupto.models.min_max.policy import Levels, StockCost


def one_period_policy(
    process: DemandProcess, *, setup: float, unit: float, holding: float, backlog: float
) -> Levels:
    """Eqs 3 and 7. Up to a constant, c_v y + L(y) is L(y) with h + c_v for h and p − c_v for p."""
    if backlog <= unit:
        raise InputError(
            f"backlog_cost = {show(backlog)} and unit_cost = {show(unit)}: not allowed; over one "
            "period it never pays to order unless backlog_cost is above unit_cost. "
            "horizon = long-run has no such limit"
        )
    cost = StockCost(process.over_lead_time, holding + unit, backlog - unit)
    order_up_to = cost.best_level
    policy = Levels(cost.level_costing(setup + float(cost(order_up_to))), order_up_to)
    return policy.in_whole_units() if process.whole else policy
