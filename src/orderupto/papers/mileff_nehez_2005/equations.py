"""Section 3: Eqs 1 to 7, and what the text says of one week's decision."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from scipy.special import factorial

from orderupto.models.min_max import MinMaxResult, min_max
from orderupto.papers.mileff_nehez_2005.one_week import Week, sample_weeks
from orderupto.replication.checks import Check, Claim, Equation
from orderupto.replication.run import Run

CASES = 24
DOMAIN = f"the paper's example and {CASES - 1} drawn cases: uniform and normal demand, p > c_v"
# A search finds the bottom of a smooth minimum to about half of a float's digits.
SEARCH_TOLERANCE = 1e-5

_equation = partial(Equation, domain=DOMAIN, example="the paper's example", method="min-max model")


def one_week_checks(run: Run) -> Iterator[Check]:
    weeks = sample_weeks(run.random("weeks"), CASES)
    rules = [week.solve() for week in weeks]
    equations = [*_cost_equations(weeks, rules), *_level_equations(weeks, rules)]
    yield from sorted(equations, key=lambda equation: equation.item)
    yield _critical_level_exists(weeks)
    yield _decision_is_best(weeks, rules)
    yield _other_distributions()


def _cost_equations(weeks: Sequence[Week], rules: Sequence[MinMaxResult]) -> Iterator[Equation]:
    # A policy that restores q every week opens with x = q − E[D] on average, so it costs K(q).
    levels = np.linspace(1.5, 0.5, len(weeks)) * [week.mean for week in weeks]
    cases = list(zip(weeks, levels, strict=True))
    costs = np.array([week.solve(reorder_point=q, order_up_to=q).cost for week, q in cases])
    yield _equation(
        "Eq. 1",
        "cost of a week",
        "K(q) = c_f + c_v (q − x) + p E[max(D − q, 0)] + h E[max(q − D, 0)]",
        printed=[week.cost(q, opening=q - week.mean) for week, q in cases],
        exact=costs,
    )
    yield _equation(
        "Eq. 4",
        "risk cost",
        "L(q) = p E[max(D − q, 0)] + h E[max(q − D, 0)] is the backlog and holding cost",
        printed=[week.risk(q) for week, q in cases],
        exact=costs - [week.setup_cost + week.unit_cost * week.mean for week in weeks],
    )
    best = [(week, float(rule.order_up_to)) for week, rule in zip(weeks, rules, strict=True)]
    yield _equation(
        "Eq. 5",
        "cost of producing",
        "K(S) = c_f + c_v (S − x) + L(S) is the least cost of a week with production",
        printed=[w.setup_cost + w.unit_cost * (q - w.low) + w.risk(q) for w, q in best],
        exact=[week.cost(week.best_level, opening=week.low) for week in weeks],
        method="direct search",
    )


def _level_equations(weeks: Sequence[Week], rules: Sequence[MinMaxResult]) -> Iterator[Equation]:
    yield _equation(
        "Eq. 2",
        "first-order condition",
        "dK/dq = 0 at the best level S",
        printed=[week.stationary_level() for week in weeks],
        exact=[float(rule.order_up_to) for rule in rules],
        tolerance=SEARCH_TOLERANCE,
    )
    yield _equation(
        "Eq. 3",
        "best level",
        "F(S) = (p − c_v) / (p + h) at the level that minimises one week's cost",
        printed=[(w.backlog_cost - w.unit_cost) / (w.backlog_cost + w.holding_cost) for w in weeks],
        exact=[week.chance_up_to(week.best_level) for week in weeks],
        method="direct search",
        tolerance=SEARCH_TOLERANCE,
    )
    openings = [
        (week, rule, float(rule.reorder_point + share * (rule.order_up_to - rule.reorder_point)))
        for week, rule in zip(weeks, rules, strict=True)
        for share in (-1, -0.001, 0.001, 0.9)
    ]
    yield _equation(
        "Eq. 6",
        "when to wait",
        "L(x) + c_v x ≤ c_f + c_v S + L(S) at just those stocks x < S that need no production",
        printed=[
            float(week.risk(x) + week.unit_cost * x <= week.cost(week.best_level))
            for week, _, x in openings
        ],
        exact=[float(x > rule.reorder_point) for _, rule, x in openings],
    )
    yield _equation(
        "Eq. 7",
        "critical level",
        "L(s) + c_v s = c_f + c_v S + L(S) gives the critical level s",
        printed=[week.critical_level() for week in weeks],
        exact=[float(rule.reorder_point) for rule in rules],
    )


def _critical_level_exists(weeks: Sequence[Week]) -> Claim:
    return Claim(
        "Section 3.2",
        "critical level exists",
        "A set-up cost creates a critical level s below S, where producing and waiting cost alike.",
        DOMAIN,
        holds=all(week.critical_level() < week.best_level for week in weeks),
        found=f"The paper's example has s = {weeks[0].critical_level():.3f} and "
        f"S = {weeks[0].best_level:.3f}. It needs p > c_v, which the paper leaves unsaid.",
    )


def _decision_is_best(weeks: Sequence[Week], rules: Sequence[MinMaxResult]) -> Claim:
    regrets = []
    for week, rule in zip(weeks, rules, strict=True):
        stocks = np.linspace(rule.reorder_point - week.width, week.high + 1, 60)
        producing = np.array([week.cost(level) for level in stocks])
        cheapest_above = np.minimum.accumulate(producing[::-1])[::-1]
        waiting = producing - week.setup_cost
        ruled = np.where(stocks < rule.reorder_point, week.cost(float(rule.order_up_to)), waiting)
        regrets.append(np.max(ruled - np.minimum(waiting, cheapest_above)))
    return Claim(
        "Section 3.2",
        "decision rule",
        "For one week it is best to produce S − x when the stock x is below s, and else nothing.",
        f"{DOMAIN}; 60 opening stocks each, against every higher level among them",
        holds=max(regrets) <= 1e-9,
        found=f"Another decision is cheaper in {np.sum(np.array(regrets) > 1e-9)} cases.",
    )


def _other_distributions() -> Claim:
    units, means = np.arange(100.0), (0.5, 3, 15, 40)
    levels = units - 20
    stock = levels[:, None] - units
    agreeing = 0
    for mean in means:
        chances = np.exp(-mean) * mean**units / factorial(units)
        costs = 10 * levels + np.maximum(5 * stock, -60 * stock) @ chances
        best = levels[costs.argmin()]
        critical = levels[(levels < best) & (costs >= 30 + costs.min())].max()
        rule = min_max(demand={"poisson": mean})
        agreeing += (rule.reorder_point, rule.order_up_to) == (critical, best)
    return Claim(
        "Section 3",
        "other distributions",
        "The method applies to distributions other than the uniform.",
        f"Poisson demand with means {', '.join(map(str, means))}, at the paper's costs",
        holds=agreeing == len(means),
        found=f"Enumeration gives the same s and S in {agreeing} of {len(means)} cases, reading "
        "Eq. 3 as the lowest S with F(S) at least the ratio. The equations cover normal demand.",
    )
