"""The printed equations, typed in the paper's symbols, beside the exact engine. σ_ε is 1."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from orderupto.declaration import Floats
from orderupto.models.chain import chain
from orderupto.models.two_echelon import two_echelon
from orderupto.papers.audit import ENGINE, PERIODS, ar1_impulses, delayed, demand_served, on_order
from orderupto.papers.hosoda_disney_2006.setting import DOMAIN, EXAMPLE, points, system
from orderupto.replication.checks import Equation
from orderupto.replication.run import Run

equation = partial(Equation, method=ENGINE, domain=DOMAIN, example=EXAMPLE)


def equations(run: Run) -> Iterator[Equation]:
    at = points(run)
    rho, F, L1, L2 = (at[name].to_numpy() for name in ("rho", "gain", "lead_time_1", "lead_time_2"))
    plain = [chain(**system(p, 1.0), impulse_periods=PERIODS) for p in at.itertuples()]
    tuned = [chain(**system(p, p.gain), impulse_periods=PERIODS) for p in at.itertuples()]
    yield from _scenario_1(rho, L1, L2, plain)
    yield from _scenario_2(rho, F, L1, L2, tuned)
    yield from _order_processes(np.c_[rho], np.c_[F], np.c_[L1], plain, tuned)


def _first_stock(rho: Floats, L1: Floats) -> Floats:
    numerator = L1 * (1 - rho**2) + rho * (1 - rho**L1) * (rho ** (L1 + 1) - rho - 2)
    return numerator / ((1 - rho) ** 2 * (1 - rho**2))


def _scenario_1(rho: Floats, L1: Floats, L2: Floats, exact: list[Any]) -> Iterator[Equation]:
    stock_sd = np.array([each.stock_sd for each in exact]).T
    ours = two_echelon(rho=rho, lead_time_1=L1, lead_time_2=L2, gain=1)
    denominator = (1 - rho) ** 2 * (1 - rho**2)
    factor = rho ** (L1 + 1) * (1 - rho**L2)
    bracket = rho ** (L1 + 1) + rho ** (L1 + L2 + 1) - 2 * rho - 2
    second_stock = ((L2 * (1 - rho**2) + factor) + factor * bracket) / denominator
    far, near = 1 - rho ** (L1 + 1), 1 - rho**L1
    yield equation(
        "Section 3",
        "Var(D)",
        "The variance of AR(1) demand.",
        printed=1 / (1 - rho**2),
        exact=[each.demand_sd**2 for each in exact],
    )
    yield equation(
        "Section 4.1",
        "Var(NS1)",
        "The first echelon's stock variance in Scenario 1.",
        printed=_first_stock(rho, L1),
        exact=stock_sd[0] ** 2,
    )
    yield equation(
        "Section 4.1",
        "Var(NS2)",
        "The second echelon's stock variance in Scenario 1.",
        printed=second_stock,
        exact=stock_sd[1] ** 2,
        corrected=second_stock - factor / denominator,
    )
    with np.errstate(invalid="ignore"):  # the printed variance can be negative
        cost = np.sqrt(_first_stock(rho, L1)) + np.sqrt(second_stock)
    yield equation(
        "Section 4.1",
        "J_S1",
        "The cost of Scenario 1.",
        printed=cost,
        exact=stock_sd.sum(axis=0),
        corrected=ours.cost,
    )
    yield equation(
        "Section 4.2",
        "Var(O)",
        "The variance of the first echelon's orders in Scenario 1.",
        printed=(far**2 + rho**2 * near**2 - 2 * rho**2 * far * near) / denominator,
        exact=[each.order_sd[0] ** 2 for each in exact],
    )


def _scenario_2(
    rho: Floats, F: Floats, L1: Floats, L2: Floats, exact: list[Any]
) -> Iterator[Equation]:
    stock_sd = np.array([each.stock_sd for each in exact]).T
    Psi, Omega, far = 1 - F, rho**L1 - 1, rho ** (L1 + 1)
    first_stock = _first_stock(rho, L1) + Omega**2 * Psi**2 / ((rho - 1) ** 2 * (1 - Psi**2))
    second_stock = (
        L2
        + (Psi ** (2 * L2) - 1) * Omega**2 * Psi**2 / (Psi**2 - 1)
        + far * (rho**L2 - 1) * (rho ** (L1 + L2 + 1) + far - 2 * rho - 2) / (rho**2 - 1)
        + 2
        * Omega
        * Psi
        * ((1 - Psi**L2) / (1 - Psi) - far * ((rho * Psi) ** L2 - 1) / (rho * Psi - 1))
    ) / (rho - 1) ** 2
    orders = (
        2 * F * rho**L1 * (rho + 1) * (rho + F - 1)
        - 2 * rho ** (2 * L1) * (rho + F - 1) ** 2
        - F * (rho + 1) * (1 + (F - 1) * rho)
    ) / ((F - 2) * (rho - 1) ** 2 * (rho + 1) * (1 + (F - 1) * rho))
    yield equation(
        "Eq. 5",
        "Var(NS1)",
        "The first echelon's stock variance at any gain F.",
        printed=first_stock,
        exact=stock_sd[0] ** 2,
    )
    yield equation(
        "Section 5.2",
        "Var(O)",
        "The variance of the first echelon's orders at any gain F.",
        printed=orders,
        exact=[each.order_sd[0] ** 2 for each in exact],
    )
    yield equation(
        "Eq. 7",
        "Var(NS2)",
        "The second echelon's stock variance at any gain F.",
        printed=second_stock,
        exact=stock_sd[1] ** 2,
    )
    # Where Var(NS₂) is nearly 0, the printed form's rounding error survives the square root.
    yield equation(
        "Eq. 8",
        "J_S2",
        "The cost of Scenario 2.",
        printed=np.sqrt(first_stock) + np.sqrt(np.abs(second_stock)),
        exact=stock_sd.sum(axis=0),
        tolerance=1e-7,
    )


def _order_processes(
    rho: Floats, F: Floats, L1: Floats, plain: list[Any], tuned: list[Any]
) -> Iterator[Equation]:
    """Each recursion must hold along the engine's response to one shock."""
    shock, demand = ar1_impulses(rho)
    Lambda = (1 - rho**L1) / (1 - rho)
    orders, tuned_orders = (np.array([r.order_impulse[0] for r in each]) for each in (plain, tuned))
    served = np.array([demand_served(*pair) for pair in zip(plain, L1[:, 0], strict=True)])
    yield equation(
        "Eq. 1", "demand", "Demand is AR(1).", printed=rho * delayed(served) + shock, exact=served
    )
    last_forecast, DIP = rho**L1 * demand, (Lambda - 1) * demand
    for item, statement, gain, exact, placed in (
        ("Eq. 3", "The traditional order closes the whole gap", 1, plain, orders),
        ("Eq. 4", "The generalised order closes a share F of the gap", F, tuned, tuned_orders),
    ):
        position = on_order(placed, L1 - 1) + [each.stock_impulse[0] for each in exact]
        yield equation(
            item,
            "orders",
            f"{statement} in inventory position, and adds the forecast for period t + L₁.",
            printed=last_forecast + gain * (DIP - position),
            exact=placed,
        )
    yield equation(
        "Eq. 2",
        "orders",
        "In Scenario 1, orders are an ARMA(1,1) process.",
        printed=rho * delayed(orders) + (1 + rho * Lambda) * shock - rho * Lambda * delayed(shock),
        exact=orders,
    )
    yield equation(
        "Section 4.2",
        "orders from demand",
        "An order is the last demand plus ρΛ times its change.",
        printed=demand + rho * Lambda * (demand - delayed(demand)),
        exact=orders,
    )
    yield equation(
        "Section 4.2",
        "orders from the shock",
        "An order is a known part of earlier demand plus (1 + ρΛ) times the new shock.",
        printed=rho ** (L1 + 1) * delayed(demand) + (1 + rho * Lambda) * shock,
        exact=orders,
    )
    yield equation(
        "Eq. 6",
        "orders",
        "The recursion of orders at any gain F, with autoregressive coefficient 1 − F.",
        printed=(1 - F) * delayed(tuned_orders)
        + rho**L1 * (rho + F - 1) * delayed(demand)
        + (rho**L1 + F * Lambda) * shock,
        exact=tuned_orders,
    )
