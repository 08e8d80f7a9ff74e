"""From checked inputs to the result: forecasts, orders, their backtest and its tables."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from orderupto.advice.arithmetic import Flags
from orderupto.advice.flags import item_flags
from orderupto.advice.forecasting.patterns import describe_items
from orderupto.advice.inputs.history import AlignedDemand
from orderupto.advice.inputs.items import ItemInputs
from orderupto.advice.ordering import tables
from orderupto.advice.ordering.backtest import (
    ADVISED,
    PLANNER,
    SAME_FORECAST,
    TEXTBOOK,
    UPDATED,
    Backtest,
    Score,
    backtest,
)
from orderupto.advice.ordering.targets import protection_periods
from orderupto.advice.output.result import AdviceResult
from orderupto.demand_files import DemandHistory

COLUMNS = [
    *("item", "policy", "holdout_cost", "baseline_holdout_cost"),
    *("saving", "saving_low", "saving_high", "order_formula", "forecast_formula"),
    *("alpha", "gain", "demand_weight", "forecast_start", "safety_stock", "capacity"),
    *("reorder_point", "order_up_to", "latest_forecast", "fill_rate", "bullwhip"),
    *("pattern", "periods", "holdout_periods", "demand_mean", "demand_sd", "demand_rho"),
    *("zero_share", "rule", "note"),
    *("order_now", "position", "projected_stock", "lower_level", "upper_level", "next_capacity"),
    *("lead_time", "pack_size", "service_target", "service_level"),
    *("review_period", "min_order", "cover_periods", "cover_demand", "unrounded_order"),
    *("planner_holdout_cost", "flag"),
]
_COUNTS = ["lead_time", "periods", "holdout_periods", "review_period", "cover_periods"]


def compute_advice(
    history: DemandHistory,
    matrix: AlignedDemand,
    inputs: ItemInputs,
    progress: Callable[[int, int], None] | None,
) -> AdviceResult:
    def report(periods_done: int) -> None:
        if progress:
            progress(len(matrix.names) * periods_done // len(matrix.periods), len(matrix.names))

    capacity_is_assumed = bool({"regular_cost", "overtime_cost"} & set(inputs.common.assumed))
    test = backtest(
        matrix,
        inputs.costs,
        inputs.events,
        also_without_capacity=capacity_is_assumed and bool(inputs.costs.overtime_cost.any()),
        progress=report,
    )
    return _result(history, matrix, inputs, test)


def _result(
    history: DemandHistory, matrix: AlignedDemand, inputs: ItemInputs, test: Backtest
) -> AdviceResult:
    lead_times = inputs.costs.lead_time
    tested = tables.is_tested(matrix, lead_times)
    settings = tables.settings_table(matrix, inputs, test)
    outcomes = tables.outcome_table(matrix, lead_times, test)
    items = settings.join(outcomes).join(describe_items(matrix, history.season_length))
    # An item with only a planner's forecast was given one empty period, which is no history.
    is_new = inputs.events.is_new
    items.loc[is_new, ["forecast_start", "demand_mean", "demand_sd", "demand_rho"]] = np.nan
    items.loc[is_new, ["zero_share", "periods"]] = np.nan, 0
    items.loc[is_new, ["pattern", "note"]] = "too short", "no sales yet"
    items["flag"] = item_flags(matrix, inputs, test.today, settings, history.period_name)
    left_out = pd.DataFrame(
        {"item": list(history.problems), "note": list(history.problems.values())}, dtype=str
    )
    items = pd.concat([items, left_out], ignore_index=True)[COLUMNS].fillna({"flag": ""})
    steps = [_saving(test.scores, rule, tested)["saving"] for rule in (UPDATED, SAME_FORECAST)]
    overall = _saving(test.scores, ADVISED, tested)
    parts = np.diff([0, *steps, overall["saving"]]).tolist()
    planner = _saving(test.scores, ADVISED, tested, PLANNER)
    plain = test.scores_without_capacity
    return AdviceResult(
        history=history,
        terms=inputs.common,
        items=items.astype(dict.fromkeys(_COUNTS, "Int64")),
        backtests=tables.backtest_table(settings, tested, test),
        saving=overall["saving"],
        saving_low=overall["saving_low"],
        saving_high=overall["saving_high"],
        saving_parts=dict(zip(("updating", "forecast", "rule"), parts, strict=True)),
        saving_without_capacity=_saving(plain, ADVISED, tested)["saving"] if plain else None,
        forecasts=tables.forecast_table(
            matrix, history.period_name, protection_periods(inputs.costs), test.today
        ),
        trajectories=history.table[["item", "period"]].assign(
            demand=matrix.column(test.faced.demand),
            **{name: matrix.column(test.paths.pop(name)) for name in list(test.paths)},
        ),
        planner_saving=planner["saving"],
        planner_saving_low=planner["saving_low"],
        planner_saving_high=planner["saving_high"],
        planner_saving_without_capacity=(
            _saving(plain, ADVISED, tested, PLANNER)["saving"] if plain else None
        ),
        item_inputs=inputs.own,
        events_used=tuple(
            name
            for name in ("sold_out", "promotion", "price", "forecast")
            if getattr(inputs.events, name) is not None
        ),
        warnings=(*history.warnings, *inputs.warnings),
    )


def _saving(
    scores: dict[str, Score], rule: str, tested: Flags, rival: str = TEXTBOOK
) -> dict[str, float]:
    """Over all items that have a backtest."""
    cost, baseline = (scores[name].blocks[:, tested].sum(axis=1) for name in (rule, rival))
    return {name: float(value) for name, value in tables.saving(cost, baseline).items()}
