"""The paper's claims about the long run, and what its rule loses there."""

import math
from collections.abc import Iterator

from orderupto.papers.mileff_nehez_2005.results import (
    BACKLOG_COST,
    DEAR_SETUP_COST,
    SETUP_COST,
    policy,
    simulation,
)
from orderupto.papers.run import Run, where
from orderupto.replication.checks import Claim, CounterExample, Evidence, Finding


def long_run_claims(run: Run) -> Iterator[Claim]:
    rule, best = policy(run), policy(run, "long-run")
    yield Claim(
        "Section 3.2",
        "S in the long run",
        "Eq. 3 gives the stock level with the least cost in the long run.",
        "the paper's example",
        holds=_is_optimal(rule.cost, best.cost),
        found="Eq. 3 is best for one week only.",
        counter_example=_cheaper_policy(run, SETUP_COST),
    )
    cases = where(run.sweep(), horizon="one-period", lead_time=1)
    optimal = [_is_optimal(row.cost, row.cost - row.excess_cost) for row in cases.itertuples()]
    yield Claim(
        "Abstract",
        "least average cost",
        "The policy minimises the supplier's expected average cost.",
        f"the paper's example with c_f from {cases.setup_cost.min():g} to "
        f"{cases.setup_cost.max():g} and p from {cases.backlog_cost.min():g} to "
        f"{cases.backlog_cost.max():g}",
        holds=all(optimal),
        found=f"Another (s, S) is cheaper in {optimal.count(False)} of {len(optimal)} cases.",
        counter_example=_cheaper_policy(run, DEAR_SETUP_COST),
    )


def _is_optimal(cost: float, least: float) -> bool:
    return math.isclose(cost, least, rel_tol=1e-5)  # the accuracy of the model's lattice


def _cheaper_policy(run: Run, setup_cost: float) -> CounterExample:
    horizons = ("one-period", "long-run")
    rule, best = (policy(run, horizon, setup_cost=setup_cost) for horizon in horizons)
    ruled, optimised = (simulation(run, horizon, setup_cost) for horizon in horizons)
    # The runs share their demand, and the sum of two standard errors holds at any correlation.
    error = ruled.cost_se + optimised.cost_se
    return CounterExample(
        f"at c_f = {setup_cost:g} the rule's S = {rule.order_up_to:.3f} costs {rule.cost:.2f} a "
        f"week, and S = {best.order_up_to:.3f} with s = {best.reorder_point:.3f} costs "
        f"{best.cost:.2f}, which is {rule.excess_cost:.2f} less.",
        rule.excess_cost,
        Evidence.simulated(ruled.cost - optimised.cost, error, ruled.replications),
    )


def long_run_finding(run: Run) -> Finding:
    lead_times = sorted(where(run.sweep(), backlog_cost=BACKLOG_COST).lead_time.unique())
    rows, losses = [], {}
    for setup_cost in (SETUP_COST, DEAR_SETUP_COST):
        for lead_time in lead_times:
            rule = policy(run, setup_cost=setup_cost, lead_time=lead_time)
            best = policy(run, "long-run", setup_cost=setup_cost, lead_time=lead_time)
            loss = losses[setup_cost, lead_time] = f"{100 * rule.excess_cost / best.cost:.1f} %"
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
        f"the paper's example the rule costs {losses[SETUP_COST, 1]} more. With a lead time of "
        f"{lead_times[-1]} weeks that becomes {losses[SETUP_COST, lead_times[-1]]}, and with a "
        f"set-up cost of {DEAR_SETUP_COST} it is {losses[DEAR_SETUP_COST, 1]}. Under a lead time "
        "we apply Eqs 3 and 7 to the demand over that time; the paper's own is 1.",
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
    )
