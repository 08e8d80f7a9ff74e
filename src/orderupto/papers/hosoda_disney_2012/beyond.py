"""Our own results in this setting: the true optima, and how far the savings survive."""

import math
from collections.abc import Iterator

import pandas as pd

from orderupto.models.best_linear import best_linear
from orderupto.models.lagged_demand import lagged_demand
from orderupto.papers import robustness
from orderupto.papers.audit import SIMULATED_RUN
from orderupto.papers.hosoda_disney_2012 import optima
from orderupto.papers.hosoda_disney_2012.setting import by_rho, priced_by_engine, prices, system
from orderupto.replication.checks import Finding
from orderupto.replication.run import Run
from orderupto.simulation import simulate

POLICIES = ["out", "generalised", "hd"]


def findings(run: Run) -> Iterator[Finding]:
    yield from optima.findings(run)
    example = by_rho(run, "out").loc[robustness.RHO]
    conditions = list(robustness.conditions(example.sigma))
    costs = [_avoidable_costs(example, condition, run.seed) for condition in conditions]
    exact = [by_rho(run, policy).avoidable_cost[example.rho] for policy in POLICIES]
    exact.append(best_linear(rho=example.rho).avoidable_cost)
    yield Finding(
        "How far the 2012 savings survive",
        r"The saving over the OUT policy in the cost above $u \mu$, in the paper's example, when "
        "every policy runs under the same departure from the theory. Safety stock and regular "
        "capacity stay as the linear theory sets them for each policy. A planner who misjudges "
        r"$\rho$ sets them from that $\rho$ too, and from the true $\sigma_D$. "
        + robustness.METHOD,
        ["Condition", "Cost of OUT", "$F^*$ saves", "HD saves", "Best linear saves"],
        [
            [each.label, f"{out[0]:.0f}", *(robustness.saving(*cost, *out) for cost in others)]
            for each, (out, *others) in zip(conditions, costs, strict=True)
        ],
        checks=[robustness.first_row_agrees(exact, costs[0])],
    )


def _avoidable_costs(
    example: pd.Series, condition: robustness.Condition, seed: int
) -> list[tuple[float, float]]:
    """Of `POLICIES` and then of the best linear policy, each with its standard error."""
    row = example.copy()
    row["mean"] = condition.limits["mean"]
    believed = row.copy()
    # The planner can measure the spread of demand, and misjudges only its autocorrelation.
    believed["rho"] = condition.assumed_rho
    believed["sigma"] *= math.sqrt((1 - believed.rho**2) / (1 - row.rho**2))

    def avoidable_cost(weight: float, gain: float) -> tuple[float, float]:
        plan = priced_by_engine(believed, weight, gain)
        inputs = system(row, weight, gain) | prices(row, plan["safety_stock"], plan["capacity"])
        sampled = simulate(**inputs, **condition.limits, **SIMULATED_RUN, warm_up=1000, seed=seed)
        return sampled.cost + row.regular_cost * (plan["capacity"] - row["mean"]), sampled.cost_se

    weights = lagged_demand(rho=condition.assumed_rho, policy=POLICIES).gain
    best = best_linear(rho=condition.assumed_rho)
    linear = avoidable_cost(float(best.demand_weight), float(best.gain))
    return [*(avoidable_cost(weight, 1.0) for weight in weights), linear]
