"""A second method for each table, the claims, and the figure. `paper.yaml` names each function."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from exact import MEAN, base_stock_cost, constant_order_cost, standard_level, value_iteration
from matplotlib.figure import Figure
from numpy.typing import NDArray

from orderupto import Claim, Evidence, PolicyState, simulate

Sweeps = dict[str, pd.DataFrame]


def by_simulation(row: pd.Series) -> dict[str, Evidence]:
    """Run the orders that value iteration chose through the simulator."""
    lead_time = int(row.lead_time)
    _, best_orders = value_iteration(row.penalty, lead_time)

    def optimal_policy(state: PolicyState) -> NDArray[np.intp]:
        # The paper orders one step later, when the next delivery has joined the stock.
        known = np.vstack([state.stock + state.under_way[0], state.under_way[1:]]).astype(int)
        return best_orders.flat[np.ravel_multi_index(known, best_orders.shape, mode="clip")]

    run = simulate(
        policy=optimal_policy,
        demand={"poisson": MEAN},
        lost_sales=True,
        lead_times=[lead_time + 1],
        holding_cost=1,
        backlog_cost=row.penalty,
        periods=2000,
        replications=512,
    )
    return {"cost": Evidence.simulated(run.cost, run.cost_se, run.replications)}


def by_markov_chain(row: pd.Series) -> dict[str, Evidence]:
    periods = int(row.lead_times[0])
    has_level = pd.notna(row.order_up_to)
    level = row.order_up_to if has_level else periods * MEAN + row.safety_stocks[0]
    cost = base_stock_cost(row.backlog_cost, periods - 1, int(level))
    return {"cost": Evidence.exact("Markov chain", cost)}


def constant_order_by_markov_chain(row: pd.Series) -> dict[str, Evidence]:
    cost = constant_order_cost(row.backlog_cost, int(row.capacity))
    return {"cost": Evidence.exact("Markov chain", cost)}


def checks(sweeps: Sweeps) -> Iterator[Claim]:
    yield Claim(
        item="Standard base-stock",
        row="the levels",
        statement="Each level is the p / (p + 1) quantile of demand over L + 1 periods.",
        domain="the table's cells",
        holds=all(
            row.order_up_to == standard_level(row.backlog_cost, row.lead_times[0])
            for row in sweeps["standard-base-stock"].itertuples()
        ),
    )
    tried = sweeps["base-stock"]["safety_stocks.0"]
    best = cheapest(sweeps["base-stock"])["safety_stocks.0"]
    yield Claim(
        item="Best base-stock",
        row="the search",
        statement="Each best level lies inside the range of levels that was simulated.",
        domain="the table's cells",
        holds=best.between(tried.min(), tried.max(), inclusive="neither").all(),
    )


def cheapest(sweep: pd.DataFrame) -> pd.DataFrame:
    """The best row for each penalty and lead time."""
    return sweep.loc[sweep.groupby(["backlog_cost", "label"]).cost.idxmin()]


def gaps(sweeps: Sweeps) -> Figure:
    penalty = sweeps["your-policy"].backlog_cost.iloc[0]
    least = sweeps["optimal"].set_index(["penalty", "lead_time"]).cost[penalty]
    figure = Figure(figsize=(7, 3), layout="constrained")
    axes = figure.subplots()
    for name, label in ("base-stock", "Best base-stock"), ("your-policy", "Your policy"):
        rows = cheapest(sweeps[name][sweeps[name].backlog_cost == penalty])
        lead_times = [int(each[0]) - 1 for each in rows.lead_times]
        optimum = least[lead_times].to_numpy()
        excess, error = 100 * (rows.cost / optimum - 1), 196 * rows.cost_se / optimum
        axes.errorbar(lead_times, excess, error, marker="o", capsize=3, label=label)
    axes.axhline(0, color="grey", linewidth=0.8)
    axes.set(xlabel="Lead time L", ylabel="Cost above the optimum, %", xticks=least.index)
    axes.legend()
    return figure
