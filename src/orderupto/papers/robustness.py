"""The departures from theory under which both Hosoda and Disney papers' savings are simulated."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from orderupto.papers.audit import SIMULATED_RUN, percent
from orderupto.replication.checks import Agreement, Evidence

RHO = 0.7
METHOD = (
    rf"Demand has $\rho = {RHO}$, and $\sigma_D$ is its standard deviation. Each figure is "
    "simulated, with the same demand for every policy; ± is two standard errors, taken as if the "
    "runs were independent, which overstates it. Only the first row has a formula to confirm it."
)


@dataclass(frozen=True)
class Condition:
    """`limits` are inputs of `simulate`. Policies are tuned for `assumed_rho`."""

    label: str
    limits: dict[str, Any]
    assumed_rho: float = RHO


def conditions(sigma: float) -> Iterator[Condition]:
    demand_sd = sigma / math.sqrt(1 - RHO**2)
    mean = 10 * demand_sd
    yield Condition("As the paper assumes", {"mean": mean})
    for sds in (4, 2, 1):
        limits = {"mean": sds * demand_sd, "negative_orders": False}
        yield Condition(rf"No negative orders, $\mu = {sds} \sigma_D$", limits)
    for slack in (2, 1, 0.5):
        limits = {"mean": mean, "capacity": mean + slack * demand_sd}
        yield Condition(rf"Orders capped at $\mu + {slack} \sigma_D$", limits)
    for assumed in (0.9, 0.5, 0.0):
        yield Condition(rf"$\rho$ taken to be {assumed:g}", {"mean": mean}, assumed)


def saving(cost: float, cost_error: float, base: float, base_error: float) -> str:
    error = math.hypot(cost_error, base_error * cost / base) / base
    return f"{percent(1 - cost / base)} ± {200 * error:.1f}"


def first_row_agrees(exact: Sequence[float], simulated: Sequence[tuple[float, float]]) -> Agreement:
    """`simulated` has each policy's cost and its standard error, under the first condition."""
    return Agreement(
        "survival, first row",
        "With no departure from the theory, each policy costs what its formula says.",
        f"the first row of the table of savings, ρ = {RHO}",
        [
            (cost, Evidence.simulated(*sampled, SIMULATED_RUN["replications"]))
            for cost, sampled in zip(exact, simulated, strict=True)
        ],
    )
