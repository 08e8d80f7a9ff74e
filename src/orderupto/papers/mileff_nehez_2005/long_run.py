"""The paper's claims about the long run, and what its rule loses there."""

import json
import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from orderupto.papers.audit import percent
from orderupto.papers.mileff_nehez_2005.results import (
    BACKLOG_COST,
    DEAR_SETUP_COST,
    SETUP_COST,
    policy,
    simulation,
)
from orderupto.papers.run import Run, where
from orderupto.papers.value_iteration import best_decisions
from orderupto.replication.checks import (
    Agreement,
    Claim,
    CounterExample,
    Evidence,
    Finding,
    PolicyCost,
    PolicyCosts,
)

LATTICE_STEP = 0.25


def long_run_claims(run: Run) -> Iterator[Claim]:
    rule, best = policy(run), policy(run, "long-run")
    yield Claim(
        "Section 3.2",
        "S in the long run",
        "Eq. 3 gives the stock level with the least cost in the long run.",
        "the paper's example",
        holds=_is_optimal(rule.cost, best.cost),
        found="Eq. 3 is best for one week only.",
        counter_example=_cheaper_policy(run),
    )
    cases = where(run.sweep(), horizon="one-period", lead_time=1, setup_cost=SETUP_COST)
    optimal = [_is_optimal(row.cost, row.cost - row.excess_cost) for row in cases.itertuples()]
    yield Claim(
        "Abstract",
        "least average cost",
        "The policy minimises the supplier's expected average cost.",
        f"the paper's example, with p from {cases.backlog_cost.min():g} to "
        f"{cases.backlog_cost.max():g} as in its Fig. 2",
        holds=all(optimal),
        found=f"Another (s, S) is cheaper in {optimal.count(False)} of {len(optimal)} cases.",
        counter_example=_cheaper_policy(run),
    )


def _is_optimal(cost: float, least: float) -> bool:
    return math.isclose(cost, least, rel_tol=1e-5)  # the accuracy of the model's lattice


def _cheaper_policy(run: Run) -> CounterExample:
    horizons = ("one-period", "long-run")
    rule, best = (policy(run, horizon) for horizon in horizons)
    ruled, optimised = (simulation(run, horizon) for horizon in horizons)
    # The runs share their demand, and the sum of two standard errors holds at any correlation.
    error = ruled.cost_se + optimised.cost_se
    return CounterExample(
        f"at p = {rule.backlog_cost:g} the rule's S = {rule.order_up_to:.3f} costs "
        f"{rule.cost:.2f} a week, and S = {best.order_up_to:.3f} with s = {best.reorder_point:.3f} "
        f"costs {best.cost:.2f}, which is {rule.excess_cost:.2f} less.",
        rule.excess_cost,
        Evidence.simulated(ruled.cost - optimised.cost, error, ruled.replications),
    )


def policy_costs(run: Run) -> PolicyCosts:
    return PolicyCosts(
        "Cost of production, stock and shortage, a week",
        PolicyCost("No other classical policy: the paper's is the textbook rule"),
        PolicyCost("Plan for one week at a time", policy(run).cost),
        PolicyCost("Plan for the long run", policy(run, "long-run").cost),
    )


def _least_cost(row: pd.Series) -> Evidence:
    """On a lattice, where the two ends of the uniform demand have half the chance."""
    low, high = json.loads(row.demand)["uniform"]
    demands = np.arange(low / LATTICE_STEP, high / LATTICE_STEP + 1).astype(int)
    chances = np.convolve(np.ones(len(demands) - 1), [0.5, 0.5]) / (len(demands) - 1)
    over_lead_time = np.polynomial.polynomial.polypow(chances, row.lead_time)
    positions = np.arange(-2 * high, 6 * high, LATTICE_STEP)  # above the least lead-time demand
    stock = positions[:, None] - LATTICE_STEP * np.arange(len(over_lead_time))
    costs = np.maximum(row.holding_cost * stock, -row.backlog_cost * stock) @ over_lead_time
    least = best_decisions(costs, demands, chances, row.setup_cost).cost
    return Evidence.exact(
        "value iteration", least + row.unit_cost * (low + high) / 2, relative=1e-3
    )


def long_run_finding(run: Run) -> Finding:
    lead_times = sorted(where(run.sweep(), backlog_cost=BACKLOG_COST).lead_time.unique())
    rows, losses, optima = [], {}, []
    for setup_cost in (SETUP_COST, DEAR_SETUP_COST):
        for lead_time in lead_times:
            rule = policy(run, setup_cost=setup_cost, lead_time=lead_time)
            best = policy(run, "long-run", setup_cost=setup_cost, lead_time=lead_time)
            excess, least = rule.excess_cost / best.cost, _least_cost(best)
            loss = losses[setup_cost, lead_time] = percent(excess)
            by_iteration = Evidence.exact(least.method, rule.cost / least.value - 1, relative=5e-4)
            optima += [(best.cost, least), (excess, by_iteration)]
            cells = [
                text
                for each in (rule, best)
                for text in (
                    f"{each.reorder_point:.1f}, {each.order_up_to:.1f}",
                    f"{each.cost:.2f}",
                )
            ]
            rows.append([f"{setup_cost}", f"{lead_time}", *cells, loss])
    return Finding(
        "What the one-week rule loses in the long run",
        "The long-run optimum of Zheng and Federgruen (1991) counts what the paper's rule cannot "
        "see: stock left over saves next week's production, and a larger lot saves set-ups. In "
        f"the paper's example the rule costs {losses[SETUP_COST, 1]} more. The other rows go past "
        "the paper, and count nothing against it. Under a lead time we apply Eqs 3 and 7 to the "
        f"demand over that time, and at {lead_times[-1]} weeks the loss is "
        f"{losses[SETUP_COST, lead_times[-1]]}. At {DEAR_SETUP_COST / SETUP_COST:g} times the "
        f"paper's set-up cost it is {losses[DEAR_SETUP_COST, 1]}, because a lot should then serve "
        "several weeks, which the authors name as future work.",
        header=[
            "$c_f$",
            "Lead time",
            "Rule's $s$, $S$",
            "Cost a week",
            "Optimal $s$, $S$",
            "Least cost",
            "Loss",
        ],
        rows=rows,
        figures=["long-run"],
        checks=[
            Agreement(
                "no policy is cheaper",
                "No policy, of any form, beats the long-run optimum, and the rule loses this much.",
                f"the rows of that table, with stock in steps of {LATTICE_STEP}",
                optima,
            )
        ],
    )
