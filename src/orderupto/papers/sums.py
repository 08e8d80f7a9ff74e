"""Checks that the parts which a model reports add up to its totals, in every row of a sweep."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from orderupto.replication.checks import Agreement, Evidence
from orderupto.replication.run import Run

# A statement, a total, and the same total from its parts.
Sums = Iterator[tuple[str, Any, Any]]
_MOST_COMPARED = 200


def parts_add_up(
    run: Run, sums: Callable[..., Sums], *parts: str, **options: bool
) -> Iterator[Agreement]:
    """`sums` is one of the functions below, and `parts` name the paper's sweeps of that model."""
    table = pd.concat([run.sweep(part) for part in parts], ignore_index=True)
    points = f"{len(table):,} points" if len(table) > 1 else "one point"
    model = sums.__name__.replace("_", "-")
    for number, (statement, total, added) in enumerate(sums(table, **options), start=1):
        total, added = np.asarray(total, dtype=float), np.asarray(added, dtype=float)
        gaps = np.abs(total - added) / np.maximum(1, np.abs(added))
        worst = np.sort(np.argsort(gaps)[-_MOST_COMPARED:])  # what is not a number sorts last
        chosen = f", of which the {len(worst)} with the widest gaps" * (len(worst) < len(table))
        yield Agreement(
            f"{model}, sum {number}",
            statement,
            f"the {points} of the sweeps of {model}{chosen}",
            [(total[at], Evidence.exact("adding the parts", added[at])) for at in worst],
        )


def _over_parties(column: pd.Series) -> pd.Series:
    return column.map(np.sum)


def _above_regular_time(rows: pd.DataFrame) -> Sums:
    statement = "The total cost is the avoidable cost plus that of mean demand in regular time."
    yield statement, rows.cost, rows.avoidable_cost + rows.regular_cost * rows["mean"]


def two_echelon(rows: pd.DataFrame) -> Sums:
    statement = "J is the weighted sum of the two standard deviations."
    yield statement, rows.cost, rows.stock_sd_1 + rows.weight_2 * rows.stock_sd_2


def smoothed_forecast(rows: pd.DataFrame) -> Sums:
    yield from _above_regular_time(rows)
    stock = rows.holding_cost * rows.on_hand + rows.backlog_cost * rows.backlog
    overtime = (rows.overtime_cost - rows.regular_cost) * rows.overtime
    statement = "The avoidable cost is that of stock on hand, backlog and overtime."
    yield statement, rows.avoidable_cost, stock + overtime
    statement = "Stock on hand less backlog is the safety stock."
    yield statement, rows.safety_lead_time * rows["mean"], rows.on_hand - rows.backlog


def lagged_demand(rows: pd.DataFrame) -> Sums:
    yield from _above_regular_time(rows)
    statement = "The total cost is the inventory cost plus the production cost."
    yield statement, rows.cost, rows.inventory_cost + rows.production_cost


def best_linear(rows: pd.DataFrame) -> Sums:
    yield from lagged_demand(rows)
    statement = "The target position is the safety stock plus mean demand over the lag and delay."
    covered = (rows.lag + rows.production_delay) * rows["mean"]
    yield statement, rows.target_position, rows.safety_stock + covered


def best_policy(rows: pd.DataFrame, *, idle_is_paid: bool) -> Sums:
    yield from _above_regular_time(rows)
    regular = rows.capacity if idle_is_paid else rows["mean"] - rows.overtime
    production = rows.regular_cost * regular + rows.overtime_cost * rows.overtime
    statement = "The total cost is that of stock, regular time and overtime."
    yield statement, rows.cost, rows.inventory_cost + production


def min_max(rows: pd.DataFrame) -> Sums:
    case = ["setup_cost", "backlog_cost", "lead_time"]
    least = rows[case].merge(rows[rows.horizon == "long-run"], on=case, how="left").cost
    statement = "A policy's cost is the long-run optimum's plus its excess cost."
    yield statement, rows.cost, least + rows.excess_cost


def quick_response(rows: pd.DataFrame) -> Sums:
    for when, plan in (("", "after"), ("_before", "before")):
        retailers = _over_parties(rows[f"retailer_costs{when}"])
        parts = rows[f"manufacturer_cost{when}"] + retailers + rows[f"shared_cost{when}"]
        statement = (
            f"The chain's cost {plan} quick response is the manufacturer's, the retailers' and "
            "the shared cost."
        )
        yield statement, rows[f"cost{when}"], parts
    statement = "The cost after quick response is the cost before it, less the saving."
    yield statement, rows.cost, rows.cost_before * (1 - rows.saving)


def simulate(rows: pd.DataFrame) -> Sums:
    statement = "The simulated total of the standard deviations is the sum over the echelons."
    yield statement, rows.total_stock_sd, _over_parties(rows.stock_sd)
    priced = {
        "holding_cost": "mean_on_hand",
        "backlog_cost": "mean_backlog",
        "unit_cost": "mean_order",
        "setup_cost": "share_ordering",
        "overtime_premium": "mean_overtime",
    }
    parts = sum(rows[price] * _over_parties(rows[amount]) for price, amount in priced.items())
    yield "The simulated cost is that of stock, backlog, units and set-ups.", rows.cost, parts
