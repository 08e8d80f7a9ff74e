"""What the paper reads from Figs 4, 5, 7 and 8, computed from the sweeps behind those figures."""

from collections.abc import Iterator
from itertools import permutations

import numpy as np

from orderupto.models.chain import chain
from orderupto.papers.audit import ENGINE, local_minima, percent
from orderupto.papers.hosoda_disney_2012.setting import (
    POLICIES,
    by_rho,
    plane_costs,
    priced_by_engine,
    ranked,
)
from orderupto.replication.checks import Agreement, Check, Claim, Evidence
from orderupto.replication.run import Run

EXAMPLE = "the paper's example, ρ from −0.9 to 0.9 by 0.05"
PLANE = "ρ from −0.99 to 0.99 by 0.01, V by 0.0005, τ + T_P 0 to 3"


def claims(run: Run) -> Iterator[Check]:
    yield from _strategies(run)
    yield from _regions(run)
    yield from _simple_policies(run)
    yield _costs_on_the_engine(run)
    yield _plane_on_the_engine(run)


def _costs_on_the_engine(run: Run) -> Agreement:
    groups = (run.sweep().groupby(["policy", "lag"]), run.sweep("gains").groupby("rho"))
    example, pairs = run.sweep().iloc[0].copy(), []
    for group in groups:
        for _, row in group.sample(2, random_state=run.random("costs")).iterrows():
            weight = {"out": None, "base-stock": 0.0, "hd": -0.5}.get(row.policy, row.gain)
            example[["rho", "lag"]] = row[["rho", "lag"]]
            exact = priced_by_engine(example, weight)
            pairs += [(row[name], Evidence.exact(ENGINE, value)) for name, value in exact.items()]
    statement = "The deviations and costs behind these figures are those of each policy."
    return Agreement("Figs 4, 5 and 8", statement, "two seeded points of each curve", pairs)


def _plane_on_the_engine(run: Run) -> Agreement:
    random, sigma, pairs = run.random("plane"), run.sweep("plane").sigma.iloc[0], []
    for delay in range(4):
        weights = random.uniform(size=3)
        rhos, costs = plane_costs(run, delay, weights)
        for row, column in enumerate(random.integers(len(rhos), size=len(weights))):
            for name, forecast in (
                ("OUT", "mmse"),
                ("BS", {"last_demand": 0}),
                ("HD", {"last_demand": -0.5}),
            ):
                exact = chain(
                    ar=[rhos[column]], sigma=sigma, lead_times=[delay + 1], forecast=forecast
                )
                cost = weights[row] * exact.order_sd[0] + (1 - weights[row]) * exact.stock_sd[0]
                pairs.append((costs[name][row, column], Evidence.exact(ENGINE, cost)))
    statement = "The regions are drawn from each policy's cost TC."
    return Agreement("Fig. 7", statement, "three seeded points of each panel", pairs)


def _strategies(run: Run) -> Iterator[Claim]:
    base, tes = by_rho(run, "out"), by_rho(run, "out", lag=0)
    cds, both = by_rho(run, "generalised"), by_rho(run, "generalised", lag=0)
    curves = [curve for rho, curve in run.sweep("gains").groupby("rho") if rho > 0]
    lowest = [curve.gain.iloc[local_minima(curve.cost.to_numpy())].tolist() for curve in curves]
    tops = [base.gain[curve.rho.iloc[0]] for curve in curves]
    yield Claim(
        "Fig. 4",
        "F* exists",
        "For positive ρ, J has one minimum, from −0.5 up to F_OUT but not at F_OUT.",
        "ρ = 0.3, 0.5 and 0.7, F from −1.5 to 3 by 0.025",
        all(len(F) == 1 and -0.5 <= F[0] < top for F, top in zip(lowest, tops, strict=True)),
    )
    stock_saving = 1 - tes.inventory_cost / base.inventory_cost
    yield Claim(
        "Fig. 5",
        "TES and inventory",
        "Removing the lag cuts the inventory cost markedly most of the time, taken as by over 5%.",
        EXAMPLE,
        (stock_saving > 0.05).mean() > 0.5,
        f"It does at {(stock_saving > 0.05).sum()} of {len(base)} values, by up to "
        f"{percent(stock_saving.max())}.",
    )
    yield Claim(
        "Fig. 5",
        "CDS and inventory",
        "Tuning F never lowers the inventory cost.",
        EXAMPLE,
        bool((cds.inventory_cost >= base.inventory_cost).all()),
    )
    yield Claim(
        "Fig. 5",
        "CDS and J",
        "Tuning F always lowers the production cost by more than it raises the inventory cost.",
        EXAMPLE,
        bool(((cds.production_cost < base.production_cost) & (cds.cost < base.cost)).all()),
        f"J falls by {(base.cost - cds.cost).min():.2f} to {(base.cost - cds.cost).max():.0f}.",
    )
    yield Claim(
        "Fig. 5",
        "both",
        "Using both strategies gives the lowest J.",
        EXAMPLE,
        bool((both.cost <= np.minimum(tes.cost, cds.cost)).all()),
    )
    wins = cds.rho[cds.cost <= tes.cost]
    yield Claim(
        "Section 1",
        "CDS rivals TES",
        "Tuning F saves as much as removing the lag, taken as at most values of ρ.",
        EXAMPLE,
        len(wins) > len(base) / 2,
        f"It does at {len(wins)} of {len(base)} values.",
    )
    yield Claim(
        "Section 4",
        "tune without a lag",
        "Even without a lag, F_OUT does not minimise J.",
        EXAMPLE,
        bool((both.cost < tes.cost).all()),
    )


def _regions(run: Run) -> Iterator[Claim]:
    weights = np.arange(1, 2001) / 2000
    planes = [plane_costs(run, delay, weights)[1] for delay in range(4)]
    yield Claim(
        "Fig. 7",
        "six regions",
        "All six orderings of OUT, BS and HD occur.",
        PLANE,
        all(ranked(costs, order).any() for costs in planes for order in permutations(costs)),
        "Each occurs for each τ + T_P.",
    )
    out_wins = np.array([costs["OUT"] < np.minimum(costs["BS"], costs["HD"]) for costs in planes])
    only_below = (np.diff(out_wins.astype(int), axis=1) <= 0).all()
    yield Claim(
        "Fig. 7",
        "no forecast needed",
        "BS or HD is cheapest over most of the plane; OUT wins only below some V.",
        PLANE,
        bool(only_below and (out_wins.mean(axis=(1, 2)) < 0.5).all()),
        f"Above V = 0.8, OUT wins on {percent(out_wins[:, weights > 0.8].mean(), 0)} of the plane.",
    )
    hd_wins = np.array(
        [costs["HD"] <= np.minimum(costs["BS"], costs["OUT"]) + 1e-12 for costs in planes]
    )
    yield Claim(
        "Fig. 7",
        "HD near V = 1",
        "HD is the cheapest of the three as V nears 1, whatever ρ and τ + T_P are.",
        PLANE,
        bool(hd_wins[:, weights < 1][:, -1].all()),
        f"At V = 0.9 it is cheapest for {percent(hd_wins[:, weights == 0.9].mean(), 0)} of "
        "the cases, "
        f"and at V = 0.99 for {percent(hd_wins[:, weights == 0.99].mean(), 0)}.",
    )


def _simple_policies(run: Run) -> Iterator[Claim]:
    hd, base_stock, best = (by_rho(run, policy) for policy in ("hd", "base-stock", "generalised"))
    yield Claim(
        "Fig. 8",
        "HD and production",
        "HD always has the lowest production cost.",
        EXAMPLE,
        all(
            (hd.production_cost <= by_rho(run, policy).production_cost).all() for policy in POLICIES
        ),
    )
    excess = np.minimum(hd.avoidable_cost, base_stock.avoidable_cost) / best.avoidable_cost - 1
    yield Claim(
        "Fig. 8",
        "HD or BS is close",
        "In most cases HD or BS comes close to F*, taken as within 2% of the cost above uμ.",
        EXAMPLE,
        (excess < 0.02).mean() > 0.5,
        f"The better of the two is never more than {percent(excess.max())} above.",
    )
