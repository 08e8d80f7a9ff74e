"""Our own results on this chain: its bound, a second minimum, and how far the saving survives."""

from collections.abc import Iterator
from typing import Any

from orderupto.models.chain import chain
from orderupto.models.two_echelon import two_echelon
from orderupto.papers import robustness
from orderupto.papers.audit import ENGINE, SIMULATED_RUN, local_minima, minimiser, percent
from orderupto.papers.hosoda_disney_2006 import bound, sharing
from orderupto.papers.hosoda_disney_2006.setting import system, two_minima
from orderupto.replication.checks import Agreement, Claim, Evidence, Finding
from orderupto.replication.run import Run
from orderupto.simulation import simulate

LEAD_TIME = 2


def findings(run: Run) -> Iterator[Finding]:
    yield bound.finding(run)
    yield sharing.finding(run)
    yield _two_minima(run)
    yield _survival(run)


def _two_minima(run: Run) -> Finding:
    curve = two_minima(run)
    minima = list(curve.iloc[local_minima(curve.cost.to_numpy())].itertuples())
    listed = " and ".join(f"{row.cost:.3f} near $F = {row.gain:.2f}$" for row in minima)
    at = minima[0]

    def cost(gain: float) -> float:
        return float(chain(**system(at, gain)).stock_sd.sum())

    exact = [cost(minimiser(cost, *bracket)) for bracket in ((0.05, 0.3), (0.68, 1))]
    best = two_echelon(rho=at.rho, lead_time_1=at.lead_time_1, lead_time_2=at.lead_time_2)
    return Finding(
        "The two-echelon cost can have two minima",
        f"At the paper's lead times $J$ has one minimum. At $L_1 = {at.lead_time_1}$, "
        rf"$L_2 = {at.lead_time_2}$ and $\rho = {at.rho:g}$ it has {len(minima)}: {listed}. A "
        "search that walks down from $F = 1$ stops at the dearer one. `two-echelon` returns the "
        "global minimum.",
        figures=["two-minima"],
        checks=[
            Agreement(
                "two minima",
                "Both points are minima, and `two-echelon` returns the lower.",
                "the curve of that figure, F by 0.005",
                [
                    (minima[0].cost, Evidence.exact(ENGINE, exact[0], relative=1e-4)),
                    (minima[-1].cost, Evidence.exact(ENGINE, exact[1], relative=1e-4)),
                    (best.cost, Evidence.exact(ENGINE, min(exact))),
                ],
            )
        ],
    )


def _survival(run: Run) -> Finding:
    conditions = list(robustness.conditions(sigma=1.0))
    runs = [_both_scenarios(condition, run.seed) for condition in conditions]
    costs = [[(each.total_stock_sd, each.total_stock_sd_se) for each in pair] for pair in runs]
    savings = [1 - tuned[0] / plain[0] for plain, tuned in costs]
    capped = [s for s, each in zip(savings, conditions, strict=True) if "capacity" in each.limits]
    exact = two_echelon(rho=robustness.RHO, gain=1).cost, two_echelon(rho=robustness.RHO).cost
    return Finding(
        "How far the 2006 saving survives",
        "The saving in $J$ of the tuned chain over the traditional one, at "
        f"$L_1 = L_2 = {LEAD_TIME}$, when both run under the same departure from the theory. "
        f"Limits on orders hold at both echelons. {robustness.METHOD}",
        ["Condition", "$J$ at $F = 1$", "$J$ at $F^*$", "Saving"],
        [
            [each.label, f"{plain[0]:.2f}", f"{tuned[0]:.2f}", robustness.saving(*tuned, *plain)]
            for each, (plain, tuned) in zip(conditions, costs, strict=True)
        ],
        checks=[
            robustness.first_row_agrees(exact, costs[0]),
            Claim(
                "Section 3",
                "capacity",
                "A capacity limit lessens the benefit.",
                "ρ = 0.7, L₁ = L₂ = 2, orders capped 2, 1 and 0.5 deviations above mean demand",
                max(capped) < savings[0],
                f"The simulated saving falls from {percent(savings[0])} to "
                f"{', '.join(map(percent, capped))}.",
            ),
        ],
    )


def _both_scenarios(condition: robustness.Condition, seed: int) -> list[Any]:
    inputs = {
        "ar": [robustness.RHO],
        "assumed_ar": [condition.assumed_rho],
        "lead_times": [LEAD_TIME] * 2,
    }
    return [
        simulate(
            **inputs, **condition.limits, **SIMULATED_RUN, gains=[gain, 1], warm_up=1000, seed=seed
        )
        for gain in (1.0, two_echelon(rho=condition.assumed_rho).gain)
    ]
