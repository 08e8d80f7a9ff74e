"""The printed equations, typed in the paper's symbols, beside the exact engine and the model."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from orderupto.declaration import Floats
from orderupto.models.chain import chain
from orderupto.models.smoothed_forecast import smoothed_forecast
from orderupto.papers.audit import (
    ENGINE,
    PERIODS,
    ar1_impulses,
    delayed,
    demand_served,
    normal_integral,
    on_order,
    seeded_points,
)
from orderupto.papers.disney_grubbstrom_2004.setting import system
from orderupto.replication.checks import Equation
from orderupto.replication.run import Run

DOMAIN = "|ρ| ≤ 0.95, −0.4 ≤ Ta ≤ 10, 0.55 ≤ Ti ≤ 10, L̂ ≤ 2, at seeded points"
equation = partial(
    Equation, method=ENGINE, domain=DOMAIN, example="ρ = 0.9, Ta = 1, Ti = 2, L̂ = 0.1"
)


def points(run: Run) -> pd.DataFrame:
    example = {
        "rho": 0.9,
        "Ta": 1,
        "Ti": 2,
        "safety_lead_time": 0.1,
        "production_delay": 1,
        "omega": 1,
    }
    ranges = {"rho": (-0.95, 0.95), "Ta": (-0.4, 10.0), "Ti": (0.55, 10.0), "omega": (0.05, 3.1)}
    return seeded_points(
        run, example, **ranges, safety_lead_time=(0.0, 2.0), production_delay=(0, 6)
    )


def equations(run: Run) -> Iterator[Equation]:
    at = points(run)
    symbols = [at[name].to_numpy() for name in ("rho", "Ta", "Ti", "safety_lead_time")]
    yield from _rules(at)
    yield from _transfer_functions(at)
    exact = [chain(**system(p, p.Ta, p.Ti)) for p in at.assign(production_delay=1).itertuples()]
    yield from _variances(exact, *symbols)
    yield from _costs(exact, *symbols)


def _rules(at: pd.DataFrame) -> Iterator[Equation]:
    """Each rule must hold along the engine's response to one shock."""
    rho, Ta, Ti, L, Tp = (
        np.c_[at[name]] for name in ("rho", "Ta", "Ti", "safety_lead_time", "production_delay")
    )
    shock, demand = ar1_impulses(rho)
    forecast = np.zeros_like(demand)
    for _ in range(PERIODS):  # each pass settles one more period
        forecast = delayed(forecast) + (demand - delayed(forecast)) / (1 + Ta)
    classical, general = (
        [chain(**system(p, p.Ta, p.Ti), impulse_periods=PERIODS) for p in table.itertuples()]
        for table in (at.assign(Ti=1.0), at)
    )

    def flows(exact: list[Any]) -> tuple[Floats, Floats, Floats]:
        orders = np.array([each.order_impulse[0] for each in exact])
        return orders, np.array([each.stock_impulse[0] for each in exact]), on_order(orders, Tp)

    orders, NS, WIP = flows(classical)
    yield equation(
        "Eqs 1 to 3",
        "classical orders",
        "The classical order is a level of Tp + L̂ + 1 forecasts, less the inventory position.",
        printed=(Tp + L + 1) * forecast - NS - WIP,
        exact=orders,
    )
    orders, NS, WIP = flows(general)
    yield equation(
        "Eq. 4",
        "orders",
        "The generalised order is the forecast plus a share 1/Ti of the gaps in stock and in WIP.",
        printed=forecast + (L * forecast - NS) / Ti + (Tp * forecast - WIP) / Ti,
        exact=orders,
    )
    served = np.array([demand_served(*pair) for pair in zip(general, Tp[:, 0] + 1, strict=True)])
    yield equation(
        "Eq. 7", "demand", "Demand is AR(1).", printed=rho * delayed(served) + shock, exact=served
    )
    yield equation(
        "Eq. A1", "demand", "Its impulse response is ρ^(n).", printed=demand, exact=served
    )
    z = np.exp(1j * np.c_[at.omega])
    yield equation(
        "Eq. 8",
        "demand",
        "The transfer function from the shock to demand.",
        printed=_parts(z / (z - rho)),
        exact=_parts(((rho / z) ** np.arange(1000)).sum(axis=1, keepdims=True)),
        method="sum of the series",
    )


def _transfer_functions(at: pd.DataFrame) -> Iterator[Equation]:
    Ta, Ti, L, Tp = (
        at[name].to_numpy() for name in ("Ta", "Ti", "safety_lead_time", "production_delay")
    )
    z = np.exp(1j * at.omega.to_numpy())
    exact = [chain(**system(p, p.Ta, p.Ti), frequencies=[p.omega]) for p in at.itertuples()]
    orders = ((1 + L + Ta + Tp + Ti) * z**2 - (L + Ta + Tp + Ti) * z) / (
        (1 + Ti * (-1 + z)) * (Ta * (-1 + z) + z)
    )
    stock = (
        z ** (1 - Tp)
        * (
            Ti * (L + Ti + Tp) * (z - 1)
            - Ti * (Ta * (z - 1) + z) * (-1 + (1 + Ti * (z - 1)) * z**Tp)
        )
        / ((1 + Ti * (-1 + z)) * (-1 + z) * (Ta * (-1 + z) + z))
    )
    on_circle = partial(
        Equation,
        method=ENGINE,
        domain=f"{DOMAIN}; Tp 0 to 6; real and imaginary parts on the unit circle",
        example="Ta = 1, Ti = 2, L̂ = 0.1, Tp = 1, in the real part at z = exp(i),",
    )
    yield on_circle(
        "Eq. 5",
        "orders",
        "The transfer function from demand to orders.",
        printed=_parts(orders),
        exact=_parts([each.order_response[0, 0] for each in exact]),
    )
    yield on_circle(
        "Eq. 6",
        "net stock",
        "The transfer function from demand to net stock.",
        printed=_parts(stock),
        exact=_parts([each.stock_response[0, 0] for each in exact]),
        corrected=_parts(stock / Ti),
    )


def _parts(values: Any) -> Floats:
    return np.concatenate([np.real(values), np.imag(values)])


def _variances(
    exact: list[Any], rho: Floats, Ta: Floats, Ti: Floats, L: Floats
) -> Iterator[Equation]:
    denominator = (
        (1 + 2 * Ta) * (Ta + Ti) * (-1 + 2 * Ti)
        * (-1 + Ta * (-1 + rho)) * (Ti * (-1 + rho) - rho) * (-1 + rho**2)
    )  # fmt: skip
    outer = (
        4 + 5 * Ta + 7 * Ti + 2 * (L**2 + Ta**2 + 3 * Ta * Ti + Ti**2 + L * (3 + 2 * Ta + 2 * Ti))
    )
    inner = 5 + 7 * Ta + 5 * Ti + 2 * (L**2 + Ta**2 + Ta * Ti + Ti**2 + L * (3 + 2 * Ta + 2 * Ti))
    orders = -(1 + Ta) * Ti * outer + (Ta + Ti) * inner * rho + Ta * (-1 + Ti) * outer * rho**2
    stock = (
        (1 + Ta) * Ti * (
            Ta * (2 + 2 * L + L**2 + 2 * Ta)
            - (2 + 4 * L + L**2 + 2 * (1 + L) * (2 + L) * Ta + 4 * Ta**2) * Ti
            - 2 * (2 + Ta * (4 + Ta)) * Ti**2
        )
        + (Ta + Ti) * rho * (
            L * (2 - 2 * Ta * (-1 + Ti))
            + 2 * (-1 + Ta * (-1 + Ti)) ** 2
            + L**2 * (1 + Ta - Ti - 2 * Ta * Ti)
        )
        + rho**2 * (
            2 * Ti * (1 + L + Ti) * (-1 + 2 * Ti)
            + 2 * Ta**3 * (-1 + Ti + Ti**2 + Ti**3)
            + Ta * (
                -2 * (1 + L) - (6 + L * (4 + L)) * Ti + (10 + L * (12 + L)) * Ti**2 + 12 * Ti**3
            )
            + Ta**2 * (
                (-2 + L) * L - 3 * L**2 * Ti + 2 * (6 + L * (3 + L)) * Ti**2
                + 8 * Ti**3 - 2 * (2 + Ti)
            )
        )
    )  # fmt: skip
    yield equation(
        "Eq. 9",
        "Var(O)",
        "The order variance for Tp = 1.",
        printed=orders / denominator,
        exact=[each.order_sd[0] ** 2 for each in exact],
    )
    yield equation(
        "Eq. 10",
        "Var(NS)",
        "The net stock variance for Tp = 1.",
        printed=stock / denominator,
        exact=[each.stock_sd[0] ** 2 for each in exact],
    )
    yield equation(
        "Eq. A2",
        "Var(D)",
        "The variance of demand, as the sum of its squared impulse response.",
        printed=1 / (1 - rho**2),
        exact=[each.demand_sd**2 for each in exact],
    )


def _costs(exact: list[Any], rho: Floats, Ta: Floats, Ti: Floats, L: Floats) -> Iterator[Equation]:
    """The printed integrals, taken numerically over the engine's variances."""
    mu, C, A, F, H, G = 10, 12.5, 10, 20, 6, 3
    costs = {"regular_cost": A, "overtime_cost": F, "holding_cost": H, "backlog_cost": G}
    settings = {"forecast_age": Ta, "adjustment_time": Ti, "safety_lead_time": L}
    ours = smoothed_forecast(rho=rho, mean=mu, capacity=C, **settings, **costs)
    sigma_O = np.array([each.order_sd[0] for each in exact])
    sigma_NS = np.array([each.stock_sd[0] for each in exact])
    P = normal_integral(np.positive, mu - C, sigma_O, 0, np.inf)
    B = normal_integral(np.negative, L * mu, sigma_NS, -np.inf, 0)
    held = normal_integral(np.positive, L * mu, sigma_NS, 0, np.inf)
    regular = normal_integral(lambda orders: orders * A, mu, sigma_O, -np.inf, C)
    above = normal_integral(lambda orders: A * C + F * (orders - C), mu, sigma_O, C, np.inf)
    stock_cost = H * ours.on_hand + G * ours.backlog
    by_model = partial(equation, method="closed form")
    yield by_model(
        "Eq. 11",
        "order cost",
        "The cost of an order, within and above capacity, in expectation.",
        printed=regular + above,
        exact=ours.cost - stock_cost,
    )
    yield by_model(
        "Eq. 12",
        "inventory cost",
        "The cost of stock and backlog, in expectation.",
        printed=-G * held - H * B,
        exact=stock_cost,
        corrected=H * held + G * B,
    )
    for item, row, statement, printed, value in (
        ("Eq. 13", "E[N]", "The expected units made in regular time.", mu - P, mu - ours.overtime),
        ("Eq. 14", "E[P]", "The expected units made above capacity.", P, ours.overtime),
        ("Eq. 15", "E[I]", "The expected stock on hand.", L * mu + B, ours.on_hand),
        ("Eq. 16", "E[B]", "The expected backlog.", B, ours.backlog),
        (
            "Eq. 17",
            "E[TC]",
            "The expected total cost.",
            A * (mu - P) + F * P + H * held + G * B,
            ours.cost,
        ),
    ):
        yield by_model(item, row, statement, printed=printed, exact=value)
