"""The paper's propositions and findings, each computed over a stated domain."""

from collections.abc import Iterator

import numpy as np

from orderupto.models.chain import chain
from orderupto.models.two_echelon import two_echelon
from orderupto.papers.audit import ENGINE, SIMULATED_RUN, local_minima, percent
from orderupto.papers.hosoda_disney_2006 import sharing
from orderupto.papers.hosoda_disney_2006.setting import (
    DOMAIN,
    LEAD_TIMES,
    at_lead_times,
    points,
    scenario,
    system,
)
from orderupto.replication.checks import Agreement, Check, Claim, Evidence
from orderupto.replication.run import Run, the_row, where
from orderupto.simulation import simulate

TABLES = "the 38 settings of the tables"
CLAIMED_SAVING = 0.1  # in the abstract
WIDE = "ρ from −0.99 to 0.99 by 0.01, both lead times 1 to 12"


def claims(run: Run) -> Iterator[Check]:
    yield _negative_orders(run)
    yield from sharing.claims(run)
    yield from _on_the_engine(run)
    yield from _over_all_lead_times()
    yield from _on_the_tables(run)
    yield _curves_on_the_engine(run)


def _curves_on_the_engine(run: Run) -> Agreement:
    curves = run.sweep("curves").groupby(["lead_time_2", "rho"])
    pairs = [
        (row.cost, Evidence.exact(ENGINE, chain(**system(row, row.gain)).stock_sd.sum()))
        for row in curves.sample(2, random_state=run.random("curves")).itertuples()
    ]
    statement = "The curves of J against F are those of the paper's chain."
    return Agreement("Figs 1 and 2", statement, "two seeded points of each curve", pairs)


def _negative_orders(run: Run) -> Claim:
    row = the_row(scenario(run.sweep(), 1), rho=0.7, lead_time_1=2)
    inputs = system(row, 1.0) | SIMULATED_RUN | {"seed": run.seed, "warm_up": 200}
    mean = 4 * chain(ar=[row.rho]).demand_sd
    free, held = (
        simulate(**inputs, mean=mean, negative_orders=x).total_stock_sd for x in (True, False)
    )
    return Claim(
        "Section 3",
        "negative orders",
        "Allowing negative orders hardly matters once mean demand is four standard deviations.",
        "Scenario 1 at ρ = 0.7, L₁ = L₂ = 2, simulated; 'hardly' is taken as under 2% of J",
        abs(held / free - 1) < 0.02,
        f"Forbidding them changes J by {percent(held / free - 1)}.",
    )


def _on_the_engine(run: Run) -> Iterator[Claim]:
    at = list(points(run).head(30).itertuples())
    others = run.random("upstream gains").uniform(0.05, 1.95, len(at))
    edges = [chain(**system(p, gain)).stock_sd[0] for p in at for gain in (1e-8, 2 - 1e-8)]
    yield Claim(
        "Eq. 4",
        "stability",
        "The policy is stable for 0 < F < 2.",
        DOMAIN,
        bool(np.isfinite(edges).all() and min(edges) > 100),
        "The stock variance is finite inside, and grows past 10⁴ within 10⁻⁸ of either end.",
    )
    yield Claim(
        "Section 5.1",
        "first echelon pays",
        "Any gain but 1 raises the first echelon's stock variance.",
        DOMAIN,
        all(chain(**system(p, p.gain)).stock_sd[0] > chain(**system(p, 1)).stock_sd[0] for p in at),
    )
    for row, statement, extra in (
        ("F2 = 1", "Whatever F is, the second echelon does best with a gain of 1.", []),
        (
            "longer chains",
            "In a longer chain, too, the top echelon does best with a gain of 1.",
            [0.6],
        ),
    ):
        gaps = []
        for p, other in zip(at, others, strict=True):
            lead_times = [p.lead_time_1, *[2] * len(extra), p.lead_time_2]
            unit, tuned = (
                chain(ar=[p.rho], lead_times=lead_times, gains=[p.gain, *extra, top]).stock_sd.sum()
                for top in (1.0, other)
            )
            gaps.append(float(tuned - unit))
        yield Claim(
            "Section 5.4", row, statement, f"{DOMAIN}, {2 + len(extra)} echelons", min(gaps) > -1e-9
        )


def _over_all_lead_times() -> Iterator[Claim]:
    rho, first, second = np.meshgrid(np.arange(-99, 100) / 100, *[np.arange(1, 13)] * 2)
    best = two_echelon(rho=rho, lead_time_1=first, lead_time_2=second)
    plain = two_echelon(rho=rho, lead_time_1=first, lead_time_2=second, gain=1)
    yield Claim(
        "Section 5.3",
        "F* is not 1",
        "The best gain is never 1.",
        WIDE,
        bool((best.gain < 1).all()),
        f"F* lies between {best.gain.min():.3f} and {best.gain.max():.3f}.",
    )
    yield Claim(
        "Section 6",
        "always cheaper",
        "The tuned chain always costs less than the traditional one.",
        WIDE,
        bool((best.cost < plain.cost).all()),
        f"The saving lies between {100 * best.saving.min():.1e}% and {percent(best.saving.max())}.",
    )
    yield Claim(
        "Section 6",
        "altruism",
        "The saving falls to the second echelon alone, and the first pays for it with more stock.",
        WIDE,
        bool(((best.stock_sd_1 > plain.stock_sd_1) & (best.stock_sd_2 < plain.stock_sd_2)).all()),
    )
    yield Claim(
        "Table 3",
        "unit lead time",
        "With a lead time of 1, the traditional policy's stock variance is σ_ε² for every ρ.",
        WIDE,
        bool(np.allclose(plain.stock_sd_1[first == 1], 1, rtol=0, atol=1e-12)),
    )
    yield Claim(
        "Table 5",
        "bullwhip in Scenario 1",
        "Scenario 1 always amplifies demand when ρ is positive.",
        WIDE,
        bool((plain.bullwhip[rho > 0] > 1).all()),
        f"The ratio is at least {plain.bullwhip[rho > 0].min():.3f}.",
    )


def _on_the_tables(run: Run) -> Iterator[Claim]:
    plain, best = scenario(run.sweep(), 1), scenario(run.sweep(), 2)
    means = [at_lead_times(best, pair).saving.mean() for pair in LEAD_TIMES]
    yield Claim(
        "Abstract",
        "over 10 %",
        f"The generalised policy saves over {CLAIMED_SAVING:.0%}, taken as the mean over ρ.",
        TABLES,
        min(means) > CLAIMED_SAVING,
        f"The means are {percent(means[0])} and {percent(means[1])}. Single settings save as "
        f"little as {percent(best.saving.min())}.",
    )
    curves = [
        where(at_lead_times(run.sweep("curves"), pair), rho=rho).cost.to_numpy()
        for pair in LEAD_TIMES
        for rho in (-0.7, 0, 0.7)
    ]
    yield Claim(
        "Figs 1 and 2",
        "one minimum",
        "Each plotted curve of J has one minimum.",
        "the six curves, F by 0.005",
        all(len(local_minima(curve)) == 1 for curve in curves),
        "Other lead times can give two: see Past the papers.",
    )
    gains = best.pivot(index="rho", columns="lead_time_1", values="gain")
    yield Claim(
        "Section 6",
        "F* varies",
        "F* depends on ρ and on the lead times.",
        TABLES,
        bool((gains.std() > 0.01).all() and (gains.std(axis=1) > 0.001).all()),
        f"It runs from {best.gain.min():.3f} to {best.gain.max():.3f}.",
    )
    amplified = best[best.bullwhip >= 1]
    yield Claim(
        "Table 5",
        "bullwhip in Scenario 2",
        "In Scenario 2, orders vary less than demand for almost any ρ, taken as four cases "
        "in five.",
        TABLES,
        len(amplified) < len(best) / 5,
        f"They do at {len(best) - len(amplified)} settings. The rest have ρ ≥ "
        f"{amplified.rho.min():g}.",
    )
    yield Claim(
        "Table 5",
        "less bullwhip",
        "Scenario 2 has less bullwhip than Scenario 1 whenever ρ ≥ −0.5.",
        TABLES,
        bool((best.bullwhip < plain.bullwhip)[best.rho >= -0.5].all()),
    )
    before, after = (the_row(rows, rho=0.7, lead_time_1=2) for rows in (plain, best))
    yield Claim(
        "Fig. 4",
        "dynamics",
        "The altruistic first echelon calms its orders and its supplier's stock.",
        "ρ = 0.7, L₁ = L₂ = 2, in the long run",
        after.bullwhip < before.bullwhip and after.stock_sd_2 < before.stock_sd_2,
        f"Order variance falls by {percent(1 - after.bullwhip / before.bullwhip, 0)}, and the "
        "supplier's stock variance by "
        f"{percent(1 - (after.stock_sd_2 / before.stock_sd_2) ** 2, 0)}.",
    )
