"""Our own results on this chain: a second minimum, and how far the saving survives."""

from collections.abc import Iterator

from orderupto.models.two_echelon import two_echelon
from orderupto.papers import robustness
from orderupto.papers.audit import SIMULATED_RUN, local_minima
from orderupto.papers.run import Run, where
from orderupto.replication.checks import Finding
from orderupto.simulation import simulate


def findings(run: Run) -> Iterator[Finding]:
    curve = where(run.sweep("curves"), lead_time_2=9, rho=0.9)
    minima = curve.iloc[local_minima(curve.cost.to_numpy())]
    listed = " and ".join(
        f"{row.cost:.3f} near $F = {row.gain:.2f}$" for row in minima.itertuples()
    )
    yield Finding(
        "The two-echelon cost can have two minima",
        r"At the paper's lead times $J$ has one minimum. At $L_1 = 1$, $L_2 = 9$ and "
        r"$\rho = 0.9$ it "
        f"has {len(minima)}: {listed}. A search that walks down from $F = 1$ stops at the dearer "
        "one. `two-echelon` returns the global minimum.",
        figures=["two-minima"],
    )
    yield Finding(
        "How far the 2006 saving survives",
        "The saving in $J$ of the tuned chain over the traditional one, at $L_1 = L_2 = 2$, when "
        "both run under the same departure from the theory. Limits on orders hold at both "
        f"echelons. {robustness.METHOD}",
        ["Condition", "$J$ at $F = 1$", "$J$ at $F^*$", "Saving"],
        [_survival(condition, run.seed) for condition in robustness.conditions(sigma=1.0)],
    )


def _survival(condition: robustness.Condition, seed: int) -> list[str]:
    inputs = {"ar": [robustness.RHO], "assumed_ar": [condition.assumed_rho], "lead_times": [2, 2]}
    plain, tuned = (
        simulate(
            **inputs, **condition.limits, **SIMULATED_RUN, gains=[gain, 1], warm_up=1000, seed=seed
        )
        for gain in (1.0, two_echelon(rho=condition.assumed_rho).gain)
    )
    saving = robustness.saving(
        tuned.total_stock_sd, tuned.total_stock_sd_se, plain.total_stock_sd, plain.total_stock_sd_se
    )
    return [condition.label, f"{plain.total_stock_sd:.2f}", f"{tuned.total_stock_sd:.2f}", saving]
