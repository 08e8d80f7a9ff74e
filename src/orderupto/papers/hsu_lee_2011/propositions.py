"""The paper's three propositions and its algorithm."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from orderupto.declaration.paths import assign
from orderupto.models.quick_response import quick_response
from orderupto.papers.hsu_lee_2011 import as_printed, cases, equations
from orderupto.papers.hsu_lee_2011.as_printed import Solution
from orderupto.replication.checks import Claim, CounterExample, Evidence
from orderupto.replication.run import Run


def propositions(run: Run) -> Iterator[Claim]:
    points = equations.sample_points(run)
    yield Claim(
        "Proposition 1",
        "fixed safety factors",
        "With K, T and z fixed, the cheapest lead time of a step is at one of its ends.",
        f"21 lead times in each step, at {equations.DOMAIN}",
        all(map(_cheapest_at_an_end, points)),
    )
    yield Claim(
        "Proposition 2",
        "one best cycle time",
        "With K, l and z fixed, the cost has one minimum in T.",
        f"200 values of T from 0.001 to 10, at {equations.DOMAIN}",
        all(_count_minima(point) == 1 for point in points),
    )
    yield _binding_in_table_1(run)
    yield _always_binding(run)
    yield _ends_are_enough(run)
    yield _algorithm_is_optimal(run)


def _cheapest_at_an_end(point: Solution) -> bool:
    ends = sorted(option["lead_time"] for option in point.problem.inputs["lead_times"])
    steps = (np.linspace(start, end, 21) for start, end in pairwise(ends))
    costs = ([equations.cost_at_lead_time(point, time) for time in step] for step in steps)
    return all(np.argmin(step) in (0, len(step) - 1) for step in costs)


def _count_minima(point: Solution) -> int:
    costs = [point.problem.cost(time, point.factors) for time in np.geomspace(1e-3, 10, 200)]
    return int(np.sum(np.diff(np.sign(np.diff(costs))) > 0))


def _binding_in_table_1(run: Run) -> Claim:
    rows = [cases.case(run, label) for label in cases.TABLE_1]
    solutions = [
        as_printed.solve(as_printed.Problem(cases.inputs_of(row), row.shipments, row.lead_time, 0))
        for row in rows
    ]
    sides = [each.problem.constraints(each.cycle_time, each.factors) for each in solutions]
    return Claim(
        "Proposition 3",
        "in Table 1",
        "At the optimum, each party just meets its service level.",
        f"the ten rows of Table 1, solved by {as_printed.METHOD}",
        bool(np.abs(sides).max() < 1e-8),
    )


def _always_binding(run: Run) -> Claim:
    asked = 0.8
    inputs = assign(cases.inputs_of(cases.case(run)), "retailers.2.service_level", asked)
    plan, retailer = quick_response(**inputs), inputs["retailers"][2]
    period = float(plan.cycle_time + plan.lead_time)
    mean, spread = retailer["demand"] * period, retailer["sd"] * np.sqrt(period)
    reached = 1 - as_printed.expected_shortage(mean, spread, plan.retailer_levels[2]) / mean
    second = as_printed.optima(inputs).after
    period = second.problem.periods(second.cycle_time)[2]
    shortfall = as_printed.loss(second.factors[2]) * retailer["sd"] / retailer["demand"]
    return Claim(
        "Proposition 3",
        "at any service level",
        "The service constraints always bind.",
        f"the base example with α₃ = {asked}",
        bool(abs(reached - asked) < 1e-8),
        "The paper requires z ≥ 0, and a low service level can be passed with no safety stock.",
        CounterExample(
            f"asked for {asked}, retailer 3 has z = 0 and a service level of {reached:.4f}.",
            reached,
            Evidence.exact(as_printed.METHOD, 1 - shortfall / np.sqrt(period), relative=1e-6),
        ),
    )


def _ends_are_enough(run: Run) -> Claim:
    inputs = assign(cases.inputs_of(cases.case(run)), "retailers.*.service_level", 0.95)
    inputs = assign(inputs, "retailers.2.service_level", 0.88)
    ends = [{"lead_time": 0.02, "crashing_cost": 0}, {"lead_time": 0.002, "crashing_cost": 1}]
    inside = inputs | {"lead_times": [{"lead_time": 0.01, "crashing_cost": 1}]}
    at_an_end = float(quick_response(**inputs | {"lead_times": ends}).cost)
    cost = float(quick_response(**inside).cost)
    return Claim(
        "Algorithm",
        "ends of the steps",
        "By Proposition 1, only the ends of the lead-time steps need trying.",
        "the base example with service levels of 0.95, 0.95 and 0.88, and one step of lead time",
        at_an_end <= cost,
        "At a low service level, the safety stock needed can fall as the lead time grows.",
        CounterExample(
            "with a crashing cost of 1 for any l from 0.002 to below 0.02, l = 0.01 costs "
            f"{cost:.1f}, and the better end {at_an_end:.1f}.",
            cost,
            Evidence.exact(as_printed.METHOD, as_printed.optima(inside).after.cost),
        ),
    )


def _algorithm_is_optimal(run: Run) -> Claim:
    rows, base = run.sweep().set_index("label").loc[list(cases.TABLE_1)], cases.case(run)
    excess = rows.printed_cost / rows.cost - 1
    return Claim(
        "Algorithm",
        "finds the optimum",
        "The algorithm of Section 3 finds the cheapest plan.",
        "the ten rows of Table 1",
        bool((excess < 1e-9).all()),
        f"It stops {excess.min():.2%} to {excess.max():.2%} above the least cost.",
        CounterExample(
            f"in the base example it stops at T = {base.printed_cycle_time:.4f} and ETC = "
            f"{base.printed_cost:.1f}, where T = {base.cycle_time:.4f} gives {base.cost:.1f}.",
            base.printed_cost,
            Evidence.exact(
                "the steps as printed", as_printed.algorithm(cases.inputs_of(base)).cost
            ),
        ),
    )
