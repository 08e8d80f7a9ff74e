"""The least cost of any policy, and the rule that reaches it."""

from typing import Any

import numpy as np

from orderupto.declaration import Floats
from orderupto.models.chain import chain
from orderupto.models.two_echelon import two_echelon
from orderupto.papers.audit import ENGINE, minimiser, percent
from orderupto.replication.checks import (
    OURS,
    Agreement,
    Claim,
    Evidence,
    Finding,
    PolicyCost,
    PolicyCosts,
)
from orderupto.replication.run import Run
from orderupto.simulation import simulate

RHO, LEAD_TIMES = 0.7, (2, 2)  # as in the paper's Fig. 4
WEIGHTS = (0.25, 0.5, 1, 2)
DOMAIN = f"ρ = {RHO}, L₁ = {LEAD_TIMES[0]}, L₂ = {LEAD_TIMES[1]}, each weight of that table"
MEAN = 100


def _solve(**inputs: Any) -> Any:
    return two_echelon(rho=RHO, lead_time_1=LEAD_TIMES[0], lead_time_2=LEAD_TIMES[1], **inputs)


def policy_costs(run: Run) -> PolicyCosts:
    tuned = _solve()
    return PolicyCosts(
        f"Sum of the two stocks' standard deviations, at ρ = {RHO}",
        PolicyCost("Order-up-to policy at both echelons", _solve(gain=1).cost),
        PolicyCost("The retailer smooths its orders", tuned.cost),
        PolicyCost("Orders fixed ahead, demand shared", tuned.cost_bound),
    )


def finding(run: Run) -> Finding:
    tuned = {weight: _solve(weight_2=weight) for weight in WEIGHTS}
    saving = percent(policy_costs(run).saving, 0)
    return Finding(
        "The least cost of any policy in the chain",
        "The two net stocks, a lead time apart, together bear the error of a forecast over "
        "$L_1 + L_2$ periods. By the triangle inequality, $J$ is never below that error's standard "
        "deviation.\n\n"
        "One rule reaches this bound. Each period the retailer computes the order-up-to order for "
        "a lead time of $L_1 + L_2$, from the best forecast, and places it $L_2$ periods later. "
        "Its inventory position counts the orders that are computed but not yet placed. The "
        "supplier sees end demand, so it computes the same order and places it at once. The goods "
        "then arrive just as the retailer asks for them, and the supplier holds no stock.\n\n"
        "The paper names a weight on the supplier's standard deviation as a possible extension. "
        "Below a weight of 1, the best rule is a blend of that rule and the traditional one, and "
        "the share delayed is the weight of the first in the blend. The table is for "
        rf"$\rho = {RHO}$, $L_1 = {LEAD_TIMES[0]}$ and $L_2 = {LEAD_TIMES[1]}$.",
        ["Supplier's weight", "$J$ at $F = 1$", "$F^*$", "$J$ at $F^*$", "Share delayed", "Bound"],
        [
            [
                *(f"{weight:g}", f"{_solve(gain=1, weight_2=weight).cost:.3f}"),
                *(f"{best.gain:.3f}", f"{best.cost:.3f}"),
                *(percent(best.delayed_share, 0), f"{best.cost_bound:.3f}"),
            ]
            for weight, best in tuned.items()
        ],
        checks=[
            Agreement(
                "the bound is reached",
                "The rule that delays shocks costs the bound.",
                DOMAIN,
                [
                    (best.cost_bound, _simulated(best.delayed_share, weight, run.seed))
                    for weight, best in tuned.items()
                ],
            ),
            Agreement(
                "the bound is least",
                "No other share of delay costs less, and no other gain costs less than F*.",
                DOMAIN,
                [pair for weight, best in tuned.items() for pair in _searched(best, weight)],
            ),
            Claim(
                OURS,
                "the bound is a bound",
                "No gain costs less than the bound.",
                "every point of the tables and of the curves of J",
                all(
                    (rows.cost >= rows.cost_bound).all() for rows in map(run.sweep, ("", "curves"))
                ),
            ),
        ],
        headline="When demand is shared, no policy beats the following. The retailer computes each "
        "order by the order-up-to rule for the sum of both lead times, counts it as on order at "
        "once, and places it one supplier lead time later. The supplier orders the same amount "
        rf"without that delay, and so holds no stock. At $\rho = {RHO}$ and lead times of "
        f"{LEAD_TIMES[0]} and {LEAD_TIMES[1]}, the paper's cost $J$ is then "
        f"{tuned[1].cost_bound:.3f}, which is {saving} less than with its best smoothing.",
    )


def _order_up_to(demands: list[Floats], lead_time: int) -> Floats:
    """The traditional order of Section 4.2, from demands with the latest first."""
    demand, earlier = demands[:2]
    return demand + RHO * (1 - RHO**lead_time) / (1 - RHO) * (demand - earlier)


def _delaying(state: Any, share: float) -> Floats:
    """The supplier's order is the traditional one whatever the share, and so are its receipts."""
    first, second = LEAD_TIMES
    demands = state.memory.setdefault("end demand", [MEAN] * (second + 2))
    demands[:] = [state.end_demand, *demands[:-1]]
    if state.echelon == 1:
        return _order_up_to(demands, first + second)
    late = _order_up_to(demands[second:], first + second)
    return share * late + (1 - share) * _order_up_to(demands, first)


def _simulated(share: float, weight: float, seed: int) -> Evidence:
    sampled = simulate(
        ar=[RHO],
        mean=MEAN,
        lead_times=LEAD_TIMES,
        policy=_delaying,
        policy_parameters={"share": share},
        warm_up=50,
        periods=500,
        replications=1024,
        seed=seed,
    )
    # The sum of the two standard errors holds at any correlation.
    cost, error = (float(each @ [1, weight]) for each in (sampled.stock_sd, sampled.stock_sd_se))
    return Evidence.simulated(cost, error, sampled.replications)


def _searched(best: Any, weight: float) -> list[tuple[float, Evidence]]:
    def cost(gain: float) -> float:
        return float(chain(ar=[RHO], lead_times=LEAD_TIMES, gains=[gain, 1]).stock_sd @ [1, weight])

    # What the retailer delays moves from the supplier's forecast error to its own.
    own, suppliers = chain(ar=[RHO], lead_times=LEAD_TIMES).stock_sd
    shares = np.linspace(0, 1, 100_001)
    least = (np.hypot(own, shares * suppliers) + weight * (1 - shares) * suppliers).min()
    return [
        (best.cost_bound, Evidence.exact(ENGINE, least)),
        (best.cost, Evidence.exact(ENGINE, cost(minimiser(cost, 0.02, 0.99)))),
    ]
