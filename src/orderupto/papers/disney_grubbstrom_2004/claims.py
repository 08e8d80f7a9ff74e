"""What the paper says of its policy and reads from its figures, each computed."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from orderupto.models.chain import chain
from orderupto.models.smoothed_forecast import smoothed_forecast
from orderupto.papers.audit import ENGINE, SIMULATED_RUN, percent
from orderupto.papers.disney_grubbstrom_2004.equations import DOMAIN, points
from orderupto.papers.disney_grubbstrom_2004.setting import METHOD, avoidable_cost, surface, system
from orderupto.replication.checks import (
    Agreement,
    Check,
    Claim,
    CounterExample,
    Evidence,
    half_width,
)
from orderupto.replication.run import Run, the_row, where
from orderupto.simulation import simulate

SURFACE = "ρ = 0.9, L̂ = 0.1, Ta from −0.45 to 6, Ti from 0.512 to 20"


def claims(run: Run) -> Iterator[Check]:
    yield from _on_the_engine(list(points(run).head(30).itertuples()))
    yield from _by_simulation(run)
    yield from _variance_figures(run)
    yield from _independent_demand(run)
    yield from _costs(run)
    yield _surfaces_on_the_engine(run)


def _surfaces_on_the_engine(run: Run) -> Agreement:
    example, random = the_row(run.sweep(), label="Global minimum"), run.random("surfaces")
    orders, stock, costs = (surface(run, name) for name in ("order_sd", "stock_sd", "cost"))
    pairs = []
    for time, age in zip(*(random.choice(axis, 10) for axis in costs.axes), strict=True):
        exact = chain(**system(example, age, time))
        cost = avoidable_cost(example, age, time) + example.regular_cost * example["mean"]
        pairs += [
            (orders.loc[time, age], Evidence.exact(METHOD, exact.order_sd[0])),
            (stock.loc[time, age], Evidence.exact(METHOD, exact.stock_sd[0])),
            (costs.loc[time, age], Evidence.exact(METHOD, cost)),
        ]
    statement = "Figs 2, 3 and 8 show the variances and the cost of the paper's example."
    return Agreement("Figs 2, 3 and 8", statement, f"10 seeded points; {SURFACE}", pairs)


def _on_the_engine(at: list[Any]) -> Iterator[Claim]:
    def sds(point: Any, age: float, time: float) -> Any:
        exact = chain(**system(point, age, time))
        return np.array([exact.stock_sd[0], exact.order_sd[0]])

    def bullwhip(point: Any, time: float) -> float:
        return float(chain(**system(point, point.Ta, time)).bullwhip[0])

    edges = [sds(p, *edge)[1] for p in at for edge in ((1e-7 - 0.5, p.Ti), (p.Ta, 0.5 + 1e-7))]
    yield Claim(
        "Section 2",
        "stability",
        "The policy is stable for Ta > −0.5 and Ti > 0.5.",
        DOMAIN,
        bool(np.isfinite(edges).all() and min(edges) > 100),
        "The order variance is finite inside, and grows past 10⁴ within 10⁻⁷ of either limit.",
    )
    yield Claim(
        "Section 1",
        "classical bullwhip",
        "The classical policy with exponential smoothing always amplifies demand.",
        DOMAIN,
        all(bullwhip(p, 1) > 1 for p in at),
    )
    yield Claim(
        "Section 2",
        "bullwhip avoided",
        "A proportional controller can avoid that.",
        f"{DOMAIN}; Ta = Ti = 500",
        all(chain(**system(p, 500, 500)).bullwhip[0] < 1 for p in at),
    )
    yield Claim(
        "Section 6",
        "symmetry",
        "Both variances are symmetric about Ti = Ta + 1.",
        DOMAIN,
        all(np.allclose(sds(p, p.Ta, p.Ti), sds(p, p.Ti - 1, p.Ta + 1), rtol=1e-9) for p in at),
    )


def _by_simulation(run: Run) -> Iterator[Claim]:
    row = the_row(run.sweep(), label="Global minimum")
    policy = system(row, row.forecast_age, row.adjustment_time) | SIMULATED_RUN | {"seed": run.seed}
    normal = simulate(**policy, mean=row["mean"])
    stock = normal.mean_on_hand[0] - normal.mean_backlog[0]
    errors = (normal.mean_order_se[0], normal.mean_on_hand_se[0] + normal.mean_backlog_se[0])
    order_margin, stock_margin = (half_width(error, normal.replications) for error in errors)
    yield Claim(
        "Section 4",
        "means",
        "Mean orders are μ, and mean net stock is L̂ μ.",
        "the global minimum of Table 1, simulated",
        abs(normal.mean_order[0] - row["mean"]) <= order_margin
        and abs(stock - row.safety_lead_time * row["mean"]) <= stock_margin,
        f"They are {normal.mean_order[0]:.2f} ± {order_margin:.2f} and {stock:.2f} ± "
        f"{stock_margin:.2f}.",
    )
    skewed = simulate(**policy | {"ar": []}, demand={"poisson": 1})
    ours = smoothed_forecast(
        rho=0, forecast_age=row.forecast_age, adjustment_time=row.adjustment_time
    )
    yield Claim(
        "Section 5",
        "any distribution",
        "The variance ratios hold for shocks of any distribution.",
        "the same policy under independent Poisson demand of mean 1, simulated",
        abs(skewed.stock_sd[0] - ours.stock_sd)
        <= half_width(skewed.stock_sd_se[0], skewed.replications)
        and abs(skewed.order_sd[0] - ours.order_sd)
        <= half_width(skewed.order_sd_se[0], skewed.replications),
        f"Stock and order deviations are {skewed.stock_sd[0]:.3f} and {skewed.order_sd[0]:.3f}, "
        f"against {ours.stock_sd:.3f} and {ours.order_sd:.3f}.",
    )


def _variance_figures(run: Run) -> Iterator[Claim]:
    orders, stock = surface(run, "order_sd") ** 2, surface(run, "stock_sd") ** 2
    yield Claim(
        "Fig. 2",
        "damping",
        "A larger Ta or a larger Ti damps the order variance.",
        SURFACE,
        all((np.diff(orders, axis=axis) < 0).all() for axis in (0, 1)),
    )
    slopes = np.diff(stock, axis=1) / np.diff(stock.columns)
    yield Claim(
        "Fig. 3",
        "concave",
        "The stock variance is concave in Ti and Ta.",
        SURFACE,
        bool((np.diff(slopes, axis=1) <= 0).all()),
        counter_example=_bowl(the_row(run.sweep(), label="Global minimum")),
    )
    best_time = stock.idxmin(axis=0)
    yield Claim(
        "Fig. 3",
        "best Ti",
        "The larger Ta is, the smaller is the Ti that minimises the stock variance.",
        SURFACE,
        best_time.is_monotonic_decreasing and best_time.nunique() > 1,
        f"That Ti falls from {best_time.iloc[0]:.2f} to {best_time.iloc[-1]:.2f}.",
    )
    independent = where(run.sweep("surface"), rho=0, forecast_age=1)
    at_zero = independent.adjustment_time[independent.stock_sd.idxmin()]
    yield Claim(
        "Fig. 3",
        "best Ti and ρ",
        "That Ti depends on ρ too.",
        "Ta = 1, ρ = 0 and 0.9",
        abs(at_zero / best_time[1] - 1) > 0.1,
        f"It is {best_time[1]:.2f} at ρ = 0.9. "
        f"At ρ = 0 it is {at_zero:.0f} or more, where the grid ends.",
    )
    classical = smoothed_forecast(forecast_age=np.linspace(-0.45, 6, 6451), adjustment_time=1)
    yield Claim(
        "Section 1",
        "inventory alone",
        "Under autocorrelated demand, a gain other than 1 can lower even the inventory cost alone.",
        SURFACE,
        stock.min(axis=None) < classical.stock_sd.min() ** 2,
        f"The stock variance reaches {stock.min(axis=None):.3f}, against "
        f"{classical.stock_sd.min() ** 2:.3f} at Ti = 1.",
    )


def _bowl(row: pd.Series) -> CounterExample:
    ages = (0.0, 1.0, 2.0)
    left, middle, right = smoothed_forecast(forecast_age=ages, adjustment_time=1).stock_sd ** 2
    exact = [chain(**system(row, age, 1)).stock_sd[0] ** 2 for age in ages]
    dip = (left + right) / 2 - middle
    return CounterExample(
        f"at Ti = 1 and Ta = 0, 1 and 2 it is {left:.3f}, {middle:.3f} and {right:.3f}: the middle "
        f"lies {dip:.3f} below the chord, not above it.",
        dip,
        Evidence.exact(ENGINE, (exact[0] + exact[2]) / 2 - exact[1]),
    )


def _independent_demand(run: Run) -> Iterator[Claim]:
    rows = where(run.sweep("surface"), rho=0)
    gains = np.arange(1, 200) / 100
    stock = smoothed_forecast(rho=0, forecast_age=np.inf, adjustment_time=1 / gains).stock_sd
    domain = "ρ = 0, Ta = ∞, 1/Ti from 0.01 to 1.99"
    yield Claim(
        "Fig. 4",
        "best at 1",
        "Under independent demand, the classical policy with Ta = ∞ has the least stock variance.",
        f"{domain}, and the finite Ta of Fig. 3",
        gains[stock.argmin()] == 1 and stock.min() <= rows.stock_sd.min(),
    )
    yield Claim(
        "Fig. 4",
        "symmetric",
        "That variance is symmetric about Ti = 1, as plotted against 1/Ti.",
        domain,
        bool(np.allclose(stock, stock[::-1], rtol=1e-9)),
    )


def _costs(run: Run) -> Iterator[Claim]:
    labels = ("Global minimum", "Optimal classical OUT", "Pass on orders", "Costs as in the text")
    best, classical, passing, as_stated = (the_row(run.sweep(), label=label) for label in labels)
    yield Claim(
        "Fig. 8",
        "classical not optimal",
        "Once orders have a cost, the classical policy is not the cheapest.",
        "the paper's example, every stable Ta and Ti",
        best.cost < classical.cost,
        f"The margin is {percent(1 - best.avoidable_cost / classical.avoidable_cost)} of "
        "the avoidable cost.",
    )
    yield Claim(
        "Section 6",
        "passing on orders",
        "With Ta = 99 and Ti = 1 each order is simply the last demand, taken as to within 5% of "
        "its variance.",
        "the second row of Table 1",
        abs((bullwhip := passing.order_sd**2 * (1 - passing.rho**2) / passing.sigma**2) - 1) < 0.05,
        f"Orders have {bullwhip:.3f} times the variance of demand.",
    )
    costs = surface(run, "cost")
    near = costs[costs < 1.01 * best.cost].stack().dropna().index.to_frame()
    yield Claim(
        "Fig. 8",
        "large basin",
        "A wide range of settings costs little more than the best, taken as under 1% more.",
        SURFACE,
        near.adjustment_time.max() > 3 * near.adjustment_time.min(),
        f"Such settings reach from Ti = {near.adjustment_time.min():.2f} to "
        f"{near.adjustment_time.max():.1f}, each with its own Ta.",
    )
    yield Claim(
        "Section 6",
        "stated costs",
        "Table 1 follows from Eq. 17 with holding cost H = 6 and backlog cost G = 3.",
        "passing on orders, the second row of Table 1",
        abs(as_stated.cost - passing.cost) < 5e-4,
        counter_example=CounterExample(
            f"these costs give {as_stated.avoidable_cost:.3f}; H = 3 and G = 6 give "
            f"{passing.avoidable_cost:.3f}, as the table has it.",
            as_stated.avoidable_cost,
            Evidence.exact(METHOD, avoidable_cost(as_stated, 99, 1)),
        ),
    )
