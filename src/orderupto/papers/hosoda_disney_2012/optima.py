"""The question that the paper leaves open: the best linear policy, and the best of any kind."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.linalg import solveh_banded
from scipy.optimize import minimize_scalar

from orderupto.models.capacity_costs import CapacityCosts
from orderupto.models.chain import chain
from orderupto.papers import robustness, two_levels
from orderupto.papers.audit import ENGINE, percent, signed
from orderupto.papers.hosoda_disney_2012.setting import by_rho, priced_by_engine, system
from orderupto.replication.checks import (
    OURS,
    Agreement,
    Claim,
    Evidence,
    Finding,
    PolicyCost,
    PolicyCosts,
)
from orderupto.replication.run import Run, the_row

EXAMPLE = ["rho", "mean", "sigma", "lag", "production_delay"]
PRICES = ["holding_cost", "backlog_cost", "regular_cost", "overtime_cost"]
_RESPONSE_PERIODS = 1500


def findings(run: Run) -> Iterator[Finding]:
    yield _any_policy(run)
    yield _linear_policy(run)


def _beside(run: Run, part: str, rho: float) -> tuple[pd.Series, pd.Series]:
    """The paper's best policy, and the row of another sweep for the same example."""
    tuned = by_rho(run, "generalised").loc[rho]
    return tuned, the_row(run.sweep(part), **tuned[EXAMPLE + PRICES])


def policy_costs(run: Run) -> PolicyCosts:
    tuned, best = _beside(run, "optimum", robustness.RHO)
    return PolicyCosts(
        f"Avoidable cost a period: stock, backlog and capacity, at ρ = {tuned.rho:g}",
        PolicyCost("Order-up-to policy", by_rho(run, "out").avoidable_cost[tuned.rho]),
        PolicyCost("Generalised policy, best gain", tuned.avoidable_cost),
        PolicyCost("Two-level policy", best.avoidable_cost),
    )


def _any_policy(run: Run) -> Finding:
    rhos = run.sweep("optimum").rho.tolist()
    tuned, best = zip(*(_beside(run, "optimum", rho) for rho in rhos), strict=True)
    linear = [_beside(run, "best", rho)[1] for rho in rhos]
    savings = [
        1 - ours.avoidable_cost / theirs.avoidable_cost
        for ours, theirs in zip(best, tuned, strict=True)
    ]
    example, domain = rhos.index(robustness.RHO), "the paper's example, at each ρ of that table"
    return Finding(
        "The best policy of any kind",
        "The paper leaves open whether its policy is the best possible (Section 4), and a cheaper "
        f"one exists. {two_levels.FORM} The table is for the paper's example, at values of "
        r"$\rho$ that we chose. It gives how far the levels lie above the forecast at mean demand. "
        r"Costs are avoidable costs, those above $u \mu$, and the saving is over $F^*$."
        f"\n\nThis is the whole rule at $\\rho = {robustness.RHO}$. "
        + two_levels.recipe(best[example]),
        [r"$\rho$", "Capacity $G$", "Levels", "Cost at $F^*$", "Best linear", "Optimum", "Saving"],
        [
            [
                *(signed(row.rho), f"{row.capacity:.1f}"),
                f"{row.lower_level:.0f}, {row.upper_level:.0f}",
                *(f"{each[place].avoidable_cost:.1f}" for each in (tuned, linear, best)),
                percent(savings[place], 0),
            ]
            for place, row in enumerate(best)
        ],
        checks=[
            *two_levels.agreements(list(best), domain, idle_is_paid=True, seed=run.seed),
            _capacity_is_best(best[example]),
            Claim(
                OURS,
                "cheaper than any linear rule",
                "The best policy costs less than the best linear one.",
                domain,
                all(row.cost < other.cost for row, other in zip(best, linear, strict=True)),
            ),
        ],
        headline="The paper leaves open whether a better policy exists. The best of any kind has "
        f"the same form as for the 2004 paper, and {percent(min(savings), 0)} to "
        f"{percent(max(savings), 0)} less avoidable cost than this paper's best, at "
        f"{len(rhos)} autocorrelations from {signed(min(rhos))} to {signed(max(rhos))}.",
    )


def _capacity_is_best(best: pd.Series) -> Claim:
    step = best.sigma / 10
    costs = [
        two_levels.least_cost(best, best.capacity + change, idle_is_paid=True)
        for change in (-step, 0, step)
    ]
    vertex = step * (costs[0] - costs[2]) / (2 * (costs[0] - 2 * costs[1] + costs[2]))
    return Claim(
        OURS,
        "the capacity is best",
        "Neither less capacity nor more is cheaper, whatever the policy.",
        f"the paper's example at ρ = {best.rho:g}, with G lower and higher by {step:g}",
        costs[1] == min(costs) and abs(vertex) < step / 4,
        "Value iteration gives {:.1f}, {:.1f} and {:.1f}, ".format(*costs)
        + f"and a parabola through these is least within {abs(vertex):.1f} of G.",
    )


def _linear_policy(run: Run) -> Finding:
    pairs = [_beside(run, "best", rho) for rho in (-0.9, -0.5, 0.0, 0.5, 0.7, 0.9)]
    frontier = run.sweep("best").groupby("rho").sample(1, random_state=run.random("frontier"))
    priced = [*(best for _, best in pairs), *(row for _, row in frontier.iterrows())]
    return Finding(
        "The best linear policy",
        r"The cheapest linear rule orders $\mu + c (D_{t-\tau} - \mu) - g (IP_t - IP^*)$, where "
        "$IP_t$ is the last known net stock plus all orders not counted in it. Capacity is "
        "set as in the paper. The paper's policies all have $g = 1$: they close the whole gap at "
        r"once. The table is for the paper's example, and the saving is in the cost above $u \mu$.",
        [r"$\rho$", "$g$", "$c$", "$IP^*$", "$J$ at $F^*$", "$J$, best linear", "Saving"],
        [
            [
                *(signed(best.rho), f"{best.gain:.3f}", signed(best.demand_weight, ".3f")),
                *(f"{best.target_position:.1f}", f"{tuned.cost:.3f}", f"{best.cost:.3f}"),
                percent(1 - best.avoidable_cost / tuned.avoidable_cost),
            ]
            for tuned, best in pairs
        ],
        ["frontier"],
        checks=[
            Agreement(
                "linear rule, priced",
                "The best linear rule has the deviations and the cost that the model gives.",
                "the rows of that table, and a seeded point of the frontier at each ρ",
                [
                    (row[name], Evidence.exact(ENGINE, value, relative=1e-7))
                    for row in priced
                    for name, value in priced_by_engine(row, row.demand_weight, row.gain).items()
                ],
            ),
            Agreement(
                "no linear rule is cheaper",
                "No linear rule, of any form, has a lower avoidable cost.",
                "the rows of that table",
                [(best.avoidable_cost, _least_linear_cost(best)) for _, best in pairs],
            ),
        ],
    )


def _least_linear_cost(row: pd.Series) -> Evidence:
    """A linear rule is the position's response to a shock. Here each period of that is free."""
    out, demand = chain(**system(row, None)), row.rho ** np.arange(_RESPONSE_PERIODS)
    forecast = demand[1 : row.lag + row.production_delay + 2].sum() * demand
    prices = CapacityCosts(*row[PRICES])

    def cost(log_weight: float) -> float:
        """Of the response with the least stock variance plus this weight on order variance."""
        weight = np.exp(log_weight)
        bands = np.outer([1 + 2 * weight, -weight], np.ones_like(demand))
        pull = forecast + weight * np.diff(demand, append=0)
        position = solveh_banded(bands, pull, lower=True)
        stock_sd = np.hypot(out.stock_sd[0], np.linalg.norm(position - forecast))
        order_sd = np.linalg.norm(np.diff(position, prepend=0) + demand)
        return float(prices.per_stock_sd * stock_sd + prices.per_order_sd * order_sd)

    least = minimize_scalar(cost, bounds=(-5, 8), options={"xatol": 1e-6}).fun
    return Evidence.exact("least squares on the impulse response", row.sigma * least, relative=1e-8)
