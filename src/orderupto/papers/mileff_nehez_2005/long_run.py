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
from orderupto.replication.run import Run, where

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
        f"the paper's example, at {len(cases)} values of p that we chose, from "
        f"{cases.backlog_cost.min():g} to {cases.backlog_cost.max():g}",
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


def unavoidable_cost(row: pd.Series) -> float:
    """Every unit of demand is made sooner or later, whatever the policy."""
    return row.unit_cost * float(np.mean(json.loads(row.demand)["uniform"]))


def policy_costs(run: Run) -> PolicyCosts:
    rule, best = policy(run), policy(run, "long-run")
    return PolicyCosts(
        "Avoidable cost a week: set-ups, stock and backlog",
        PolicyCost("The paper compares its rule with no other"),
        PolicyCost("(s, S) for a single week", rule.cost - unavoidable_cost(rule)),
        PolicyCost("(s, S) for the long run", best.cost - unavoidable_cost(best)),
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
    return Evidence.exact("value iteration", least + unavoidable_cost(row), relative=1e-3)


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
        "A rule for a single week leaves out two things that the long-run optimum of Zheng and "
        "Federgruen (1991) counts. Stock that is left over saves next week's production, and a "
        "larger lot saves set-ups. Only the first matters in the paper's example, which is the "
        "first row. The loss is the rule's extra cost as a share of the optimum's total cost, and "
        f"is {losses[SETUP_COST, 1]} there. The summary gives the same amount as a share of the "
        "rule's own cost.\n\n"
        "The other rows go past the paper, and count nothing against it. Under a lead time we "
        f"apply Eqs 3 and 7 to the demand over that time, and at {lead_times[-1]} weeks the loss "
        f"is {losses[SETUP_COST, lead_times[-1]]}. At {DEAR_SETUP_COST / SETUP_COST:g} times the "
        f"paper's set-up cost it is {losses[DEAR_SETUP_COST, 1]}, because a lot should then serve "
        "several weeks. The authors name such lots as future work (Section 5).",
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
