"""The printed variances and order processes, in the paper's symbols, beside the exact engine."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from orderupto.declaration import Floats
from orderupto.models.chain import chain
from orderupto.papers.audit import ENGINE, PERIODS, ar1_impulses, delayed
from orderupto.papers.hosoda_disney_2012.setting import DOMAIN, EXAMPLE, points, system
from orderupto.replication.checks import Equation
from orderupto.replication.run import Run

equation = partial(Equation, method=ENGINE, domain=DOMAIN, example=EXAMPLE)


class _Exact:
    """The engine's variances at every point, and its orders from when a shock becomes known."""

    def __init__(self, at: pd.DataFrame, gains: Any) -> None:
        results = [
            chain(**system(point, gain), impulse_periods=point.lag + PERIODS)
            for point, gain in zip(at.itertuples(), np.broadcast_to(gains, len(at)), strict=True)
        ]
        self.demand = np.array([each.demand_sd**2 for each in results])
        self.stock = np.array([each.stock_sd[0] ** 2 for each in results])
        self.orders = np.array([each.order_sd[0] ** 2 for each in results])
        self.impulse = np.array([each.order_impulse[0, -PERIODS:] for each in results])


def equations(run: Run) -> Iterator[Equation]:
    at = points(run)
    rho, F, L = at.rho.to_numpy(), at.gain.to_numpy(), (at.lag + at.production_delay + 1).to_numpy()
    out, hd, general = _Exact(at, None), _Exact(at, -0.5), _Exact(at, F)
    longer, above, below = (
        _Exact(at.assign(lag=at.lag + 1), None),
        _Exact(at, F + 1),
        _Exact(at, F - 1),
    )
    F_out = rho * (1 - rho**L) / (1 - rho)
    least = (L * (1 - rho**2) + rho * (1 - rho**L) * (rho ** (L + 1) - rho - 2)) / (
        (1 - rho) ** 2 * (1 - rho**2)
    )
    # Both variances are quadratic in F, so these differences are their exact derivatives.
    stock_slope, order_slope = (above.stock - below.stock) / 2, (above.orders - below.orders) / 2
    pairs = {
        ("Section 2.1", "Var[D]", "The variance of AR(1) demand."): (1 / (1 - rho**2), out.demand),
        ("Section 2.2", "least σ_NS²", "The least possible stock variance."): (least, out.stock),
        ("Proof 1", "increase", "What one more period of lag or delay adds to that variance."): (
            (rho ** (L + 1) - 1) ** 2 / (rho - 1) ** 2,
            longer.stock - out.stock,
        ),
        ("Eq. 8", "F_OUT", "The OUT policy's weight on the last change in demand."): (
            F_out,
            out.impulse[:, 0] - 1,
        ),
        ("Eq. 10", "σ_P²", "The OUT policy's order variance."): (
            (2 * F_out * (F_out + 1) * (1 - rho) + 1) / (1 - rho**2),
            out.orders,
        ),
        ("Eq. 13", "σ_NS²", "The stock variance at any F."): (
            (F - F_out) ** 2 / (1 - rho**2) + least,
            general.stock,
        ),
        ("Eq. 14", "σ_P²", "The order variance at any F."): (
            (2 * F * (F + 1) * (1 - rho) + 1) / (1 - rho**2),
            general.orders,
        ),
        ("Property 4", "least σ_P²", "The HD policy's order variance."): (
            (1 + rho) / (2 * (1 - rho**2)),
            hd.orders,
        ),
        ("Proof 4", "slope", "The slope of the order variance in F."): (
            2 * (1 + 2 * F) / (1 + rho),
            order_slope,
        ),
        ("Proof 4", "curvature", "Its second derivative."): (
            4 / (1 + rho),
            above.orders - 2 * general.orders + below.orders,
        ),
    }
    for names, (printed, exact) in pairs.items():
        yield equation(*names, printed=printed, exact=exact)
    yield from _order_processes(np.c_[rho], np.c_[F], np.c_[F_out], out, general, hd)
    V = at.weight.to_numpy()
    slope = (
        V * order_slope / np.sqrt(general.orders) + (1 - V) * stock_slope / np.sqrt(general.stock)
    ) / 2
    yield _cost_slope(rho, F, L, V, slope)


def _order_processes(
    rho: Floats, F: Floats, F_out: Floats, out: _Exact, general: _Exact, hd: _Exact
) -> Iterator[Equation]:
    """Each rule must give the engine's response to one shock."""
    shock, demand = ar1_impulses(rho)
    yield equation(
        "Eq. 7",
        "orders",
        "The OUT policy orders the last known demand plus F_OUT times its change.",
        printed=F_out * (demand - delayed(demand)) + demand,
        exact=out.impulse,
    )
    yield equation(
        "Section 2.2",
        "orders from the shock",
        "The same order, from earlier demand and the new shock.",
        printed=(rho + rho * F_out - F_out) * delayed(demand) + (1 + F_out) * shock,
        exact=out.impulse,
    )
    yield equation(
        "Eqs 11 and 12",
        "orders",
        "Moving the order-up-to level by F times demand gives the same rule with any F.",
        printed=F * (demand - delayed(demand)) + demand,
        exact=general.impulse,
    )
    yield equation(
        "Eq. 15",
        "orders",
        "The HD policy's orders are an ARMA(1,1) process.",
        printed=rho * delayed(hd.impulse) + 0.5 * (shock + delayed(shock)),
        exact=hd.impulse,
    )


def _cost_slope(rho: Floats, F: Floats, L: Floats, V: Floats, exact: Floats) -> Equation:
    first = (
        V * (1 + 2 * F) / ((1 + rho) * np.sqrt((2 * F * (1 + F) * (rho - 1) - 1) / (rho**2 - 1)))
    )
    second = (V - 1) * (F * (rho - 1) + rho - rho ** (L + 1))
    bracket = (
        L
        + F**2 * (rho - 1) ** 2
        - 2 * rho
        - rho**2 * (L - 2 * rho ** (L - 1))
        - 2 * F * (rho - 1) * rho * (rho**L - 1)
    )
    root = np.sqrt((1 - rho**2) * bracket)
    return equation(
        "Section 3",
        "∂TC/∂F",
        "The slope of the weighted cost in F, for σ_ε = 1.",
        printed=(first + second) / root,
        exact=exact,
        corrected=first + second / root,
    )
