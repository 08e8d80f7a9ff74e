"""Inputs of `simulate` that contradict each other, or ask for too much."""

from collections.abc import Sequence

from orderupto.declaration import Constraint
from orderupto.declaration.chain import one_each
from orderupto.declaration.records import show
from orderupto.errors import InputError
from orderupto.simulation.policy import ChainPolicy
from orderupto.simulation.replications import Experiment

MAX_STEPS = 10**10
MAX_PERIODS = 10**8
MAX_REPLICATED_ECHELONS = 10**6
MAX_PATH_POINTS = 5 * 10**6

# A number that was left out is NaN here, and every comparison with it is false.
CONSTRAINTS = (
    Constraint(
        lambda reorder_point, order_up_to: ~(reorder_point > order_up_to),
        "the reorder point must not be above the order-up-to level",
    ),
)


def refuse_unused(reason: str, given: dict[str, bool]) -> None:
    """Refuse the first input that was given although it would have no effect."""
    for name, was_given in given.items():
        if was_given:
            raise InputError(f"{name} is not allowed {reason}; leave it out")


def one_or_each(
    names: tuple[str, str], one: float, each: Sequence[float] | None, echelons: int, unset: float
) -> tuple[float, ...]:
    """A value for each echelon, from an input for the whole chain or from its list."""
    refuse_unused(f"with {names[1]}", {names[0]: each is not None and one != unset})
    return one_each(names[1], each, echelons, default=one)


def check_settings(policy: ChainPolicy, given: dict[str, bool]) -> None:
    """`given` tells which of the linear rule's gains and forecasts are not at their defaults."""
    built_in = given | {
        "forecast_from": policy.from_end_demand,
        "safety_lead_time": policy.safety_lead_time > 0,
        "safety_stocks": any(policy.safety_stocks),
    }
    if policy.own:
        levels = {
            "order_up_to": policy.order_up_to is not None,
            "reorder_point": policy.reorder_point is not None,
        }
        refuse_unused("with policy, which decides the orders", built_in | levels)
    elif policy.order_up_to is None:
        refuse_unused(
            "without order_up_to",
            {
                "reorder_point": policy.reorder_point is not None,
                "review_period": policy.review_period > 1,
            },
        )
    else:
        refuse_unused("with order_up_to, which fixes the level", built_in)
    if policy.lost_sales and policy.opening_stocks and policy.opening_stocks[0] < 0:
        raise InputError(
            f"opening_stocks.0: {show(policy.opening_stocks[0])} is not allowed; "
            "with lost_sales there is no backlog, so it must be at least 0"
        )


def check_size(run: Experiment) -> None:
    echelons, length = len(run.rules), run.warm_up + run.periods
    if run.trajectories > run.replications:
        raise InputError(
            f"trajectories: {run.trajectories} is not allowed; "
            f"it must be at most replications, {run.replications}"
        )
    sizes = {
        "warm_up + periods": (length, MAX_PERIODS),
        "replications × echelons": (run.replications * echelons, MAX_REPLICATED_ECHELONS),
        "(warm_up + periods) × replications × echelons": (
            length * run.replications * echelons,
            MAX_STEPS,
        ),
        "trajectories × periods × echelons": (
            run.trajectories * run.periods * echelons,
            MAX_PATH_POINTS,
        ),
    }
    for name, (size, limit) in sizes.items():
        if size > limit:
            cause = f" (warm_up is {run.warm_up:.3g})" if "warm_up" in name else ""
            raise InputError(f"{name} is {size:.3g}{cause}; at most {limit:.0e} is allowed")
