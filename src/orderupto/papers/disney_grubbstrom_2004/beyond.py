"""Our own result in the paper's example: the best policy of any kind."""

from collections.abc import Iterator

import pandas as pd

from orderupto.models import normal
from orderupto.models.capacity_costs import CapacityCosts
from orderupto.models.chain import chain
from orderupto.papers import two_levels
from orderupto.papers.audit import minimiser, percent
from orderupto.papers.disney_grubbstrom_2004.table import CLASSICAL, GLOBAL
from orderupto.replication.checks import Agreement, Evidence, Finding, PolicyCost, PolicyCosts
from orderupto.replication.run import Run, the_row
from orderupto.simulation import simulate

EXAMPLE = ["rho", "mean", "sigma", "production_delay", "capacity"]
PRICES = ["holding_cost", "backlog_cost", "regular_cost", "overtime_cost"]
_DOMAIN = "the paper's example"


def _policies(run: Run) -> tuple[pd.Series, pd.Series, pd.Series]:
    classical, tuned = (the_row(run.sweep(), label=label) for label in (CLASSICAL, GLOBAL))
    return classical, tuned, the_row(run.sweep("optimum"), lag=0, **tuned[EXAMPLE + PRICES])


def findings(run: Run) -> Iterator[Finding]:
    classical, tuned, best = _policies(run)
    gain, safety_stock, linear, simulated = _with_best_forecast(tuned, run.seed)
    saving = percent(policy_costs(run).saving, 0)
    gap = tuned.avoidable_cost - best.avoidable_cost
    closed = percent((tuned.avoidable_cost - linear) / gap, 0)
    costs = {
        "The classical policy": classical.avoidable_cost,
        "The paper's best": tuned.avoidable_cost,
        "The paper's rule, with the best forecast, gain and safety stock": linear,
        "The optimum": best.avoidable_cost,
    }
    yield Finding(
        "The best policy at a fixed capacity",
        f"{two_levels.FORM} In the paper's example its avoidable cost is {saving} below that of "
        "the paper's global minimum. The paper does not set out to find this optimum: it keeps "
        f"exponential smoothing and a fixed safety stock. Its own rule, Eq. 4, closes {closed} of "
        "the gap if it forecasts each coming period by its conditional mean, and has "
        f"$Ti = {1 / gain:.2f}$ and a safety stock of {safety_stock:.2f}.\n\n"
        f"This is the whole two-level rule. {two_levels.recipe(best)} The optimum, whose levels "
        "curve slightly, costs a little less.",
        ["Policy", "Avoidable cost", "Saving over the classical policy"],
        [
            [name, f"{cost:.2f}", percent(1 - cost / classical.avoidable_cost)]
            for name, cost in costs.items()
        ],
        checks=[
            *two_levels.agreements([best], _DOMAIN, idle_is_paid=False, seed=run.seed),
            Agreement(
                "best forecast and safety stock",
                "The paper's rule costs this much with the best forecast, gain and safety stock.",
                _DOMAIN,
                [(linear, simulated)],
            ),
        ],
        headline=f"The best policy of any kind, whose form is due to {two_levels.CREDIT}, has "
        f"{saving} less avoidable cost than the paper's best in its example. The paper's own rule "
        f"closes {closed} of that gap if it is given the best forecast, and its smoothing and "
        "safety stock are then tuned again.",
    )


def _with_best_forecast(row: pd.Series, seed: int) -> tuple[float, float, float, Evidence]:
    """With MMSE forecasts: the best gain and safety stock, their cost, and that cost simulated."""
    system = {"ar": [row.rho], "sigma": row.sigma, "lead_times": [row.production_delay + 1]}
    prices, premium = CapacityCosts(*row[PRICES]), row.overtime_cost - row.regular_cost

    def cost(gain: float) -> float:
        exact = chain(**system, gains=[gain])
        overtime = exact.order_sd * normal.loss((row.capacity - row["mean"]) / exact.order_sd)
        return float((prices.per_stock_sd * exact.stock_sd + premium * overtime)[0])

    gain = minimiser(cost, 0.1, 1.5)
    safety_stock = float(prices.stock_factor * chain(**system, gains=[gain]).stock_sd[0])
    sampled = simulate(
        **system,
        **row[["mean", "holding_cost", "backlog_cost"]],
        gains=[gain],
        safety_stocks=[safety_stock],
        overtime_premium=premium,
        overtime_threshold=row.capacity,
        seed=seed,
    )
    simulated = Evidence.simulated(sampled.cost, sampled.cost_se, sampled.replications)
    return gain, safety_stock, cost(gain), simulated


def policy_costs(run: Run) -> PolicyCosts:
    classical, tuned, best = _policies(run)
    return PolicyCosts(
        "Avoidable cost a period: stock, backlog and overtime",
        PolicyCost("Order-up-to policy", classical.avoidable_cost),
        PolicyCost("Proportional order-up-to policy", tuned.avoidable_cost),
        PolicyCost("Two-level policy", best.avoidable_cost),
    )
