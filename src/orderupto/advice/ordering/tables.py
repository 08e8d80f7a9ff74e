"""A backtest as the tables of an `AdviceResult`."""

import numpy as np
import pandas as pd
from scipy.special import ndtri, stdtrit

from orderupto.advice.arithmetic import Flags, is_whole, ratio
from orderupto.advice.forecasting.uncertainty import FAR
from orderupto.advice.inputs.history import AlignedDemand, continued
from orderupto.advice.inputs.items import ItemInputs
from orderupto.advice.ordering import backtest
from orderupto.advice.ordering.backtest import ADVISED, PLANNER, TEXTBOOK, Backtest, Today
from orderupto.advice.ordering.formulas import forecast_formula, order_formula
from orderupto.advice.ordering.levels import quantile
from orderupto.advice.ordering.rules import MIN_MAX, ORDER_UP_TO, TWO_LEVEL
from orderupto.advice.ordering.targets import demand_to_cover, expected_stock, protection_periods
from orderupto.declaration import Floats, Integers

_CONFIDENCE = 0.95  # of a saving
_COVERAGE = 0.9  # of a period's demand
_NOISE = 1e-9  # of floating-point arithmetic


def is_tested(matrix: AlignedDemand, lead_times: Integers) -> Flags:
    return matrix.lengths >= backtest.fewest_periods(lead_times)


def settings_table(matrix: AlignedDemand, inputs: ItemInputs, test: Backtest) -> pd.DataFrame:
    """Today's rule for each item, and its order where the stock is known."""
    costs, today = inputs.costs, test.today
    levels, has_capacity = today.levels, costs.overtime_cost > 0
    in_lots, in_band = np.isfinite(levels.reorder_point), levels.capacity > 0
    policy = np.select([in_lots, in_band], [MIN_MAX, TWO_LEVEL], ORDER_UP_TO)
    cover, _ = demand_to_cover(today.known.forecast, costs)
    position, projected = _positions(inputs, today)
    stock, has_stock = (
        np.nan_to_num(projected if costs.lost_sales else position),
        ~np.isnan(position),
    )
    spans = protection_periods(costs)
    periods = costs.review_period if costs.lost_sales else spans
    # Where order = max(0, L × forecast + safety stock − position), as `gain` 1 stands for.
    is_linear = (policy == ORDER_UP_TO) & (costs.review_period == 1) & (not costs.lost_sales)
    is_linear &= (costs.min_order == 0) & np.isin(costs.pack_size, (0, 1))
    is_linear &= (levels.lots.unit == 0) | (today.known.whole & is_whole(stock))  # no rounding
    # Capacity that costs nothing has to be no more than the largest order.
    largest_order = test.paths["order"].max(axis=0)
    table = pd.DataFrame(
        {
            "item": matrix.names,
            "policy": policy,
            "rule": np.char.add(policy, ", blended forecast"),
            "order_now": np.where(has_stock, levels.order(stock), np.nan),
            "position": position,
            "projected_stock": projected,
            "lead_time": costs.lead_time,
            "pack_size": np.where(costs.pack_size > 0, costs.pack_size, np.nan),
            "alpha": today.known.forecast.alpha,
            "gain": np.where(is_linear, 1.0, np.nan),
            "demand_weight": np.where(is_linear, 0.0, np.nan),
            "forecast_start": matrix.demand[matrix.first, np.arange(len(policy))],
            "latest_forecast": cover / periods,
            "safety_stock": np.where(in_lots, levels.reorder_point, levels.lower) - cover,
            "capacity": np.where(has_capacity, levels.capacity, largest_order),
            "next_capacity": np.where(has_capacity, today.next_capacity, np.nan),
            "reorder_point": np.where(in_lots, levels.reorder_point, np.nan),
            "order_up_to": np.where(in_band, np.nan, levels.upper),
            "lower_level": np.where(in_band, levels.lower, np.nan),
            "upper_level": np.where(in_band, levels.upper, np.nan),
            "service_target": costs.service_level,
            "review_period": costs.review_period,
            "min_order": np.where(costs.min_order > 0, costs.min_order, np.nan),
            "cover_periods": periods,
            "cover_demand": cover,
            "unrounded_order": np.where(has_stock, levels.unrounded(stock), np.nan),
        }
    )
    last_rows = 1 + np.cumsum(spans + FAR) - FAR  # a spreadsheet counts from 1, and has a header
    lots = levels.lots
    return table.assign(
        forecast_formula=[
            forecast_formula(int(last_row), count, costs.lost_sales)
            for last_row, count in zip(last_rows, periods, strict=True)
        ],
        order_formula=[
            order_formula(row, costs.lost_sales, *lot)
            for row, *lot in zip(
                table.itertuples(), lots.unit, lots.least, lots.raise_at, strict=True
            )
        ],
    )


def outcome_table(matrix: AlignedDemand, lead_times: Integers, test: Backtest) -> pd.DataFrame:
    """How the advice did in each item's last third; empty for an item that is too short."""
    advised, textbook = test.scores[ADVISED], test.scores[TEXTBOOK]
    counts = matrix.lengths - backtest.first_part(matrix.lengths)
    held_out = matrix.live & (np.arange(len(matrix.demand))[:, None] > matrix.last - counts)
    order_sd, demand_sd = (
        each.std(axis=0, where=held_out) for each in (test.paths["order"], test.faced.demand)
    )
    demand_sd[demand_sd <= 1e-9 * matrix.demand.max(axis=0)] = 0
    table = pd.DataFrame(
        {
            "holdout_cost": advised.blocks.sum(axis=0),
            "baseline_holdout_cost": textbook.blocks.sum(axis=0),
            "planner_holdout_cost": test.scores[PLANNER].blocks.sum(axis=0),
            **saving(advised.blocks, textbook.blocks),
            "service_level": advised.service_level,
            "fill_rate": advised.fill_rate,
            "bullwhip": np.square(ratio(order_sd, demand_sd)),
            "holdout_periods": counts,
        },
        dtype=float,
    )
    tested, needed = is_tested(matrix, lead_times), backtest.fewest_periods(lead_times)
    table.loc[~tested] = np.nan
    return table.assign(
        note=[
            ""
            if length >= fewest
            else f"too short to backtest: {length} of the {fewest} periods needed"
            for length, fewest in zip(matrix.lengths, needed, strict=True)
        ]
    )


def backtest_table(settings: pd.DataFrame, tested: Flags, test: Backtest) -> pd.DataFrame:
    """A row for each item and rule, with the textbook rule first."""
    parts = [
        pd.DataFrame(
            {
                "item": settings["item"],
                "policy": settings["policy"] if name == ADVISED else name.split(",")[0],
                "rule": settings["rule"] if name == ADVISED else name,
                "advised": name == ADVISED,
                "rehearsal_cost": score.earlier_cost,
                "holdout_cost": score.blocks.sum(axis=0),
                "service_level": score.service_level,
            }
        )[tested]
        for name, score in test.scores.items()
    ]
    return pd.concat(parts).sort_index(kind="stable").reset_index(drop=True)


def forecast_table(
    matrix: AlignedDemand, period_name: str, spans: Integers, today: Today
) -> pd.DataFrame:
    """Each item's coming periods: those that its order covers, and FAR more."""
    items, rows = np.nonzero(np.arange(spans.max() + FAR) < spans[:, None] + FAR)
    periods = continued(matrix.periods, period_name, int(rows.max()) + 1)
    mean, sd = today.known.forecast.path[rows, items], today.known.forecast.path_sd[rows, items]
    z = ndtri((1 + _COVERAGE) / 2)
    low, high = np.minimum(quantile(mean, sd, -z), mean), np.maximum(quantile(mean, sd, z), mean)
    whole = today.known.whole[items]
    return pd.DataFrame(
        {
            "item": matrix.names[items],
            "period": periods[len(matrix.periods) + rows],
            "forecast": mean,
            "low": np.where(whole, np.floor(low + _NOISE * mean), low),
            "high": np.where(whole, np.ceil(high - _NOISE * mean), high),
        }
    )


def saving(cost: Floats, baseline: Floats) -> dict[str, Floats]:
    """The share of the baseline's cost that was saved, with Student's interval.

    The samples are stretches of time, along the first axis. With fewer than two that have a
    baseline cost, there is no interval. It is that of the log of the cost ratio, so a saving of
    all the cost lies outside it.
    """
    total, count = baseline.sum(axis=0), (baseline > 0).sum(axis=0)
    share = ratio(cost.sum(axis=0), total)
    squares = np.square(cost - share * baseline).sum(axis=0)
    error = ratio(np.sqrt(ratio(squares * count, count - 1)), total)
    doubt = stdtrit(np.maximum(count - 1, 1), (1 + _CONFIDENCE) / 2) * error
    factor = np.exp(doubt / np.where(share > 0, share, 1))
    return {
        "saving": 1 - share,
        "saving_low": 1 - share * factor,
        "saving_high": 1 - share / factor,
    }


def _positions(inputs: ItemInputs, today: Today) -> tuple[Floats, Floats]:
    """The position, and under lost sales the stock expected when a new order arrives."""
    costs, on_hand, due = inputs.costs, inputs.stock.on_hand, inputs.stock.due
    position = on_hand + due.sum(axis=0)
    if not costs.lost_sales:
        return position, np.full(len(position), np.nan)
    before = expected_stock(on_hand, due[: costs.lead_time.max() - 1], today.known.forecast, costs)
    is_later = np.arange(1, len(due) + 1)[:, None] >= costs.lead_time
    return position, before + (due * is_later).sum(axis=0)
