"""Properties 1-6, each computed on the exact engine or over the whole ρ-V plane."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from orderupto.errors import RunError
from orderupto.models.chain import chain
from orderupto.papers.audit import ENGINE, SIMULATED_RUN, minimiser
from orderupto.papers.hosoda_disney_2012.setting import (
    DOMAIN,
    POLICIES,
    by_rho,
    points,
    prices,
    system,
)
from orderupto.replication.checks import Claim, CounterExample, Evidence, half_width
from orderupto.replication.run import Run, where
from orderupto.simulation import simulate

PLANE = "ρ from −0.99 to 0.99 by 0.01, 31 values of V from 0.001 to 0.999, τ + T_P 0 to 3"
SLACK = 1e-9


def claims(run: Run) -> Iterator[Claim]:
    yield from _on_the_engine(list(points(run).head(30).itertuples()))
    yield from _property_6(run)
    yield _costs_by_simulation(run)


def _stock(point: Any, weight: float | None, **changes: int) -> float:
    return float(chain(**system(point._replace(**changes), weight)).stock_sd[0] ** 2)


def _orders(point: Any, weight: float, **changes: int) -> float:
    return float(chain(**system(point._replace(**changes), weight)).order_sd[0] ** 2)


def _on_the_engine(at: list[Any]) -> Iterator[Claim]:
    def hd_response(p: Any) -> float:
        return float(chain(**system(p, -0.5), frequencies=[np.pi]).order_amplitude[0, 0])

    def base_stock_error(p: Any) -> float:
        orders = chain(**system(p, 0.0), impulse_periods=p.lag + 8).order_impulse[0, p.lag :]
        return float(np.abs(orders - p.rho ** np.arange(8)).max())

    properties = {
        (
            "Property 1",
            "increasing",
            "The least stock variance grows with the lag and with the delay.",
        ): (
            lambda p: (
                _stock(p, None)
                < min(
                    _stock(p, None, lag=p.lag + 1),
                    _stock(p, None, production_delay=p.production_delay + 1),
                )
            )
        ),
        ("Section 2.3", "base stock", "With F = 0 the policy passes on the last known demand."): (
            lambda p: base_stock_error(p) < SLACK
        ),
        ("Property 2", "least at F_OUT", "No F gives less stock variance than the OUT policy."): (
            lambda p: _stock(p, p.gain) >= _stock(p, None) - SLACK
        ),
        (
            "Property 3",
            "free of τ",
            "At a fixed F, the order variance does not depend on the lag.",
        ): (lambda p: abs(_orders(p, p.gain, lag=p.lag + 3) / _orders(p, p.gain) - 1) < SLACK),
        ("Property 4", "convex", "The order variance is convex in F."): (
            lambda p: _orders(p, p.gain - 0.1) + _orders(p, p.gain + 0.1) > 2 * _orders(p, p.gain)
        ),
        (
            "Property 4",
            "least at −0.5",
            "Ordering the mean of the last two demands minimises it.",
        ): (
            lambda p: (
                _orders(p, -0.5) <= min(_orders(p, F) for F in (p.gain, -0.501, -0.499)) + SLACK
            )
        ),
        ("Property 4", "no bullwhip", "Those orders vary less than demand."): (
            lambda p: chain(**system(p, -0.5)).bullwhip[0] < 1
        ),
        (
            "Property 5",
            "not invertible",
            "They cannot be inverted: their response is 0 at z = −1.",
        ): (lambda p: hd_response(p) < SLACK),
    }
    for names, holds in properties.items():
        yield Claim(*names, DOMAIN, all(map(holds, at)))


def _property_6(run: Run) -> Iterator[Claim]:
    plane = where(run.sweep("plane"), policy="generalised")
    best, out = plane.gain.to_numpy(), where(run.sweep("plane"), policy="out").gain.to_numpy()
    rho, delay = plane.rho.to_numpy(), plane.production_delay.to_numpy()
    in_order = (best >= -0.5 - SLACK) & (best <= out + SLACK)
    reversed_order = (best >= out - SLACK) & (best < -0.5)
    condition = 2 * rho ** (delay + 1) - rho >= 1
    # The model searches between the two ends only, so the engine must find the same point unaided.
    sample = plane.sample(12, random_state=run.random("Property 6"))
    unaided = all(abs(_engine_optimum(row) - row.gain) < 1e-5 for row in sample.itertuples())
    yield Claim(
        "Property 6",
        "between",
        "The best F lies between −0.5 and F_OUT.",
        PLANE,
        bool((in_order | reversed_order).all()) and unaided,
        "A search on the exact engine, from −10 to 10, finds the same F* at 12 seeded points.",
    )
    yield Claim(
        "Property 6",
        "condition suffices",
        "If 2ρ^(τ+T_P+1) − ρ ≥ 1, then −0.5 ≤ F* ≤ F_OUT.",
        PLANE,
        bool(in_order[condition].all()),
        f"It is true but narrow: the condition covers {condition.mean():.0%} of the plane, and the "
        f"conclusion {in_order.mean():.0%}.",
    )
    row = by_rho(run, "generalised").loc[0.7]
    if not ((2 * rho ** (delay + 2) - rho <= 1) == (out >= -0.5 - SLACK)).all():
        raise RunError("our corrected condition for Property 6 does not hold")
    yield Claim(
        "Proof 6",
        "condition",
        "F_OUT ≥ −0.5 simplifies to 2ρ^(τ+T_P+1) − ρ ≥ 1.",
        PLANE,
        bool((condition == (out >= -0.5 - SLACK)).all()),
        "The condition 2ρ^(τ+T_P+2) − ρ ≤ 1 gives the right answer at every point.",
        CounterExample(
            f"at ρ = 0.7, τ = 1 and T_P = 4, the printed condition fails, yet F* = {row.gain:.5f} "
            f"lies between −0.5 and F_OUT = {by_rho(run, 'out').gain[0.7]:.3f}.",
            row.gain,
            Evidence.exact(ENGINE, _engine_optimum(row), relative=1e-7),
        ),
    )
    odd = delay % 2 == 1
    yield Claim(
        "Fig. 6",
        "odd",
        "When τ + T_P is odd, −0.5 ≤ F* ≤ F_OUT for every ρ and V.",
        PLANE,
        bool(in_order[odd].all()),
    )
    yield Claim(
        "Fig. 6",
        "even",
        "When τ + T_P is even, F_OUT ≤ F* < −0.5 for ρ near −1.",
        PLANE,
        bool(reversed_order[~odd & (rho <= -0.9)].all()),
        "It holds up to "
        + " and ".join(
            f"ρ = {rho[~in_order & (delay == d)].max():g} for τ + T_P = {d}" for d in (0, 2)
        )
        + ".",
    )


def _engine_optimum(row: Any) -> float:
    def weighted_cost(weight: float) -> float:
        exact, share = chain(**system(row, weight)), row.production_weight
        return float(share * exact.order_sd[0] + (1 - share) * exact.stock_sd[0])

    return minimiser(weighted_cost, -10, 10)


def _costs_by_simulation(run: Run) -> Claim:
    agree, found = [], []
    for policy, name in POLICIES.items():
        row = by_rho(run, policy).loc[0.7]
        inputs = system(row, row.gain) | prices(row, row.safety_stock, row.capacity)
        sampled = simulate(**inputs, **SIMULATED_RUN, mean=row["mean"], seed=run.seed)
        cost = sampled.cost + row.regular_cost * row.capacity
        margin = half_width(sampled.cost_se, sampled.replications)
        agree.append(abs(cost - row.cost) <= margin)
        found.append(f"{name} {row.cost:.1f} against {cost:.0f} ± {margin:.0f}")
    return Claim(
        "Section 2.4",
        "J is the cost paid",
        "J is what the manufacturer pays on average, with the stated safety stock and capacity.",
        "the paper's example at ρ = 0.7 and τ = 1, simulated",
        all(agree),
        f"Formula against simulation: {'; '.join(found)}.",
    )
