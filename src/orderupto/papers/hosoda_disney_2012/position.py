"""Eqs 1 to 6 and 9, on the inventory position, along the exact engine's response to one shock."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from orderupto.models.chain import chain
from orderupto.papers.audit import ENGINE, demand_served
from orderupto.papers.hosoda_disney_2012.setting import DOMAIN, EXAMPLE, points, system
from orderupto.replication.checks import Agreement, Check, Equation, Evidence
from orderupto.replication.run import Run

LAGS, DELAY = (1, 2), 4
_PERIODS = 30  # covers twice the longest lag and delay
_SERIES = 1000  # terms, after which any of these responses has died out

equation = partial(Equation, method=ENGINE, domain=DOMAIN, example=EXAMPLE)


def checks(run: Run) -> Iterator[Check]:
    sides = [_sides(point) for point in points(run).itertuples()]
    for item, row, statement in (
        ("Eq. 1", "demand", "Demand is AR(1)."),
        (
            "Eq. 2",
            "inventory position",
            "Later net stock is the position less demand, where the position is net stock plus "
            "the last T_P + 1 orders.",
        ),
        ("Eq. 3", "σ_NS²", "The stock variance is that of the position less the coming demand."),
        ("Section 2.2", "forecast", "The expected demand over τ + T_P + 1 periods."),
        ("Eqs 4 and 5", "σ_NS²", "That variance is the position's error plus the forecast's."),
        ("Eqs 6 and 9", "orders", "An order is the last known demand plus the change in level."),
    ):
        printed, exact, *corrected = np.array([each[item] for each in sides]).T
        yield equation(
            item, row, statement, printed=printed, exact=exact, corrected=[*corrected, None][0]
        )
    yield Agreement(
        "Eq. 2 diverges",
        "With the position as printed, orders grow by this factor in each period.",
        f"τ = {LAGS[0]} and {LAGS[1]}, T_P = {DELAY}",
        [
            (growth(lag), Evidence("stepping the flows", _growth_of_flows(lag), 0.002))
            for lag in LAGS
        ],
    )


def _sides(point: Any) -> dict[str, tuple[float, ...]]:
    """Each equation as printed, and what the engine gives. Time counts from the shock."""
    rho, lag, delay = point.rho, point.lag, point.production_delay
    L = lag + delay + 1
    out, general = (chain(**system(point, F), impulse_periods=_PERIODS) for F in (None, point.gain))
    NS, A, served = out.stock_impulse[0], out.order_impulse[0, lag:], demand_served(out, delay + 1)
    demand = np.pad(rho ** np.arange(_SERIES), (L, 0))  # from L periods before the shock
    coming = np.append(np.convolve(demand, np.ones(L))[L:], 0)
    forecast, position = rho * (1 - rho**L) / (1 - rho) * demand, point.gain * demand

    now = delay + 1  # the first period in which the printed list leaves out the shock's order
    without_orders = NS[now] - coming[L + now]
    variance = general.stock_sd[0] ** 2
    return {
        "Eq. 1": (rho * served[1], served[2]),
        "Eq. 2": (
            without_orders + A[now - delay : now + 1].sum(),
            NS[now + L],
            without_orders + A[max(now - delay - lag, 0) : now + 1].sum(),
        ),
        "Eq. 3": (np.sum((position - coming) ** 2), variance),
        "Section 2.2": (forecast[L], served[1 : L + 1].sum()),
        "Eqs 4 and 5": (np.sum((position - forecast) ** 2 + (forecast - coming) ** 2), variance),
        "Eqs 6 and 9": (demand[L + 1] + forecast[L + 1] - forecast[L], A[1]),
    }


def growth(lag: int) -> float:
    """The largest root of A_t = A_(t−T_P−1) − A_(t−T_P−τ−1), which the missing orders leave."""
    polynomial = np.zeros(DELAY + lag + 2)
    polynomial[[0, DELAY + 1, -1]] = 1, -1, 1
    return float(np.abs(np.roots(polynomial)).max())


def _growth_of_flows(lag: int, periods: int = 1000) -> float:
    """One unit is missing from stock, and each order restores the printed position to 0."""
    stock, orders = -1.0, [0.0] * (lag + DELAY + 1)
    for _ in range(periods):
        stock += orders[-(lag + DELAY + 1)]
        orders.append(-stock - sum(orders[-DELAY:]))
    half = periods // 2
    middle, end = (np.abs(orders[at - 50 : at]).max() for at in (half, periods))
    return float((end / middle) ** (1 / half))
