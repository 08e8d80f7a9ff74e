"""Our own results in this setting: the best linear policy, and how far the savings survive."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd

from orderupto.errors import RunError
from orderupto.models.best_linear import best_linear
from orderupto.models.capacity_costs import CapacityCosts
from orderupto.models.chain import chain
from orderupto.models.lagged_demand import lagged_demand
from orderupto.papers import robustness
from orderupto.papers.audit import SIMULATED_RUN, percent
from orderupto.papers.hosoda_disney_2012.setting import by_rho, prices, system
from orderupto.papers.run import Run, the_row
from orderupto.replication.checks import Finding
from orderupto.simulation import simulate


def findings(run: Run) -> Iterator[Finding]:
    yield Finding(
        "The best linear policy",
        r"The paper leaves open whether its policy is the best possible. It is not. The cheapest "
        r"linear rule orders $\mu + c (D_{t-\tau} - \mu) - g (IP_t - IP^*)$, where $IP_t$ "
        r"is the last "
        r"known net stock plus all orders not counted in it. The paper's policies all have "
        r"$g = 1$: "
        "they close the whole gap at once. The table is for the paper's example, and the saving is "
        r"in the cost above $u \mu$. The exact engine confirms each row.",
        [r"$\rho$", "$g$", "$c$", "$J$ at $F^*$", "$J$, best linear", "Saving"],
        [_best_against_tuned(run, rho) for rho in (-0.9, -0.5, 0.0, 0.5, 0.7, 0.9)],
        ["frontier"],
    )
    example = by_rho(run, "out").loc[robustness.RHO]
    yield Finding(
        "How far the 2012 savings survive",
        r"The saving over the OUT policy in the cost above $u \mu$, in the paper's example, when "
        "every policy runs under the same departure from the theory. Safety stock and regular "
        "capacity stay as the linear theory sets them for each policy. A planner who misjudges "
        r"$\rho$ sets them from that $\rho$ too, and from the true $\sigma_D$. "
        + robustness.METHOD,
        ["Condition", "Cost of OUT", "$F^*$ saves", "HD saves", "Best linear saves"],
        [_survival(example, each, run.seed) for each in robustness.conditions(example.sigma)],
    )


def _best_against_tuned(run: Run, rho: float) -> list[str]:
    tuned = by_rho(run, "generalised").loc[rho]
    costs = {"holding_cost": tuned.holding_cost, "regular_cost": tuned.regular_cost}
    best = the_row(run.sweep("best"), rho=rho, **costs)
    confirmed = _priced_by_engine(best, best.demand_weight, best.gain)["cost"]
    if abs(confirmed / best.cost - 1) > 1e-9:
        raise RunError(f"best-linear costs {best.cost} at rho {rho}, but {confirmed} on the engine")
    numbers = [f"{rho:g}", f"{best.gain:.3f}", f"{best.demand_weight:z.3f}"]
    return [
        *(number.replace("-", "−") for number in numbers),
        f"{tuned.cost:.3f}",
        f"{best.cost:.3f}",
        percent(1 - best.avoidable_cost / tuned.avoidable_cost),
    ]


def _priced_by_engine(row: Any, weight: float, gain: float) -> dict[str, Any]:
    exact = chain(**system(row, weight, gain), sigma=row.sigma)
    costs = CapacityCosts(row.holding_cost, row.backlog_cost, row.regular_cost, row.overtime_cost)
    return costs.outputs(row["mean"], exact.stock_sd[0], exact.order_sd[0])


def _survival(example: pd.Series, condition: robustness.Condition, seed: int) -> list[str]:
    row = example.copy()
    row["mean"] = condition.limits["mean"]
    believed = row.copy()
    # The planner can measure the spread of demand, and misjudges only its autocorrelation.
    believed["rho"] = condition.assumed_rho
    believed["sigma"] *= math.sqrt((1 - believed.rho**2) / (1 - row.rho**2))

    def avoidable_cost(weight: float, gain: float) -> tuple[float, float]:
        plan = _priced_by_engine(believed, weight, gain)
        inputs = system(row, weight, gain) | prices(row, plan["safety_stock"], plan["capacity"])
        sampled = simulate(**inputs, **condition.limits, **SIMULATED_RUN, warm_up=1000, seed=seed)
        return sampled.cost + row.regular_cost * (plan["capacity"] - row["mean"]), sampled.cost_se

    weights = lagged_demand(rho=condition.assumed_rho, policy=["out", "generalised", "hd"]).gain
    best = best_linear(rho=condition.assumed_rho)
    out, *others = [avoidable_cost(weight, 1.0) for weight in weights]
    others.append(avoidable_cost(float(best.demand_weight), float(best.gain)))
    return [condition.label, f"{out[0]:.0f}", *(robustness.saving(*cost, *out) for cost in others)]
