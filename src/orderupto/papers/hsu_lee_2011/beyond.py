"""Results that the paper does not print."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd

from orderupto.models.quick_response import quick_response
from orderupto.papers.hsu_lee_2011 import as_printed, cases
from orderupto.replication.checks import Agreement, Evidence, Finding, PolicyCost, PolicyCosts
from orderupto.replication.run import Run

_BATCHES, _CYCLES = 128, 4000


def findings(run: Run) -> Iterator[Finding]:
    yield _cheaper_plans(run)
    yield _fill_rates(run)
    yield _beyond_table_1(run)


def policy_costs(run: Run) -> PolicyCosts:
    base = cases.case(run)
    return PolicyCosts(
        "Total cost a year, of the manufacturer and its retailers",
        PolicyCost("Without quick response", base.cost_before),
        PolicyCost("With quick response", base.cost),
        PolicyCost("Not known; the paper's is the best plan with a fixed cycle"),
    )


def _least_costs(row: pd.Series, shipments: int | None = None) -> list[tuple[float, Evidence]]:
    """A row's costs after and before quick response, each beside the general solver's."""
    found = as_printed.optima(cases.inputs_of(row), shipments)
    return [
        (row.cost, Evidence.exact(as_printed.METHOD, found.after.cost)),
        (row.cost_before, Evidence.exact(as_printed.METHOD, found.before.cost)),
    ]


def what_if_is_optimal(run: Run) -> Agreement:
    base, pairs = cases.inputs_of(cases.case(run)), []
    for _, row in cases.sd_cases(run).iterrows():
        factor = 1 + row.percent / 100
        retailers = [each | {"sd": factor * each["sd"]} for each in base["retailers"]]
        found = as_printed.optima(base | {"retailers": retailers})
        pairs += [
            (row.cost, Evidence.exact(as_printed.METHOD, found.after.cost)),
            (row.saving, Evidence.exact(as_printed.METHOD, found.saving)),
        ]
    statement = "The what-if analysis shows the least cost and the saving at each change in σ_i."
    return Agreement("Fig. 5", statement, "every point of the figure", pairs)


def costs_by_party(run: Run) -> Agreement:
    """With the sums, these fix the manufacturer's cost too."""
    pairs = []
    for (_, row), when in product(run.sweep().iterrows(), ("", "_before")):
        inputs = cases.inputs_of(row)
        time, lead_time = row[f"cycle_time{when}"], row[f"lead_time{when}"]
        steps = {step["lead_time"]: step["crashing_cost"] for step in inputs["lead_times"]}
        costs = [(inputs["common_order_cost"] + steps[lead_time]) / time]
        for each, level in zip(inputs["retailers"], row[f"retailer_levels{when}"], strict=True):
            stock = level - each["demand"] * (lead_time + time / 2)
            costs.append(each["order_cost"] / time + each["holding_cost"] * stock)
        ours = [row[f"shared_cost{when}"], *row[f"retailer_costs{when}"]]
        method = "the formulas of Section 3"
        pairs += [(a, Evidence.exact(method, b)) for a, b in zip(ours, costs, strict=True)]
    statement = "Each retailer's cost, and the shared cost, follow from the plan."
    domain = "every row of the sweep, before and after quick response"
    return Agreement("Fig. 4", statement, domain, pairs)


def _beyond_table_1(run: Run) -> Finding:
    steps = [{"lead_time": 0.02, "crashing_cost": 0}, {"lead_time": 0.005, "crashing_cost": 15}]
    dearer = cases.inputs_of(cases.case(run)) | {"lead_times": steps}
    fewer = dearer | {"setup_cost": 343}
    longer_cycle, fewer_shipments = quick_response(**dearer), quick_response(**fewer)
    second, other = as_printed.optima(dearer), as_printed.optima(fewer)
    return Finding(
        "Outside Table 1, quick response can lengthen the cycle",
        "Finding 5 and Conclusion 3 sum up Table 1, and are right there. But a crashing cost adds "
        "to the cost of a shipment, which favours fewer and longer cycles. If the only step is "
        f"$l = {steps[1]['lead_time']}$ at a crashing cost of {steps[1]['crashing_cost']}, quick "
        f"response lengthens $T$ from {longer_cycle.cycle_time_before:.5f} to "
        f"{longer_cycle.cycle_time:.5f}. With $A = {fewer['setup_cost']}$ as well, it lowers $K$ "
        f"from {fewer_shipments.shipments_before} to {fewer_shipments.shipments}.",
        checks=[
            Agreement(
                "beyond Table 1",
                "Those cycle times and numbers of shipments are the optimal ones.",
                "the two cases in that text",
                [
                    (float(ours), Evidence.exact(as_printed.METHOD, value, relative=1e-6))
                    for ours, value in (
                        (longer_cycle.cycle_time_before, second.before.cycle_time),
                        (longer_cycle.cycle_time, second.after.cycle_time),
                        (fewer_shipments.shipments_before, other.before.problem.shipments),
                        (fewer_shipments.shipments, other.after.problem.shipments),
                    )
                ],
            ),
        ],
    )


def _cheaper_plans(run: Run) -> Finding:
    def line(label: str, plan: pd.Series, before: pd.Series) -> list[str]:
        return [
            label,
            f"{plan.cycle_time:.4f}",
            f"{plan.lead_time:g}",
            ", ".join(f"{level:.0f}" for level in cases.levels(plan)),
            f"{plan.cost:.1f}",
            f"{before.shipments_before}",
            f"{before.cycle_time_before:.4f}",
            f"{before.cost_before:.1f}",
            f"{1 - plan.cost / before.cost_before:.2%}",
        ]

    setup, held_setup = cases.case(run, cases.SETUP), cases.case(run, "A row at K = 2")
    holding = cases.case(run, cases.RETAILER_HOLDING)
    held_holding = cases.case(run, "h_i row at l = 0.005")
    return Finding(
        "Two rows of Table 1 have a cheaper plan",
        "Each row is computed twice: held to the choice that the paper prints, and left free. The "
        "first shows where the printed numbers come from, and the second what that choice costs. "
        "Levels are from the unrounded $T$.",
        ["Row", "$T$", "$l$", "Levels", "$ETC$", "$K_0$", "$T_0$", "$ETC_0$", "Saving"],
        [
            line("A +100%, K₀ = 2", setup, held_setup),
            line("A +100%, free", setup, setup),
            line("$h_i$ +100%, l = 0.005", held_holding, held_holding),
            line("$h_i$ +100%, free", holding, holding),
        ],
        checks=[
            Agreement(
                "rows held to the printed choice",
                "Each is the least cost under that choice.",
                "the A row at K = 2, and the h_i row at l = 0.005",
                _least_costs(held_setup, held_setup.shipments) + _least_costs(held_holding),
            )
        ],
    )


def _fill_rate(plan: pd.Series, place: int, when: str = "") -> float:
    retailer = cases.inputs_of(plan)["retailers"][place]
    time, lead_time = plan[f"cycle_time{when}"], plan[f"lead_time{when}"]
    level = plan[f"retailer_levels{when}"][place]
    at_start, at_end = (
        as_printed.expected_shortage(retailer["demand"] * u, retailer["sd"] * u**0.5, level)
        for u in (lead_time, lead_time + time)
    )
    return 1 - (at_end - at_start) / (retailer["demand"] * time)


def _sampled_fill_rate(run: Run, plan: pd.Series, place: int, when: str) -> Evidence:
    """The growth of the backlog from one delivery to the next, as a share of that demand."""
    retailer, random = cases.inputs_of(plan)["retailers"][place], run.random(f"fill {place}{when}")
    until_delivery, cycle = (
        random.normal(retailer["demand"] * time, retailer["sd"] * time**0.5, (_BATCHES, _CYCLES))
        for time in (plan[f"lead_time{when}"], plan[f"cycle_time{when}"])
    )
    stock = plan[f"retailer_levels{when}"][place] - until_delivery
    unmet = np.maximum(cycle - stock, 0) - np.maximum(-stock, 0)
    rates = 1 - unmet.sum(axis=1) / cycle.sum(axis=1)
    return Evidence.simulated(rates.mean(), rates.std(ddof=1) / _BATCHES**0.5, _BATCHES)


def _fill_rates(run: Run) -> Finding:
    plan = cases.case(run)
    retailers = cases.inputs_of(plan)["retailers"]
    return Finding(
        "The fill rate is a little below the service level",
        "Following Ouyang and Chuang (2000), the paper defines the service level by dividing a "
        "cycle's shortage by the demand of $T + l$. A cycle has only the demand of $T$, so the "
        "share of demand that is met from stock is lower, and more so at a long lead time. This is "
        "a matter of definition, and no error. The table is for the base example.",
        ["", "Service level", "Fill rate before quick response", "Fill rate after"],
        [
            [
                party,
                f"{each['service_level']:.2%}",
                f"{_fill_rate(plan, place, '_before'):.2%}",
                f"{_fill_rate(plan, place):.2%}",
            ]
            for place, (party, each) in enumerate(zip(cases.PARTIES, retailers, strict=False))
        ],
        checks=[
            Agreement(
                "fill rate",
                "The formula for the fill rate gives the share of demand met from stock.",
                f"the cells of that table, with {_BATCHES * _CYCLES:,} cycles each",
                [
                    (_fill_rate(plan, place, when), _sampled_fill_rate(run, plan, place, when))
                    for place in range(len(retailers))
                    for when in ("_before", "")
                ],
            )
        ],
    )
