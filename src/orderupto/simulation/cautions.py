"""What `simulate` warns of."""

from collections.abc import Mapping
from typing import Any

from orderupto.declaration import Floats
from orderupto.declaration.cautions import caution
from orderupto.declaration.records import show
from orderupto.simulation.replications import Experiment

# Periods × replications × echelons that take a few seconds. For a user's policy, each period
# of an echelon takes about as long as this many of them.
LONG_WAIT = 5 * 10**8
STEPS_A_POLICY_CALL = 5000

_FOR_EACH_ECHELON = {
    "holding_cost": "use holding_costs",
    "backlog_cost": "use backlog_costs",
    "capacity": "use capacities",
    "order_up_to": "use safety_stocks or a policy",
    "reorder_point": "use a policy",
    "unit_cost": "weigh mean_order yourself",
    "setup_cost": "weigh share_ordering yourself",
    "overtime_premium": "weigh mean_overtime yourself",
}


def caution_if_mistaken_for_echelons(given: Mapping[str, Any]) -> None:
    """A list as long as the chain reads like a value for each echelon. An array is deliberate."""
    echelons = len(given["lead_times"])
    for name, remedy in _FOR_EACH_ECHELON.items():
        values = given[name]
        if isinstance(values, list | tuple) and len(values) == echelons > 1:
            caution(
                name,
                f"{show(list(values))} runs {echelons} scenarios, each with one value for the "
                f"whole chain; for a value for each echelon, {remedy}",
            )


def caution_if_a_column(histories: Floats) -> None:
    count, periods = histories.shape
    if periods == 1 < count:
        caution(
            "history",
            f"each row is a replication, so this column is {count:,} histories of one period; "
            "for one history, give a flat list",
        )


def caution_if_slow_to_settle(run: Experiment, cause: str) -> None:
    steps = run.replications + (STEPS_A_POLICY_CALL if run.own else 0)
    if run.warm_up > run.periods and run.warm_up * len(run.rules) * steps > LONG_WAIT:
        caution(
            "warm_up",
            f"this run takes {run.warm_up:,} periods to settle, because {cause}, so it will be "
            "slow; give warm_up for a shorter run that has not settled",
        )
