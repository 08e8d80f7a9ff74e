"""Orders and stock over time, from one short run of the simulator."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from orderupto.plots.panels import MOST_CURVES, Benchmark, Curve, LinePanel, Role
from orderupto.simulation import simulate
from orderupto.simulation.result import SimulationResult

PERIODS = 60
_WARM_UP = 200
NO_STOCK = Benchmark("", 0, Role.CLASSICAL)


def sample_run(inputs: Mapping[str, Any]) -> SimulationResult:
    """The warm-up does not depend on the rule, so that every rule meets the same demand."""
    warm_up = _WARM_UP + sum(inputs["lead_times"]) + inputs.get("lag", 0)
    return simulate(**inputs, periods=PERIODS, warm_up=warm_up, replications=1, trajectories=1)


def against_classical(
    run: SimulationResult, classical: SimulationResult | None, label: str = "order-up-to"
) -> list[LinePanel]:
    """The first echelon under a rule, with the classical rule behind it."""
    orders = [over_time("this rule", run.order_path[0, 0], Role.RESULT)]
    stocks = [over_time("this rule", run.stock_path[0, 0], Role.RESULT)]
    if classical:
        orders.append(over_time(label, classical.order_path[0, 0], Role.CLASSICAL))
        stocks.append(over_time(label, classical.stock_path[0, 0], Role.CLASSICAL))
    return [orders_panel(run, orders), stock_panel(stocks)]


def by_echelon(run: SimulationResult) -> list[LinePanel]:
    """The first replication of a run."""
    return [
        orders_panel(run, echelon_curves(run.order_path[0])),
        stock_panel(echelon_curves(run.stock_path[0])),
    ]


def orders_panel(run: SimulationResult, orders: Sequence[Curve]) -> LinePanel:
    demand = over_time("demand", run.demand_path[0, 0], Role.DEMAND)
    return LinePanel("Orders in a simulated run", "Period", "Units", [*orders, demand])


def stock_panel(stocks: Sequence[Curve], *levels: Benchmark) -> LinePanel:
    title = "Net stock in the same run"
    return LinePanel(title, "Period", "Units", stocks, benchmarks=[NO_STOCK, *levels])


def over_time(label: str, values: np.ndarray, role: Role | None = None) -> Curve:
    return Curve(label, np.arange(1, len(values) + 1), values, role)


def echelon_curves(rows: np.ndarray, x: Any = None) -> list[Curve]:
    """A curve for each row, over `x` or else over the periods."""
    x = np.arange(1, rows.shape[1] + 1) if x is None else x
    return [Curve(f"echelon {place + 1}", x, rows[place]) for place in spread(len(rows))]


def spread(count: int, most: int = MOST_CURVES) -> list[int]:
    """At most `most` places out of `count`, evenly spaced, with the first and the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(int).tolist()
